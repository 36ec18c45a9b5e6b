/* What a rig can decide of a panel. Only a trial shows the times that a board really makes. */
#include <math.h>

#include "harness/analysis/analysis.h"
#include "harness/base/quantity.h"
#include "harness/cli/doctor_visit.h"
#include "harness/current/accuracy.h"
#include "harness/rig/session.h"
#include "suites/procedures.h"

/* With more uncertainty than this share of a limit, few good panels would pass. */
static const double USEFUL_SHARE = 0.5;

static void tell_of_timing(Visit *visit, const Check *check)
{
    const char *id = check->figure.id;
    QuantityText worst = quantity_format(check->worst, check->figure.unit);
    if (check->verdict == VERDICT_INCONCLUSIVE) {
        visit_say(visit, VERDICT_INCONCLUSIVE, id, "cannot be decided at %s: %s", worst.text,
                  check->note ? check->note : "");
    } else if (check->verdict > VERDICT_INFO) {
        visit_say(visit, VERDICT_PASS, id, "can be decided: %s %s", worst.text,
                  check->verdict == VERDICT_PASS ? "passes" : "FAILS");
    } else if (check->verdict == VERDICT_SKIPPED && check->note &&
               check->figure.severity != SEVERITY_INFO) {
        visit_say(visit, VERDICT_SKIPPED, id, "cannot be decided: %s", check->note);
    }
}

static double meter_error_a(const RigMeter *meter, double amperes)
{
    if (!isnan(meter->gain_error)) {
        return meter->gain_error * amperes + meter->offset_a;
    }
    const MeterRange *range = accuracy_of_maker(MAKER_NORDIC)->ranges;
    while (amperes > range->top_a) {
        range++;
    }
    return range->gain_error * amperes + range->offset_a;
}

static void tell_of_rest(Visit *visit, const Figure *figure)
{
    const BusyLoad *load = &visit->file->busy_load;
    if (isnan(figure->max)) {
        visit_say(visit, VERDICT_PASS, figure->id, "is measured; there is no limit");
        return;
    }
    if (isnan(load->ohms)) {
        visit_say(visit, VERDICT_SKIPPED, figure->id,
                  "can pass, but with BUSY high cannot fail: state rig.busy_load");
        return;
    }
    double load_a = isinf(load->ohms) ? 0 : lab_supply_voltage(visit->lab) / load->ohms;
    double error_a =
        meter_error_a(&visit->file->meter, figure->max + load_a) + load->tolerance * load_a;
    QuantityText error = quantity_format(error_a, "A");
    QuantityText limit = quantity_format(figure->max, "A");
    if (error_a <= USEFUL_SHARE * figure->max) {
        visit_say(visit, VERDICT_PASS, figure->id, "can be decided, except within %s of %s",
                  error.text, limit.text);
    } else {
        visit_say(visit, VERDICT_INCONCLUSIVE, figure->id,
                  "cannot be decided: the uncertainty is %s at a limit of %s. %s", error.text,
                  limit.text, load_a > figure->max ? "Put a buffer on BUSY" : "Use a finer meter");
    }
}

static void tell_of_current(Visit *visit, const Figure *figure)
{
    const RigMeter *meter = &visit->file->meter;
    bool is_of_refresh = g_str_has_prefix(figure->id, "power.update_");
    if (!rig_file_has_meter(visit->file)) {
        visit_say(visit, VERDICT_SKIPPED, figure->id, "cannot be decided: this rig has no meter");
    } else if (!is_of_refresh) {
        tell_of_rest(visit, figure);
    } else if (meter->polled.bypass) {
        visit_say(visit, VERDICT_SKIPPED, figure->id,
                  "cannot be decided: the meter is bypassed during a refresh");
    } else if (meter->polled.address.driver && g_str_equal(figure->id, "power.update_peak")) {
        visit_say(visit, VERDICT_SKIPPED, figure->id, "can fail, but to pass it needs a PPK2");
    } else if (isnan(lab_supply_voltage(visit->lab)) &&
               g_str_equal(figure->id, "power.update_power")) {
        visit_say(visit, VERDICT_SKIPPED, figure->id,
                  "cannot be decided: state rig.supply_voltage");
    } else {
        visit_say(visit, VERDICT_PASS, figure->id,
                  figure_has_limit(figure) ? "can be decided" : "is measured; there is no limit");
    }
}

static void tell_of_starving(Visit *visit)
{
    const Meter *meter = lab_meter(visit->lab);
    if (meter && meter_held_ranges(meter)) {
        visit_say(visit, VERDICT_PASS, "Meter's ranges", "held: %s", meter_held_ranges(meter));
    } else if (meter && !meter_is_bypassed(meter) && !visit->file->meter.has_low_burden) {
        visit_say(visit, VERDICT_SKIPPED, "Meter's ranges",
                  "not held, so a refresh may starve: use driver scpi or ppk2, or meter.bypass");
    }
}

void visit_list_reach(Visit *visit)
{
    g_autoptr(Result) result = analysis_blank_result("run", visit->profile);
    session_run(&(Session){.lab = visit->lab, .profile = visit->profile, .procedure = suite_timing},
                result, NULL);
    if (result->error) {
        visit_say(visit, VERDICT_ERROR, "Trial upload", "%s", result->error);
        return;
    }
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        if (group_is_bus_timing(check->figure.group)) {
            tell_of_timing(visit, check);
        } else if (check->figure.group == GROUP_POWER) {
            tell_of_current(visit, &check->figure);
        } else if (check->figure.group == GROUP_PANEL && check->verdict == VERDICT_SKIPPED &&
                   check->note) {
            visit_say(visit, VERDICT_SKIPPED, check->figure.id, "cannot be decided: %s",
                      check->note);
        }
    }
    visit_say(visit, VERDICT_PASS, "refresh.*",
              "can be decided, and so can protocol.* and picture.match");
    tell_of_starving(visit);
    visit_say(visit, VERDICT_SKIPPED, "The glass",
              "cannot be decided: pictures are rebuilt from the bus, and not seen");
}
