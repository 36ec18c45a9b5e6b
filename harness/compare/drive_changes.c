#include "harness/compare/drive_changes.h"

#include <stdlib.h>
#include <string.h>

#include "harness/controllers/controller.h"

enum { MOST_TOLD = 3, MOST_BYTES = 16 };

/* A baseline does not name its controller, but a step's opcode and name together tell the command.
 */
static const Command *command_of(const char *controller_name, const char *step)
{
    char *name = NULL;
    uint8_t opcode = (uint8_t)strtoul(step, &name, 16);
    for (int i = 0; *name == ' ' && i < controller_count(); i++) {
        const Controller *controller = controller_get(i);
        const Command *command = controller_command(controller, opcode);
        bool may_be_it = !controller_name || g_str_equal(controller_name, controller->name);
        if (may_be_it && command && g_str_equal(command->name, name + 1)) {
            return command;
        }
    }
    return NULL;
}

static bool holds(GPtrArray *texts, const char *text)
{
    return g_ptr_array_find_with_equal_func(texts, text, g_str_equal, NULL);
}

/* Each once, for a longer recording only sends the same tables more often. */
static GPtrArray *values_of(const Wire *wire, const char *command)
{
    GPtrArray *values = g_ptr_array_new();
    for (guint i = 0; i < wire->steps->len; i++) {
        const WireStep *step = &g_array_index(wire->steps, WireStep, i);
        if (g_str_equal(step->command, command) && !holds(values, step->data)) {
            g_ptr_array_add(values, step->data);
        }
    }
    return values;
}

static bool has_all(GPtrArray *values, const GPtrArray *of)
{
    for (guint i = 0; i < of->len; i++) {
        if (!holds(values, of->pdata[i])) {
            return false;
        }
    }
    return true;
}

/* `command` is NULL where the bytes cannot be put in words. */
static void append_value(GString *text, const Command *command, const char *data)
{
    g_string_append(text, *data ? data : "no data");
    if (!command || !g_regex_match_simple("^[0-9A-F]{2}( [0-9A-F]{2})*$", data, 0, 0)) {
        return;
    }
    uint8_t bytes[MOST_BYTES];
    size_t count = MIN((strlen(data) + 1) / 3, MOST_BYTES);
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)strtoul(data + 3 * i, NULL, 16);
    }
    g_autoptr(GString) fields = g_string_new(NULL);
    command_describe(command, bytes, count, fields);
    if (fields->len > 0) {
        g_string_append_printf(text, " (%s)", fields->str);
    }
}

static void append_values(GString *text, const Command *command, const GPtrArray *values)
{
    g_string_append(text, values->len ? "" : "not sent");
    for (guint i = 0; i < MIN(values->len, MOST_TOLD); i++) {
        append_value(g_string_append(text, i ? " and " : ""), command, values->pdata[i]);
    }
    if (values->len > MOST_TOLD) {
        g_string_append_printf(text, " and %u more", values->len - MOST_TOLD);
    }
}

static void tell_of_command(const Result *before, const Result *after, const char *step,
                            GPtrArray *notes)
{
    const char *controller = result_fact(after, "controller");
    const Command *command = command_of(controller, step);
    if (!command || !(command->flags & (COMMAND_WAVEFORM | COMMAND_VOLTAGE))) {
        return;
    }
    g_autoptr(GPtrArray) was = values_of(&before->wire, step);
    g_autoptr(GPtrArray) now = values_of(&after->wire, step);
    if (has_all(was, now) && has_all(now, was)) {
        return;
    }
    GString *text = g_string_new(NULL);
    g_string_printf(text, "A %s changed: %s was ",
                    command->flags & COMMAND_WAVEFORM ? "waveform table" : "voltage register",
                    step);
    append_values(text, controller ? command : NULL, was);
    append_values(g_string_append(text, ", and is now "), controller ? command : NULL, now);
    g_ptr_array_add(notes, g_string_free(g_string_append_c(text, '.'), FALSE));
}

void drive_changes_tell(const Result *before, const Result *after, GPtrArray *notes)
{
    g_autoptr(GHashTable) told = g_hash_table_new(g_str_hash, g_str_equal);
    const Wire *const wires[] = {&after->wire, &before->wire};
    for (size_t side = 0; side < G_N_ELEMENTS(wires); side++) {
        for (guint i = 0; i < wires[side]->steps->len; i++) {
            char *step = g_array_index(wires[side]->steps, WireStep, i).command;
            if (g_hash_table_add(told, step)) {
                tell_of_command(before, after, step, notes);
            }
        }
    }
}
