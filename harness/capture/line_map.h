/* Which channel of a recording carries which line. */
#pragma once

#include "harness/capture/recording.h"

/* The panel's supply follows the Lines. It gates them, and never reaches the analysis. */
enum { MAP_VDD = LINE_COUNT, MAP_SLOTS };

typedef struct {
    Selection selection; /* by Line, and MAP_VDD */
    uint32_t settled;    /* slots that have a channel, or that the user set to "none" */
    char *suspicion;     /* NULL, or a sentence on why this map may be wrong */
} LineMap;

void line_map_clear(LineMap *map);

/* Applies the text of --map, which may be NULL, and finds other lines by their usual names, or
 * else by the settings of an SPI decoder in the file. */
bool line_map_find(LineMap *map, Recording *recording, const char *text, GError **error);

void line_map_set(LineMap *map, int slot, int channel);
bool line_map_uses(const LineMap *map, int channel);

/* A bit for each slot that has a channel. */
uint32_t line_map_slots(const LineMap *map);

/* "scl=CLK,sda=MOSI": valid as --map. The caller frees it. */
char *line_map_text(const LineMap *map, const Recording *recording);

/* Sets an error that gives the cause, lists the channels and asks for --map. */
bool line_map_refuse(const Recording *recording, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
