/* The verbs that change the panel's state or what it shows. */
#include <math.h>
#include <string.h>

#include "harness/rig/planes.h"
#include "harness/rig/rig_private.h"

/* The target's clock may run fast by this much. */
static const double INTERVAL_MARGIN = 1.02;
enum { BUSY_LAG_MS = 2 };

void rig_wake(Rig *rig)
{
    if (rig_is_running(rig)) {
        rig_note_call(rig, link_init(rig->link, &rig->fault));
    }
}

void rig_power_off(Rig *rig)
{
    if (rig_is_running(rig)) {
        rig_note_call(rig, link_power(rig->link, false, &rig->fault));
    }
}

void rig_sleep(Rig *rig, enum rpc_sleep mode)
{
    if (rig_is_running(rig) && !rig_can(rig, RPC_LACKS_SLEEP)) {
        rig_note_call(rig, link_sleep(rig->link, mode, &rig->fault));
    }
}

void rig_sleep_deepest(Rig *rig)
{
    rig_sleep(rig, rig_can(rig, RPC_CAN_DEEPEST_SLEEP) ? RPC_SLEEP_DEEPEST : RPC_SLEEP_NORMAL);
}

void rig_keep_update_interval(Rig *rig)
{
    const Figure *interval = profile_figure(rig_profile(rig), "protocol.update_interval");
    double due_s = interval && rig->file->keep_update_interval
                       ? rig->refreshed_s + INTERVAL_MARGIN * interval->min
                       : NAN;
    if (rig->mark.target_s < due_s) {
        rig_power_off(rig);
        rig_wait(rig, due_s - rig->mark.target_s);
    }
}

static void upload_plane(Rig *rig, const Picture *picture, enum rpc_plane plane,
                         const struct rpc_window *window)
{
    const struct rpc_window whole = {0, 0, (uint16_t)picture->width, (uint16_t)picture->height};
    g_autoptr(GBytes) bytes =
        planes_pack(picture, rig_profile(rig)->colours, plane, window ? window : &whole);
    if (rig_is_running(rig)) {
        rig_note_call(rig,
                      link_upload_plane(rig->link, plane, window, g_bytes_get_data(bytes, NULL),
                                        g_bytes_get_size(bytes), &rig->fault));
    }
}

static void copy_window(Picture *to, const Picture *from, const struct rpc_window *window)
{
    const struct rpc_window whole = {0, 0, (uint16_t)from->width, (uint16_t)from->height};
    window = window ? window : &whole;
    for (int y = window->y; y < window->y + window->height; y++) {
        size_t start = (size_t)y * from->width + window->x;
        memcpy(to->pixels + start, from->pixels + start, window->width);
    }
}

void rig_upload(Rig *rig, const Picture *picture, const struct rpc_window *window)
{
    rig_keep_update_interval(rig);
    if (rig_can(rig, RPC_CAN_PREVIOUS_PLANE)) {
        /* Whole, because the SSD1677 drives every pixel in which the planes differ. */
        upload_plane(rig, rig->glass, RPC_PLANE_PREVIOUS, NULL);
    }
    upload_plane(rig, picture, RPC_PLANE_IMAGE, window);
    if (rig_can(rig, RPC_CAN_RED_PLANE)) {
        upload_plane(rig, picture, RPC_PLANE_RED, window);
    }
    copy_window(rig->ram, picture, window);
}

/* A call that blocks must return with the panel idle, which the capture will show. */
static bool mark_return(Rig *rig, enum rpc_refresh kind)
{
    if (!rig_can(rig, RPC_REFRESH_BLOCKS) || kind == RPC_REFRESH_REPEAT) {
        return true;
    }
    /* BUSY takes a moment to follow the command. */
    if (!link_delay(rig->link, BUSY_LAG_MS, &rig->fault) || !rig_mark(rig, INTERVAL_TRAFFIC)) {
        return false;
    }
    g_array_append_val(rig->returns, rig->mark.number);
    return true;
}

void rig_run_refresh(Rig *rig, const char *name, enum rpc_refresh kind, Meter *meter)
{
    if (!rig_is_running(rig)) {
        return;
    }
    live_expect_picture(rig->live, name, rig->ram);
    bool started = link_refresh(rig->link, kind, &rig->fault);
    /* Related controllers share the command for a full refresh, but not that for a window. */
    if (!started && link_failure(rig->link) == LINK_FAILURE_BUSY_SILENT &&
        kind == RPC_REFRESH_PARTIAL && !rig->identity_shown) {
        g_clear_error(&rig->fault);
        error_set(&rig->fault, ERROR_RIG,
                  "the panel ignores the refresh of a window, as one with a related controller "
                  "would, and it has shown no ID. Check that it is a %s",
                  rig_profile(rig)->name);
    } else if (rig_note_call(rig, started) && mark_return(rig, kind)) {
        rig_await_idle(rig, meter);
    }
    rig->refreshed_s = rig->mark.target_s;
    rig->last_pause = rig->mark.number;
    copy_window(rig->glass, rig->ram, NULL);
    rig_power_off(rig);
}

static bool takes_rigs_waveform(const Rig *rig)
{
    return !rig_profile(rig)->has_partial_waveform && rig->file->partial_waveform &&
           rig_can(rig, RPC_CAN_WAVEFORM);
}

void rig_settle_partial_refresh(Rig *rig)
{
    rig->lacks_partial_waveform = !rig_profile(rig)->has_partial_waveform &&
                                  !takes_rigs_waveform(rig) && !rig_can(rig, RPC_OWN_DRIVER);
    if (rig->lacks_partial_waveform) {
        rig->capabilities &= ~RPC_CAN_PARTIAL_REFRESH;
    }
}

static void refresh_with_rigs_waveform(Rig *rig, const char *name)
{
    const GByteArray *table = rig->file->partial_waveform;
    if (rig_is_running(rig)) {
        rig_note_call(rig,
                      link_upload_waveform(rig->link, 0, table->data, table->len, &rig->fault));
    }
    rig_run_refresh(rig, name, RPC_REFRESH_PARTIAL, NULL);
    /* Back to the panel's own waveform. */
    rig_wake(rig);
}

void rig_refresh(Rig *rig, const char *name, enum rpc_refresh kind)
{
    if (rig->meter_unproven && kind == RPC_REFRESH_FULL) {
        rig->proving_meter = true;
        rig_refresh_metered(rig, name);
        rig->proving_meter = false;
    } else if (kind == RPC_REFRESH_PARTIAL && takes_rigs_waveform(rig)) {
        refresh_with_rigs_waveform(rig, name);
    } else {
        rig_run_refresh(rig, name, kind, NULL);
    }
}
