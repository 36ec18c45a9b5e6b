#include "harness/rig/lab_private.h"

#include <math.h>
#include <stdio.h>

#include "harness/base/debug_log.h"
#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/rig/selection.h"

/* Ctrl-C is heard between the slices of a wait. Simulated time passes far sooner. */
enum { WAIT_SLICE_MS = 5000, SIMULATED_SLICE_MS = 60000 };

static bool load_virtual(Lab *lab, const char *panel, const char *const *assignments,
                         GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (const char *const *assignment = assignments; assignment && *assignment; assignment++) {
        if (!virtual_bench_owns(*assignment)) {
            g_strv_builder_add(builder, *assignment);
        }
    }
    g_auto(GStrv) overrides = g_strv_builder_end(builder);
    lab->bench = virtual_bench_start(panel, assignments, error);
    lab->file = lab->bench ? rig_file_load(virtual_bench_rig_file(lab->bench),
                                           (const char *const *)overrides, error)
                           : NULL;
    if (lab->file) {
        /* No override may pass a simulation off as a measurement. */
        lab->file->simulated = true;
    }
    return lab->file != NULL;
}

static bool flash_target(const RigFile *file, GError **error)
{
    if (!file->flash.command) {
        return true;
    }
    g_autoptr(GError) unheard = NULL;
    if (file->flash_needs_boot_loader) {
        /* A target that does not answer may be in its boot loader already. */
        g_autoptr(Link) link = link_open(&file->target, &unheard);
        if (link) {
            link_enter_boot_loader(link, &unheard);
        }
    }
    g_autoptr(GError) failure = NULL;
    return process_run_shell(file->flash.command, "flashes the target", file->flash.timeout_s,
                             &failure) ||
           error_set(error, failure->code, "%s%s%s", failure->message,
                     unheard ? ". Before it: " : "", unheard ? unheard->message : "");
}

Lab *lab_open(const char *rig, const char *panel, const char *const *assignments, GError **error)
{
    g_autoptr(Lab) lab = g_new0(Lab, 1);
    if (g_ascii_strcasecmp(rig, LAB_VIRTUAL) == 0) {
        load_virtual(lab, panel, assignments, error);
    } else {
        lab->file = rig_file_load(rig, assignments, error);
    }
    if (!lab->file) {
        return NULL;
    }
    debug_log("epdhil", "version " EPDHIL_VERSION ", `%s` on rig %s", g_get_prgname(),
              lab->file->name);
    if (!lab->bench || lab->file->lock) {
        lab->lock = rig_lock_take(lab->file, error);
        if (!lab->lock) {
            return NULL;
        }
    }
    return flash_target(lab->file, error) ? g_steal_pointer(&lab) : NULL;
}

void lab_close(Lab *lab)
{
    if (lab) {
        g_autoptr(GError) error = NULL;
        if (lab_is_powering(lab) && !lab_power_off(lab, &error)) {
            fprintf(stderr, "epdhil: %s\n", error->message);
        }
        meter_close(lab->meter);
        link_close(lab->link);
        virtual_bench_stop(lab->bench);
        rig_lock_release(lab->lock);
        rig_file_free(lab->file);
        g_free(lab);
    }
}

const RigFile *lab_file(const Lab *lab)
{
    return lab->file;
}

void lab_limit_profile(const Lab *lab, Profile *profile)
{
    if (!isnan(lab->file->reset_max_s)) {
        g_autofree char *house = g_strconcat("rig ", lab->file->name, NULL);
        profile_set_house_limit(profile, "protocol.reset_pulse", NAN, lab->file->reset_max_s,
                                house);
    }
}

Link *lab_connect(Lab *lab, LinkClocks *clocks, GError **error)
{
    if (!lab->file->has_stub) {
        error_set(error, ERROR_INPUT,
                  "rig %s has no stub (target.stub = no), so only `epdhil watch` can use it",
                  lab->file->name);
        return NULL;
    }
    const LinkSettings *spi = &lab->file->spi;
    if (lab->link && link_failure(lab->link) == LINK_FAILURE_NONE &&
        link_configure(lab->link, spi, clocks, NULL) && link_speed_up(lab->link, NULL)) {
        return lab->link;
    }
    link_close(lab->link);
    lab->link = link_open(&lab->file->target, error);
    bool is_ready = lab->link && link_speed_up(lab->link, error) &&
                    link_configure(lab->link, spi, clocks, error);
    return is_ready ? lab->link : NULL;
}

static bool waveform_fits(const RigFile *file, const Profile *profile, GError **error)
{
    enum { WRITE_WAVEFORM = 0x32 };
    if (!file->partial_waveform || profile->has_partial_waveform) {
        return true;
    }
    const Controller *controller = controller_find(profile->controller);
    const Command *command = controller_command(controller, WRITE_WAVEFORM);
    if (!command) {
        return error_set(error, ERROR_INPUT,
                         "rig.partial_waveform is for the SSD controllers only");
    }
    return file->partial_waveform->len == command->least ||
           error_set(error, ERROR_INPUT,
                     "rig.partial_waveform holds %u bytes, but the %s's table has %u. Leave out "
                     "any voltages that follow it",
                     file->partial_waveform->len, controller->name, command->least);
}

Link *lab_select(Lab *lab, const Profile *profile, LinkClocks *clocks, GError **error)
{
    if (!controller_find(profile->controller)) {
        error_set(error, ERROR_INPUT,
                  "profile %s has an unknown controller, to which no command is known to be safe. "
                  "`epdhil watch` and "
                  "`epdhil check` judge your own firmware's bus timing on it",
                  profile->id);
        return NULL;
    }
    selection_suit_timing(lab->file, profile);
    bool is_selected = waveform_fits(lab->file, profile, error) &&
                       lab_connect(lab, clocks, error) && lab_open_meter(lab, profile, error) &&
                       lab_power_on(lab, profile, error) &&
                       selection_send(lab->link, profile, error);
    return is_selected ? lab->link : NULL;
}

int lab_crash_signal(const Lab *lab)
{
    return lab->bench ? virtual_bench_crash_signal(lab->bench) : 0;
}

bool lab_wait(Lab *lab, double seconds, GError **error)
{
    if (!lab->file->simulated) {
        return interrupt_sleep(seconds, error);
    }
    int64_t slice_ms = lab->file->simulated ? SIMULATED_SLICE_MS : WAIT_SLICE_MS;
    bool waited = lab_connect(lab, NULL, error) != NULL;
    for (int64_t left_ms = llround(1000 * seconds); waited && left_ms > 0; left_ms -= slice_ms) {
        waited = interrupt_check(error) &&
                 link_delay(lab->link, (uint32_t)MIN(left_ms, slice_ms), error);
    }
    return waited;
}
