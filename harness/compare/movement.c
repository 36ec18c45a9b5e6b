#include "harness/compare/movement.h"

#include <math.h>

/* Standard errors. Chance goes further one time in 30,000, and a run has some 30 checks. */
static const double COVERAGE = 4;
/* An interval this many times longer than the one below it is a pause, not a pace. */
static const double PAUSE_RATIO = 4;
enum { MOST_LOCKED_PHASES = 8 };

/* Of intervals in seconds, or of readings. */
typedef struct {
    double mean, sd, count;
} Summary;

static bool is_frequency(const Check *check)
{
    return g_str_equal(check->figure.unit, "Hz");
}

static bool counts_samples(const Check *check)
{
    return is_frequency(check) || g_str_equal(check->figure.unit, "s");
}

Movement movement_of_worst(const Check *before, const Check *after)
{
    /* One true interval is seen as n or n + 1 samples, where two meters' errors can add up. A
     * frequency's uncertainty is that on its upper side. */
    double uncertainty = is_frequency(after)
                             ? (before->worst < after->worst ? before : after)->uncertainty
                         : counts_samples(after) ? fmax(before->uncertainty, after->uncertainty)
                                                 : before->uncertainty + after->uncertainty;
    return (Movement){before->worst, after->worst, uncertainty, 0};
}

static double interval_at(const Check *check, guint index)
{
    double value = g_array_index(check->histogram, Bin, index).value;
    return is_frequency(check) ? 1 / value : value;
}

static double count_at(const Check *check, guint index)
{
    return (double)g_array_index(check->histogram, Bin, index).count;
}

static double median_interval(const Check *check)
{
    double below = 0;
    for (guint i = 0; i < check->histogram->len; i++) {
        below += count_at(check, i);
        if (2 * below >= (double)check->count) {
            return interval_at(check, i);
        }
    }
    return INFINITY;
}

/* The shortest interval that is longer than `than`, or INFINITY. */
static double next_interval(const Check *check, double than)
{
    double next = INFINITY;
    for (guint i = 0; i < check->histogram->len; i++) {
        next = interval_at(check, i) > than ? fmin(next, interval_at(check, i)) : next;
    }
    return next;
}

/* Waits for BUSY or for the host would drown the pace of the bus. The line is drawn in the first
 * wide gap above both medians, so that no group of intervals straddles it. INFINITY if none. */
static double longest_without_pauses(const Check *before, const Check *after, double sample_s)
{
    enum { MOST_BINS = 2000 }; /* more than the analysis makes */
    if (before->histogram->len > MOST_BINS || after->histogram->len > MOST_BINS) {
        return INFINITY;
    }
    double longest = fmax(median_interval(before), median_interval(after));
    for (;;) {
        double next = fmin(next_interval(before, longest), next_interval(after, longest));
        if (isinf(next)) {
            return INFINITY;
        }
        if (next > PAUSE_RATIO * (longest + sample_s)) {
            return longest;
        }
        longest = next;
    }
}

static Summary summarise(const Check *check, double longest)
{
    if (isinf(longest)) {
        double mean = is_frequency(check) ? 1 / check->mean : check->mean;
        return (Summary){mean, is_frequency(check) ? check->sd * mean * mean : check->sd,
                         (double)check->count};
    }
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (guint i = 0; i < check->histogram->len; i++) {
        double interval = interval_at(check, i);
        if (interval <= longest) {
            count += count_at(check, i);
            sum += count_at(check, i) * interval;
            squares += count_at(check, i) * interval * interval;
        }
    }
    return (Summary){sum / count, sqrt(fmax(squares - sum * sum / count, 0) / (count - 1)), count};
}

/* The variance of a mean. Sampling alone can scatter intervals by half a sample, seen or not. */
static double variance_of(Summary summary, double least_sd)
{
    double sd = fmax(summary.sd, least_sd);
    return sd * sd / summary.count;
}

static bool lies_on_steps(Summary summary, double sample_s, int phases)
{
    double steps = summary.mean / sample_s * phases;
    return fabs(steps - round(steps)) / phases <= 2 / summary.count + 1e-9;
}

/* Traffic that keeps step with the analyser meets it at only k phases. Its mean then comes in
 * steps of a kth of a sample, however many intervals there are. */
static double locked_step(Summary before, Summary after, double sample_s)
{
    for (int phases = 1; phases <= MOST_LOCKED_PHASES; phases++) {
        if (lies_on_steps(before, sample_s, phases) && lies_on_steps(after, sample_s, phases)) {
            return sample_s * (1.0 / phases + 2 / before.count + 2 / after.count);
        }
    }
    return 0;
}

static Movement movement_of_readings(const Check *before, const Check *after)
{
    /* With one window, sd is that of its readings, which its uncertainty already counts. */
    double variance = 0;
    const Check *const checks[] = {before, after};
    for (size_t i = 0; i < G_N_ELEMENTS(checks); i++) {
        variance += checks[i]->count > 1 ? variance_of(summarise(checks[i], INFINITY), 0) : 0;
    }
    double uncertainty = hypot(before->uncertainty + after->uncertainty, COVERAGE * sqrt(variance));
    return (Movement){before->mean, after->mean, uncertainty, 0};
}

Movement movement_of_mean(const Check *before, const Check *after, double sample_s)
{
    if (!counts_samples(after)) {
        return movement_of_readings(before, after);
    }
    double longest = longest_without_pauses(before, after, sample_s);
    Summary was = summarise(before, longest);
    Summary is = summarise(after, longest);
    double by_chance =
        COVERAGE * sqrt(variance_of(was, sample_s / 2) + variance_of(is, sample_s / 2));
    double uncertainty = fmax(by_chance, locked_step(was, is, sample_s));
    double pause_above_s = isinf(longest) ? 0 : longest;
    if (is_frequency(after)) {
        return (Movement){1 / was.mean, 1 / is.mean, uncertainty / (was.mean * is.mean),
                          pause_above_s};
    }
    return (Movement){was.mean, is.mean, uncertainty, pause_above_s};
}

static double margin(const Figure *figure, double value)
{
    return fmin(value - figure->min, figure->max - value);
}

double movement_worsening(const Check *check, const Movement *movement)
{
    const Figure *figure = &check->figure;
    /* An output time of the panel has a limit, but only for information. */
    if (figure_has_limit(figure) && check->verdict != VERDICT_INFO) {
        return margin(figure, movement->before) - margin(figure, movement->after);
    }
    static const char *const costly_units[] = {"s", "A", "C", "W", "J", NULL};
    bool costs = figure->group == GROUP_POWER || figure->group == GROUP_REFRESH ||
                 figure->group == GROUP_TOUCH ||
                 (figure->group == GROUP_OWN && g_strv_contains(costly_units, figure->unit));
    return costs ? movement->after - movement->before : NAN;
}
