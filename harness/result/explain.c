/* What to tell the reader about a check that did not simply pass. */
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/result/decision.h"
#include "harness/result/ruling.h"

/* The next of 1, 2, 5, 10, 20... */
static double round_up_to_series(double value)
{
    double decade = pow(10, floor(log10(value)));
    double leading = value / decade * (1 - 1e-9);
    return decade * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static void name_the_sample_rate(Check *check, const Sampling *sampling)
{
    const Figure *figure = &check->figure;
    bool is_frequency = g_str_equal(figure->unit, "Hz");
    double worst = is_frequency ? 1 / check->worst : check->worst;
    double distance = is_frequency
                          ? fmin(fabs(worst - 1 / figure->min), fabs(worst - 1 / figure->max))
                          : fmin(fabs(worst - figure->min), fabs(worst - figure->max));
    /* A new capture may see the interval one sample shorter, and U then takes off another. */
    double period = (distance - (double)sampling->skew_ps / 1e12) / 2;
    double rate = (double)sampling->samplerate_hz;
    if (period > 1e-11) {
        check_set_note(check, "too close to the limit to tell at %s: needs %s or more",
                       quantity_format(rate, "S/s").text,
                       quantity_format(round_up_to_series(fmax(1 / period, 2 * rate)), "S/s").text);
    } else {
        check_set_note(
            check,
            "at %s it reads as the limit itself%s: needs %s or more, and perhaps more margin",
            quantity_format(rate, "S/s").text, sampling->skew_ps ? ", within the channel skew" : "",
            quantity_format(round_up_to_series(4 * rate), "S/s").text);
    }
    check_set_remedy(check, "Record again with a faster analyser, or give the driver more margin.");
}

static void name_the_accuracy(Check *check, Instrument instrument)
{
    check_set_note(check, "too close to the limit to tell: needs an uncertainty below %s",
                   quantity_format(fabs(check_margin(check)), check->figure.unit).text);
    check_set_remedy(check, instrument == INSTRUMENT_SCOPE
                                ? "Use a more accurate oscilloscope, and state its scope.accuracy."
                                : "Take more readings, or use a more accurate meter.");
}

static void append_figure(GString *text, const Figure *figure)
{
    const struct {
        const char *name;
        double value;
    } parts[] = {
        {"at least", figure->min}, {"typically", figure->typical}, {"at most", figure->max}};
    g_string_append(text, *figure->symbol ? figure->symbol : figure->title);
    const char *joint = " is";
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (!isnan(parts[i].value)) {
            g_string_append_printf(text, "%s %s %s", joint, parts[i].name,
                                   quantity_format(parts[i].value, figure->unit).text);
            joint = " and";
        }
    }
    g_string_append_printf(text, " (%s)", figure->source);
}

static void cite_both_figures(const Result *result, Check *check)
{
    Figure ours = figure_datasheet_part(&check->figure);
    Figure theirs = figure_datasheet_part(&result_check(result, ours.contradicted_by)->figure);
    g_autoptr(GString) text = g_string_new("the datasheet contradicts itself: ");
    append_figure(text, &ours);
    append_figure(g_string_append(text, ", but for the same state "), &theirs);
    check_set_note(check, "%s", text->str);
    check_set_remedy(check, "Ask the panel's maker which figure holds, and set it with --limits.");
}

static void advise_on_breach(Check *check)
{
    const Figure *figure = &check->figure;
    const Descriptor *descriptor = catalogue_find(figure->id);
    bool is_too_slow =
        g_str_equal(figure->unit, "Hz") ? check->worst < figure->min : check->worst > figure->max;
    if (group_is_bus_timing(figure->group) && is_too_slow) {
        check_set_remedy(check, "Look for a delay or an interrupt that stretches this interval.");
    } else if (descriptor && descriptor->lasts_half_a_period && figure->min > 0) {
        check_set_remedy(check, "%s Half a period meets this limit only up to %s.",
                         descriptor->remedy, quantity_format(0.5 / figure->min, "Hz").text);
    } else if (descriptor && descriptor->remedy) {
        check_set_remedy(check, "%s", descriptor->remedy);
    }
}

static void explain_plain(const Ruling *ruling, const Sampling *sampling, Check *check)
{
    const Measurement *measurement = ruling->measurement;
    if (ruling->verdict < VERDICT_WARN) {
        return;
    }
    advise_on_breach(check);
    if (measurement->periods > 1) {
        double word_s = (double)measurement->samples / (double)sampling->samplerate_hz;
        check_set_note(
            check,
            "no single period is provably too short, but the %u of one word take only %s ± %s",
            measurement->periods, quantity_format(word_s, "s").text,
            quantity_format(decision_uncertainty_s(sampling), "s").text);
    } else if (measurement->doubts && measurement_is_lower_bound(measurement)) {
        check_set_note(check, "the true value may be higher still: %s",
                       doubts_first(measurement->doubts)->reason);
    } else if (doubts_with(measurement->doubts, EFFECT_NO_PASS)) {
        check_set_note(check, "%s",
                       doubts_first(doubts_with(measurement->doubts, EFFECT_NO_PASS))->reason);
    }
}

static double datasheet_excess(const Check *check)
{
    Figure sheet = figure_datasheet_part(&check->figure);
    return fmax(check->worst - sheet.max, sheet.min - check->worst);
}

static void explain_doubt(const Ruling *ruling, Check *check)
{
    const DoubtKind *doubt = doubts_first(ruling->doubts);
    bool is_off_sheet = doubt->effect == EFFECT_OFF_SHEET || doubt->effect == EFFECT_EXCUSED;
    bool is_excess = is_off_sheet && ruling->verdict > VERDICT_PASS && datasheet_excess(check) > 0;
    if (is_excess) {
        check_set_note(check, "%s past the datasheet's limit, but %s",
                       quantity_format(datasheet_excess(check), check->figure.unit).text,
                       doubt->reason);
    } else {
        check_set_note(check, "%s", doubt->reason);
    }
    if (ruling->verdict == VERDICT_FAIL) {
        advise_on_breach(check);
    } else if (ruling->verdict > VERDICT_PASS) {
        check_set_remedy(check, "%s", doubt->remedy);
    }
}

void ruling_explain(const Ruling *ruling, const Result *result, Check *check)
{
    if (ruling->ground == GROUND_DOUBT) {
        explain_doubt(ruling, check);
    } else if (ruling->ground == GROUND_PLAIN || ruling->verdict < VERDICT_WARN) {
        explain_plain(ruling, &result->sampling, check);
    } else if (ruling->ground == GROUND_CONTRADICTION) {
        cite_both_figures(result, check);
    } else if (ruling->ground == GROUND_INCOMPLETE) {
        check_set_note(check, "only a part of it was measured");
        check_set_remedy(check, "Measure it again, from before its start until after its end.");
    } else if (ruling->measurement->periods > 0) {
        Sampling sampling = measurement_sampling(ruling->measurement, &result->sampling);
        name_the_sample_rate(check, &sampling);
    } else {
        name_the_accuracy(check, ruling->measurement->instrument);
    }
}
