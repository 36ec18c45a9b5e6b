#include "harness/current/infer.h"

#include <math.h>

static const double SHORTEST_BLOCK_S = 0.05; /* longer than a frame of the waveform */
static const double LONGEST_LULL_S = 0.3;    /* within one refresh */
static const double SHORTEST_REFRESH_S = 0.2;
static const double SHORTEST_FULL_S = 1;
static const double LEVEL_S = 0.5;          /* over which a resting level is averaged */
static const double SHORTEST_SLEEP_S = 1.5; /* of which the first second is for settling */
static const double SAME_STATE = 2;         /* times a level */
static const double NOISE_A = 0.2e-6;
static const double UNPOWERED_A = 50e-9;
static const double OVERLOAD_A = 0.1; /* stands in for one, in telling work from rest */

/* The trace's mean current in even blocks. */
typedef struct {
    double *amperes;
    int count;
    double first_at, last_at, block_s;
} Blocks;

/* The blocks from one up to, but without, another. */
typedef struct {
    int from, to;
} Stretch;

/* A block with no reading is like the one before. Its gap casts its own doubt later. */
static Blocks blocks_of(const Outline *outline)
{
    int bins =
        (int)fmin(ceil(fmax(SHORTEST_BLOCK_S, outline->step_s) / outline->bin_s), outline->used);
    int count = (outline->used + bins - 1) / bins;
    Blocks blocks = {g_new0(double, count), count, outline->first_at, outline->last_at,
                     bins * outline->bin_s};
    double amperes = 0;
    for (int block = 0; block < count; block++) {
        double sum = 0;
        double readings = 0;
        for (int bin = block * bins; bin < MIN((block + 1) * bins, outline->used); bin++) {
            sum += outline->sums[bin];
            readings += outline->counts[bin];
        }
        amperes = readings > 0 ? fabs(sum / readings) : amperes;
        blocks.amperes[block] = isfinite(amperes) ? amperes : OVERLOAD_A;
    }
    return blocks;
}

static int blocks_in(const Blocks *blocks, double seconds)
{
    return (int)ceil(seconds / blocks->block_s);
}

static double mean_of(const Blocks *blocks, Stretch stretch)
{
    double sum = 0;
    for (int i = stretch.from; i < stretch.to; i++) {
        sum += blocks->amperes[i];
    }
    return sum / (stretch.to - stretch.from);
}

/* Above the level at which the trace ends, so that a large leak is not taken for a refresh. */
static double threshold_of(const Blocks *blocks)
{
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < blocks->count; i++) {
        sum += blocks->amperes[i];
        squares += blocks->amperes[i] * blocks->amperes[i];
    }
    double working_a = squares / sum; /* the level at which most of the charge is drawn */
    Stretch end = {MAX(blocks->count - blocks_in(blocks, LEVEL_S), 0), blocks->count};
    return fmax(POWER_LEAST_REFRESH_A, fmin(sqrt(working_a * mean_of(blocks, end)), working_a / 3));
}

/* Of Stretch. Pulses that are brief or sparse stay in the rest that holds them, and count there. */
static GArray *find_refreshes(const Blocks *blocks)
{
    GArray *refreshes = g_array_new(FALSE, FALSE, sizeof(Stretch));
    double threshold_a = threshold_of(blocks);
    int lull = blocks_in(blocks, LONGEST_LULL_S);
    Stretch run = {0};
    int high = 0;
    for (int i = 0; i <= blocks->count + lull; i++) {
        if (i < blocks->count && blocks->amperes[i] >= threshold_a) {
            run = (Stretch){high++ ? run.from : i, i + 1};
        } else if (high > 0 && i >= run.to + lull) {
            if (high >= blocks_in(blocks, SHORTEST_REFRESH_S) && 2 * high > run.to - run.from) {
                g_array_append_val(refreshes, run);
            }
            high = 0;
        }
    }
    return refreshes;
}

/* The lowest level that the rest holds while the panel has a supply; infinite if it is brief. */
static double floor_of(const Blocks *blocks, Stretch rest)
{
    int width = blocks_in(blocks, LEVEL_S);
    double floor_a = INFINITY;
    for (int i = rest.from; i + width <= rest.to; i++) {
        double level_a = mean_of(blocks, (Stretch){i, i + width});
        floor_a = level_a < UNPOWERED_A ? floor_a : fmin(floor_a, level_a);
    }
    return floor_a;
}

/* The most that still counts as the same state. */
static double ceiling_of(double floor_a)
{
    return SAME_STATE * floor_a + NOISE_A;
}

static bool is_near(double amperes, double floor_a)
{
    return amperes >= UNPOWERED_A && amperes <= ceiling_of(floor_a);
}

/* From where the rest first holds its floor to where it last does; empty if that is brief. */
static Stretch lowest_part(const Blocks *blocks, Stretch rest, double floor_a)
{
    int width = blocks_in(blocks, LEVEL_S);
    Stretch part = {rest.to, rest.to};
    for (int i = rest.from; i + width <= rest.to; i++) {
        if (is_near(mean_of(blocks, (Stretch){i, i + width}), floor_a) &&
            blocks->amperes[i + width - 1] <= ceiling_of(floor_a)) {
            part = (Stretch){MIN(part.from, i), i + width};
        }
    }
    bool is_brief = part.to - part.from < blocks_in(blocks, SHORTEST_SLEEP_S);
    return is_brief ? (Stretch){rest.to, rest.to} : part;
}

static void add_span(const Blocks *blocks, SpanKind kind, Stretch stretch, Doubts doubts,
                     Result *result)
{
    Span span = {kind, blocks->first_at + stretch.from * blocks->block_s,
                 fmin(blocks->first_at + stretch.to * blocks->block_s, blocks->last_at),
                 stretch.to == blocks->count, doubts};
    if (stretch.from < stretch.to) {
        result_add_span(result, span);
    }
}

static const Doubts UNKNOWN = DOUBT_BIT(DOUBT_STATE_UNKNOWN);

/* Returns the block at which the panel may have woken. `floor_a` is the lowest of all rests. */
static int add_rest(const Blocks *blocks, Stretch rest, double floor_a, Result *result)
{
    Stretch asleep = lowest_part(blocks, rest, floor_a);
    bool is_last = rest.to == blocks->count;
    if (asleep.from == asleep.to && !is_last) {
        return rest.from;
    }
    if (asleep.from == asleep.to) {
        bool was_lower = floor_of(blocks, rest) > ceiling_of(floor_a);
        add_span(blocks, SPAN_DEEP_SLEEP, rest, was_lower ? UNKNOWN : 0, result);
        return rest.to;
    }
    /* No refresh follows the last rest, so nothing says that a rise in it is a waking. */
    asleep.to = is_last ? rest.to : asleep.to;
    if (asleep.from - rest.from >= blocks_in(blocks, SHORTEST_SLEEP_S)) {
        add_span(blocks, SPAN_STANDBY,
                 (Stretch){rest.from, asleep.from - blocks_in(blocks, LEVEL_S) / 2}, UNKNOWN,
                 result);
    }
    add_span(blocks, SPAN_DEEP_SLEEP, asleep, 0, result);
    return asleep.to;
}

static void add_refresh(const Blocks *blocks, int woken, Stretch refresh, Result *result)
{
    bool is_cut = refresh.from == 0 || refresh.to == blocks->count;
    bool is_full = is_cut || refresh.to - refresh.from >= blocks_in(blocks, SHORTEST_FULL_S);
    /* The power on, with its peak, is somewhere in here. */
    add_span(blocks, SPAN_POWER_ON, (Stretch){woken, refresh.from}, UNKNOWN, result);
    add_span(blocks, is_full ? SPAN_FULL_REFRESH : SPAN_PARTIAL_REFRESH, refresh,
             is_cut ? DOUBT_BIT(DOUBT_PARTLY_COVERED) : 0, result);
}

static Stretch rest_after(const Blocks *blocks, const GArray *refreshes, guint index)
{
    const Stretch *refresh = &g_array_index(refreshes, Stretch, index);
    return (Stretch){refresh->to, index + 1 < refreshes->len ? refresh[1].from : blocks->count};
}

double infer_spans(const Outline *outline, Result *result)
{
    Blocks blocks = blocks_of(outline);
    result->capture_from = outline->first_at;
    result->capture_to = outline->last_at + fmax(outline->step_s, outline->bin_s);
    g_autoptr(GArray) refreshes = find_refreshes(&blocks);
    double floor_a = INFINITY;
    for (guint i = 0; i < refreshes->len; i++) {
        floor_a = fmin(floor_a, floor_of(&blocks, rest_after(&blocks, refreshes, i)));
    }
    int woken = 0;
    for (guint i = 0; i < refreshes->len; i++) {
        add_refresh(&blocks, woken, g_array_index(refreshes, Stretch, i), result);
        woken = add_rest(&blocks, rest_after(&blocks, refreshes, i), floor_a, result);
    }
    if (refreshes->len == 0) {
        add_span(&blocks, SPAN_DEEP_SLEEP, (Stretch){0, blocks.count},
                 DOUBT_BIT(DOUBT_NOT_IN_SERIES), result);
    }
    g_free(blocks.amperes);
    return 2 * blocks.block_s;
}
