#include "harness/compare/tolerances.h"

#include <math.h>
#include <string.h>

#include "harness/base/ini.h"
#include "harness/profile/catalogue.h"

#define SECTION "tolerances"
#define DEFAULT_KEY "default"

static const Tolerance DEFAULT_TOLERANCE = {0.05, true};
static const double MOST_PER_CENT = 1e6;

struct Tolerances {
    GHashTable *by_key; /* of Tolerance */
};

static char *group_key(const char *id)
{
    return g_strdup_printf("%.*s.*", (int)strcspn(id, "."), id);
}

/* `unit` is NULL for a key that covers checks of several units. */
static bool read_key(Tolerances *tolerances, Ini *ini, const char *key, const char *unit,
                     GError **error)
{
    const char *text = ini_text(ini, SECTION, key);
    if (!text) {
        return true;
    }
    Tolerance tolerance = {.relative = g_str_has_suffix(text, "%")};
    /* A bare 5 could be per cent or seconds, and 0.05 a share. */
    bool bare = !text[strspn(text, "0123456789.,+-eE ")];
    if (!tolerance.relative && (bare || !unit)) {
        return ini_refuse(ini, SECTION, key, error, "give a percentage such as 5 %%%s%s",
                          unit ? ", or an amount in " : "", unit ? unit : "");
    }
    if (!ini_quantity(ini, SECTION, key, tolerance.relative ? "%" : unit, 0,
                      tolerance.relative ? MOST_PER_CENT : INFINITY, &tolerance.amount, error)) {
        return false;
    }
    tolerance.amount /= tolerance.relative ? 100 : 1;
    g_hash_table_insert(tolerances->by_key, g_strdup(key), g_memdup2(&tolerance, sizeof tolerance));
    return true;
}

Tolerances *tolerances_load(const char *path, GError **error)
{
    g_autoptr(Ini) ini = ini_load(path, error);
    if (!ini) {
        return NULL;
    }
    if (!ini_has_section(ini, SECTION)) {
        error_set(error, ERROR_INPUT,
                  "%s has no [" SECTION "] section, with lines such as write.cs_setup = 2 %%",
                  path);
        return NULL;
    }
    g_autoptr(Tolerances) tolerances = g_new(Tolerances, 1);
    tolerances->by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    int format = 1;
    bool read = ini_integer(ini, SECTION, "format", 1, 1, &format, error) &&
                read_key(tolerances, ini, DEFAULT_KEY, NULL, error);
    const Descriptor *entry = NULL;
    for (guint place = 0; read && (entry = catalogue_at(place)); place++) {
        g_autofree char *group = group_key(entry->id);
        read =
            entry->use != USE_LIMIT || (read_key(tolerances, ini, entry->id, entry->unit, error) &&
                                        read_key(tolerances, ini, group, NULL, error));
    }
    return read && ini_check_all_used(ini, error) ? g_steal_pointer(&tolerances) : NULL;
}

void tolerances_free(Tolerances *tolerances)
{
    if (tolerances) {
        g_hash_table_unref(tolerances->by_key);
        g_free(tolerances);
    }
}

Tolerance tolerances_for(const Tolerances *tolerances, const char *id)
{
    g_autofree char *group = group_key(id);
    const char *const keys[] = {id, group, DEFAULT_KEY};
    for (size_t i = 0; tolerances && i < G_N_ELEMENTS(keys); i++) {
        const Tolerance *tolerance = g_hash_table_lookup(tolerances->by_key, keys[i]);
        if (tolerance) {
            return *tolerance;
        }
    }
    return DEFAULT_TOLERANCE;
}
