/* What profiles and house limits have in common: one INI section a figure. */
#pragma once

#include "harness/base/ini.h"
#include "harness/profile/figure.h"

/* Refuses a `format` key in the section that is newer than this release. */
bool figure_file_check_format(Ini *ini, const char *section, GError **error);

/* Refuses the first section that is neither `header`, nor a profile's set-up or reliability table,
 * nor a figure of the catalogue. */
bool figure_file_check_sections(const Ini *ini, const char *header, GError **error);

/* Reads min and max, or min_period for a clock, from the section named by the figure's id. */
bool figure_file_read_limits(Ini *ini, Figure *figure, GError **error);

/* Reads one number in the figure's unit. */
bool figure_file_read_number(Ini *ini, const Figure *figure, const char *key, double *value,
                             GError **error);
