#include "harness/protocol/busy_times.h"

#include <math.h>

#include "harness/base/quantity.h"

/* The fastest full waveforms of these controllers take about a second. */
static const double SHORTEST_FULL_REFRESH_S = 0.1;
static const double LEAST_OF_TYPICAL = 0.75;

static const struct {
    SpanKind span;
    RuleId duration; /* RULE_COUNT for none */
} KINDS[] = {
    [WORK_NONE] = {SPAN_OTHER_BUSY, RULE_COUNT},
    [WORK_SOFT_RESET] = {SPAN_OTHER_BUSY, RULE_COUNT},
    [WORK_POWER_ON] = {SPAN_POWER_ON, RULE_POWER_ON},
    [WORK_POWER_OFF] = {SPAN_POWER_OFF, RULE_POWER_OFF},
    [WORK_FULL_REFRESH] = {SPAN_FULL_REFRESH, RULE_FULL_REFRESH},
    [WORK_PARTIAL_REFRESH] = {SPAN_PARTIAL_REFRESH, RULE_PARTIAL_REFRESH},
    [WORK_OTHER] = {SPAN_OTHER_BUSY, RULE_COUNT},
};

BusyTimes busy_times_new(const Profile *profile, Findings *findings, Spans *spans)
{
    const Figure *full = profile_figure(profile, rule_get(RULE_FULL_REFRESH)->id);
    return (BusyTimes){
        .findings = findings, .spans = spans, .typical_full_s = full ? full->typical : NAN};
}

bool busy_times_measures(Work work)
{
    return KINDS[work].duration != RULE_COUNT;
}

static int64_t samples_of(const BusyInterval *interval)
{
    return interval->to - interval->from;
}

/* Sets the breach of a full refresh that ended too soon, and returns why, or NULL. */
static char *find_shortfall(const BusyTimes *times, const BusyInterval *refresh,
                            int64_t longest_alike, Measurement *duration)
{
    double most_s = measurement_most(duration);
    if (most_s < SHORTEST_FULL_REFRESH_S) {
        duration->breach = BREACH_FULL;
        return g_strdup("too short for a full refresh: it was not carried out");
    }
    double longest_s = (double)longest_alike / (double)times->spans->sampling->samplerate_hz;
    if (2 * most_s < longest_s) {
        duration->breach = BREACH_FULL;
        return g_strdup_printf("under half of the %s of another refresh with the same waveform and "
                               "settings: it was not carried out",
                               quantity_format(longest_s, "s").text);
    }
    bool is_own = refresh->waveform.is_known && refresh->waveform.is_own;
    if (is_own && most_s < LEAST_OF_TYPICAL * times->typical_full_s) {
        duration->breach = BREACH_MINOR;
        return g_strdup_printf("more than 25 %% short of the typical %s",
                               quantity_format(times->typical_full_s, "s").text);
    }
    return NULL;
}

static void measure(const BusyTimes *times, const BusyInterval *interval, int64_t longest_alike)
{
    const Sampling *sampling = times->spans->sampling;
    Measurement duration = measurement_of_interval(sampling, "s", samples_of(interval), 1,
                                                   sampling_time(sampling, interval->from));
    duration.doubts = interval->doubts;
    g_autofree char *shortfall = interval->work == WORK_FULL_REFRESH
                                     ? find_shortfall(times, interval, longest_alike, &duration)
                                     : NULL;
    const char *doubt = interval->doubts ? doubts_first(interval->doubts)->reason : NULL;
    g_autofree char *but = doubt ? g_strconcat("but ", doubt, NULL) : NULL;
    findings_measure_flawed(times->findings, KINDS[interval->work].duration,
                            (Place){interval->from, interval->command.step}, duration,
                            "BUSY was active for", shortfall ? shortfall : but);
}

static AlikeRefreshes *find_alike(BusyTimes *times, const Waveform *waveform)
{
    for (size_t i = 0; i < times->alike_count; i++) {
        const Waveform *other = &times->alike[i].shortest.waveform;
        if (other->is_known == waveform->is_known && other->settings == waveform->settings) {
            return &times->alike[i];
        }
    }
    return NULL;
}

static void measure_shortest(const BusyTimes *times, const AlikeRefreshes *alike)
{
    measure(times, &alike->shortest, alike->longest_samples);
}

static void add_whole_refresh(BusyTimes *times, const BusyInterval *refresh)
{
    AlikeRefreshes *alike = find_alike(times, &refresh->waveform);
    if (!alike) {
        if (times->alike_count == BUSY_TIMES_WAVEFORMS) {
            measure_shortest(times, &times->alike[--times->alike_count]);
        }
        times->alike[times->alike_count++] = (AlikeRefreshes){*refresh, samples_of(refresh)};
        return;
    }
    alike->longest_samples = MAX(alike->longest_samples, samples_of(refresh));
    if (samples_of(refresh) > samples_of(&alike->shortest)) {
        measure(times, refresh, alike->longest_samples);
        return;
    }
    measure_shortest(times, alike);
    alike->shortest = *refresh;
}

/* Few panels have a longest refresh time, so it falls to this rule that a doubt bars the pass. */
static void note_answer(const BusyTimes *times, const BusyInterval *interval)
{
    bool is_refresh = work_is_refresh(interval->work);
    if (interval->is_overdue) {
        return;
    }
    Place place = {interval->from, interval->command.step};
    if (interval->doubts & DOUBT_BIT(DOUBT_BUSY_DIP)) {
        findings_doubt(times->findings, RULE_BUSY_ANSWERS, DOUBT_BUSY_DIP, place,
                       "BUSY went active again, with no command or reset between");
    } else if (is_refresh && interval->doubts) {
        findings_doubt(times->findings, RULE_BUSY_ANSWERS, DOUBT_NOT_SHOWN, place,
                       doubts_first(interval->doubts)->reason);
    } else if (is_refresh) {
        findings_pass(times->findings, RULE_BUSY_ANSWERS);
    }
}

void busy_times_add(BusyTimes *times, const BusyInterval *interval)
{
    bool is_cut = interval->doubts & (DOUBT_BIT(DOUBT_CUT) | DOUBT_BIT(DOUBT_BUSY_BEFORE));
    spans_add(times->spans, KINDS[interval->work].span, interval->from, interval->to, is_cut,
              interval->doubts);
    if (!busy_times_measures(interval->work)) {
        return;
    }
    note_answer(times, interval);
    if (interval->work == WORK_FULL_REFRESH && !interval->doubts && !interval->is_overdue) {
        add_whole_refresh(times, interval);
        return;
    }
    measure(times, interval, 0);
}

void busy_times_finish(BusyTimes *times)
{
    for (size_t i = 0; i < times->alike_count; i++) {
        measure_shortest(times, &times->alike[i]);
    }
    times->alike_count = 0;
}
