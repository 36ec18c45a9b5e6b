#include "harness/lot/defects.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/result/judge.h"

enum { LARGEST_MM = 1000 };

typedef struct {
    double length, width; /* a spot or a bubble has only a length: its diameter */
} Size;

const char *defect_name(DefectKind kind)
{
    static const char *const names[DEFECT_KIND_COUNT] = {"spot", "line", "bubble"};
    return names[kind];
}

const Figure *defects_figure(const Profile *profile, DefectKind kind, const char *suffix)
{
    g_autofree char *id = g_strdup_printf("inspection.%s_%s", defect_name(kind), suffix);
    return profile_figure(profile, id);
}

static double bound_of(const Profile *profile, DefectKind kind, const char *suffix, double absent)
{
    const Figure *figure = defects_figure(profile, kind, suffix);
    return figure && !isnan(figure->max) ? figure->max : absent;
}

static bool parse_size(DefectKind kind, Diameter diameter, const char *word, Size *size,
                       GError **error)
{
    g_auto(GStrv) parts = g_strsplit(word, "x", 0);
    guint count = g_strv_length(parts);
    if (count > 2 || (kind == DEFECT_LINE && count < 2)) {
        return error_set(error, ERROR_INPUT, "'%s' is not a length and a width, as in 3x0.25",
                         word);
    }
    double sides[2] = {0};
    for (guint i = 0; i < count; i++) {
        if (!quantity_parse(parts[i], "", &sides[i], error)) {
            return false;
        }
        if (sides[i] <= 0 || sides[i] > LARGEST_MM) {
            return error_set(error, ERROR_INPUT, "'%s' is not a size in millimetres", word);
        }
    }
    double longest = fmax(sides[0], sides[1]);
    /* Rounding keeps the mean of 0.1x0.7 at 0.4. */
    double mean = round((sides[0] + sides[1]) / count * 1e6) / 1e6;
    *size = kind == DEFECT_LINE ? (Size){longest, fmin(sides[0], sides[1])}
                                : (Size){diameter == DIAMETER_MEAN ? mean : longest, 0};
    return true;
}

/* One word a defect: "3 X 0,25 mm, 1×0.1" becomes "3x0,25" and "1x0.1". */
static GStrv split_sizes(const char *sizes)
{
    g_autoptr(GRegex) unit = g_regex_new("\\s*mm", G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GRegex) times = g_regex_new("\\s*[xX×*]\\s*", 0, 0, NULL);
    g_autofree char *bare = g_regex_replace_literal(unit, sizes, -1, 0, " ", 0, NULL);
    g_autofree char *joined = g_regex_replace_literal(times, bare, -1, 0, "x", 0, NULL);
    return g_regex_split_simple(",?[\\s;|]+,?", joined, 0, 0);
}

/* To the sheets that take the major axis, a line more than a quarter as wide as long is a spot. */
static void judge_as_spot(Size size, const Profile *profile, Result *result)
{
    bool is_spot = profile->defect_diameter == DIAMETER_MAJOR_AXIS && size.width > size.length / 4;
    const Figure *figure = is_spot ? defects_figure(profile, DEFECT_SPOT, "size") : NULL;
    if (figure) {
        judge_add(result, result_add_check(result, figure),
                  measurement_of_value(size.length, 0, NAN, NAN));
    }
}

bool defects_judge(DefectKind kind, const char *sizes, const Profile *profile, Result *result,
                   GError **error)
{
    Size ignored = {bound_of(profile, kind, "size_ignored", 0),
                    bound_of(profile, kind, "width_ignored", 0)};
    double small = bound_of(profile, kind, "size_small", INFINITY);
    Size largest = {0, 0};
    double counts[2] = {0, 0};
    g_auto(GStrv) words = split_sizes(sizes);
    for (char **word = words; *word; word++) {
        Size size = {0, 0};
        if (**word && !parse_size(kind, profile->defect_diameter, *word, &size, error)) {
            return false;
        }
        judge_as_spot(size, profile, result);
        largest = (Size){fmax(largest.length, size.length), fmax(largest.width, size.width)};
        counts[size.length > small] += size.length > ignored.length || size.width > ignored.width;
    }
    const struct {
        const char *suffix;
        double value;
    } found[] = {{"count", counts[0]},
                 {"large_count", counts[1]},
                 {"size", largest.length},
                 {"width", largest.width}};
    for (size_t i = 0; i < G_N_ELEMENTS(found); i++) {
        const Figure *figure = defects_figure(profile, kind, found[i].suffix);
        if (figure) {
            judge_add(result, result_add_check(result, figure),
                      measurement_of_value(found[i].value, 0, NAN, NAN));
        }
    }
    return true;
}
