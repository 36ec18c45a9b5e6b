/* What the wrong pixels of a view amount to: dead lines, spots, or tricks of the light. */
#include <math.h>

#include "harness/glass/glass_private.h"

/* In panel pixels: how well the size of a spot is known. */
static const double SIZE_ERROR = 0.3;

SpotRule spot_rule_of(const Profile *profile)
{
    const Figure *pitch = profile ? profile_figure(profile, "rating.pixel_pitch") : NULL;
    const Figure *ignored =
        profile ? profile_figure(profile, "inspection.spot_size_ignored") : NULL;
    const Figure *largest = profile ? profile_figure(profile, "inspection.spot_size") : NULL;
    const Figure *most = profile ? profile_figure(profile, "inspection.spot_count") : NULL;
    return (SpotRule){pitch && pitch->typical > 0 ? pitch->typical : 0.2,
                      ignored && ignored->max >= 0 ? ignored->max : 0.25,
                      largest && largest->max >= 0 ? largest->max : 0.4,
                      most && most->max >= 0 ? (int)fmin(most->max, 1e6) : 4,
                      profile && profile->defect_diameter == DIAMETER_MAJOR_AXIS};
}

/* The pixels of a row or a column that should be white, or those that should not. */
typedef struct {
    int count, wrong, first, last;
    double excess;
} Tally;

static Tally tally_line(const Deviation *deviation, bool is_row, int line, bool of_white)
{
    const Picture *picture = deviation->picture;
    Tally tally = {0};
    if (line < 0 || line >= (is_row ? picture->height : picture->width)) {
        return tally;
    }
    for (int along = 0; along < (is_row ? picture->width : picture->height); along++) {
        int at = is_row ? line * picture->width + along : along * picture->width + line;
        if ((picture->pixels[at] == COLOUR_WHITE) != of_white ||
            picture->pixels[at] == COLOUR_UNKNOWN) {
            continue;
        }
        tally.count++;
        if (deviation->excess->values[at] > deviation->faint) {
            tally.first = tally.wrong++ ? tally.first : along;
            tally.last = along;
            tally.excess += deviation->excess->values[at];
        }
    }
    return tally;
}

/* It is wrong nearly wherever it can show, and the lines two away are not. */
static bool is_dead(const Deviation *deviation, bool is_row, int line, bool of_white)
{
    int length = is_row ? deviation->picture->width : deviation->picture->height;
    Tally own = tally_line(deviation, is_row, line, of_white);
    bool is_long = own.wrong >= 12 || (own.wrong >= 2 && 3 * (own.last - own.first) > length);
    if (!is_long || 5 * own.wrong < 3 * own.count || own.excess < deviation->clear * own.wrong) {
        return false;
    }
    for (int step = -1; step <= 1; step += 2) {
        Tally beside = tally_line(deviation, is_row, line + step, of_white);
        Tally farther = tally_line(deviation, is_row, line + 2 * step, of_white);
        if (4 * farther.wrong > MAX(farther.count, own.count) || beside.excess > own.excess) {
            return false;
        }
    }
    return true;
}

static void name_dead_lines(const Deviation *deviation, bool is_row, GString *text)
{
    enum { MOST_NAMED = 6 };
    g_autoptr(GString) numbers = g_string_new(NULL);
    int count = 0;
    for (int line = 0; line < (is_row ? deviation->picture->height : deviation->picture->width);
         line++) {
        if ((is_dead(deviation, is_row, line, false) || is_dead(deviation, is_row, line, true)) &&
            count++ < MOST_NAMED) {
            g_string_append_printf(numbers, "%s%d", count > 1 ? ", " : "", line);
        }
    }
    if (count > 0) {
        g_string_append_printf(text, "%sdead %s%s %s%s", text->len ? "; " : "",
                               is_row ? "row" : "column", count > 1 ? "s" : "", numbers->str,
                               count > MOST_NAMED ? " and more" : "");
    }
}

/* Wrong pixels that touch. */
typedef struct {
    int left, top, right, bottom; /* of those above half the peak, inclusive */
    int x, y;                     /* of the peak */
    double peak, area, steepest;
    bool is_clipped;
} Mark;

static float off_at(const Deviation *deviation, int x, int y)
{
    const Plane *off = deviation->off;
    return PLANE_AT(off, CLAMP(x, 0, off->width - 1), CLAMP(y, 0, off->height - 1));
}

/* Lists the mark's pixels, and then those round it, into which the camera has spread it. */
static GArray *collect(const Deviation *deviation, int start, uint8_t *is_taken)
{
    const Plane *excess = deviation->excess;
    GArray *pixels = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(pixels, start);
    is_taken[start] = true;
    for (guint i = 0; i < pixels->len; i++) {
        int at = g_array_index(pixels, int, i);
        for (int k = 0; k < 9 && excess->values[at] > deviation->faint; k++) {
            int x = CLAMP(at % excess->width + k % 3 - 1, 0, excess->width - 1);
            int y = CLAMP(at / excess->width + k / 3 - 1, 0, excess->height - 1);
            int next = y * excess->width + x;
            if (!is_taken[next]) {
                is_taken[next] = true;
                g_array_append_val(pixels, next);
            }
        }
    }
    return pixels;
}

/* The greatest change over two pixels that the picture does not have there too. */
static double steepness_at(const Deviation *deviation, int x, int y)
{
    static const int steps[][2] = {{2, 0}, {-2, 0}, {0, 2}, {0, -2}};
    double steepest = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        double step = off_at(deviation, x, y) - off_at(deviation, x + steps[i][0], y + steps[i][1]);
        steepest = MAX(steepest, fabs(step));
    }
    return steepest;
}

static Mark measure_mark(const Deviation *deviation, const GArray *pixels)
{
    const Plane *excess = deviation->excess;
    Mark mark = {.left = G_MAXINT, .top = G_MAXINT};
    for (guint i = 0; i < pixels->len; i++) {
        int at = g_array_index(pixels, int, i);
        mark.area += fabsf(deviation->off->values[at]);
        if (excess->values[at] > mark.peak) {
            mark.peak = excess->values[at];
            mark.x = at % excess->width;
            mark.y = at / excess->width;
        }
    }
    for (guint i = 0; i < pixels->len; i++) {
        int x = g_array_index(pixels, int, i) % excess->width;
        int y = g_array_index(pixels, int, i) / excess->width;
        if (PLANE_AT(excess, x, y) >= mark.peak / 2) {
            mark.left = MIN(mark.left, x);
            mark.right = MAX(mark.right, x);
            mark.top = MIN(mark.top, y);
            mark.bottom = MAX(mark.bottom, y);
            mark.steepest = fmax(mark.steepest, steepness_at(deviation, x, y));
        }
    }
    mark.is_clipped = view_is_clipped(deviation->view, mark.x, mark.y);
    return mark;
}

/* In panel pixels. */
static double size_of(const Mark *mark, const SpotRule *rule)
{
    double length = MAX(mark->right - mark->left, mark->bottom - mark->top) + 1;
    return rule->by_length ? length : (length + fmin(mark->area / length, length)) / 2;
}

/* Ink has a sharp edge and its full contrast. Shadows and reflections lack one or the other. */
static bool is_ink(const Deviation *deviation, const Mark *mark, double length)
{
    bool is_broad = mark->area > 2.5 * length;
    bool fills_view = mark->area > 0.5 * plane_count(deviation->off);
    return mark->peak > (is_broad ? 0.65 : deviation->clear) &&
           (fills_view || (mark->steepest > 0.55 * mark->peak && !mark->is_clipped));
}

typedef struct {
    Mark mark;
    double size; /* in millimetres; 0 if there is none */
} Largest;

typedef struct {
    Largest ink, unclear;
    int surely_counted, perhaps_counted;
} Spots;

static Spots find_spots(const Deviation *deviation, const SpotRule *rule)
{
    int count = plane_count(deviation->excess);
    g_autofree uint8_t *is_taken = g_malloc0(count);
    Spots spots = {.surely_counted = 0};
    for (int at = 0; at < count; at++) {
        if (is_taken[at] || !(deviation->excess->values[at] > deviation->faint)) {
            continue;
        }
        g_autoptr(GArray) pixels = collect(deviation, at, is_taken);
        Mark mark = measure_mark(deviation, pixels);
        double size = size_of(&mark, rule) * rule->pitch;
        bool is_sure = is_ink(deviation, &mark, size_of(&mark, &(SpotRule){.by_length = true}));
        Largest *largest = is_sure ? &spots.ink : &spots.unclear;
        *largest = size > largest->size ? (Largest){mark, size} : *largest;
        spots.surely_counted += is_sure && size - SIZE_ERROR * rule->pitch > rule->ignored;
        spots.perhaps_counted += is_sure && size + SIZE_ERROR * rule->pitch > rule->ignored;
    }
    return spots;
}

static void judge_spots(const Deviation *deviation, const SpotRule *rule, GlassAnswer *answer)
{
    Spots spots = find_spots(deviation, rule);
    double error = SIZE_ERROR * rule->pitch;
    const Mark *ink = &spots.ink.mark;
    if (spots.ink.size - error > rule->largest) {
        glass_answer_set(
            answer, VERDICT_FAIL,
            "a spot of %d x %d pixels (%.2f mm) at column %d of row %d; the limit is %g mm",
            ink->right - ink->left + 1, ink->bottom - ink->top + 1, spots.ink.size, ink->left,
            ink->top, rule->largest);
    } else if (spots.unclear.size - error > rule->largest) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "a faint or soft mark near column %d of row %d may be glare, a shadow or a defect",
            spots.unclear.mark.x, spots.unclear.mark.y);
    } else if (spots.surely_counted > rule->most) {
        glass_answer_set(answer, VERDICT_FAIL, "%d spots are over %g mm, and %d are allowed",
                         spots.surely_counted, rule->ignored, rule->most);
    } else if (spots.ink.size + error > rule->largest) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "a spot of %.2f ± %.2f mm at column %d of row %d is too close to the "
                         "limit of %g mm: measure it with a loupe",
                         spots.ink.size, error, ink->left, ink->top, rule->largest);
    } else if (spots.perhaps_counted > rule->most) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "%d spots may be over %g mm, and %d are allowed: wipe the glass, or "
                         "measure them with a loupe",
                         spots.perhaps_counted, rule->ignored, rule->most);
    } else if (spots.perhaps_counted > 0) {
        glass_answer_set(
            answer, VERDICT_PASS,
            "the glass shows the picture, with %d of the %d small spots that are allowed",
            spots.perhaps_counted, rule->most);
    } else {
        glass_answer_set(answer, VERDICT_PASS, "the glass shows the picture");
    }
}

void judge_marks(const Deviation *deviation, const SpotRule *rule, GlassAnswer *answer)
{
    g_autoptr(GString) lines = g_string_new(NULL);
    name_dead_lines(deviation, true, lines);
    name_dead_lines(deviation, false, lines);
    if (lines->len > 0) {
        glass_answer_set(answer, VERDICT_FAIL, "%s, counting from 0", lines->str);
    } else {
        judge_spots(deviation, rule, answer);
    }
}
