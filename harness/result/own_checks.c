#include "harness/result/own_checks.h"

#include <math.h>

#include "harness/profile/catalogue.h"

void own_checks_register(const Result *result)
{
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        const Figure *figure = &check->figure;
        bool is_rule = !*figure->unit && isnan(check->worst) && !figure_has_limit(figure);
        if (figure->group == GROUP_OWN) {
            catalogue_register_own(figure->id, figure->unit, is_rule ? USE_RULE : USE_LIMIT, NULL);
        }
    }
}

const char *suite_identity(const char *name, const char *script_digest)
{
    if (!name || !script_digest) {
        return g_intern_string(name);
    }
    g_autofree char *identity = g_strdup_printf("%s (%.12s)", name, script_digest);
    return g_intern_string(identity);
}
