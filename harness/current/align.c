#include "harness/current/align.h"

#include <math.h>
#include <string.h>

#include "harness/analysis/power.h"
#include "harness/base/quantity.h"

enum {
    BINS = OUTLINE_BINS,
    MOST_SPANS = 48,
    THRESHOLDS = 27 /* half an octave apart, up to 0.8 A */
};
static const double LARGEST_MISFIT = 0.15; /* of the time that BUSY is active */
/* These are shares of the longest refresh. */
static const double RIVAL_MISFIT = 0.1, RIVAL_DISTANCE = 0.2, LARGEST_ERROR = 0.1;

typedef struct {
    const Outline *outline;
    double high_before[BINS + 1]; /* bins above the threshold in hand */
    double misfits[BINS];         /* in seconds, with the first refresh starting at each bin */
} Match;

/* When the panel is at work, in the capture's time. */
typedef struct {
    Span spans[MOST_SPANS];
    int count;
    double from, to; /* the part of the capture that the spans account for */
    double first_refresh_at, longest_refresh_s, busy_s;
} Pattern;

static Pattern pattern_of(const Result *result)
{
    Pattern pattern = {
        .from = result->capture_from, .to = result->capture_to, .first_refresh_at = NAN};
    for (guint i = 0; i < result->spans->len; i++) {
        Span span = g_array_index(result->spans, Span, i);
        bool refreshes = span.kind == SPAN_FULL_REFRESH || span.kind == SPAN_PARTIAL_REFRESH;
        if (!refreshes && span.kind != SPAN_POWER_ON && span.kind != SPAN_POWER_OFF) {
            continue;
        }
        if (pattern.count == MOST_SPANS) {
            pattern.to = span.from;
            break;
        }
        pattern.spans[pattern.count++] = span;
        pattern.busy_s += span.to - span.from;
        if (refreshes && !span.cut) {
            pattern.first_refresh_at = fmin(pattern.first_refresh_at, span.from);
            pattern.longest_refresh_s = fmax(pattern.longest_refresh_s, span.to - span.from);
        }
    }
    return pattern;
}

/* Returns whether any bin is above the threshold. A bin with no reading is like the one before. */
static bool mark_high_bins(Match *match, double threshold_a)
{
    bool is_high = false;
    for (int i = 0; i < match->outline->used; i++) {
        if (match->outline->counts[i] > 0) {
            is_high = match->outline->sums[i] > threshold_a * match->outline->counts[i];
        }
        match->high_before[i + 1] = match->high_before[i] + is_high;
    }
    return match->high_before[match->outline->used] > 0;
}

/* Adds to each place `weight` times the high bins that come before this time of the capture. */
static void add_high_before(const Match *match, const Pattern *pattern, double at, double weight,
                            double *misfits)
{
    double bins = round((at - pattern->first_refresh_at) / match->outline->bin_s);
    int shift = (int)fmin(fmax(bins, -BINS), BINS);
    for (int place = 0; place < match->outline->used; place++) {
        misfits[place] +=
            weight * match->high_before[CLAMP(place + shift, 0, match->outline->used)];
    }
}

/* The misfit is the time for which BUSY and a high current disagree. What is high depends on the
 * panel and on what else the meter sees, so each place has the threshold that suits it best. */
static void measure_misfits(Match *match, const Pattern *pattern)
{
    g_autofree double *bins = g_new(double, BINS);
    for (int place = 0; place < match->outline->used; place++) {
        match->misfits[place] = pattern->busy_s;
    }
    for (int step = 0;
         step < THRESHOLDS && mark_high_bins(match, POWER_LEAST_REFRESH_A * exp2(step / 2.0));
         step++) {
        memset(bins, 0, BINS * sizeof *bins);
        add_high_before(match, pattern, pattern->to, 1, bins);
        add_high_before(match, pattern, pattern->from, -1, bins);
        for (int i = 0; i < pattern->count; i++) {
            add_high_before(match, pattern, pattern->spans[i].to, -2, bins);
            add_high_before(match, pattern, pattern->spans[i].from, 2, bins);
        }
        for (int place = 0; place < match->outline->used; place++) {
            match->misfits[place] =
                fmin(match->misfits[place], pattern->busy_s + bins[place] * match->outline->bin_s);
        }
    }
}

/* The first and the last place whose misfit is no more than this. */
static void find_places(const Match *match, double misfit, int *first, int *last)
{
    *first = 0;
    *last = match->outline->used - 1;
    while (*first < *last && match->misfits[*first] > misfit) {
        ++*first;
    }
    while (*last > *first && match->misfits[*last] > misfit) {
        --*last;
    }
}

static double offset_of(const Match *match, const Pattern *pattern, double place)
{
    return pattern->first_refresh_at - match->outline->first_at - place * match->outline->bin_s;
}

static bool choose(const Match *match, const Pattern *pattern, Alignment *alignment, GError **error)
{
    double refresh_s = pattern->longest_refresh_s;
    double best = INFINITY;
    for (int place = 0; place < match->outline->used; place++) {
        best = fmin(best, match->misfits[place]);
    }
    if (best > LARGEST_MISFIT * pattern->busy_s) {
        return error_set(error, ERROR_INPUT,
                         "nowhere does the current rise and fall with BUSY (at best they agree "
                         "for %.0f %% of its time)",
                         100 * (1 - best / pattern->busy_s));
    }
    int first = 0;
    int last = 0;
    find_places(match, best + RIVAL_MISFIT * refresh_s, &first, &last);
    if ((last - first) * match->outline->bin_s > 2 * RIVAL_DISTANCE * refresh_s) {
        return error_set(error, ERROR_INPUT,
                         "BUSY fits it in more than one place, with offsets from %.3f s to %.3f s",
                         offset_of(match, pattern, last), offset_of(match, pattern, first));
    }
    double resolution_s = fmax(match->outline->bin_s, match->outline->step_s);
    find_places(match, best + resolution_s, &first, &last);
    *alignment = (Alignment){offset_of(match, pattern, (first + last) / 2.0),
                             (last - first) * match->outline->bin_s / 2 + resolution_s};
    return alignment->error_s <= LARGEST_ERROR * refresh_s ||
           error_set(error, ERROR_INPUT, "the offset is near %.3f s, but only to within %s",
                     alignment->offset_s, quantity_format(alignment->error_s, "s").text);
}

bool align_to_busy(const Outline *outline, const Result *result, Alignment *alignment,
                   GError **error)
{
    Pattern pattern = pattern_of(result);
    if (!(pattern.longest_refresh_s > 0)) {
        return error_set(error, ERROR_INPUT, "the capture shows no whole refresh on BUSY");
    }
    g_autofree Match *match = g_new0(Match, 1);
    match->outline = outline;
    measure_misfits(match, &pattern);
    return choose(match, &pattern, alignment, error);
}
