#include "harness/profile/coverage.h"

#include <glib.h>
#include <math.h>

#include "harness/controllers/controller.h"
#include "harness/profile/derived.h"

static const Coverage by_group[GROUP_COUNT] = {
    [GROUP_WRITE] = {COVERAGE_JUDGED, "timing", "analyser", NULL},
    [GROUP_READ] = {COVERAGE_JUDGED, "timing", "analyser", NULL},
    [GROUP_REFRESH] = {COVERAGE_JUDGED, "refresh", "analyser", NULL},
    [GROUP_POWER] = {COVERAGE_JUDGED, "power", "meter", NULL},
    [GROUP_PROTOCOL] = {COVERAGE_JUDGED, "protocol", "analyser", NULL},
    [GROUP_TOUCH] = {COVERAGE_JUDGED, "touch", "target and a finger", NULL},
    [GROUP_OPTICAL] = {COVERAGE_JUDGED, "lot run", "spectrophotometer", NULL},
    [GROUP_INSPECTION] = {COVERAGE_JUDGED, "lot run", "inspector with a gauge", NULL},
};

static const struct {
    const char *id;
    Coverage coverage;
} exceptions[] = {
    {"power.update_peak", {COVERAGE_JUDGED, "power", "PPK2", "power.update_peak"}},
    {"protocol.power_up_wait",
     {COVERAGE_JUDGED, "watch", "analyser with a channel on the supply", NULL}},
    {"supply.voltage", {COVERAGE_JUDGED, "shmoo", "programmable supply", NULL}},
    {"supply.absolute", {.kind = COVERAGE_OBEYED}},
    {"supply.gate_positive_elsewhere", {COVERAGE_JUDGED, "levels", "oscilloscope", "rail.vgh"}},
    {"temperature.test", {.kind = COVERAGE_OBEYED}},
    {"temperature.dwell", {.kind = COVERAGE_OBEYED}},
    {"temperature.operating", {COVERAGE_JUDGED, "temperature", "chamber", NULL}},
    {"temperature.sensor_error",
     {COVERAGE_JUDGED, "selftest", "thermometer", "selftest.sensor_error"}},
};

/* Some kinds of work have a BUSY span of their own only under other people's drivers. */
static bool is_in_no_suite(const Profile *profile, const char *id)
{
    const Controller *controller = controller_find(profile->controller);
    if (!controller) {
        return false;
    }
    if (controller->family == FAMILY_SOLOMON) {
        return g_str_equal(id, "refresh.power_on") || g_str_equal(id, "refresh.power_off");
    }
    return g_str_equal(id, "refresh.partial") && (controller->traits & TRAIT_NO_PARTIAL_COMMAND);
}

static Coverage find(const Profile *profile, const Figure *figure)
{
    if (is_in_no_suite(profile, figure->id)) {
        return (Coverage){COVERAGE_JUDGED, "watch", "analyser", NULL};
    }
    if (g_str_equal(figure->id, "refresh.partial") && !profile->has_partial_waveform) {
        return (Coverage){COVERAGE_JUDGED, "refresh", "analyser and rig.partial_waveform", NULL};
    }
    for (size_t i = 0; i < G_N_ELEMENTS(exceptions); i++) {
        if (g_str_equal(figure->id, exceptions[i].id)) {
            return exceptions[i].coverage;
        }
    }
    const char *level = derived_level_from(figure->id);
    if (level) {
        return (Coverage){COVERAGE_JUDGED, "levels", "oscilloscope", level};
    }
    Coverage coverage = by_group[figure->group];
    coverage.check = figure->id;
    return coverage;
}

Coverage coverage_of(const Profile *profile, const Figure *figure)
{
    Coverage coverage = find(profile, figure);
    bool has_number = figure_has_limit(figure) || !isnan(figure->typical);
    if (coverage.kind == COVERAGE_JUDGED && (!has_number || figure->severity == SEVERITY_INFO)) {
        coverage.kind = COVERAGE_MEASURED;
    }
    return coverage;
}

char *coverage_text(Coverage coverage)
{
    if (coverage.kind == COVERAGE_NONE) {
        return g_strdup("none");
    }
    if (coverage.kind == COVERAGE_OBEYED) {
        return g_strdup("none (the rig keeps to it)");
    }
    return g_strdup_printf("%s, %s%s", coverage.suite, coverage.instrument,
                           coverage.kind == COVERAGE_MEASURED ? " (not judged)" : "");
}
