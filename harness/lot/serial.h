/* The 30-character code on Xingtai panels (E0266A146 specification, 21). */
#pragma once

#include <stdbool.h>

typedef enum {
    SERIAL_FACTORY,
    SERIAL_MODEL, /* without the asterisks that fill it out */
    SERIAL_WORKSHOP,
    SERIAL_DATE,
    SERIAL_BATCH,
    SERIAL_FILM_LOT,
    SERIAL_STAGE, /* mass production, sample, trial or repair */
    SERIAL_TFT,
    SERIAL_PROTECTIVE_SHEET,
    SERIAL_EDGE_GLUE,
    SERIAL_IC,
    SERIAL_NUMBER,
    SERIAL_FIELD_COUNT,
} SerialField;

typedef struct {
    char text[SERIAL_FIELD_COUNT][10]; /* in upper case */
} SerialFields;

/* False if `serial` is not such a code; it is then still a good serial. */
bool serial_split(const char *serial, SerialFields *fields);

const char *serial_field_key(SerialField field);   /* "film_lot" */
const char *serial_field_label(SerialField field); /* "Film (FPL) lot" */
