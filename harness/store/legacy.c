#include "harness/store/legacy.h"

#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"

/* Its histograms: a bin a sample for short intervals, and then so many to the octave. */
enum { EXACT_BINS = 512, BINS_PER_OCTAVE = 16 };

static bool differ(double a, double b)
{
    return a != b && !isnan(a);
}

void legacy_read_record(Result *result)
{
    const char *sensor = result_fact(result, "temperature");
    if (sensor) {
        quantity_parse(sensor, "degC", &result->temperature_c, NULL);
    }
    const char *again = result_fact(result, "judged_again");
    if (again) {
        const char *mark = g_strrstr(again, ", on ");
        const char *time = mark ? mark + strlen(", on ") : "";
        g_free(result->judged_again);
        result->judged_again = g_strndup(time, strcspn(time, " "));
    }
    for (guint i = 0; i < result->notes->len; i++) {
        result->off_conditions |= g_str_has_prefix(result->notes->pdata[i], "Measured at ");
    }
    g_autofree char *rig = g_strconcat("rig ", result_fact(result, "rig"), NULL);
    for (guint i = 0; i < result->checks->len; i++) {
        Figure *figure = &((Check *)result->checks->pdata[i])->figure;
        figure->house_sets_min = *figure->house && differ(figure->min, figure->datasheet_min);
        figure->house_sets_max = *figure->house && differ(figure->max, figure->datasheet_max);
        if (g_str_equal(figure->id, "protocol.reset_pulse") && g_str_equal(figure->house, rig)) {
            result->reset_max_s = figure->max;
        }
    }
}

static void add(Check *check, Measurement measurement, Doubts doubts, uint64_t count)
{
    measurement.doubts |= doubts;
    measurement.count = count;
    measurements_add(check->measurements, measurement);
}

static double in_samples(const Result *result, const Check *check, double value)
{
    double rate_hz = (double)result->sampling.samplerate_hz;
    double samples = g_str_equal(check->figure.unit, "Hz") ? rate_hz / value : value * rate_hz;
    return fmin(fmax(samples, 0), 1e18);
}

static Measurement exactly(const Result *result, const Check *check, double value, double at)
{
    if (check->figure.group == GROUP_POWER) {
        return measurement_of_value(value, check->uncertainty, at, NAN);
    }
    return measurement_of_interval(&result->sampling, check->figure.unit,
                                   llround(in_samples(result, check, value)), 1, at);
}

/* Values whose mean is known, and that lie within `reach` of it. The stored worst is the least or
 * the greatest of all, and the mean of all tells which. */
static Measurement about(const Result *result, const Check *check, double mean, double reach)
{
    double band = exactly(result, check, mean + reach, NAN).uncertainty;
    double rounding = fabs(check->mean) * 1e-12;
    /* Against a typical figure, the worst may be neither. */
    bool is_extreme = figure_has_limit(&check->figure) || isnan(check->figure.typical);
    bool is_least = is_extreme && check->worst <= check->mean + rounding;
    bool is_greatest = is_extreme && check->worst >= check->mean - rounding;
    Measurement summary = measurement_of_value(mean, band, NAN, NAN);
    summary.least = fmax(mean - reach, is_least ? check->worst : -INFINITY) - band;
    summary.most = fmin(mean + reach, is_greatest ? check->worst : INFINITY) + band;
    summary.doubts = DOUBT_BIT(isnan(reach) ? DOUBT_NOT_STORED : DOUBT_SUMMARY_ONLY);
    return summary;
}

static void recover_from_histogram(const Result *result, Check *check, Doubts doubts)
{
    const guint ends[] = {0, check->histogram->len - 1};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        const Bin *bin = &g_array_index(check->histogram, Bin, ends[i]);
        if (bin->count == 1 || in_samples(result, check, bin->value) < EXACT_BINS - 0.5) {
            add(check, exactly(result, check, bin->value, NAN), doubts, bin->count);
        } else {
            add(check, about(result, check, bin->value, bin->value / (BINS_PER_OCTAVE - 1)), doubts,
                bin->count);
        }
    }
}

/* Such a refresh may not have been carried out; the waveform that would tell is not stored. */
static Doubts doubts_of_span(const Span *span, const Check *check)
{
    if (span->cut) {
        return DOUBT_BIT(DOUBT_CUT);
    }
    double shortest_s = fmax(fmax(0.1, check->worst / 2), 0.75 * check->figure.typical);
    bool is_short = span->to - span->from < shortest_s;
    return span->kind == SPAN_FULL_REFRESH && is_short ? DOUBT_BIT(DOUBT_PARTLY_STORED) : 0;
}

static bool recover_from_spans(const Result *result, Check *check, Doubts doubts)
{
    static const char *const ids[SPAN_KIND_COUNT] = {[SPAN_FULL_REFRESH] = "refresh.full",
                                                     [SPAN_PARTIAL_REFRESH] = "refresh.partial",
                                                     [SPAN_POWER_ON] = "refresh.power_on",
                                                     [SPAN_POWER_OFF] = "refresh.power_off"};
    uint64_t whole = 0;
    for (guint i = 0; i < result->spans->len; i++) {
        const Span *span = &g_array_index(result->spans, Span, i);
        if (g_strcmp0(ids[span->kind], check->figure.id) == 0) {
            add(check, exactly(result, check, span->to - span->from, span->from),
                doubts | doubts_of_span(span, check), 1);
            whole += !span->cut;
        }
    }
    return whole == check->count;
}

/* By Samuelson's inequality, none of n values lies more than (n - 1) / sqrt(n) standard deviations
 * from their mean. */
static void recover_from_scatter(const Result *result, Check *check, Doubts doubts)
{
    double count = (double)check->count;
    if (check->count < 2) {
        return;
    }
    Measurement others =
        check->count == 2
            ? exactly(result, check, 2 * check->mean - check->worst, NAN)
            : about(result, check, check->mean, check->sd * (count - 1) / sqrt(count));
    if (check->figure.group == GROUP_POWER) {
        /* The uncertainty of the others is not stored, and behind a failure neither are their
         * doubts. */
        others.least -= 3 * others.uncertainty;
        others.most += 3 * others.uncertainty;
        others.uncertainty *= 4;
        doubts |= doubts || check->verdict > VERDICT_WARN ? DOUBT_BIT(DOUBT_NOT_STORED) : 0;
    }
    add(check, others, doubts, check->count - 1);
}

/* A doubt was kept only as a note, and only where it changed the verdict. */
static Doubts hidden_doubts(const Result *result, const Check *check)
{
    const Check *words = result_check(result, "protocol.whole_words");
    bool is_undecided = check->verdict == VERDICT_INCONCLUSIVE;
    bool is_by_numbers = is_undecided && check->note &&
                         (g_str_has_prefix(check->note, "too close to the limit") ||
                          strstr(check->note, "reads as the limit itself"));
    if (is_undecided && !is_by_numbers && (check->note || check->findings->len == 0)) {
        return DOUBT_BIT(DOUBT_NOT_STORED);
    }
    if (group_is_bus_timing(check->figure.group)) {
        bool is_sound = check->verdict == VERDICT_PASS || (words && words->verdict == VERDICT_PASS);
        return is_sound && (!check->note || is_by_numbers) ? 0 : DOUBT_BIT(DOUBT_PARTLY_STORED);
    }
    if (check->figure.group == GROUP_POWER && check->note && !is_by_numbers) {
        return DOUBT_BIT(check->verdict == VERDICT_INFO ? DOUBT_NOT_STORED : DOUBT_PARTLY_STORED);
    }
    return 0;
}

static void recover(const Result *result, Check *check)
{
    Measurement unknown = measurement_of_value(check->worst, check->uncertainty, check->at, NAN);
    if (check->verdict == VERDICT_SKIPPED) {
        /* Readings too slow to pass a peak might have failed a lower limit. */
        if (g_str_equal(check->figure.id, "power.update_peak") && result->readings->len > 0) {
            add(check, unknown, DOUBT_BIT(DOUBT_NOT_STORED), 1);
        }
        recover_from_spans(result, check, 0);
        return;
    }
    if (check->count == 0 || isnan(check->worst) || result->sampling.samplerate_hz == 0) {
        add(check, unknown, DOUBT_BIT(DOUBT_NOT_STORED), 1);
        return;
    }
    Doubts doubts = hidden_doubts(result, check);
    if (check->figure.group == GROUP_REFRESH && recover_from_spans(result, check, doubts)) {
        return;
    }
    add(check, exactly(result, check, check->worst, check->at), doubts, 1);
    if (check->histogram->len > 0) {
        recover_from_histogram(result, check, doubts);
    } else {
        recover_from_scatter(result, check, doubts);
    }
}

void legacy_recover_measurements(Result *result)
{
    const Descriptor *descriptor = NULL;
    for (guint place = 0; (descriptor = catalogue_at(place)); place++) {
        if (descriptor->use != USE_LIMIT) {
            continue;
        }
        Check *listed = result_check(result, descriptor->id);
        if (listed) {
            recover(result, listed);
        } else {
            add(result_check_to_measure(result, descriptor->id),
                measurement_of_value(NAN, NAN, NAN, NAN), DOUBT_BIT(DOUBT_NOT_STORED), 1);
        }
    }
}
