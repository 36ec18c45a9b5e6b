#include "harness/analysis/power.h"

#include <math.h>

#include "harness/analysis/power_trust.h"
#include "harness/result/judge.h"

static const double SHORTEST_MISSED_S = 0.1;
static const double SLOWEST_PEAK_STEP_S = 1.001e-3;

struct Power {
    Result *result;
    MeterRange only_range;
    Metering metering;
    double supply_v;
    Rounding rounding;
    GArray *phases;  /* of Phase */
    guint next;      /* the first that has not opened */
    GPtrArray *open; /* a refresh looks past its ends, so several may be */
    uint64_t count;  /* of readings */
    double first_at;
};

static Power *start(Result *result, Metering metering, double supply_v)
{
    Power *power = g_new(Power, 1);
    *power = (Power){.result = result,
                     .metering = metering,
                     .supply_v = supply_v,
                     .phases = phases_of(result->spans, result->later_spans, &metering),
                     .open = g_ptr_array_new()};
    return power;
}

Power *power_new(Result *result, const PowerSetup *setup)
{
    Power *power =
        start(result, (Metering){.is_sampled = true, .is_unproven = setup->sees_no_refresh},
              setup->supply_v);
    power->only_range = (MeterRange){INFINITY, setup->gain_error, setup->offset_a};
    power->metering.ranges = setup->ranges ? setup->ranges : &power->only_range;
    if (setup->windows) {
        phases_fit_windows(power->phases, setup->windows);
    }
    return power;
}

Power *power_new_for_trace(Result *result, const TraceSetup *setup)
{
    Metering metering = {.ranges = setup->ranges,
                         .is_trace = true,
                         .is_sampled = setup->is_sampled,
                         .is_inferred = result->currents_only,
                         .timing_error_s = setup->timing_error_s};
    return start(result, metering, setup->supply_v);
}

void power_free(Power *power)
{
    if (power) {
        g_array_unref(power->phases);
        g_ptr_array_unref(power->open);
        g_free(power);
    }
}

static Phase *phase_at(const Power *power, guint index)
{
    return &g_array_index(power->phases, Phase, index);
}

void power_add(Power *power, double at, double amperes)
{
    power_add_metered(power, &(Metered){.at = at, .amperes = amperes});
}

void power_add_metered(Power *power, const Metered *reading)
{
    double at = reading->at;
    power->first_at = power->count ? power->first_at : at;
    power->metering.step_s = (at - power->first_at) / (double)MAX(power->count, 1);
    power->count++;
    while (power->next < power->phases->len && phase_at(power, power->next)->opens_at <= at) {
        g_ptr_array_add(power->open, phase_at(power, power->next++));
    }
    for (guint i = power->open->len; i-- > 0;) {
        Phase *phase = power->open->pdata[i];
        if (at < phase->closes_at) {
            phase_take(phase, &power->metering, reading);
        } else {
            phase_close(g_ptr_array_steal_index_fast(power->open, i), &power->metering);
        }
    }
}

void power_set_rounding(Power *power, Rounding rounding)
{
    power->rounding = rounding;
}

/* Readings that are all rounded the same way do not average out, so the whole step counts. */
static void allow_for_rounding(const Rounding *rounding, double highest_a, Measurement *measurement)
{
    double step_a = rounding->step_a;
    if (rounding->digits > 0 && fabs(highest_a) > 0) {
        step_a = fmax(step_a, pow(10, floor(log10(fabs(highest_a))) + 1 - rounding->digits));
    }
    measurement->doubts |= step_a > measurement->uncertainty ? DOUBT_BIT(DOUBT_ROUNDED) : 0;
    measurement->uncertainty += step_a;
    measurement->least -= step_a;
    measurement->most += step_a;
}

static Measurement scaled(Measurement measurement, double factor)
{
    measurement.value *= factor;
    measurement.uncertainty *= factor;
    measurement.least *= factor;
    measurement.most *= factor;
    return measurement;
}

static void add(const Power *power, const char *id, Measurement measurement)
{
    if (!isnan(power->supply_v) || !g_str_equal(id, "power.update_power")) {
        check_add_measurement(result_check_to_measure(power->result, id), measurement);
    }
}

static const char *const *checks_of(SpanKind kind)
{
    static const char *const ids[SPAN_KIND_COUNT][5] = {
        [SPAN_FULL_REFRESH] = {"power.update_mean", "power.update_charge", "power.update_power",
                               "power.update_peak"},
        [SPAN_STANDBY] = {"power.standby", "power.sleep"},
        [SPAN_DEEP_SLEEP] = {"power.deep_sleep"},
    };
    return ids[kind];
}

/* `is_measured`: some rest of this kind was long enough, so a brief one need not be. */
static void add_rest(const Power *power, const Phase *phase, bool is_measured)
{
    Measurement mean = phase->mean;
    if (is_measured && (mean.doubts & ~phase->span.doubts) == DOUBT_BIT(DOUBT_TOO_FEW)) {
        mean.doubts = phase->span.doubts | DOUBT_BIT(DOUBT_BRIEF_REST);
    }
    for (const char *const *id = checks_of(phase->span.kind); *id; id++) {
        add(power, *id, mean);
        Check *check = result_check_to_measure(power->result, *id);
        check->sd = check->count == 1 ? phase->sd : check->sd;
    }
}

/* More of a refresh can only add to its charge and its peak, but may lower its mean. */
static Measurement mean_of_refresh(const Phase *phase)
{
    Measurement mean = phase->mean;
    mean.least =
        phase->span.cut || (phase->span.doubts & DOUBT_BIT(DOUBT_PARTLY_COVERED)) ? 0 : mean.least;
    return mean;
}

static void add_refresh(const Power *power, const Phase *phase)
{
    add(power, "power.update_charge", scaled(phase->mean, phase->span.to - phase->span.from));
    add(power, "power.update_peak", phase->peak);
    add(power, "power.update_mean", mean_of_refresh(phase));
    add(power, "power.update_power", scaled(mean_of_refresh(phase), power->supply_v));
}

static void answer_window(const Phase *phase)
{
    PowerWindow *window = phase->window;
    if (window->is_rest) {
        window->mean = phase->mean;
        return;
    }
    window->mean = mean_of_refresh(phase);
    window->peak = phase->peak;
    if (!phase->is_drawn) {
        window->mean.doubts |= DOUBT_BIT(DOUBT_NOT_IN_SERIES);
        window->peak.doubts |= DOUBT_BIT(DOUBT_NOT_IN_SERIES);
    }
}

static Measurement unseen(double from, double to, Doubt doubt)
{
    Measurement measurement = measurement_of_value(NAN, NAN, from, to);
    measurement.seen = 0;
    measurement.doubts = DOUBT_BIT(doubt);
    return measurement;
}

/* A trace that ends early looks whole, and must not pass by what it leaves out. */
static void add_missed(const Power *power, const Span *span)
{
    double step_s = power->metering.step_s;
    if (power->metering.is_sampled ||
        span->to - span->from < fmax(SHORTEST_MISSED_S, 2.5 * step_s)) {
        return;
    }
    for (const char *const *id = checks_of(span->kind); *id; id++) {
        Measurement missed = unseen(span->from, span->to, DOUBT_NOT_COVERED);
        if (step_s > SLOWEST_PEAK_STEP_S && g_str_equal(*id, "power.update_peak")) {
            missed.doubts |= DOUBT_BIT(DOUBT_SLOW_METER);
        }
        add(power, *id, missed);
    }
}

static void add_unfollowed(const Power *power)
{
    const Result *result = power->result;
    Measurement lost = unseen(result->spans_end_at, result->capture_to, DOUBT_TOO_MANY_SPANS);
    for (SpanKind kind = 0; kind < SPAN_KIND_COUNT && !isnan(result->spans_end_at); kind++) {
        for (const char *const *id = checks_of(kind); *id; id++) {
            add(power, *id, lost);
        }
    }
}

/* The costliest refresh and sleep that are free of doubt. */
static void note_drain(Battery *battery, const Phase *phase)
{
    const Measurement *mean = &phase->mean;
    double duration = phase->span.to - phase->span.from;
    if (mean->doubts & ~doubts_with(mean->doubts, EFFECT_COUNTED) &
        ~DOUBT_BIT(DOUBT_UNKNOWN_LOAD)) {
        return;
    }
    if (phase->span.kind == SPAN_FULL_REFRESH && !(mean->value * duration <= battery->charge_c)) {
        battery->refresh_s = duration;
        battery->charge_c = mean->value * duration;
        battery->charge_uncertainty_c = mean->uncertainty * duration;
    } else if (phase->span.kind == SPAN_DEEP_SLEEP && !(mean->value <= battery->sleep_a)) {
        battery->sleep_a = mean->value;
        battery->sleep_uncertainty_a = mean->uncertainty;
    }
}

static void add_phases(const Power *power)
{
    bool is_measured[SPAN_KIND_COUNT] = {false};
    for (guint i = 0; i < power->phases->len; i++) {
        const Phase *phase = phase_at(power, i);
        is_measured[phase->span.kind] |=
            phase->count && !(phase->mean.doubts & DOUBT_BIT(DOUBT_TOO_FEW));
    }
    for (guint i = 0; i < power->phases->len; i++) {
        Phase *phase = phase_at(power, i);
        if (phase->count == 0) {
            add_missed(power, &phase->span);
            continue;
        }
        allow_for_rounding(&power->rounding, phase->highest_a, &phase->mean);
        if (phase->window) {
            answer_window(phase);
        }
        if (phase->is_unnamed) {
            continue;
        }
        if (phase_rests(phase)) {
            add_rest(power, phase, is_measured[phase->span.kind]);
        } else if (phase->span.kind == SPAN_FULL_REFRESH) {
            allow_for_rounding(&power->rounding, phase->peak.value, &phase->peak);
            add_refresh(power, phase);
        }
        note_drain(&power->result->battery, phase);
    }
}

static void judge_kind(const Power *power, SpanKind kind, const char *state)
{
    bool is_shown = false;
    for (guint i = 0; i < power->phases->len; i++) {
        is_shown |= phase_at(power, i)->span.kind == kind;
    }
    for (const char *const *id = checks_of(kind); *id; id++) {
        Check *check = result_check_to_measure(power->result, *id);
        if (!is_shown) {
            check_set_note(check, "the %s shows no %s",
                           power->metering.is_inferred ? "trace" : "capture", state);
        }
        judge_check(power->result, check);
    }
}

void power_finish(Power *power)
{
    for (guint i = 0; i < power->open->len; i++) {
        phase_close(power->open->pdata[i], &power->metering);
    }
    if (power->metering.is_trace) {
        power_weigh_trace(power->phases, power->result);
    }
    add_phases(power);
    add_unfollowed(power);
    Check *update_power = result_check(power->result, "power.update_power");
    if (update_power && isnan(power->supply_v)) {
        check_set_note(update_power, "the supply voltage is not known%s",
                       power->metering.is_trace ? ": give --supply-voltage" : "");
    }
    judge_kind(power, SPAN_FULL_REFRESH, "full refresh");
    judge_kind(power, SPAN_STANDBY, "standby of more than 1 s");
    judge_kind(power, SPAN_DEEP_SLEEP, "deep sleep of more than 1 s");
    power_explain_skips(power->result, "no current was read in this state");
}

void power_explain_skips(Result *result, const char *reason)
{
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = g_ptr_array_index(result->checks, i);
        if (check->figure.group == GROUP_POWER && check->verdict == VERDICT_SKIPPED &&
            !check->note) {
            check_set_note(check, "%s", reason);
        }
    }
}
