/* The INI dialect of rig files, profiles and house limits.
 *
 * GKeyFile keeps no line numbers and rejects what editors and people write, so this reads it:
 * UTF-8 or UTF-16, any line ending, names in any case, comments after '#' or ';', optional quotes
 * round a value, and title lines above the first section. A repeated key is an error. */
#pragma once

#include "harness/base/error.h"

typedef struct Ini Ini;

Ini *ini_load(const char *path, GError **error);
/* `name` stands for the file in messages. */
Ini *ini_parse(const char *name, const char *text, GError **error);
void ini_free(Ini *ini);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ini, ini_free)

/* Applies "SECTION.KEY=VALUE", as given to --set. */
bool ini_override(Ini *ini, const char *assignment, GError **error);

/* Lower-case names in the file's order, NULL-terminated, owned by `ini`. */
const char *const *ini_sections(const Ini *ini);
bool ini_has_section(const Ini *ini, const char *section);

/* The keys of a section, in lower case and in the file's order. The caller frees them. */
char **ini_keys(const Ini *ini, const char *section);

/* Owned by `ini`. NULL if the key is absent or empty. */
const char *ini_text(Ini *ini, const char *section, const char *key);
const char *ini_required(Ini *ini, const char *section, const char *key, GError **error);

/* These leave *value as it is if the key is absent. The ranges are inclusive. */
bool ini_quantity(Ini *ini, const char *section, const char *key, const char *unit, double least,
                  double most, double *value, GError **error);
bool ini_integer(Ini *ini, const char *section, const char *key, int least, int most, int *value,
                 GError **error);
bool ini_flag(Ini *ini, const char *section, const char *key, bool *value, GError **error);
/* *value becomes an index into the NULL-terminated `choices`. */
bool ini_choice(Ini *ini, const char *section, const char *key, const char *const *choices,
                int *value, GError **error);

/* Sets an error that names the file, the line and the key (or, with NULL, the section). */
bool ini_refuse(const Ini *ini, const char *section, const char *key, GError **error,
                const char *format, ...) G_GNUC_PRINTF(5, 6);

/* Fails on the first key that nothing asked for: a misspelt limit must not pass in silence. */
bool ini_check_all_used(const Ini *ini, GError **error);
