#include "suites/limit_trials.h"

#include <math.h>

#include "harness/analysis/timing.h"
#include "harness/base/quantity.h"
#include "harness/profile/derived.h"
#include "harness/result/judge.h"

/* The pico-pio image's step. An instrument's phase may ask for another step, or two. */
enum { STEP_NS = 5, ATTEMPTS = 3 };

#define TIMING_BIT(timing) (1U << (timing))

/* A period has room for only one of its two halves at the limit, and one of the two data times. */
static const unsigned CORNERS[] = {
    ~(TIMING_BIT(TIMING_CLOCK_LOW) | TIMING_BIT(TIMING_DATA_SETUP)),
    ~(TIMING_BIT(TIMING_CLOCK_HIGH) | TIMING_BIT(TIMING_DATA_HOLD)),
};

typedef struct {
    Trial *trial;
    const Profile *profile;
    const RigFile *file;
    Result *result;
    Side side;
} Series;

/* What came of taking some limits together. */
typedef struct {
    Observation seen;
    Doubt doubt; /* as for a measurement of it */
    bool is_reached;
} Outcome;

static Check *check_of(const Result *result, Side side, const char *name)
{
    g_autofree char *id =
        g_strdup_printf("limit.%s.%s", side == SIDE_READ ? "read" : "write", name);
    return result_check(result, id);
}

static Check *check_of_timing(const Result *result, Side side, Timing timing)
{
    g_autofree char *id = g_strconcat("limit.", timing_id(side, timing).text, NULL);
    return result_check(result, id);
}

void limit_trials_list(const Profile *profile, Result *result)
{
    static const char *const together[SIDE_COUNT] = {"limit.write.together", "limit.read.together"};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (Timing timing = 0; timing <= TIMING_DC_HOLD; timing++) {
            const Figure *stated = profile_figure(profile, timing_id(side, timing).text);
            if (!stated) {
                continue;
            }
            Figure figure = derived_limit(stated);
            Check *check = result_add_derived_check(result, &figure);
            check->promised = stimulus_limit_ns(profile, side, timing) > 0;
            if (!check->promised) {
                check_set_note(check, "the datasheet gives no limit to try");
            }
        }
        Figure figure = figure_of(together[side]);
        result_add_check(result, &figure)->promised = true;
    }
}

void limit_trials_explain(Result *result, const char *why_skipped)
{
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->figure.group == GROUP_LIMIT && check->verdict == VERDICT_SKIPPED) {
            check_set_note(check, "%s", why_skipped);
        }
    }
}

/* NULL for a limit that can be tried on this panel without harm. */
static const char *why_never_tried(const Series *series, Timing timing)
{
    bool has_ram = trial_proof(series->trial) == PROOF_RAM;
    if (timing >= TIMING_DC_SETUP) {
        return "a misread D/C would make a pixel a command";
    }
    if (series->side == SIDE_READ && has_ram &&
        (timing == TIMING_CS_SETUP || timing == TIMING_CS_HIGH)) {
        return "the frame of a read begins with its opcode, which is never sent out of "
               "specification";
    }
    return !has_ram && timing >= TIMING_DATA_SETUP
               ? "the data flag counts words, and cannot show a wrong bit"
               : NULL;
}

static Stimulus stimulus_at(const Series *series, unsigned members, int offset_ns)
{
    int wanted_ns[STIMULUS_TIMINGS];
    for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
        /* A period is measured seven times better. */
        int own_offset_ns = timing == TIMING_CLOCK ? offset_ns / (7 * STEP_NS) * STEP_NS +
                                                         (offset_ns < 0 ? -STEP_NS : STEP_NS)
                                                   : offset_ns;
        int ns = stimulus_limit_ns(series->profile, series->side, timing) + own_offset_ns;
        ns += offset_ns > 0 ? STEP_NS - 1 : 0;
        wanted_ns[timing] =
            members & TIMING_BIT(timing) ? stimulus_rounded_down(ns, STEP_NS) : AT_EASE;
    }
    Stimulus stimulus =
        stimulus_make(series->profile, &series->file->spi, series->side, wanted_ns, STEP_NS);
    if (offset_ns > 0) {
        stimulus_keep_inside(&stimulus, series->profile, offset_ns);
    }
    return stimulus;
}

/* Whether each of them is shown to be at its limit or beyond. CS rises once, for both its holds. */
static bool is_reached(const Series *series, unsigned members, const Observation *seen)
{
    const unsigned holds = TIMING_BIT(TIMING_CS_HOLD) | TIMING_BIT(TIMING_CS_HOLD_RISE);
    unsigned reached = 0;
    for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
        if (members & TIMING_BIT(timing)) {
            Check sheet = *check_of_timing(series->result, series->side, timing);
            sheet.figure = figure_datasheet_part(&sheet.figure);
            Measurement made = trial_measurement(series->trial, seen, timing);
            reached |= judge_measurement(series->result, &sheet, &made) == VERDICT_PASS
                           ? TIMING_BIT(timing)
                           : 0;
        }
    }
    return ((reached & holds ? reached | holds : reached) & members) == members;
}

/* With a guard band as long as the limit, nothing could be shown, so nothing is sent. */
static bool can_be_shown(const Series *series, unsigned members, int margin_ns)
{
    for (int timing = 0; timing < STIMULUS_TIMINGS; timing++) {
        if ((members & TIMING_BIT(timing)) &&
            stimulus_limit_ns(series->profile, series->side, timing) < margin_ns + STEP_NS) {
            return false;
        }
    }
    return true;
}

/* A wrong answer beyond a limit is no fault, so the panel gets another chance just inside. */
static bool try_inside(const Series *series, unsigned members, int margin_ns, Outcome *outcome,
                       GError **error)
{
    Stimulus inside = stimulus_at(series, members, margin_ns);
    if (!trial_run(series->trial, &inside, &outcome->seen, error)) {
        return false;
    }
    bool is_fair = trial_was_fair(series->trial, &inside, &outcome->seen);
    outcome->is_reached = false;
    outcome->doubt = !is_fair              ? DOUBT_STIMULUS_UNSEEN
                     : outcome->seen.wrong ? DOUBT_WRONG_ANSWER
                                           : DOUBT_GUARD_BAND;
    return true;
}

static bool try_limits(const Series *series, unsigned members, Outcome *outcome, GError **error)
{
    int margin_ns = STEP_NS * (int)ceil(trial_guard_band_ns(series->trial) / STEP_NS - 1e-6);
    *outcome = (Outcome){.doubt = DOUBT_STIMULUS_UNSEEN};
    for (int attempt = 0; attempt < ATTEMPTS && !outcome->is_reached; attempt++) {
        int beyond_ns = margin_ns + attempt * STEP_NS;
        if (!can_be_shown(series, members, beyond_ns)) {
            return true;
        }
        Stimulus beyond = stimulus_at(series, members, -beyond_ns);
        Observation seen;
        if (!trial_run(series->trial, &beyond, &seen, error)) {
            return false;
        }
        if (seen.wrong > 0) {
            return try_inside(series, members, margin_ns + (margin_ns > STEP_NS ? STEP_NS : 0),
                              outcome, error);
        }
        if (seen.is_shown) {
            *outcome = (Outcome){seen, DOUBT_TRIED_NO_HARDER, is_reached(series, members, &seen)};
        }
    }
    return true;
}

static void tell_of_wrong_answer(const Series *series, const Outcome *outcome, Check *check)
{
    const Observation *seen = &outcome->seen;
    g_autofree char *supply =
        isnan(series->file->supply_v)
            ? g_strdup("")
            : g_strdup_printf(" at %s", quantity_format(series->file->supply_v, "V").text);
    Finding finding = {
        NAN,
        seen->answers == 1
            ? g_strdup_printf("Inside every limit%s, the data flag showed that words were lost.",
                              supply)
            : g_strdup_printf("Inside every limit%s, %u of %u bytes came back wrong.", supply,
                              seen->wrong, seen->answers),
        NULL};
    g_array_append_val(check->findings, finding);
}

static void record(const Series *series, const Outcome *outcome, Measurement measurement,
                   Check *check)
{
    measurement.instrument = trial_instrument(series->trial);
    judge_add(series->result, check, measurement);
    if (outcome->doubt == DOUBT_WRONG_ANSWER) {
        tell_of_wrong_answer(series, outcome, check);
    }
}

/* For what has no value: of all limits together, or of one that was not seen. */
static Measurement occasion_of(const Outcome *outcome)
{
    bool is_wrong = outcome->doubt == DOUBT_WRONG_ANSWER;
    Measurement occasion = measurement_of_occasion(is_wrong ? BREACH_FULL : BREACH_NONE, NAN);
    if (!is_wrong && !outcome->is_reached) {
        occasion.doubts =
            DOUBT_BIT(outcome->doubt == DOUBT_GUARD_BAND ? DOUBT_NO_MARGIN : DOUBT_STIMULUS_UNSEEN);
    }
    return occasion;
}

static bool try_alone(const Series *series, Timing timing, Check *check, GError **error)
{
    Outcome outcome;
    if (!try_limits(series, TIMING_BIT(timing), &outcome, error)) {
        return false;
    }
    Measurement made = trial_measurement(series->trial, &outcome.seen, timing);
    made.doubts = DOUBT_BIT(outcome.doubt);
    bool has_value = outcome.doubt != DOUBT_STIMULUS_UNSEEN && isfinite(made.value);
    record(series, &outcome, has_value ? made : occasion_of(&outcome), check);
    return true;
}

static bool try_side(const Series *series, GError **error)
{
    unsigned tried = 0;
    for (Timing timing = 0; timing <= TIMING_DC_HOLD; timing++) {
        Check *check = stimulus_limit_ns(series->profile, series->side, timing)
                           ? check_of_timing(series->result, series->side, timing)
                           : NULL;
        const char *excuse = why_never_tried(series, timing);
        if (check && excuse) {
            check_set_note(check, "%s", excuse);
            check->promised = false;
        } else if (check && !try_alone(series, timing, check, error)) {
            return false;
        }
        tried |= check && !excuse ? TIMING_BIT(timing) : 0;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(CORNERS) && tried; i++) {
        Outcome outcome;
        if (!try_limits(series, tried & CORNERS[i], &outcome, error)) {
            return false;
        }
        record(series, &outcome, occasion_of(&outcome),
               check_of(series->result, series->side, "together"));
    }
    return true;
}

/* *why is NULL if a wrong answer near a limit would mean something. */
static bool try_at_ease(const Series *series, const char **why, GError **error)
{
    bool uses_flag = series->side == SIDE_WRITE && trial_proof(series->trial) == PROOF_DATA_FLAG;
    bool counts_words = true;
    Observation seen;
    Stimulus at_ease = stimulus_at(series, 0, STEP_NS);
    if (series->side == SIDE_READ && !trial_sets_edges(series->trial)) {
        *why = "this target cannot time an answer apart from its opcode: flash the pico-pio image";
        return true;
    }
    if (!trial_run(series->trial, &at_ease, &seen, error) ||
        (uses_flag && !trial_check_flag(series->trial, &counts_words, error))) {
        return false;
    }
    *why = !counts_words ? "the panel's data flag does not follow the number of words"
           : seen.wrong  ? "the panel answers wrongly even at the rig's own timing"
                         : NULL;
    return true;
}

/* A check that was measured at one voltage must not pass for having been skipped at the other. */
static void leave_untried(const Series *series, const char *why)
{
    const char *prefix = series->side == SIDE_READ ? "limit.read." : "limit.write.";
    for (guint i = 0; i < series->result->checks->len; i++) {
        Check *check = series->result->checks->pdata[i];
        if (g_str_has_prefix(check->figure.id, prefix) && check->promised) {
            judge_add(series->result, check,
                      occasion_of(&(Outcome){.doubt = DOUBT_STIMULUS_UNSEEN}));
            check_set_note(check, "%s", why);
        }
    }
}

bool limit_trials_run(Trial *trial, Lab *lab, const Profile *profile, Result *result,
                      GError **error)
{
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Series series = {trial, profile, lab_file(lab), result, side};
        const char *why = NULL;
        if (!try_at_ease(&series, &why, error) || (!why && !try_side(&series, error))) {
            return false;
        }
        if (why) {
            leave_untried(&series, why);
        }
    }
    return true;
}
