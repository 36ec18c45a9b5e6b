#include "suites/suites.h"

#include "suites/procedures.h"

const Suite suites[] = {
    {"default", "All that the others measure, in the fewest refreshes", suite_default},
    {"smoke", "Is the panel there, and does it refresh? One refresh", suite_smoke},
    {"timing", "Write and read timing. No refresh: the glass stays as it is", suite_timing},
    {"refresh", "How long each kind of refresh takes", suite_refresh},
    {"power", "Update, standby and deep-sleep current. Needs a meter", suite_power},
    {"protocol", "Registers, RAM, windows, every colour, sleep and wake", suite_protocol},
    {"limits", "Does the panel work at its timing limits? No refresh", suite_limits},
    {"levels", "Logic levels, overshoot and rails. Needs an oscilloscope", suite_levels},
    {NULL, NULL, NULL},
};

const Suite *suites_find(const char *name, GError **error)
{
    for (const Suite *suite = suites; suite->name; suite++) {
        if (!name || g_ascii_strcasecmp(name, suite->name) == 0) {
            return suite;
        }
    }
    error_set(error, ERROR_INPUT, "no suite '%s'; `epdhil suites` lists them", name);
    return NULL;
}
