#include "harness/rig/cross_check.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "harness/base/quantity.h"

/* A ceramic resonator is off by up to 1 %, but steadily so. */
static const double CLOCK_TOLERANCE = 0.02;
static const double CLOCK_WANDER = 0.0005;
static const double MARK_JITTER_S = 200e-6;
/* Shorter intervals say too little about the clocks' ratio. */
static const double RATIO_INTERVAL_S = 0.02;
static const char DOCTOR[] = "`epdhil doctor` tests the probes";

enum {
    BUSY = LINE_BIT(LINE_BUSY),
    MARK = LINE_BIT(LINE_MARK),
    /* Edges seen before the target's reply has told of them. Any more are noise. */
    MOST_UNHEARD = 4,
};

typedef struct {
    LinkMark mark;
    MarkInterval before;
} Heard;

typedef struct {
    int64_t sample;
    uint32_t levels;
    uint32_t moved; /* the lines that did, since the mark before */
    uint32_t busy_edges;
    int64_t busy_edge_before, busy_edge_after; /* the nearest, or -1 */
} Seen;

struct CrossCheck {
    Sampling sampling;
    GArray *heard, *seen;
    guint checked;
    bool started;
    Seen next; /* gathers until the next MARK edge */
    LinkTally decoded;
};

CrossCheck *cross_check_new(const Sampling *sampling)
{
    CrossCheck *cross_check = g_new0(CrossCheck, 1);
    cross_check->sampling = *sampling;
    cross_check->heard = g_array_new(FALSE, FALSE, sizeof(Heard));
    cross_check->seen = g_array_new(FALSE, FALSE, sizeof(Seen));
    cross_check->next.busy_edge_before = cross_check->next.busy_edge_after = -1;
    return cross_check;
}

void cross_check_free(CrossCheck *cross_check)
{
    if (cross_check) {
        g_array_unref(cross_check->heard);
        g_array_unref(cross_check->seen);
        g_free(cross_check);
    }
}

static Seen *seen_at(const CrossCheck *cross_check, guint mark)
{
    return &g_array_index(cross_check->seen, Seen, mark);
}

static const Heard *heard_at(const CrossCheck *cross_check, guint mark)
{
    return &g_array_index(cross_check->heard, Heard, mark);
}

static void see_busy_or_mark(CrossCheck *cross_check, uint32_t moved, int64_t sample)
{
    Seen *next = &cross_check->next;
    if (moved & BUSY) {
        next->busy_edges++;
        next->busy_edge_before = sample;
        for (guint i = cross_check->seen->len;
             i > 0 && seen_at(cross_check, i - 1)->busy_edge_after < 0; i--) {
            seen_at(cross_check, i - 1)->busy_edge_after = sample;
        }
    }
    if ((moved & MARK) && cross_check->seen->len < cross_check->heard->len + MOST_UNHEARD) {
        next->sample = sample;
        g_array_append_val(cross_check->seen, *next);
        next->moved = next->busy_edges = 0;
    }
}

void cross_check_see_changes(CrossCheck *cross_check, const Change *changes, size_t count)
{
    Seen *next = &cross_check->next;
    if (!cross_check->started && count > 0) {
        cross_check->started = true;
        next->levels = changes[0].levels;
    }
    for (const Change *change = changes; change < changes + count; change++) {
        uint32_t moved = change->levels ^ next->levels;
        next->levels = change->levels;
        next->moved |= moved;
        if (moved & (BUSY | MARK)) {
            see_busy_or_mark(cross_check, moved, change->sample);
        }
    }
}

static void see_events(void *context, const BusEvent *events, size_t count)
{
    CrossCheck *cross_check = context;
    for (const BusEvent *event = events; event < events + count; event++) {
        if (event->type == BUS_WORD) {
            link_tally_add(&cross_check->decoded, event->flags & BUS_DATA, event->value);
        } else if (event->type == BUS_RST && !event->value && !(event->flags & BUS_INITIAL)) {
            cross_check->decoded.resets++;
        }
    }
}

BusEventSink cross_check_word_sink(CrossCheck *cross_check)
{
    return (BusEventSink){see_events, cross_check};
}

guint cross_check_hear_mark(CrossCheck *cross_check, const LinkMark *mark, MarkInterval before)
{
    Heard heard = {*mark, before};
    g_array_append_val(cross_check->heard, heard);
    return cross_check->heard->len - 1;
}

bool cross_check_caught_up(const CrossCheck *cross_check)
{
    return cross_check->seen->len >= cross_check->heard->len;
}

double cross_check_mark_time(const CrossCheck *cross_check, guint mark)
{
    return mark < cross_check->seen->len
               ? sampling_time(&cross_check->sampling, seen_at(cross_check, mark)->sample)
               : NAN;
}

static guint marks_on_both_sides(const CrossCheck *cross_check)
{
    return MIN(cross_check->heard->len, cross_check->seen->len);
}

static double heard_length_s(const CrossCheck *cross_check, guint mark)
{
    return 1e-6 * (double)(heard_at(cross_check, mark)->mark.time_us -
                           heard_at(cross_check, mark - 1)->mark.time_us);
}

static double seen_length_s(const CrossCheck *cross_check, guint mark)
{
    return cross_check_mark_time(cross_check, mark) - cross_check_mark_time(cross_check, mark - 1);
}

/* Of the interval that ends at `mark`, if the analyser's clock runs `ratio` times the target's. */
static bool check_length(const CrossCheck *cross_check, guint mark, double ratio, double tolerance,
                         GError **error)
{
    double heard_s = heard_length_s(cross_check, mark);
    double seen_s = seen_length_s(cross_check, mark);
    double slack_s = MARK_JITTER_S + tolerance * heard_s +
                     2 / (double)cross_check->sampling.samplerate_hz +
                     1e-6 * heard_at(cross_check, mark)->mark.uncertainty_us +
                     1e-6 * heard_at(cross_check, mark - 1)->mark.uncertainty_us;
    if (fabs(seen_s - ratio * heard_s) <= slack_s) {
        return true;
    }
    return error_set(error, ERROR_RIG,
                     "the capture has a gap, or MARK a false edge: at %.3f s, %s on the target's "
                     "clock shows as %s. "
                     "Lower analyser.samplerate or give the analyser a USB port of its own; %s",
                     cross_check_mark_time(cross_check, mark - 1),
                     quantity_format(ratio * heard_s, "s").text, quantity_format(seen_s, "s").text,
                     DOCTOR);
}

static bool check_stillness(const CrossCheck *cross_check, guint mark, GError **error)
{
    const Seen *seen = seen_at(cross_check, mark);
    MarkInterval interval = heard_at(cross_check, mark)->before;
    uint32_t noisy = interval == INTERVAL_TRAFFIC ? 0 : seen->moved & ~(uint32_t)(BUSY | MARK);
    /* BUSY may float in deep sleep, but a refresh has one end. */
    noisy |= interval == INTERVAL_REFRESH && seen->busy_edges > 1 ? BUSY : 0;
    return !noisy || error_set(error, ERROR_RIG,
                               "%s is noisy: between %.3f s and %.3f s it moved with no cause. "
                               "Check its probe and the ground lead; %s",
                               line_name((Line)g_bit_nth_lsf(noisy, -1)),
                               cross_check_mark_time(cross_check, mark - 1),
                               cross_check_mark_time(cross_check, mark), DOCTOR);
}

static bool check_busy_level(const CrossCheck *cross_check, guint mark, GError **error)
{
    const Seen *seen = seen_at(cross_check, mark);
    const Heard *heard = heard_at(cross_check, mark);
    double near = (MARK_JITTER_S + 1e-6 * heard->mark.uncertainty_us) *
                  (double)cross_check->sampling.samplerate_hz;
    bool was_moving =
        (seen->busy_edge_before >= 0 && (double)(seen->sample - seen->busy_edge_before) <= near) ||
        (seen->busy_edge_after >= 0 && (double)(seen->busy_edge_after - seen->sample) <= near);
    bool probed_high = seen->levels & BUSY;
    if (heard->before != INTERVAL_REFRESH || was_moving || probed_high == heard->mark.busy_high) {
        return true;
    }
    return error_set(error, ERROR_RIG,
                     "at %.3f s the target read BUSY %s and the analyser %s: its probe is off or "
                     "on another line; %s",
                     cross_check_mark_time(cross_check, mark), probed_high ? "low" : "high",
                     probed_high ? "high" : "low", DOCTOR);
}

bool cross_check_marks(CrossCheck *cross_check, GError **error)
{
    for (; cross_check->checked + 1 < marks_on_both_sides(cross_check); cross_check->checked++) {
        guint mark = cross_check->checked + 1;
        if (!check_length(cross_check, mark, 1, CLOCK_TOLERANCE, error) ||
            !check_stillness(cross_check, mark, error)) {
            return false;
        }
    }
    return true;
}

static double clock_ratio(const CrossCheck *cross_check)
{
    g_autoptr(GArray) ratios = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint mark = 1; mark < marks_on_both_sides(cross_check); mark++) {
        if (heard_length_s(cross_check, mark) >= RATIO_INTERVAL_S) {
            double ratio = seen_length_s(cross_check, mark) / heard_length_s(cross_check, mark);
            g_array_append_val(ratios, ratio);
        }
    }
    return ratios->len ? gsl_stats_median(&g_array_index(ratios, double, 0), 1, ratios->len) : NAN;
}

static bool check_tally(const LinkTally *decoded, const LinkTally *sent, GError **error)
{
    static const char remedy[] =
        "Samples were lost, the analyser is too slow for the clock, or a probe is off";
    if (decoded->words != sent->words) {
        return error_set(error, ERROR_RIG,
                         "the capture holds %u words, but the target counted %u. %s; %s",
                         decoded->words, sent->words, remedy, DOCTOR);
    }
    if (decoded->crc != sent->crc) {
        return error_set(
            error, ERROR_RIG,
            "the capture's %u words differ from those that the target sent and read. %s; %s",
            sent->words, remedy, DOCTOR);
    }
    return decoded->resets == sent->resets ||
           error_set(error, ERROR_RIG,
                     "the capture shows %u pulses on RST, but the target made %u; %s",
                     decoded->resets, sent->resets, DOCTOR);
}

bool cross_check_end(CrossCheck *cross_check, const LinkTally *sent, GError **error)
{
    if (!cross_check_marks(cross_check, error)) {
        return false;
    }
    if (cross_check->seen->len != cross_check->heard->len) {
        return error_set(error, ERROR_RIG,
                         "the capture shows %u edges on MARK, but the target made %u; %s",
                         cross_check->seen->len, cross_check->heard->len, DOCTOR);
    }
    double ratio = clock_ratio(cross_check);
    for (guint mark = 1; mark < cross_check->seen->len; mark++) {
        if ((!isnan(ratio) && !check_length(cross_check, mark, ratio, CLOCK_WANDER, error)) ||
            !check_busy_level(cross_check, mark, error)) {
            return false;
        }
    }
    return check_tally(&cross_check->decoded, sent, error);
}
