/* The rows of a datasheet's reliability table. docs/stress.md gives their keys. */
#pragma once

#include "harness/base/ini.h"

typedef enum { ROW_OPERATING, ROW_STORAGE, ROW_CYCLING, ROW_OPERATOR } RowKind;

/* As a profile names them, and then NULL. */
extern const char *const row_kind_names[];

/* Numbers are NAN where the row has none. The strings are interned, and never NULL. */
typedef struct {
    const char *id; /* "hot-storage" */
    const char *title, *source;
    const char *note;         /* what to know before starting */
    const char *instructions; /* what the operator is to apply */
    RowKind kind;
    double celsius, humidity; /* of a cycling row, at its hot end; the humidity is in %RH */
    double duration_s;        /* at those conditions; of a cycling row, at both ends together */
    double interval_s;        /* the rest between the refreshes of an operating row */
    double recovery_s;
    double low_c, hold_s, ramp_s; /* these and `cycles` are a cycling row's */
    int cycles;
} ReliabilityRow;

/* Whether a profile's section is [reliability] or [reliability.ROW]. */
bool reliability_owns_section(const char *section);

/* Appends to an array of ReliabilityRow. `datasheet` is the title that they cite. */
bool reliability_read(Ini *ini, const char *datasheet, GArray *rows, GError **error);

/* NULL if there is none. */
const ReliabilityRow *reliability_find(const GArray *rows, const char *id);

/* "60 °C, 40 %RH, 240 h, white and unpowered". The caller frees it. */
char *reliability_conditions(const ReliabilityRow *row);
