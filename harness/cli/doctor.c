#include <stdio.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/cli/doctor_visit.h"
#include "harness/cli/rig_options.h"
#include "harness/doctor/diagnosis.h"
#include "harness/doctor/port.h"

#include "reports/gnuplot.h"

enum { READING_TIMEOUT_MS = 4000 };

static Link *examine_target(Visit *visit)
{
    GError *error = NULL;
    LinkClocks clocks;
    Link *link = lab_connect(visit->lab, &clocks, &error);
    /* Afterwards, since a board that was just flashed has no port for a while. */
    GError *no_access = NULL;
    if (visit->file->has_stub) {
        port_check_access(visit->file->target.port, &no_access);
    }
    if (!visit_is_well(visit, "Port", &no_access)) {
        g_clear_error(&error);
        return NULL;
    }
    visit_say(visit, VERDICT_PASS, "Port", "%s", visit->file->target.port);
    if (visit_is_well(visit, "Firmware", &error)) {
        const LinkTarget *target = link_target(link);
        visit_say(visit, VERDICT_PASS, "Firmware", "%s, build %s, RPC version %u", target->board,
                  target->build, target->version);
        visit_say(visit, VERDICT_PASS, "Bus", "%u wires, writing at %s and reading at %s",
                  visit->file->spi.wires, quantity_format(clocks.write_hz, "Hz").text,
                  quantity_format(clocks.read_hz, "Hz").text);
    }
    return link;
}

static void examine_recorder(Visit *visit)
{
    GError *error = NULL;
    Recorder *fed = lab_recorder(visit->lab);
    Recorder *recorder = fed ? fed : recorder_open(&visit->file->meter.recorder, 0, &error);
    if (recorder) {
        visit_say(visit, VERDICT_PASS, "Meter", "%s%s", recorder_description(recorder),
                  recorder_has_user_gain(recorder) ? "; its user gain is not 1, and is ignored"
                                                   : "");
    }
    if (recorder && !fed) {
        recorder_close(recorder, &error);
    }
    visit_is_well(visit, "Meter", &error);
}

static void examine_polled_meter(Visit *visit)
{
    GError *error = NULL;
    MeterReading reading;
    Meter *meter =
        lab_open_meter(visit->lab, visit->profile, &error) ? lab_meter(visit->lab) : NULL;
    if (meter && meter_begin(meter, &error) &&
        meter_read(meter, READING_TIMEOUT_MS, &reading, &error)) {
        visit_say(visit, VERDICT_PASS, "Meter", "%s, reading %s", meter_description(meter),
                  quantity_format(reading.amperes, "A").text);
    }
    if (meter) {
        meter_end(meter);
    }
    visit_is_well(visit, "Meter", &error);
}

static void examine_meter(Visit *visit)
{
    if (!rig_file_has_meter(visit->file)) {
        visit_say(visit, VERDICT_SKIPPED, "Meter",
                  "none: the suites `default` and `power` cannot pass");
    } else if (visit->file->meter.recorder.address.driver) {
        examine_recorder(visit);
    } else {
        examine_polled_meter(visit);
    }
}

static bool examine_panel(Visit *visit)
{
    if (!visit->profile) {
        visit_say(visit, VERDICT_SKIPPED, "Panel",
                  "give --panel to test BUSY and the limits, and to have the panel left asleep");
        return false;
    }
    GError *error = NULL;
    LinkIdentity identity;
    Link *link = lab_select(visit->lab, visit->profile, NULL, &error);
    if (!link) {
        return visit_is_well(visit, "Start", &error);
    }
    if (link_identify(link, &identity, &error)) {
        visit_say(visit, VERDICT_PASS, "Panel",
                  identity.confirmed ? "the ID is that of %s"
                                     : "BUSY fits %s; this rig cannot read an ID",
                  visit->profile->id);
    } else {
        /* Or the target would wait for this panel after every pulse on RST. */
        link_ground(link, NULL);
    }
    return visit_is_well(visit, "Panel", &error);
}

/* False if the rig's supply is off: the lines would then feed the panel through its inputs. */
static bool examine_supply(Visit *visit)
{
    const char *supply = lab_supply_description(visit->lab);
    if (supply) {
        visit_say(visit, VERDICT_PASS, "Supply", "%s, giving %s", supply,
                  quantity_format(lab_supply_voltage(visit->lab), "V").text);
    }
    return lab_is_powering(visit->lab) || !rig_file_switches_power(visit->file);
}

static void report_probe(Visit *visit, Line line, Diagnosis diagnosis)
{
    const char *named = visit->file->analyser.channels[line];
    g_autofree char *subject = g_strconcat("Probe on ", line_name(line), NULL);
    switch (diagnosis.state) {
    case PROBE_UNTESTED:
        visit_say(visit, VERDICT_SKIPPED, subject,
                  named ? "not tested: only a panel can move it" : "not needed");
        break;
    case PROBE_GOOD:
        visit_say(visit, VERDICT_PASS, subject, "%s", named);
        break;
    case PROBE_NOISY:
        visit_say(
            visit, VERDICT_ERROR, subject,
            "noisy: %s has edges that the line should not have. Check the clip, and shorten the "
            "ground lead",
            named);
        break;
    case PROBE_SHORTED:
        visit_say(visit, VERDICT_ERROR, subject, "shorted: %s follows %s too", diagnosis.channel,
                  line_name(diagnosis.other));
        break;
    case PROBE_SWAPPED:
        visit_say(visit, VERDICT_ERROR, subject, "swapped with %s: found on %s, not %s",
                  line_name(diagnosis.other), diagnosis.channel, named);
        break;
    case PROBE_MISPLACED:
        visit_say(visit, VERDICT_ERROR, subject, "misplaced: found on %s, not %s",
                  diagnosis.channel, named);
        break;
    case PROBE_DEAD:
        visit_say(visit, VERDICT_ERROR, subject,
                  "dead: neither %s nor any other channel follows the line", named);
        break;
    }
}

static void examine_probes(Visit *visit, Link *link, bool with_panel)
{
    GError *error = NULL;
    g_autoptr(Survey) survey = survey_take(visit->file, link, with_panel, &error);
    if (!visit_is_well(visit, "Analyser", &error)) {
        return;
    }
    visit_say(visit, VERDICT_PASS, "Analyser", "%s at %s", survey->analyser,
              quantity_format((double)visit->file->analyser.samplerate_hz, "S/s").text);
    const char *conn = visit->file->analyser.address.conn;
    if (conn && g_regex_match_simple("^[0-9]{1,3}\\.[0-9]{1,3}$", conn, 0, 0)) {
        visit_say(visit, VERDICT_SKIPPED, "Analyser",
                  "the address %s changes at each plug-in: name its port, such as usb/1-2.3", conn);
    }
    g_autoptr(GString) map = g_string_new("\nThe channel map found:\n[analyser]\n");
    for (Line line = 0; line < LINE_COUNT; line++) {
        Diagnosis diagnosis = diagnose(survey, visit->file->analyser.channels, line);
        report_probe(visit, line, diagnosis);
        g_string_append_printf(map, "%s%s = %s\n", diagnosis.channel ? "" : "# ", line_key(line),
                               diagnosis.channel ? diagnosis.channel : "?");
    }
    puts(map->str);
}

static void examine(Visit *visit)
{
    GError *error = NULL;
    if (gnuplot_check(&error)) {
        visit_say(visit, VERDICT_PASS, "gnuplot", "found");
    }
    visit_is_well(visit, "gnuplot", &error);
    Link *link = examine_target(visit);
    bool with_panel = link && examine_panel(visit);
    bool fed = examine_supply(visit);
    examine_meter(visit);
    link = link ? lab_connect(visit->lab, NULL, &error) : NULL;
    if (!visit_is_well(visit, "Firmware", &error) || !link) {
        visit_say(visit, VERDICT_SKIPPED, "Analyser",
                  "not tested: the target has to move the lines");
        return;
    }
    if (!fed) {
        visit_say(visit, VERDICT_INCONCLUSIVE, "Analyser",
                  "not tested: no line may move while the supply is off");
        return;
    }
    examine_probes(visit, link, with_panel);
    if (with_panel && !link_park(link, (uint32_t)(1000 * visit->profile->busy_timeout_s), &error)) {
        visit_is_well(visit, "Panel", &error);
    }
    if (with_panel && visit->faults == 0) {
        visit_list_reach(visit);
    }
}

ExitStatus command_doctor(int argc, char **argv, GError **error)
{
    g_auto(RigFlags) rig = {0};
    g_autofree char *panel = NULL;
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &panel, "The panel that is fitted: its id, or a profile", "ID"},
        {0},
    };
    g_autoptr(GOptionContext) context = cli_context(
        "--rig FILE|virtual [--panel ID]",
        "Checks a rig's port, firmware, instruments and probes. The glass stays as it is.");
    rig_flags_add(&rig, context);
    g_option_context_add_main_entries(context, entries, NULL);
    g_auto(GStrv) none = cli_parse(context, argc, argv, 0, 0, error);
    if (none && !panel && rig_flags_name_virtual(&rig)) {
        /* A virtual bench has to be fitted with something. */
        panel = g_strdup("ws-2in66b");
    }
    g_autoptr(Profile) profile = none && panel ? profile_load(panel, error) : NULL;
    g_autoptr(Lab) lab =
        none && (profile || !panel) ? rig_flags_open(&rig, panel, NULL, error) : NULL;
    if (!lab) {
        return STATUS_ERROR;
    }
    Visit visit = {.lab = lab, .file = lab_file(lab), .profile = profile};
    printf("Rig %s%s\n\n", visit.file->name, visit.file->simulated ? " (simulated)" : "");
    examine(&visit);
    GError *stays_on = NULL;
    if (lab_is_powering(lab) && !lab_power_off(lab, &stays_on)) {
        visit_is_well(&visit, "Supply", &stays_on);
    }
    if (interrupt_check(error) && visit.faults > 0) {
        error_set(error, ERROR_RIG, "the rig has %d fault%s", visit.faults,
                  visit.faults > 1 ? "s" : "");
    }
    return visit.faults ? STATUS_ERROR : visit.doubts ? STATUS_INCONCLUSIVE : STATUS_PASS;
}
