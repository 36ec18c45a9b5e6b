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
        rig->is_asleep = false;
    }
}

bool rig_is_asleep(const Rig *rig)
{
    return rig->is_asleep;
}

void rig_power_off(Rig *rig)
{
    if (rig_is_running(rig) && !rig->is_asleep) {
        rig_note_call(rig, link_power(rig->link, false, &rig->fault));
    }
}

void rig_forget_ram(Rig *rig)
{
    picture_fill(rig->ram, 0, 0, rig->ram->width, rig->ram->height, COLOUR_UNKNOWN);
}

void rig_sleep(Rig *rig, enum rpc_sleep mode)
{
    if (rig_is_running(rig) && !rig->is_asleep && !rig_can(rig, RPC_LACKS_SLEEP)) {
        rig_note_call(rig, link_sleep(rig->link, mode, &rig->fault));
        rig->is_asleep = true;
        rig_forget_ram(rig);
        rig_end_own_settings(rig);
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
        double awaited_s = rig_await_idle(rig, meter);
        rig->busy_s =
            rig_can(rig, RPC_REFRESH_BLOCKS) && kind != RPC_REFRESH_REPEAT ? NAN : awaited_s;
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

static void refresh(Rig *rig, const char *name, enum rpc_refresh kind, bool is_metered)
{
    const GByteArray *table = rig->file->partial_waveform;
    bool takes_table = kind == RPC_REFRESH_PARTIAL && takes_rigs_waveform(rig);
    if (takes_table && rig_is_running(rig)) {
        rig_note_call(rig,
                      link_upload_waveform(rig->link, 0, table->data, table->len, &rig->fault));
    }
    rig->proving_meter = rig->meter_unproven && kind == RPC_REFRESH_FULL && !is_metered;
    if (is_metered || rig->proving_meter) {
        rig_meter_refresh(rig, name, kind);
    } else {
        rig_run_refresh(rig, name, kind, NULL);
    }
    rig->proving_meter = false;
    if (takes_table) {
        /* Back to the panel's own waveform. */
        rig_wake(rig);
    }
}

static void refresh_and_photograph(Rig *rig, const char *name, enum rpc_refresh kind,
                                   bool is_metered)
{
    refresh(rig, name, kind, is_metered);
    rig_photograph(rig, name);
}

void rig_refresh(Rig *rig, const char *name, enum rpc_refresh kind)
{
    refresh_and_photograph(rig, name, kind, false);
}

void rig_refresh_metered(Rig *rig, const char *name)
{
    refresh_and_photograph(rig, name, RPC_REFRESH_FULL, true);
}

bool rig_has_shown(const Rig *rig)
{
    return rig->glass->pixels[0] != COLOUR_UNKNOWN;
}

static Picture *glass_or_white(const Rig *rig)
{
    const Picture *glass = rig->glass;
    return rig_has_shown(rig) ? picture_copy(glass)
                              : picture_new(glass->width, glass->height, COLOUR_WHITE);
}

static void upload_showing(Rig *rig, const RigShowing *showing)
{
    const Picture *glass = rig->glass;
    const struct rpc_window *window = &showing->window;
    bool is_whole =
        !showing->is_partial || (window->width == glass->width && window->height == glass->height);
    /* Some controllers refresh a window from all of their RAM. */
    if (!is_whole &&
        memcmp(rig->ram->pixels, glass->pixels, (size_t)glass->width * glass->height) != 0) {
        rig_upload(rig, glass, NULL);
    }
    g_autoptr(Picture) next = glass_or_white(rig);
    picture_paste(next, window->x, window->y, showing->picture);
    rig_upload(rig, next, is_whole ? NULL : window);
}

RigRefresh rig_show(Rig *rig, const RigShowing *showing)
{
    if (rig->is_asleep) {
        rig_wake(rig);
    }
    upload_showing(rig, showing);
    guint from = rig->mark.number;
    guint window = rig->windows->len;
    refresh(rig, showing->name, showing->is_partial ? RPC_REFRESH_PARTIAL : RPC_REFRESH_FULL,
            showing->is_metered);
    RigRefresh values = rig_values_of_refresh(rig, showing, from, window);
    rig_photograph(rig, showing->name);
    return values;
}

void rig_prove_meter(Rig *rig)
{
    if (!rig->meter_unproven) {
        return;
    }
    g_autoptr(Picture) same = glass_or_white(rig);
    rig_step(rig, "Prove the meter");
    /* Deep sleep ends any settings of the procedure's own, under which the booster might not run.
     */
    rig_sleep(rig, RPC_SLEEP_NORMAL);
    rig_wake(rig);
    rig_upload(rig, same, NULL);
    rig_refresh(rig, rig_has_shown(rig) ? "the last picture again" : "white", RPC_REFRESH_FULL);
}
