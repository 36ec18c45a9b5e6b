/* The selftest suite, and the tests that both families of controllers take alike. */
#include "suites/selftest/selftest.h"

#include <math.h>
#include <stdlib.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "harness/result/judge.h"
#include "suites/procedures.h"

/* No datasheet gives the detector a tolerance, so a supply must be this far from its threshold. */
static const double DETECTOR_MARGIN_V = 0.15;
/* Whole degrees from the sensor, and a thermometer that is good to half of one. */
static const double SENSOR_UNCERTAINTY_C = 1;

enum { LONGEST_WORK_MS = 5000 };

static Check *check_of(const Result *result, const char *id)
{
    g_autofree char *whole = g_strconcat("selftest.", id, NULL);
    return result_check(result, whole);
}

void selftest_judge(const Selftest *test, const char *id, bool is_kept, const char *format, ...)
{
    Check *check = check_of(test->result, id);
    if (!is_kept) {
        va_list arguments;
        va_start(arguments, format);
        Finding finding = {NAN, g_strdup_vprintf(format, arguments), NULL};
        va_end(arguments);
        g_array_append_val(check->findings, finding);
    }
    Measurement occasion = measurement_of_occasion(is_kept ? BREACH_NONE : BREACH_FULL, NAN);
    occasion.instrument = INSTRUMENT_TARGET;
    judge_add(test->result, check, occasion);
}

void selftest_leave_open(const Selftest *test, const char *id, const char *why)
{
    check_set_note(check_of(test->result, id), "%s", why);
}

void selftest_excuse(const Selftest *test, const char *id, const char *why)
{
    selftest_leave_open(test, id, why);
    check_of(test->result, id)->promised = false;
}

bool selftest_wait(const Selftest *test, GError **error)
{
    return link_wait_idle(test->link, LONGEST_WORK_MS, NULL, error);
}

bool selftest_send(const Selftest *test, uint8_t opcode, const uint8_t *data, size_t count,
                   GError **error)
{
    return link_command(test->link, opcode, data, count, error) && selftest_wait(test, error);
}

/* A panel that hears it takes the opcode 00, which programs none, and ends the plane in hand. */
bool selftest_clock_unselected(const Selftest *test, GError **error)
{
    uint64_t time_us = 0;
    return link_pulse(test->link, RPC_LINE_SCL, 9, &time_us, error);
}

void selftest_judge_otp(const Selftest *test, const uint8_t *first, const uint8_t *second,
                        size_t count)
{
    enum { HASH_DIGITS = 16 };
    size_t differing = 0;
    for (size_t i = 0; i < count; i++) {
        differing += first[i] != second[i];
    }
    selftest_judge(test, "otp", differing == 0,
                   "%zu of its %zu bytes read differently the second time", differing, count);
    if (differing == 0) {
        g_autofree char *hash = g_compute_checksum_for_data(G_CHECKSUM_SHA256, first, count);
        result_add_fact(test->result, "otp_hash", "OTP hash", "%.*s (SHA-256 of %zu bytes)",
                        HASH_DIGITS, hash, count);
    }
}

static void list_checks(const Selftest *test)
{
    const Figure *stated = profile_figure(test->profile, "temperature.sensor_error");
    const Descriptor *descriptor = NULL;
    for (guint place = 0; (descriptor = catalogue_at(place)); place++) {
        if (descriptor->group != GROUP_SELFTEST) {
            continue;
        }
        Figure figure = figure_of(descriptor->id);
        if (descriptor->use == USE_RULE) {
            figure.source = g_intern_string(test->controller->command_table);
        } else if (stated) {
            figure.max = stated->max;
            figure.source = stated->source;
            figure.from_controller = stated->from_controller;
        }
        result_add_derived_check(test->result, &figure)->promised = true;
    }
}

static void explain_all(Result *result, const char *why)
{
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->figure.group == GROUP_SELFTEST) {
            check_set_note(check, "%s", why);
        }
    }
}

bool selftest_start_afresh(const Selftest *test, GError **error)
{
    return link_reset(test->link, error) && link_init(test->link, error) &&
           link_power(test->link, false, error);
}

static bool read_sensor(const Selftest *test, int *celsius, GError **error)
{
    LinkBytes value = {0};
    bool is_read = selftest_start_afresh(test, error) &&
                   link_read(test->link, RPC_REGISTER_TEMPERATURE, &value, error) &&
                   link_power(test->link, false, error);
    *celsius = link_celsius(&value);
    return is_read;
}

static void judge_sensor_error(const Selftest *test, int celsius, double room_c)
{
    enum { COLDEST_STATED_C = -25, HOTTEST_STATED_C = 50 };
    if (isnan(room_c)) {
        selftest_excuse(test, "sensor_error",
                        "there is nothing to compare it with: give rig.room_temperature");
        return;
    }
    if (room_c < COLDEST_STATED_C || room_c > HOTTEST_STATED_C) {
        selftest_excuse(test, "sensor_error", "the sensor is specified only from -25 to 50 °C");
        return;
    }
    Measurement off = measurement_of_value(fabs(celsius - room_c), SENSOR_UNCERTAINTY_C, NAN, NAN);
    off.instrument = INSTRUMENT_TARGET;
    judge_add(test->result, check_of(test->result, "sensor_error"), off);
}

static bool test_sensor(const Selftest *test, double room_c, GError **error)
{
    /* No controller's datasheet lets it work beyond these. */
    enum { COLDEST_C = -40, HOTTEST_C = 85, MOST_CHANGE_C = 2 };
    int first = 0;
    int second = 0;
    if (!read_sensor(test, &first, error) || !read_sensor(test, &second, error)) {
        return false;
    }
    test->result->temperature_c = first;
    result_add_fact(test->result, "temperature", "Panel's temperature sensor", "%s",
                    quantity_format(first, "degC").text);
    selftest_judge(test, "sensor",
                   first >= COLDEST_C && first <= HOTTEST_C && abs(first - second) <= MOST_CHANGE_C,
                   "it read %d °C and then %d °C", first, second);
    judge_sensor_error(test, first, room_c);
    return true;
}

static bool test_normal_supply(const Selftest *test, const SelftestFamily *family, double supply_v,
                               GError **error)
{
    if (supply_v < family->threshold_v + DETECTOR_MARGIN_V) {
        selftest_excuse(test, "supply_normal",
                        "the supply is too near the detector's threshold, or under it");
        return true;
    }
    bool is_low = false;
    if (!selftest_start_afresh(test, error) || !family->detect_low_supply(test, &is_low, error)) {
        return false;
    }
    if (is_low && isnan(supply_v)) {
        selftest_leave_open(
            test, "supply_normal",
            "it reports a low supply, which may be true: measure it, and give rig.supply_voltage");
        return true;
    }
    selftest_judge(test, "supply_normal", !is_low, "it reports under %g V at a supply of %g V",
                   family->threshold_v, supply_v);
    return true;
}

static bool take_panel(Selftest *test, Lab *lab, GError **error)
{
    test->link = lab_select(lab, test->profile, NULL, error);
    return test->link && link_identify(test->link, NULL, error);
}

static bool test_low_supply(Selftest *test, const SelftestFamily *family, Lab *lab, GError **error)
{
    const Figure *range = profile_figure(test->profile, "supply.voltage");
    if (!range || !(range->min <= family->threshold_v - DETECTOR_MARGIN_V)) {
        selftest_excuse(test, "supply_low",
                        "the panel may not be fed far enough under the detector's threshold");
        return true;
    }
    if (!lab_allows_voltage(lab, test->profile, range->min, NULL)) {
        selftest_excuse(test, "supply_low", "this rig cannot lower the supply");
        return true;
    }
    double usual_v = lab_supply_voltage(lab);
    bool is_low = false;
    bool is_tried = lab_set_voltage(lab, test->profile, range->min, error) &&
                    take_panel(test, lab, error) && selftest_start_afresh(test, error) &&
                    family->detect_low_supply(test, &is_low, error) && lab_check_supply(lab, error);
    if (is_tried) {
        selftest_judge(test, "supply_low", is_low, "it reports over %g V at a supply of %g V",
                       family->threshold_v, range->min);
    }
    /* A lot's next unit must find the rig as it was. */
    return lab_set_voltage(lab, test->profile, usual_v, is_tried ? error : NULL) && is_tried;
}

static bool run_parts(const Selftest *test, const SelftestFamily *family, Lab *lab, GError **error)
{
    for (SelftestPart *const *part = family->parts; *part; part++) {
        if (!interrupt_check(error) || !selftest_start_afresh(test, error) ||
            !(*part)(test, error)) {
            return false;
        }
    }
    /* Answers that came from a loose cable or a failing supply must not count against the panel. */
    return test_sensor(test, lab_file(lab)->room_c, error) &&
           test_normal_supply(test, family, lab_supply_voltage(lab), error) &&
           link_identify(test->link, NULL, error) && lab_check_supply(lab, error);
}

static bool run_selftests(Lab *lab, const Profile *profile, Result *result, GError **error)
{
    Selftest test = {
        .profile = profile, .controller = controller_find(profile->controller), .result = result};
    const SelftestFamily *family =
        test.controller->family == FAMILY_SOLOMON ? &selftest_solomon : &selftest_ultrachip;
    list_checks(&test);
    if (!lab_file(lab)->spi.readable) {
        explain_all(result, "this rig cannot read the data line back");
        return true;
    }
    LinkIdentity identity;
    test.link = lab_select(lab, profile, NULL, error);
    if (!test.link || !link_identify(test.link, &identity, error)) {
        return false;
    }
    if (!link_target(test.link)->queries || (identity.capabilities & RPC_OWN_DRIVER)) {
        explain_all(result, "this needs the firmware of this release, with libepd's own drivers");
        return link_park(test.link, 0, error);
    }
    bool is_run = run_parts(&test, family, lab, error);
    bool is_parked = link_park(test.link, LONGEST_WORK_MS, is_run ? error : NULL);
    return is_run && is_parked && test_low_supply(&test, family, lab, error);
}

/* It refreshes nothing, so the room need not be checked, and a wrong sensor ends no run. */
void suite_selftest(Rig *rig)
{
    rig_step(rig, "Set up and read the status");
    rig_wake(rig);
    if (rig_can(rig, RPC_CAN_READ(RPC_REGISTER_STATUS))) {
        rig_read_register(rig, RPC_REGISTER_STATUS, &(LinkBytes){0});
    }
    rig_check_ram(rig);

    rig_step(rig, "Deep sleep, and then the self-tests");
    rig_sleep(rig, RPC_SLEEP_NORMAL);
    rig_wait(rig, 0.25);
    rig_afterwards(rig, run_selftests);
}
