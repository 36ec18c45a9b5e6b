#include "harness/protocol/findings.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/result/judge.h"

enum { LOG_STEPS = 1024, STEPS_BEFORE = 3, STEPS_AFTER = 2 };

typedef struct {
    Sent sent;
    uint64_t commands; /* so far, this one included */
} Logged;

/* A finding that waits for the steps after it. */
typedef struct {
    Check *check;
    guint index;
    uint64_t step;
} Waiting;

struct Findings {
    Result *result;
    const Sampling *sampling;
    const Controller *controller;
    Check *checks[RULE_COUNT];   /* NULL for a deaf rule */
    uint64_t passes[RULE_COUNT]; /* counted apart, for some rules are kept at every word */
    Verdict gravest[RULE_COUNT]; /* of the findings that are kept */
    GArray *waiting;
    uint64_t steps, commands;
    Logged log[LOG_STEPS]; /* step N, counted from 1, is at N % LOG_STEPS */
};

static void listen(Findings *findings, RuleId id, Check *check)
{
    const Sampling *sampling = findings->sampling;
    uint32_t lines = sampling->lines | (sampling->wires == 3 ? LINE_BIT(LINE_DC) : 0);
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (rule_get(id)->lines & ~lines & LINE_BIT(line)) {
            check_set_note(check, "the capture has no %s line", line_name(line));
            return;
        }
    }
    findings->checks[id] = check;
}

void findings_enable(Findings *findings, RuleId rule)
{
    const Rule *known = rule_get(rule);
    Figure figure = figure_of(known->id);
    figure.source =
        g_intern_string(known->source ? known->source : findings->controller->command_table);
    listen(findings, rule, result_add_check(findings->result, &figure));
}

Findings *findings_new(const Profile *profile, const Sampling *sampling, Result *result)
{
    Findings *findings = g_new0(Findings, 1);
    findings->result = result;
    findings->sampling = sampling;
    findings->controller = controller_find(profile->controller);
    findings->waiting = g_array_new(FALSE, FALSE, sizeof(Waiting));
    for (RuleId id = 0; id < RULE_COUNT; id++) {
        const Figure *figure = profile_figure(profile, rule_get(id)->id);
        if (figure) {
            listen(findings, id, result_add_check(result, figure));
        } else if (catalogue_find(rule_get(id)->id)->use == USE_LIMIT) {
            listen(findings, id, result_check_to_measure(result, rule_get(id)->id));
        } else if (rule_applies(id, findings->controller)) {
            findings_enable(findings, id);
        }
    }
    return findings;
}

void findings_free(Findings *findings)
{
    g_array_unref(findings->waiting);
    g_free(findings);
}

static uint64_t oldest_step(const Findings *findings)
{
    return findings->steps < LOG_STEPS ? 1 : findings->steps - LOG_STEPS + 1;
}

static char *context_of(const Findings *findings, uint64_t culprit)
{
    GString *text = g_string_new(NULL);
    uint64_t first = MAX(oldest_step(findings), culprit - MIN(culprit, STEPS_BEFORE));
    for (uint64_t step = first; step <= MIN(findings->steps, culprit + STEPS_AFTER); step++) {
        const Sent *sent = &findings->log[step % LOG_STEPS].sent;
        g_string_append_printf(text, "%s%c %.6f s  ", text->len ? "\n" : "",
                               step == culprit ? '>' : ' ',
                               sampling_time(findings->sampling, sent->sample));
        sent_describe(sent, text);
    }
    return g_string_free(text, FALSE);
}

/* Gives their context to the findings at steps up to `last`. */
static void write_contexts(Findings *findings, uint64_t last)
{
    for (guint i = findings->waiting->len; i-- > 0;) {
        const Waiting *waiting = &g_array_index(findings->waiting, Waiting, i);
        if (waiting->step <= last) {
            Finding *finding = &g_array_index(waiting->check->findings, Finding, waiting->index);
            g_free(finding->context);
            finding->context = context_of(findings, waiting->step);
            g_array_remove_index_fast(findings->waiting, i);
        }
    }
}

Sent *findings_log(Findings *findings, Sent sent)
{
    if (findings->steps > STEPS_AFTER) {
        write_contexts(findings, findings->steps - STEPS_AFTER);
    }
    findings->commands += sent.opcode >= 0;
    Logged *entry = &findings->log[++findings->steps % LOG_STEPS];
    *entry = (Logged){sent, findings->commands};
    return &entry->sent;
}

Place findings_here(const Findings *findings, int64_t sample)
{
    return (Place){sample, findings->steps};
}

Place findings_at_command(const Findings *findings, uint64_t command)
{
    /* One that has left the log is placed where its fault came to light. */
    uint64_t found = findings->steps;
    for (uint64_t step = found; step >= oldest_step(findings); step--) {
        const Logged *entry = &findings->log[step % LOG_STEPS];
        if (entry->sent.opcode >= 0 && entry->commands == command) {
            found = step;
            break;
        }
    }
    return (Place){findings->log[found % LOG_STEPS].sent.sample, found};
}

void findings_pass(Findings *findings, RuleId rule)
{
    findings->passes[rule]++;
}

/* The gravest finding is always among those kept. */
static void keep(Findings *findings, RuleId rule, Verdict verdict, Place place, const char *text)
{
    Check *check = findings->checks[rule];
    if (check->findings->len == RESULT_MAX_FINDINGS) {
        if (verdict <= findings->gravest[rule]) {
            return;
        }
        write_contexts(findings, UINT64_MAX);
        g_array_set_size(check->findings, RESULT_MAX_FINDINGS - 1);
    }
    findings->gravest[rule] = MAX(findings->gravest[rule], verdict);
    Waiting waiting = {check, check->findings->len, place.step};
    Finding finding = {sampling_time(findings->sampling, place.sample), g_strdup(text),
                       g_strdup("")};
    g_array_append_val(check->findings, finding);
    g_array_append_val(findings->waiting, waiting);
}

static void add_occasion(Findings *findings, RuleId rule, Breach breach, Doubts doubts, Place place,
                         const char *text)
{
    Check *check = findings->checks[rule];
    if (!check) {
        return;
    }
    Measurement occasion =
        measurement_of_occasion(breach, sampling_time(findings->sampling, place.sample));
    occasion.doubts = doubts;
    check_add_measurement(check, occasion);
    keep(findings, rule, judge_measurement(findings->result, check, &occasion), place, text);
}

void findings_remark(Findings *findings, RuleId rule, Breach breach, Place place, const char *text)
{
    add_occasion(findings, rule, breach, 0, place, text);
}

void findings_doubt(Findings *findings, RuleId rule, Doubt doubt, Place place, const char *text)
{
    add_occasion(findings, rule, BREACH_NONE, DOUBT_BIT(doubt), place, text);
}

void findings_breach(Findings *findings, RuleId rule, Place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    findings_remark(findings, rule, BREACH_FULL, place, text);
}

static char *against_figure(const Figure *figure, Verdict verdict, double value)
{
    if (!figure_has_limit(figure)) {
        return g_strdup_printf("more than 25 %% from the typical %s",
                               quantity_format(figure->typical, figure->unit).text);
    }
    bool low = isnan(figure->max) || value - figure->min < figure->max - value;
    const char *relation = verdict == VERDICT_INCONCLUSIVE ? "too near for this sample rate to"
                           : low                           ? "under"
                                                           : "over";
    return g_strdup_printf("%s the %s of %s", relation, low ? "minimum" : "maximum",
                           quantity_format(low ? figure->min : figure->max, figure->unit).text);
}

void findings_measure_flawed(Findings *findings, RuleId rule, Place place, Measurement measured,
                             const char *what, const char *remark)
{
    Check *check = findings->checks[rule];
    if (!check) {
        return;
    }
    check_add_measurement(check, measured);
    Verdict verdict = judge_measurement(findings->result, check, &measured);
    if (verdict <= VERDICT_PASS) {
        return;
    }
    Measurement bare = measured;
    bare.breach = BREACH_NONE;
    bool is_by_figure = !remark || (verdict == VERDICT_FAIL &&
                                    judge_measurement(findings->result, check, &bare) == verdict);
    g_autofree char *against =
        is_by_figure ? against_figure(&check->figure, verdict, measured.value) : g_strdup(remark);
    g_autofree char *text = g_strdup_printf(
        "%s %s%s, %s", what, measurement_is_lower_bound(&measured) ? "at least " : "",
        quantity_format(measured.value, check->figure.unit).text, against);
    keep(findings, rule, verdict, place, text);
}

void findings_measure(Findings *findings, RuleId rule, Place place, int64_t samples,
                      const char *what)
{
    double from = sampling_time(findings->sampling, place.sample);
    Measurement duration = measurement_of_interval(findings->sampling, "s", samples, 1, from);
    findings_measure_flawed(findings, rule, place, duration, what, NULL);
}

void findings_finish(Findings *findings, bool aliased)
{
    write_contexts(findings, UINT64_MAX);
    for (RuleId id = 0; id < RULE_COUNT; id++) {
        Check *check = findings->checks[id];
        if (!check) {
            continue;
        }
        if (findings->passes[id] > 0) {
            Measurement kept = measurement_of_occasion(BREACH_NONE, NAN);
            kept.count = findings->passes[id];
            check_add_measurement(check, kept);
        }
        if (check->measurements->len == 0) {
            check_set_note(check, "the capture shows no %s", rule_get(id)->occasion);
        } else if (aliased && id != RULE_RESET_PULSE) {
            check_cast_doubt(check, DOUBT_ALIASED);
            g_array_set_size(check->findings, 0);
        }
        judge_check(findings->result, check);
    }
}
