#include "harness/profile/figure.h"

#include <glib.h>
#include <math.h>

#include "harness/profile/catalogue.h"

Figure figure_blank(const char *id, const char *title, const char *unit)
{
    const Descriptor *known = catalogue_find(id);
    return (Figure){
        .id = g_intern_string(id),
        .title = g_intern_string(title),
        .symbol = "",
        .unit = g_intern_string(unit),
        .source = "",
        .min = NAN,
        .max = NAN,
        .typical = NAN,
        .house = "",
        .datasheet_min = NAN,
        .datasheet_max = NAN,
        .contradicted_by = "",
        .group = known ? known->group : GROUP_OTHER,
        .severity = known ? known->severity : SEVERITY_FAIL,
        .blame = known ? known->blame : BLAME_PANEL,
    };
}

Figure figure_of(const char *id)
{
    const Descriptor *known = catalogue_find(id);
    g_assert(known);
    return figure_blank(id, known->title, known->unit);
}

Figure figure_datasheet_part(const Figure *figure)
{
    Figure part = *figure;
    if (*figure->house) {
        part.min = figure->datasheet_min;
        part.max = figure->datasheet_max;
        part.datasheet_min = part.datasheet_max = NAN;
        part.house = "";
        part.house_sets_min = part.house_sets_max = false;
    }
    return part;
}

Figure figure_house_part(const Figure *figure)
{
    Figure part = *figure;
    part.min = figure->house_sets_min ? figure->min : NAN;
    part.max = figure->house_sets_max ? figure->max : NAN;
    part.typical = NAN;
    return part;
}

bool figure_has_limit(const Figure *figure)
{
    return !isnan(figure->min) || !isnan(figure->max);
}

bool figure_is_stricter(const Figure *figure, const Figure *other)
{
    return (!isnan(figure->min) && !(other->min >= figure->min)) ||
           (!isnan(figure->max) && !(other->max <= figure->max));
}

bool figure_has_same_limits(const Figure *figure, const Figure *other)
{
    return !figure_is_stricter(figure, other) && !figure_is_stricter(other, figure);
}

void figure_tighten(Figure *figure, const Figure *other)
{
    double min = fmax(figure->min, other->min);
    double max = fmin(figure->max, other->max);
    *figure = figure_is_stricter(other, figure) ? *other : *figure;
    figure->min = min;
    figure->max = max;
}
