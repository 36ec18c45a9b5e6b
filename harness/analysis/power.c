#include "harness/analysis/power.h"

#include <math.h>

#include "harness/analysis/power_trust.h"

#include "harness/result/judge.h"

static const double PEAK_READINGS_HZ = 999; /* 1 kHz, less the rounding of a file's times */
static const double SHORTEST_MISSED_S = 0.5;

struct Power {
    Result *result;
    MeterRange only_range;
    Metering metering;
    double supply_v;
    GArray *windows; /* of Window, in order of time */
    guint current;
    Tally tally;
};

static int by_start(const void *a, const void *b)
{
    double from_a = ((const Window *)a)->span.from;
    double from_b = ((const Window *)b)->span.from;
    return (from_a > from_b) - (from_a < from_b);
}

static Power *start(Result *result, Metering metering, double supply_v)
{
    Power *power = g_new(Power, 1);
    *power = (Power){.result = result,
                     .metering = metering,
                     .supply_v = supply_v,
                     .windows = g_array_new(FALSE, FALSE, sizeof(Window))};
    tally_reset(&power->tally);
    for (guint i = 0; i < result->spans->len; i++) {
        Window window;
        if (window_init(&window, g_array_index(result->spans, Span, i), &metering)) {
            g_array_append_val(power->windows, window);
        }
    }
    g_array_sort(power->windows, by_start);
    return power;
}

Power *power_new(Result *result, const PowerSetup *setup)
{
    Power *power = start(result, (Metering){0}, setup->supply_v);
    power->only_range = (MeterRange){INFINITY, setup->gain_error, setup->offset_a};
    power->metering.ranges = &power->only_range;
    return power;
}

Power *power_new_for_trace(Result *result, const MeterRange *ranges, double supply_v,
                           double timing_error_s)
{
    return start(result, (Metering){ranges, true, timing_error_s}, supply_v);
}

void power_free(Power *power)
{
    if (power) {
        g_array_unref(power->windows);
        g_free(power);
    }
}

static Window *window_at(const Power *power, guint index)
{
    return &g_array_index(power->windows, Window, index);
}

void power_add(Power *power, double at, double amperes)
{
    while (power->current < power->windows->len &&
           !window_take(window_at(power, power->current), &power->tally, &power->metering, at,
                        amperes)) {
        window_close(window_at(power, power->current++), &power->tally, &power->metering);
    }
}

static Measurement measurement_of(const Window *window, const Estimate *estimate, double factor)
{
    Measurement measurement = measurement_of_value(
        estimate->value * factor, estimate->uncertainty * factor, estimate->at, window->span.to);
    measurement.doubts = estimate->doubt | window->span.doubts;
    measurement.least = estimate->doubt ? estimate->least * factor : NAN;
    return measurement;
}

static void add(Result *result, const char *id, Measurement measurement)
{
    judge_add(result, result_check_to_measure(result, id), measurement);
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
static void judge_rest(Result *result, const Window *window, bool is_measured)
{
    Measurement mean = measurement_of(window, &window->mean, 1);
    if (is_measured && mean.doubts == DOUBT_BIT(DOUBT_TOO_FEW)) {
        mean.doubts = DOUBT_BIT(DOUBT_BRIEF_REST);
    } else if (!isnan(window->risen_to_a)) {
        mean.doubts |= DOUBT_BIT(DOUBT_ENDS_HIGHER);
        mean.most = window->risen_to_a;
    }
    for (const char *const *id = checks_of(window->span.kind); *id; id++) {
        add(result, *id, mean);
        Check *check = result_check_to_measure(result, *id);
        check->sd = check->count == 1 ? window->sd : check->sd;
    }
}

static Measurement peak_of(const Window *window)
{
    Measurement peak = measurement_of(window, &window->peak, 1);
    peak.least = window->peak.least;
    if (window->nearby_peak_a > peak.value + peak.uncertainty ||
        peak.least < peak.value - peak.uncertainty) {
        peak.doubts |= DOUBT_BIT(DOUBT_PEAK_AT_EDGE);
        peak.most = window->nearby_peak_a;
    }
    if (!(window->rate_hz >= PEAK_READINGS_HZ)) {
        peak.doubts |= DOUBT_BIT(DOUBT_SLOW_METER);
    }
    return peak;
}

static void judge_update(const Power *power, const Window *window)
{
    Result *result = power->result;
    double duration = window->span.to - window->span.from;
    add(result, "power.update_mean", measurement_of(window, &window->mean, 1));
    add(result, "power.update_charge", measurement_of(window, &window->mean, duration));
    if (!isnan(power->supply_v)) {
        add(result, "power.update_power", measurement_of(window, &window->mean, power->supply_v));
    }
    add(result, "power.update_peak", peak_of(window));
}

static bool is_judged(const Window *window)
{
    return window_rests(window) || (window->span.kind == SPAN_FULL_REFRESH && !window->span.cut);
}

/* The costliest refresh and sleep that are free of doubt. */
static void note_drain(Battery *battery, const Window *window)
{
    const Estimate *mean = &window->mean;
    double duration = window->span.to - window->span.from;
    if (mean->doubt) {
        return;
    }
    if (window->span.kind == SPAN_FULL_REFRESH && !(mean->value * duration <= battery->charge_c)) {
        battery->refresh_s = duration;
        battery->charge_c = mean->value * duration;
        battery->charge_uncertainty_c = mean->uncertainty * duration;
    } else if (window->span.kind == SPAN_DEEP_SLEEP && !(mean->value <= battery->sleep_a)) {
        battery->sleep_a = mean->value;
        battery->sleep_uncertainty_a = mean->uncertainty;
    }
}

/* A trace that ends early looks whole, and must not pass by what it leaves out. */
static void refuse_to_skip(const Power *power, const Window *window)
{
    if (window->span.to - window->span.from < SHORTEST_MISSED_S) {
        return;
    }
    for (const char *const *id = checks_of(window->span.kind); *id; id++) {
        const Check *check = result_check_to_measure(power->result, *id);
        if (check->measurements->len == 0 && !check->note) {
            Measurement missed = measurement_of_value(NAN, NAN, window->span.from, window->span.to);
            missed.seen = 0;
            missed.doubts = DOUBT_BIT(DOUBT_NOT_COVERED);
            add(power->result, *id, missed);
        }
    }
}

static void judge_windows(const Power *power)
{
    bool is_measured[SPAN_KIND_COUNT] = {false};
    for (guint i = 0; i < power->windows->len; i++) {
        const Window *window = window_at(power, i);
        is_measured[window->span.kind] |=
            window->count && window->mean.doubt != DOUBT_BIT(DOUBT_TOO_FEW);
    }
    for (guint i = 0; i < power->windows->len; i++) {
        const Window *window = window_at(power, i);
        if (window->count == 0 || !is_judged(window)) {
            continue;
        }
        if (window_rests(window)) {
            judge_rest(power->result, window, is_measured[window->span.kind]);
        } else {
            judge_update(power, window);
        }
        note_drain(&power->result->battery, window);
    }
}

static void explain_absent_states(const Power *power)
{
    static const char *const states[SPAN_KIND_COUNT] = {
        [SPAN_FULL_REFRESH] = "whole full refresh on BUSY",
        [SPAN_STANDBY] = "standby of more than 1 s",
        [SPAN_DEEP_SLEEP] = "deep sleep of more than 1 s",
    };
    bool is_shown[SPAN_KIND_COUNT] = {false};
    for (guint i = 0; i < power->windows->len; i++) {
        is_shown[window_at(power, i)->span.kind] |= is_judged(window_at(power, i));
    }
    for (SpanKind kind = 0; kind < SPAN_KIND_COUNT; kind++) {
        for (const char *const *id = checks_of(kind); *id && !is_shown[kind]; id++) {
            Check *check = result_check(power->result, *id);
            if (check) {
                check_set_note(check, "the capture shows no %s", states[kind]);
            }
        }
    }
}

void power_finish(Power *power)
{
    while (power->current < power->windows->len) {
        window_close(window_at(power, power->current++), &power->tally, &power->metering);
    }
    if (power->metering.is_trace) {
        power_weigh_trace(power->windows, power->result);
    }
    judge_windows(power);
    Check *update_power = result_check(power->result, "power.update_power");
    if (update_power && isnan(power->supply_v)) {
        check_set_note(update_power, "the supply voltage is not known%s",
                       power->metering.is_trace ? ": give --supply-voltage" : "");
    }
    for (guint i = 0; i < power->windows->len && power->metering.is_trace; i++) {
        if (is_judged(window_at(power, i)) && window_at(power, i)->count == 0) {
            refuse_to_skip(power, window_at(power, i));
        }
    }
    explain_absent_states(power);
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
