/* What a run folder that has lost its result.json still tells of itself. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* From its junit.xml. Each is NULL if that does not say, or cannot be read. */
typedef struct {
    char *lot, *serial, *started;
    bool is_of_another_tool;
} Remnant;

/* Whether a folder with no result.json holds the other files of a run. */
bool remnant_is_in(const char *folder);

Remnant remnant_read(const char *folder);
void remnant_clear(Remnant *remnant);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Remnant, remnant_clear)
