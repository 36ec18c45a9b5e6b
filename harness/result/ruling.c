#include "harness/result/ruling.h"

#include <math.h>

#include "harness/profile/catalogue.h"
#include "harness/result/decision.h"

static const double TYPICAL_TOLERANCE = 0.25;
/* Twice what the datasheets allow where they do give limits. */
static const double REGULATED_TOLERANCE = 0.1;

static Ruling plain(Verdict verdict)
{
    return (Ruling){verdict, .ground = GROUND_PLAIN};
}

static Ruling doubted(Verdict verdict, Doubts doubts)
{
    return (Ruling){verdict, doubts ? GROUND_DOUBT : GROUND_INCOMPLETE, .doubts = doubts};
}

static Doubts off_the_sheet(const Measurement *measurement)
{
    return doubts_with(measurement->doubts, EFFECT_OFF_SHEET) |
           doubts_with(measurement->doubts, EFFECT_EXCUSED);
}

/* The doubts that stand in the way of any pass. */
static Doubts barring(const Measurement *measurement)
{
    Doubts doubts = measurement->doubts;
    return doubts & ~(doubts_with(doubts, EFFECT_WIDER) | off_the_sheet(measurement) |
                      doubts_with(doubts, EFFECT_NO_FAIL) | doubts_with(doubts, EFFECT_COUNTED));
}

static bool may_pass(const Measurement *measurement)
{
    return !barring(measurement) && !measurement_is_lower_bound(measurement) &&
           isfinite(measurement->value);
}

static Verdict by_samples(const Figure *figure, const Sampling *of_capture,
                          const Measurement *measurement)
{
    Sampling sampling = measurement_sampling(measurement, of_capture);
    if (sampling.samplerate_hz == 0) {
        return VERDICT_INCONCLUSIVE;
    }
    Decision decision = decision_new(figure, &sampling, (int)measurement->periods);
    int64_t samples = (int64_t)measurement->samples;
    if (measurement_is_lower_bound(measurement) && samples < decision.fails_from) {
        return VERDICT_INCONCLUSIVE;
    }
    return decision_verdict(&decision, samples);
}

static Verdict by_range(const Figure *figure, double least, double most)
{
    if (least > figure->max || most < figure->min) {
        return VERDICT_FAIL;
    }
    bool is_inside =
        (isnan(figure->max) || most <= figure->max) && (isnan(figure->min) || least >= figure->min);
    return is_inside ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
}

static Ruling by_limits(const Figure *figure, const Sampling *sampling,
                        const Measurement *measurement)
{
    Verdict verdict = measurement->periods > 0 ? by_samples(figure, sampling, measurement)
                                               : by_range(figure, measurement_least(measurement),
                                                          measurement_most(measurement));
    if (verdict == VERDICT_FAIL) {
        return plain(VERDICT_FAIL);
    }
    bool needs_faster_analyser = verdict == VERDICT_INCONCLUSIVE && measurement->periods > 0 &&
                                 !measurement_is_lower_bound(measurement);
    if (!may_pass(measurement) && !needs_faster_analyser) {
        return doubted(VERDICT_INCONCLUSIVE, barring(measurement));
    }
    if (verdict == VERDICT_PASS) {
        return plain(VERDICT_PASS);
    }
    Doubts wider = doubts_with(measurement->doubts, EFFECT_WIDER);
    double value = measurement->value;
    double band = measurement->uncertainty;
    bool reaches_out = measurement->most > figure->max;
    if (wider &&
        (reaches_out || by_range(figure, value - band, value + band) != VERDICT_INCONCLUSIVE)) {
        return doubted(VERDICT_INCONCLUSIVE, wider);
    }
    Doubts counted = doubts_with(measurement->doubts, EFFECT_COUNTED);
    return counted ? doubted(VERDICT_INCONCLUSIVE, counted)
                   : (Ruling){VERDICT_INCONCLUSIVE, .ground = GROUND_TOO_CLOSE};
}

static Ruling by_typical(const Figure *figure, const Measurement *measurement)
{
    if (!may_pass(measurement)) {
        return doubted(VERDICT_INCONCLUSIVE, barring(measurement));
    }
    /* VCOM is trimmed for each panel. */
    bool is_regulated = figure->group == GROUP_RAIL && !g_str_equal(figure->id, "rail.vcom");
    double tolerance =
        (is_regulated ? REGULATED_TOLERANCE : TYPICAL_TOLERANCE) * fabs(figure->typical);
    Figure near = {.min = figure->typical - tolerance, .max = figure->typical + tolerance};
    Doubts blurring = doubts_with(measurement->doubts, EFFECT_WIDER) |
                      doubts_with(measurement->doubts, EFFECT_COUNTED);
    if (blurring && by_range(&near, measurement_least(measurement),
                             measurement_most(measurement)) == VERDICT_INCONCLUSIVE) {
        return doubted(VERDICT_INCONCLUSIVE, blurring);
    }
    bool is_near = by_range(&near, measurement->value, measurement->value) == VERDICT_PASS;
    return plain(is_near ? VERDICT_PASS : VERDICT_WARN);
}

/* A change of SDA too close to the clock edge to tell which came first breaks the setup time or the
 * hold time. That is a failure only if it would be one either way. */
static bool fails_on_the_other_side(const Result *result, const Figure *figure,
                                    const Measurement *measurement)
{
    const Descriptor *descriptor = catalogue_find(figure->id);
    const char *id = descriptor ? descriptor->counterpart : NULL;
    const Check *other = id ? result_check(result, id) : NULL;
    if (!other || result->sampling.samplerate_hz == 0) {
        return false;
    }
    Decision decision = decision_new(&other->figure, &result->sampling, 1);
    return decision_verdict(&decision, -(int64_t)measurement->samples) == VERDICT_FAIL;
}

/* Past the datasheet's limit, but not past one of the house's. */
static Ruling reconsider(const Result *result, const Figure *figure, const Measurement *measurement,
                         Ruling ruling)
{
    Figure house = figure_house_part(figure);
    if (figure_has_limit(&house)) {
        Ruling by_house = by_limits(&house, &result->sampling, measurement);
        if (by_house.verdict >= ruling.verdict) {
            return by_house;
        }
    }
    const Check *other = result_check(result, figure->contradicted_by);
    if (other) {
        Figure lenient = figure_datasheet_part(&other->figure);
        Ruling second = by_limits(&lenient, &result->sampling, measurement);
        ruling = second.verdict == VERDICT_PASS
                     ? (Ruling){VERDICT_WARN, .ground = GROUND_CONTRADICTION}
                 : second.verdict < ruling.verdict ? second
                                                   : ruling;
    }
    Doubts off_sheet = off_the_sheet(measurement);
    if (off_sheet && ruling.verdict == VERDICT_FAIL) {
        return doubted(doubts_with(off_sheet, EFFECT_EXCUSED) ? VERDICT_WARN : VERDICT_INCONCLUSIVE,
                       off_sheet);
    }
    if (doubts_with(off_sheet, EFFECT_EXCUSED) && ruling.ground == GROUND_TOO_CLOSE) {
        return doubted(VERDICT_WARN, off_sheet);
    }
    return ruling;
}

static Ruling on_value(const Result *result, const Figure *figure, const Measurement *measurement)
{
    Doubts aside = doubts_with(measurement->doubts, EFFECT_SET_ASIDE);
    if (aside && !(measurement->value > figure->max)) {
        return doubted(VERDICT_SKIPPED, aside);
    }
    if (!figure_has_limit(figure)) {
        Doubts off_sheet = off_the_sheet(measurement);
        /* With or without a figure, a current that the meter cannot read is none to pass over. */
        if (measurement->doubts & DOUBT_BIT(DOUBT_OVERLOAD)) {
            return doubted(VERDICT_INCONCLUSIVE, DOUBT_BIT(DOUBT_OVERLOAD));
        }
        if (isnan(figure->typical) || (off_sheet && may_pass(measurement))) {
            return measurement->doubts ? doubted(VERDICT_INFO, measurement->doubts)
                                       : plain(VERDICT_INFO);
        }
        return by_typical(figure, measurement);
    }
    Ruling ruling = by_limits(figure, &result->sampling, measurement);
    Doubts either_side = doubts_with(measurement->doubts, EFFECT_EITHER_SIDE);
    if (either_side && ruling.verdict == VERDICT_FAIL) {
        bool fails = fails_on_the_other_side(result, figure, measurement);
        return doubted(fails ? VERDICT_FAIL : VERDICT_INCONCLUSIVE, either_side);
    }
    if (ruling.verdict > VERDICT_PASS) {
        ruling = reconsider(result, figure, measurement, ruling);
    }
    Doubts sparing = doubts_with(measurement->doubts, EFFECT_NO_FAIL);
    return sparing && ruling.verdict == VERDICT_FAIL ? doubted(VERDICT_INCONCLUSIVE, sparing)
                                                     : ruling;
}

static Ruling on_void(const Figure *figure, const Measurement *measurement, Doubts doubts)
{
    if (measurement->is_occasion) {
        return doubted(measurement->breach ? VERDICT_INCONCLUSIVE : VERDICT_SKIPPED, doubts);
    }
    if (doubts_with(measurement->doubts, EFFECT_SET_ASIDE) && !(measurement->value > figure->max)) {
        return doubted(VERDICT_SKIPPED, doubts);
    }
    bool has_figure = figure_has_limit(figure) || !isnan(figure->typical);
    return doubted(has_figure ? VERDICT_INCONCLUSIVE : VERDICT_INFO, doubts);
}

static Ruling on_evidence(const Result *result, const Figure *figure,
                          const Measurement *measurement)
{
    static const Verdict weights[] = {[BREACH_NONE] = VERDICT_SKIPPED,
                                      [BREACH_MINOR] = VERDICT_WARN,
                                      [BREACH_FULL] = VERDICT_FAIL};
    Doubts voiding = doubts_with(measurement->doubts, EFFECT_VOID);
    if (voiding) {
        return on_void(figure, measurement, voiding);
    }
    Ruling ruling = !measurement->is_occasion ? on_value(result, figure, measurement)
                    : barring(measurement)    ? doubted(VERDICT_INCONCLUSIVE, barring(measurement))
                                              : plain(VERDICT_PASS);
    Verdict by_breach = weights[measurement->breach];
    return by_breach > ruling.verdict ? plain(by_breach) : ruling;
}

static Verdict gravest_for(const Figure *figure)
{
    switch (figure->severity) {
    case SEVERITY_INFO:
        return VERDICT_INFO;
    case SEVERITY_WARN:
        return VERDICT_WARN;
    default:
        return figure->blame == BLAME_RIG ? VERDICT_INCONCLUSIVE : VERDICT_FAIL;
    }
}

Ruling ruling_on(const Result *result, const Check *check, const Measurement *measurement)
{
    Ruling ruling = on_evidence(result, &check->figure, measurement);
    bool is_unproven = doubts_with(ruling.doubts, EFFECT_VOID) != 0;
    bool can_only_fail = measurement->periods > 1 ||
                         (!is_unproven && doubts_with(measurement->doubts, EFFECT_DEFERS));
    if (can_only_fail && ruling.verdict != VERDICT_FAIL) {
        ruling = plain(VERDICT_SKIPPED);
    } else if (is_unproven && check->figure.severity != SEVERITY_FAIL) {
        ruling.verdict = MIN(ruling.verdict, VERDICT_INFO);
    }
    ruling.verdict = MIN(ruling.verdict, gravest_for(&check->figure));
    ruling.measurement = measurement;
    return ruling;
}
