#include <stdio.h>

#include "harness/analysis/analysis.h"
#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/cli/rig_options.h"
#include "harness/doctor/diagnosis.h"
#include "harness/doctor/port.h"
#include "harness/instruments/meter.h"
#include "harness/rig/session.h"
#include "reports/gnuplot.h"

enum { READING_TIMEOUT_MS = 4000 };

typedef struct {
    Lab *lab;
    const RigFile *file;
    const Profile *profile; /* NULL if no panel is named */
    int faults, doubts;
} Visit;

G_GNUC_PRINTF(4, 5)
static void say(Visit *visit, Verdict verdict, const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    visit->faults += verdict == VERDICT_ERROR;
    visit->doubts += verdict == VERDICT_INCONCLUSIVE;
    const char *word = verdict == VERDICT_PASS      ? "ok"
                       : verdict == VERDICT_ERROR   ? "FAULT"
                       : verdict == VERDICT_SKIPPED ? "-"
                                                    : "doubt";
    printf("%-6s%-20s%s\n", word, subject, text);
    fflush(stdout);
}

/* Reports the error, if there is one, and returns whether all was well. */
static bool is_well(Visit *visit, const char *subject, GError **error)
{
    g_autoptr(GError) fault = g_steal_pointer(error);
    if (fault) {
        say(visit, VERDICT_ERROR, subject, "%s", fault->message);
    }
    return !fault;
}

static Link *examine_target(Visit *visit)
{
    GError *error = NULL;
    LinkClocks clocks;
    Link *link = lab_connect(visit->lab, &clocks, &error);
    /* Afterwards, since a board that was just flashed has no port for a while. */
    GError *no_access = NULL;
    port_check_access(visit->file->target.port, &no_access);
    if (!is_well(visit, "Port", &no_access)) {
        g_clear_error(&error);
        return NULL;
    }
    say(visit, VERDICT_PASS, "Port", "%s", visit->file->target.port);
    if (is_well(visit, "Firmware", &error)) {
        const LinkTarget *target = link_target(link);
        say(visit, VERDICT_PASS, "Firmware", "%s, build %s, RPC version %u", target->board,
            target->build, target->version);
        say(visit, VERDICT_PASS, "Bus", "%u wires, writing at %s and reading at %s",
            visit->file->spi.wires, quantity_format(clocks.write_hz, "Hz").text,
            quantity_format(clocks.read_hz, "Hz").text);
    }
    return link;
}

static void examine_meter(Visit *visit)
{
    if (!visit->file->meter.address.driver) {
        say(visit, VERDICT_SKIPPED, "Meter", "none: the suites `default` and `power` cannot pass");
        return;
    }
    GError *error = NULL;
    double current_a = 0;
    g_autoptr(Meter) meter = meter_start(&visit->file->meter.address, &error);
    if (meter && meter_read(meter, READING_TIMEOUT_MS, &current_a, &error)) {
        say(visit, VERDICT_PASS, "Meter", "%s, reading %s", meter_description(meter),
            quantity_format(current_a, "A").text);
    }
    is_well(visit, "Meter", &error);
}

static bool examine_panel(Visit *visit)
{
    if (!visit->profile) {
        say(visit, VERDICT_SKIPPED, "Panel",
            "give --panel to test BUSY and the limits, and to have the panel left asleep");
        return false;
    }
    GError *error = NULL;
    LinkIdentity identity;
    Link *link = lab_select(visit->lab, visit->profile, NULL, &error);
    if (link && link_identify(link, &identity, &error)) {
        say(visit, VERDICT_PASS, "Panel",
            identity.confirmed ? "the ID is that of %s"
                               : "BUSY fits %s; this rig cannot read an ID",
            visit->profile->id);
    } else if (link) {
        /* Or the target would wait for this panel after every pulse on RST. */
        link_ground(link, NULL);
    }
    return is_well(visit, "Panel", &error);
}

/* False if the rig's supply is off: the lines would then feed the panel through its inputs. */
static bool examine_supply(Visit *visit)
{
    const char *supply = lab_supply_description(visit->lab);
    if (supply) {
        say(visit, VERDICT_PASS, "Supply", "%s, giving %s", supply,
            quantity_format(lab_supply_voltage(visit->lab), "V").text);
    }
    return supply || !visit->file->supply.address.driver;
}

static void report_probe(Visit *visit, Line line, Diagnosis diagnosis)
{
    const char *named = visit->file->analyser.channels[line];
    g_autofree char *subject = g_strconcat("Probe on ", line_name(line), NULL);
    switch (diagnosis.state) {
    case PROBE_UNTESTED:
        say(visit, VERDICT_SKIPPED, subject,
            named ? "not tested: only a panel can move it" : "not needed");
        break;
    case PROBE_GOOD:
        say(visit, VERDICT_PASS, subject, "%s", named);
        break;
    case PROBE_NOISY:
        say(visit, VERDICT_ERROR, subject,
            "noisy: %s has edges that the line should not have. Check the clip, and shorten the "
            "ground lead",
            named);
        break;
    case PROBE_SHORTED:
        say(visit, VERDICT_ERROR, subject, "shorted: %s follows %s too", diagnosis.channel,
            line_name(diagnosis.other));
        break;
    case PROBE_SWAPPED:
        say(visit, VERDICT_ERROR, subject, "swapped with %s: found on %s, not %s",
            line_name(diagnosis.other), diagnosis.channel, named);
        break;
    case PROBE_MISPLACED:
        say(visit, VERDICT_ERROR, subject, "misplaced: found on %s, not %s", diagnosis.channel,
            named);
        break;
    case PROBE_DEAD:
        say(visit, VERDICT_ERROR, subject,
            "dead: neither %s nor any other channel follows the line", named);
        break;
    }
}

static void examine_probes(Visit *visit, Link *link, bool with_panel)
{
    GError *error = NULL;
    g_autoptr(Survey) survey = survey_take(visit->file, link, with_panel, &error);
    if (!is_well(visit, "Analyser", &error)) {
        return;
    }
    say(visit, VERDICT_PASS, "Analyser", "%s at %s", survey->analyser,
        quantity_format((double)visit->file->analyser.samplerate_hz, "S/s").text);
    g_autoptr(GString) map = g_string_new("\nThe channel map found:\n[analyser]\n");
    for (Line line = 0; line < LINE_COUNT; line++) {
        Diagnosis diagnosis = diagnose(survey, visit->file->analyser.channels, line);
        report_probe(visit, line, diagnosis);
        g_string_append_printf(map, "%s%s = %s\n", diagnosis.channel ? "" : "# ", line_key(line),
                               diagnosis.channel ? diagnosis.channel : "?");
    }
    puts(map->str);
}

/* By measuring, since only that shows the times that this board really makes. */
static void examine_limits(Visit *visit)
{
    g_autoptr(Result) result = analysis_blank_result("run", visit->profile);
    session_run(&(Session){.lab = visit->lab,
                           .profile = visit->profile,
                           .procedure = suites_find("timing", NULL)->procedure},
                result);
    if (result->error) {
        say(visit, VERDICT_ERROR, "Trial upload", "%s", result->error);
        return;
    }
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        const char *id = check->figure.id;
        if (!group_is_bus_timing(check->figure.group) || check->verdict <= VERDICT_INFO) {
            continue;
        }
        QuantityText worst = quantity_format(check->worst, check->figure.unit);
        if (check->verdict == VERDICT_INCONCLUSIVE) {
            say(visit, VERDICT_INCONCLUSIVE, id, "cannot be decided at %s: %s", worst.text,
                check->note ? check->note : "");
        } else {
            say(visit, VERDICT_PASS, id, "can be decided: %s %s", worst.text,
                check->verdict == VERDICT_PASS ? "passes" : "FAILS");
        }
    }
}

static void examine(Visit *visit)
{
    GError *error = NULL;
    if (gnuplot_check(&error)) {
        say(visit, VERDICT_PASS, "gnuplot", "found");
    }
    is_well(visit, "gnuplot", &error);
    Link *link = examine_target(visit);
    bool with_panel = link && examine_panel(visit);
    bool fed = examine_supply(visit);
    examine_meter(visit);
    link = link ? lab_connect(visit->lab, NULL, &error) : NULL;
    if (!is_well(visit, "Firmware", &error) || !link) {
        say(visit, VERDICT_SKIPPED, "Analyser", "not tested: the target has to move the lines");
        return;
    }
    if (!fed) {
        say(visit, VERDICT_INCONCLUSIVE, "Analyser",
            "not tested: no line may move while the supply is off");
        return;
    }
    examine_probes(visit, link, with_panel);
    if (with_panel && !link_park(link, (uint32_t)(1000 * visit->profile->busy_timeout_s), &error)) {
        is_well(visit, "Panel", &error);
    }
    if (with_panel && visit->faults == 0) {
        examine_limits(visit);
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
    if (lab_supply_description(lab) && !lab_power_off(lab, &stays_on)) {
        is_well(&visit, "Supply", &stays_on);
    }
    if (interrupt_check(error) && visit.faults > 0) {
        error_set(error, ERROR_RIG, "the rig has %d fault%s", visit.faults,
                  visit.faults > 1 ? "s" : "");
    }
    return visit.faults ? STATUS_ERROR : visit.doubts ? STATUS_INCONCLUSIVE : STATUS_PASS;
}
