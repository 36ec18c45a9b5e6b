/* Hands each event to the model and to the rules that it concerns. */
#include "harness/protocol/protocol.h"

#include <inttypes.h>

#include "harness/protocol/activity.h"
#include "harness/protocol/fit.h"
#include "harness/protocol/pictures.h"
#include "harness/protocol/resets.h"
#include "harness/protocol/wire.h"

/* A capture that ends sooner than this after a word may have cut its command short. */
static const double SHORTEST_SILENCE_S = 0.001;

struct Protocol {
    const Controller *controller;
    Sampling sampling;
    Model *model;
    Findings *findings;
    Spans spans;
    Activity activity;
    Resets resets;
    Pictures pictures;
    Fit fit;
    WireRecorder recorder;

    Sent *step; /* in hand, or NULL */
    int64_t last_word;
    int64_t longest_gap;  /* between the words of one command */
    uint64_t frame_words; /* since CS last rose */
    bool frame_reads;
    Place first_in_sleep; /* the first word of the step that came in deep sleep; step 0 if none */
    bool is_unpowered_and_quiet;
};

static void model_judged(void *context, Topic topic, uint64_t command, const char *breach,
                         bool is_minor)
{
    static const RuleId rules[TOPIC_COUNT] = {
        [TOPIC_KNOWN_COMMAND] = RULE_KNOWN_COMMANDS,
        [TOPIC_OTP] = RULE_OTP,
        [TOPIC_PARAMETERS] = RULE_PARAMETERS,
        [TOPIC_SURPLUS_DATA] = RULE_SURPLUS_DATA,
        [TOPIC_WINDOW] = RULE_WINDOW,
        [TOPIC_PLANE_SIZE] = RULE_PLANE_SIZE,
        [TOPIC_POWERED_REFRESH] = RULE_POWERED_REFRESH,
        [TOPIC_POWER_OFF_BEFORE_SLEEP] = RULE_POWER_OFF_BEFORE_SLEEP,
        [TOPIC_OLD_PLANE] = RULE_OLD_PLANE,
        [TOPIC_GLASS_COVERED] = RULE_GLASS_COVERED,
        [TOPIC_WAVEFORM_LOADED] = RULE_WAVEFORM_LOADED,
        [TOPIC_DRIVE_VOLTAGES] = RULE_DRIVE_VOLTAGES,
        [TOPIC_SCAN_ORDER] = RULE_SCAN_ORDER,
    };
    Findings *findings = context;
    if (breach) {
        findings_remark(findings, rules[topic], is_minor ? BREACH_MINOR : BREACH_FULL,
                        findings_at_command(findings, command), breach);
    } else {
        findings_pass(findings, rules[topic]);
    }
}

Protocol *protocol_new(const Profile *profile, const Sampling *sampling, Result *result)
{
    Protocol *protocol = g_new0(Protocol, 1);
    protocol->controller = controller_find(profile->controller);
    protocol->sampling = result->sampling = *sampling;
    protocol->model = model_new(protocol->controller, profile_geometry(profile));
    protocol->findings = findings_new(profile, &protocol->sampling, result);
    protocol->spans = spans_new(&protocol->sampling, result);
    protocol->activity =
        activity_new(profile, protocol->model, protocol->findings, &protocol->spans);
    protocol->resets = resets_new(protocol->findings, &protocol->spans);
    protocol->pictures = (Pictures){.result = result, .findings = protocol->findings};
    protocol->fit.controller = protocol->controller;
    protocol->recorder.wire = &result->wire;
    model_observe(protocol->model, (ModelObserver){model_judged, protocol->findings});
    if (!(sampling->lines & LINE_BIT(LINE_RST))) {
        model_expect_unseen_resets(protocol->model);
    }
    return protocol;
}

void protocol_free(Protocol *protocol)
{
    if (protocol) {
        pictures_clear(&protocol->pictures);
        findings_free(protocol->findings);
        model_free(protocol->model);
        g_free(protocol);
    }
}

static Place here(const Protocol *protocol, int64_t sample)
{
    return findings_here(protocol->findings, sample);
}

static void close_step(Protocol *protocol, bool cut)
{
    const Sent *step = protocol->step;
    if (!step) {
        return;
    }
    wire_record(&protocol->recorder, step);
    if (step->opcode >= 0 && !cut) {
        fit_take(&protocol->fit, step, here(protocol, step->sample));
    }
    if (sent_has_flag(step, COMMAND_PIXELS) && step->count > step->command->least) {
        spans_add_upload(&protocol->spans, step->opcode, step->sample, protocol->last_word);
    }
    if (protocol->first_in_sleep.step) {
        resets_disturb(&protocol->resets, protocol->first_in_sleep,
                       sent_powers_down(step, protocol->controller));
        protocol->first_in_sleep.step = 0;
    }
    protocol->step = NULL;
}

static void open_step(Protocol *protocol, int opcode, int64_t now)
{
    Sent next = sent_begin(protocol->controller, opcode, now);
    next.previous_opcode = protocol->step ? protocol->step->opcode : SENT_RESET;
    close_step(protocol, false);
    protocol->step = findings_log(protocol->findings, next);
}

static void follow(Protocol *protocol, Work work, int64_t now)
{
    activity_follow(&protocol->activity, work, now);
    if (work_is_refresh(work)) {
        pictures_take(&protocol->pictures, model_glass(protocol->model),
                      work == WORK_PARTIAL_REFRESH, here(protocol, now),
                      sampling_time(&protocol->sampling, now));
    }
}

static void take_command(Protocol *protocol, uint8_t opcode, int64_t now)
{
    Activity *activity = &protocol->activity;
    open_step(protocol, opcode, now);
    activity_step(activity, protocol->step);
    bool asleep = model_sleep_mode(protocol->model);
    if (asleep && !(protocol->sampling.lines & LINE_BIT(LINE_RST))) {
        /* The reset that must have come is one that the capture cannot show. */
        model_reset(protocol->model);
        spans_note_activity(&protocol->spans, now);
    } else if (asleep) {
        protocol->first_in_sleep = here(protocol, now);
    } else if (activity->has_busy_line && !activity_is_refreshing(activity) &&
               !sent_has_flag(protocol->step, COMMAND_WHILE_BUSY)) {
        fit_take_level(&protocol->fit, activity->busy, here(protocol, now));
    }
    follow(protocol, model_command(protocol->model, opcode), now);
}

static void take_data(Protocol *protocol, const BusEvent *word)
{
    int64_t now = word->sample;
    if (!protocol->step || protocol->step->opcode == SENT_RESET) {
        open_step(protocol, SENT_LOOSE_DATA, now);
    } else {
        protocol->longest_gap = MAX(protocol->longest_gap, now - protocol->last_word);
    }
    sent_add(protocol->step, word->value);
    if (model_sleep_mode(protocol->model) && !protocol->first_in_sleep.step) {
        protocol->first_in_sleep = here(protocol, now);
    }
    if (word->flags & BUS_READ) {
        protocol->frame_reads = true;
        return;
    }
    Work work = model_data(protocol->model, word->value);
    if (work != WORK_NONE) {
        follow(protocol, work, now);
    }
}

static void take_word(Protocol *protocol, const BusEvent *word)
{
    if (word->flags & BUS_DATA) {
        take_data(protocol, word);
    } else if (!(word->flags & BUS_NO_DC)) {
        take_command(protocol, word->value, word->sample);
    }
    protocol->last_word = word->sample;
    protocol->frame_words++;
    if (resets_await_word(&protocol->resets)) {
        resets_word(&protocol->resets, word->sample - word->length, word->sample);
    }
    if (word->flags & BUS_DC_MOVED) {
        findings_breach(protocol->findings, RULE_DC_STABLE, here(protocol, word->sample),
                        "D/C moved between the first and the last bit of the word %02X",
                        word->value);
    } else if (protocol->sampling.wires != 3) {
        findings_pass(protocol->findings, RULE_DC_STABLE);
    }
}

static void judge_burst(Protocol *protocol, int64_t now)
{
    if (protocol->frame_reads || !(protocol->controller->traits & TRAIT_CS_PER_WORD)) {
        return;
    }
    if (protocol->frame_words > 1) {
        findings_breach(protocol->findings, RULE_CS_PER_WORD, here(protocol, now),
                        "CS stayed low for %" PRIu64 " words", protocol->frame_words);
    } else if (protocol->frame_words == 1) {
        findings_pass(protocol->findings, RULE_CS_PER_WORD);
    }
}

static void take_frame_end(Protocol *protocol, const BusEvent *end)
{
    if (end->value > 0) {
        findings_breach(protocol->findings, RULE_WHOLE_WORDS, here(protocol, end->sample),
                        "CS rose after %u of a word's %d bits", end->value,
                        protocol->sampling.wires == 3 ? 9 : 8);
    } else {
        findings_pass(protocol->findings, RULE_WHOLE_WORDS);
    }
    judge_burst(protocol, end->sample);
    protocol->frame_words = 0;
    protocol->frame_reads = false;
}

static void reset_panel(Protocol *protocol, int64_t now)
{
    open_step(protocol, SENT_RESET, now);
    activity_step(&protocol->activity, protocol->step);
    model_reset(protocol->model);
    activity_follow(&protocol->activity, WORK_NONE, now);
}

static void take_reset_line(Protocol *protocol, const BusEvent *event)
{
    Resets *resets = &protocol->resets;
    if (event->flags & BUS_INITIAL) {
        resets_start(resets, event->value);
        return;
    }
    if (!event->value) {
        bool asleep = model_sleep_mode(protocol->model);
        reset_panel(protocol, event->sample);
        resets_fell(resets, asleep, event->sample);
        return;
    }
    /* One from before the capture counts only now, for a probe that touches nothing reads low too.
     */
    if (resets->low_from_the_start) {
        reset_panel(protocol, event->sample);
    }
    resets_rose(resets, event->sample);
    activity_wake(&protocol->activity, event->sample);
}

static void end_time_without_supply(Protocol *protocol)
{
    if (protocol->is_unpowered_and_quiet) {
        findings_pass(protocol->findings, RULE_UNPOWERED_LINES);
    }
    protocol->is_unpowered_and_quiet = false;
}

static void take_supply(Protocol *protocol, const BusEvent *event)
{
    if (event->value) {
        end_time_without_supply(protocol);
        resets_gain_supply(&protocol->resets, event->sample);
        return;
    }
    bool asleep = model_sleep_mode(protocol->model);
    if (protocol->step) {
        reset_panel(protocol, event->sample);
    }
    resets_lose_supply(&protocol->resets, asleep);
    model_lose_supply(protocol->model);
    protocol->is_unpowered_and_quiet = true;
}

static void take_unpowered_drive(Protocol *protocol, int64_t now)
{
    protocol->is_unpowered_and_quiet = false;
    findings_breach(protocol->findings, RULE_UNPOWERED_LINES, here(protocol, now),
                    "a line was held high, or words were sent, while the supply was off");
}

static void take_events(void *context, const BusEvent *events, size_t count)
{
    Protocol *protocol = context;
    for (const BusEvent *event = events; event < events + count; event++) {
        activity_advance(&protocol->activity, event->sample);
        if (event->type == BUS_WORD) {
            take_word(protocol, event);
        } else if (event->type == BUS_FRAME_END) {
            take_frame_end(protocol, event);
        } else if (event->type == BUS_RST) {
            take_reset_line(protocol, event);
        } else if (event->type == BUS_BUSY) {
            activity_busy(&protocol->activity, event->value, event->flags & BUS_INITIAL,
                          event->sample);
        } else if (event->type == BUS_SUPPLY) {
            take_supply(protocol, event);
        } else if (event->type == BUS_UNPOWERED_DRIVE) {
            take_unpowered_drive(protocol, event->sample);
        }
    }
}

BusEventSink protocol_sink(Protocol *protocol)
{
    return (BusEventSink){take_events, protocol};
}

void protocol_expect_picture(Protocol *protocol, const char *name, const Picture *picture)
{
    pictures_expect(&protocol->pictures, name, picture);
}

BusyTally protocol_busy_tally(const Protocol *protocol)
{
    return (BusyTally){protocol->activity.busy_spans, protocol->activity.stray_busy_spans};
}

PanelState protocol_panel_state(Protocol *protocol, int64_t now)
{
    Activity *activity = &protocol->activity;
    activity_advance(activity, now);
    return (PanelState){activity->last_refresh.sample,
                        activity->phase == PHASE_OVERDUE ? WORK_NONE : activity->current.work,
                        model_booster(protocol->model), model_sleep_mode(protocol->model) != 0};
}

void protocol_finish(Protocol *protocol, int64_t end_sample, bool aliased)
{
    int64_t silence =
        MAX(spans_samples(&protocol->spans, SHORTEST_SILENCE_S), 2 * protocol->longest_gap);
    bool cut = end_sample - protocol->last_word < silence;
    close_step(protocol, cut);
    end_time_without_supply(protocol);
    activity_finish(&protocol->activity, end_sample);
    model_finish(protocol->model, cut);
    if (protocol->frame_words > 1) {
        judge_burst(protocol, protocol->last_word);
    }
    resets_finish(&protocol->resets, model_sleep_mode(protocol->model), end_sample);
    fit_judge(&protocol->fit, protocol->findings);
    pictures_finish(&protocol->pictures, here(protocol, end_sample));
    spans_finish(&protocol->spans, end_sample);
    findings_finish(protocol->findings, aliased);
}
