/* The verbs with which a procedure drives the panel its own way, and what guards the panel from
 * them. */
#include <math.h>

#include "harness/result/judge.h"
#include "harness/rig/rig_private.h"

static Work work_of(const Profile *profile, uint8_t opcode, const uint8_t *data, size_t count)
{
    g_autoptr(Model) model =
        model_new(controller_find(profile->controller), profile_geometry(profile));
    model_reset(model);
    Work work = model_command(model, opcode);
    for (size_t i = 0; i < count && work == WORK_NONE; i++) {
        work = model_data(model, data[i]);
    }
    return work;
}

/* Completes "command 20 (Master activation) ...". NULL if there is none. */
static const char *objection_to(const Command *command, Work work)
{
    if (command->flags & COMMAND_OTP) {
        return "programs the panel's OTP, which cannot be undone";
    }
    if (command->flags & (COMMAND_VOLTAGE | COMMAND_WAVEFORM)) {
        return "sets a drive voltage or a waveform, and a wrong one can harm the glass";
    }
    if (command->flags & COMMAND_READ) {
        return "is a read, which is for rig.read";
    }
    if (command->flags & COMMAND_PIXELS || work == WORK_FULL_REFRESH ||
        work == WORK_PARTIAL_REFRESH) {
        return "writes pixels or starts a refresh, which is for rig.show";
    }
    if (command->flags & COMMAND_SLEEP || (work != WORK_NONE && work != WORK_OTHER)) {
        return "resets the panel or switches its power, which is for rig.wake, rig.power_off and "
               "rig.sleep";
    }
    return NULL;
}

static bool check_command(const Rig *rig, uint8_t opcode, const uint8_t *data, size_t count,
                          GError **error)
{
    const Controller *controller = controller_find(rig_profile(rig)->controller);
    const Command *command = controller_command(controller, opcode);
    if (!command) {
        return error_set(error, ERROR_INPUT, "command %02X was not sent: the %s has none such",
                         opcode, controller->name);
    }
    const char *objection = objection_to(command, work_of(rig_profile(rig), opcode, data, count));
    if (objection) {
        return error_set(error, ERROR_INPUT, "command %02X (%s) was not sent: it %s", opcode,
                         command->name, objection);
    }
    if (count < command->least || count > MIN(command->most, RPC_MAX_REQUEST - 1)) {
        return error_set(error, ERROR_INPUT,
                         "command %02X (%s) was not sent: it takes %s %u parameter bytes, not %zu",
                         opcode, command->name, count < command->least ? "at least" : "at most",
                         count < command->least ? command->least
                                                : MIN(command->most, RPC_MAX_REQUEST - 1),
                         count);
    }
    return !rig->is_asleep ||
           error_set(error, ERROR_INPUT,
                     "command %02X (%s) was not sent: the panel is asleep until rig.wake", opcode,
                     command->name);
}

/* What the target refuses is the procedure's error, and all else the rig's fault. */
static bool note_refusable_call(Rig *rig, bool succeeded, GError **error)
{
    if (succeeded || link_failure(rig->link) != LINK_FAILURE_REFUSED) {
        rig_note_call(rig, succeeded);
        return true;
    }
    g_autoptr(GError) refusal = g_steal_pointer(&rig->fault);
    return error_set(error, ERROR_INPUT, "%s", refusal->message);
}

/* NULL unless the procedure's own settings are in force. */
static MarkedSpan *open_span(const Rig *rig)
{
    const GArray *spans = rig->own_settings;
    MarkedSpan *last = spans->len ? &g_array_index(spans, MarkedSpan, spans->len - 1) : NULL;
    return last && last->to == G_MAXUINT ? last : NULL;
}

bool rig_command(Rig *rig, uint8_t opcode, const uint8_t *data, size_t count, GError **error)
{
    if (!check_command(rig, opcode, data, count, error)) {
        return false;
    }
    if (!rig_is_running(rig) || !rig_mark(rig, INTERVAL_TRAFFIC)) {
        return true;
    }
    rig->commands++;
    if (!open_span(rig)) {
        MarkedSpan span = {rig->mark.number, G_MAXUINT};
        g_array_append_val(rig->own_settings, span);
    }
    if (!note_refusable_call(rig, link_command(rig->link, opcode, data, count, &rig->fault),
                             error)) {
        return false;
    }
    /* Such work may be to fill the RAM. */
    if (rig_is_running(rig) && work_of(rig_profile(rig), opcode, data, count) == WORK_OTHER) {
        rig_forget_ram(rig);
        rig_await_idle(rig, NULL);
    }
    return true;
}

void rig_end_own_settings(Rig *rig)
{
    if (open_span(rig) && rig_is_running(rig) && rig_mark(rig, INTERVAL_TRAFFIC)) {
        open_span(rig)->to = rig->mark.number;
    }
}

static bool had_own_settings(const Rig *rig, double at)
{
    for (guint i = 0; i < rig->own_settings->len; i++) {
        const MarkedSpan *span = &g_array_index(rig->own_settings, MarkedSpan, i);
        if (at >= live_mark_time(rig->live, span->from) &&
            !(at > live_mark_time(rig->live, span->to))) {
            return true;
        }
    }
    return false;
}

static void excuse(const Rig *rig, Check *check)
{
    for (guint i = 0; i < check->measurements->len; i++) {
        Measurement *measurement = &g_array_index(check->measurements, Measurement, i);
        if (had_own_settings(rig, measurement->from) &&
            judge_measurement(rig->result, check, measurement) == VERDICT_FAIL) {
            measurement->doubts |= DOUBT_BIT(DOUBT_MISDRIVEN);
        }
    }
    judge_check(rig->result, check);
}

void rig_excuse_own_settings(Rig *rig)
{
    for (guint i = 0; i < rig->result->checks->len && rig->own_settings->len > 0; i++) {
        Check *check = rig->result->checks->pdata[i];
        if (check->verdict == VERDICT_FAIL && check->figure.blame == BLAME_PANEL &&
            check->figure.group != GROUP_OWN) {
            excuse(rig, check);
        }
    }
}

bool rig_read_register(Rig *rig, enum rpc_register reg, LinkBytes *value)
{
    return rig_is_running(rig) && rig_note_call(rig, link_read(rig->link, reg, value, &rig->fault));
}

const LinkSettings *rig_bus(const Rig *rig)
{
    return &rig->bus;
}

/* The first limit of the datasheet's that this timing breaks, or NULL. `side` is "write" or "read".
 */
static const Figure *broken_limit(const Profile *profile, const char *side,
                                  const LinkFrameTiming *timing, uint32_t data_delay_ns)
{
    LinkEdges edges = link_edges_of(timing, data_delay_ns);
    const struct {
        const char *name;
        double value;
    } times[] = {
        {"clock", timing->clock_hz},
        {"clock_high", edges.high_ns / 1e9},
        {"clock_low", edges.low_ns / 1e9},
        {"cs_setup", edges.cs_setup_ns / 1e9},
        {"cs_hold", edges.cs_hold_ns / 1e9},
        {"cs_hold_rise", (edges.high_ns + edges.cs_hold_ns) / 1e9},
        {"cs_high", edges.cs_high_ns / 1e9},
        {"data_setup", (edges.high_ns + edges.low_ns - edges.data_hold_ns) / 1e9},
        {"data_hold", edges.data_hold_ns / 1e9},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        g_autofree char *id = g_strconcat(side, ".", times[i].name, NULL);
        const Figure *figure = profile_figure(profile, id);
        Figure sheet = figure ? figure_datasheet_part(figure) : (Figure){.min = NAN, .max = NAN};
        if (times[i].value < sheet.min || times[i].value > sheet.max) {
            return figure;
        }
    }
    return NULL;
}

bool rig_set_bus(Rig *rig, const LinkSettings *settings, GError **error)
{
    const Figure *by_reads = broken_limit(rig_profile(rig), "read", &settings->read, 0);
    const Figure *by_writes =
        broken_limit(rig_profile(rig), "write", &settings->write, settings->data_delay_ns);
    bool frames_pixels = settings->wires == 4 && !rig_can(rig, RPC_OWN_DRIVER);
    if (by_reads || (by_writes && !frames_pixels)) {
        return error_set(error, ERROR_INPUT,
                         "this timing breaks %s, and commands would have to be sent so: `epdhil "
                         "shmoo` tries it safely",
                         (by_reads ? by_reads : by_writes)->id);
    }
    if (!rig_is_running(rig)) {
        return true;
    }
    LinkSettings commands = *settings;
    commands.write = by_writes ? rig->file->spi.write : settings->write;
    bool is_set = link_configure(rig->link, &commands, NULL, &rig->fault) &&
                  (!by_writes || link_set_plane_timing(rig->link, &settings->write,
                                                       settings->data_delay_ns, NULL, &rig->fault));
    rig->bus = *settings;
    rig->has_overdriven |= by_writes != NULL;
    /* Bursts have the rig's timing, and so cannot stand for these frames. */
    g_array_set_size(rig->afterwards, 0);
    return note_refusable_call(rig, is_set, error);
}
