/* One figure of a datasheet, with where it comes from. */
#pragma once

#include "harness/profile/descriptor.h"

/* Numbers are in `unit`, and NAN where there is none. The strings are interned by GLib, so a
 * figure is copied by assignment. They are never NULL. */
typedef struct {
    const char *id;     /* "write.cs_setup" */
    const char *title;  /* "CS setup" */
    const char *symbol; /* "tCSSU", or "" */
    const char *unit;   /* as for quantity_parse() */
    const char *source; /* "2.66inch e-Paper (B) specification, 6.4.4", or "" */
    double min, max;    /* the limits in force */
    double typical;

    /* Set when house limits changed min or max: their file, and the datasheet's own limits. */
    const char *house; /* "" otherwise */
    double datasheet_min, datasheet_max;

    /* The id of a figure that the same datasheet gives for the same thing, or "". */
    const char *contradicted_by;

    bool from_controller; /* from the controller's datasheet, because the panel's has none */
    bool house_sets_min, house_sets_max;

    /* From the descriptor, and stored with a result, which so needs no catalogue to be read. */
    Group group;
    Severity severity;
    Blame blame;
} Figure;

/* A figure with no number and no source. An id that the catalogue lacks can fail the panel. */
Figure figure_blank(const char *id, const char *title, const char *unit);

/* The same, for an id that the catalogue has. */
Figure figure_of(const char *id);

bool figure_has_limit(const Figure *figure);

/* Whether it allows less than the other, on either side. */
bool figure_is_stricter(const Figure *figure, const Figure *other);

bool figure_has_same_limits(const Figure *figure, const Figure *other);

/* Gives it the stricter limit on each side, and the other's source if either is the other's. */
void figure_tighten(Figure *figure, const Figure *other);

/* With only the datasheet's own limits; with only the house's. */
Figure figure_datasheet_part(const Figure *figure);
Figure figure_house_part(const Figure *figure);
