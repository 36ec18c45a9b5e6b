#include "suites/suites.h"

#include "suites/procedures.h"
#include "suites/touch.h"

const Suite suites[] = {
    {"default", "All that the others measure, in the fewest refreshes", .procedure = suite_default},
    {"smoke", "Is the panel there, and does it refresh? One refresh", .procedure = suite_smoke},
    {"timing", "Write and read timing. No refresh: the glass stays as it is",
     .procedure = suite_timing},
    {"refresh", "How long each kind of refresh takes", .procedure = suite_refresh},
    {"power", "Update, standby and deep-sleep current. Needs a meter", .procedure = suite_power},
    {"protocol", "Registers, RAM, windows, every colour, sleep and wake",
     .procedure = suite_protocol},
    {"limits", "Does the panel work at its timing limits? No refresh", .procedure = suite_limits},
    {"levels", "Logic levels, overshoot and rails. Needs an oscilloscope",
     .procedure = suite_levels},
    {"selftest", "What the controller can say of itself. No refresh", .procedure = suite_selftest},
    {"touch", "The touch screen: its chip, and five targets to touch", .procedure = suite_touch},
    {0},
};

static Suite *load_script(const char *path, GError **error)
{
    Script *script = script_load(path, error);
    Suite suite = {script ? script_name(script) : NULL, NULL, suite_script, script};
    return script ? g_memdup2(&suite, sizeof suite) : NULL;
}

Suite *suite_load(const char *name, GError **error)
{
    if (name && g_regex_match_simple("\\.lua$", name, G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
        return load_script(name, error);
    }
    for (const Suite *suite = suites; suite->name; suite++) {
        if (!name || g_ascii_strcasecmp(name, suite->name) == 0) {
            return g_memdup2(suite, sizeof *suite);
        }
    }
    error_set(error, ERROR_INPUT,
              "no suite '%s'; `epdhil suites` lists them, and a script's name ends in .lua", name);
    return NULL;
}

void suite_free(Suite *suite)
{
    if (suite) {
        script_free(suite->script);
        g_free(suite);
    }
}
