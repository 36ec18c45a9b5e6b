/* The test procedures. docs/suites.md says what each does. */
#pragma once

#include "harness/base/error.h"
#include "suites/script/script.h"

typedef struct {
    const char *name;
    const char *summary;
    void (*procedure)(Rig *rig);
    Script *script; /* NULL if it is built in */
} Suite;

/* The last one's name is NULL. */
extern const Suite suites[];

/* One of those by its name, or a script by its path. NULL names the default. */
Suite *suite_load(const char *name, GError **error);
void suite_free(Suite *suite);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Suite, suite_free)
