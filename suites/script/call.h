/* One call of a script's, as its verb sees it. The errors of all these leave out the place. */
#pragma once

#include "suites/script/script.h"

/* What lasts from one call to the next. */
typedef struct {
    Rig *rig;
    const ScriptRun *run;
    GArray *values;  /* of RigValue: those that the script holds, by number */
    GArray *figures; /* of Figure: its checks so far */
    guint calls[32]; /* of each verb */
    guint records;
    double waited_s;
    bool has_tested;
} ScriptState;

typedef struct {
    ScriptState *state;
    Rig *rig;
    const char *verb;
    GPtrArray *arguments; /* of GVariant, or NULL for nil */
    int line;
    GVariant *answer; /* floating, or NULL for none */
} Call;

typedef bool Verb(Call *call, GError **error);
Verb verb_show, verb_check, verb_calculate;

/* Counted from 0. NULL for nil, and past the last. */
GVariant *call_argument(const Call *call, guint index);

/* Hands a value to the script. The result is floating. */
GVariant *call_give_value(const Call *call, RigValue value);

/* Whether the argument is one of those. */
bool call_take_value(const Call *call, GVariant *argument, RigValue *value);

/* In the rest, `what` names the argument in errors, and NULL is nil. */

bool argument_is(GVariant *argument, const char *type);

/* Printable and on one line, for the caller to free. A number counts as text. */
char *argument_text(GVariant *argument, const char *what, GError **error);

bool argument_integer(GVariant *argument, const char *what, int least, int most, int *value,
                      GError **error);

/* A finite number of `unit`, or a text such as "2 uA". */
bool argument_quantity(GVariant *argument, const char *what, const char *unit, double *value,
                       GError **error);

/* Nil leaves *value as it is. */
bool argument_flag(GVariant *argument, const char *what, bool *value, GError **error);

/* The fields of a table, in the order of the NULL-terminated `names`, with NULL for those that it
 * lacks. Nil counts as an empty table. Fails on any other field. */
GPtrArray *argument_fields(GVariant *table, const char *what, const char *const *names,
                           GError **error);

/* For arrays of GVariant that hold NULL too. */
void argument_free(void *argument);

/* "a, b or c", for the caller to free. */
char *argument_list_choices(const char *const *names);
