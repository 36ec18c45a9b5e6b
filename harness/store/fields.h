/* Moves structs to and from JSON by one table of their fields, so that the writer and the reader
 * cannot drift apart. */
#pragma once

#include "harness/base/error.h"
#include "harness/store/json_text.h"

typedef enum {
    FIELD_NUMBER,      /* double: NAN is left out, and the infinities are "inf" and "-inf" */
    FIELD_COUNT,       /* uint64_t */
    FIELD_SMALL,       /* uint32_t, or an int that is not negative */
    FIELD_PICOSECONDS, /* int64_t, stored in seconds */
    FIELD_FLAG,        /* bool */
    FIELD_TEXT,        /* char *, owned: NULL is left out */
    FIELD_INTERNED,    /* const char *, never NULL */
    FIELD_VERDICT,     /* a check's, by name */
    FIELD_CHOICE,      /* an enum, by its entry in `names` */
    FIELD_DOUBTS,      /* as a list of codes */
    FIELD_OBJECT,      /* a struct within the struct */
    FIELD_OBJECTS,     /* GArray * of structs, each stored as an object */
    FIELD_ROWS,        /* GArray * of structs, each stored as a list of its values */
} FieldType;

/* A table ends with a field whose key is NULL. */
typedef struct Field {
    const char *key;
    size_t offset;
    const struct Field *members; /* of an object, or of each element */
    const char *const *names;    /* of a choice, NULL-terminated */
    FieldType type;
    bool required;  /* any other is left out when it is false or empty */
    bool is_sparse; /* a whole number of 0 or the first choice is left out too */
} Field;

/* Adds the fields of `record` to `object`, and returns that. */
json_t *fields_write(const Field *fields, const void *record, json_t *object);

/* Fills `record`, whose arrays must exist. Unknown keys are passed over. The error names the place
 * in `object`: ".histogram[2].count must be ...". */
bool fields_read(const Field *fields, void *record, const json_t *object, GError **error);
