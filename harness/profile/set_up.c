#include "harness/profile/set_up.h"

#include "fixtures/stub/rpc.h"
#include "harness/base/text.h"

static void keep_first_breach(void *context, Topic topic G_GNUC_UNUSED,
                              uint64_t command G_GNUC_UNUSED, const char *breach,
                              bool is_minor G_GNUC_UNUSED)
{
    char **first = context;
    if (breach && !*first) {
        *first = g_strdup(breach);
    }
}

/* Tries the command on a model. Returns a sentence to free, or NULL if it only sets a register. */
static char *find_fault(const Profile *profile, uint8_t opcode, const GByteArray *parameters)
{
    const Controller *controller = controller_find(profile->controller);
    char *breach = NULL;
    g_autoptr(Model) model = model_new(controller, profile_geometry(profile));
    model_observe(model, (ModelObserver){keep_first_breach, (void *)&breach});
    bool starts_work = model_command(model, opcode) != WORK_NONE;
    for (guint i = 0; i < parameters->len; i++) {
        starts_work |= model_data(model, parameters->data[i]) != WORK_NONE;
    }
    model_finish(model, false);

    const Command *command = controller_command(controller, opcode);
    if (!command || (command->flags & COMMAND_OTP)) {
        return breach;
    }
    bool is_drivers =
        starts_work || command->most == 0 ||
        (command->flags & (COMMAND_LAYOUT | COMMAND_READ | COMMAND_PIXELS | COMMAND_SLEEP));
    if (!is_drivers) {
        return breach;
    }
    g_free(breach);
    return g_strdup_printf("the driver sends %02X (%s) itself where it is needed: leave it out",
                           opcode, command->name);
}

static bool read_command(Ini *ini, const char *key, Profile *profile, GError **error)
{
    const char *value = ini_text(ini, SET_UP_SECTION, key);
    g_autoptr(GByteArray) opcode = g_byte_array_new();
    g_autoptr(GByteArray) parameters = g_byte_array_new();
    g_autoptr(GError) cause = NULL;
    if (!text_append_hex(key, opcode, NULL) || opcode->len != 1) {
        return ini_refuse(ini, SET_UP_SECTION, key, error,
                          "write an opcode and its parameters in hex, as in 3C = 05");
    }
    if (!text_append_hex(value ? value : "", parameters, &cause)) {
        return ini_refuse(ini, SET_UP_SECTION, key, error, "%s", cause->message);
    }
    g_autofree char *fault = find_fault(profile, opcode->data[0], parameters);
    if (fault) {
        return ini_refuse(ini, SET_UP_SECTION, key, error, "%s", fault);
    }
    if (profile->set_up->len + 2 + parameters->len > RPC_MAX_SET_UP) {
        return ini_refuse(
            ini, SET_UP_SECTION, key, error,
            "the target holds %d bytes of set-up, and a command takes two more than its parameters",
            RPC_MAX_SET_UP);
    }
    const guint8 head[2] = {opcode->data[0], (guint8)parameters->len};
    g_byte_array_append(profile->set_up, head, sizeof head);
    g_byte_array_append(profile->set_up, parameters->data, parameters->len);
    return true;
}

bool set_up_read(Ini *ini, Profile *profile, GError **error)
{
    g_auto(GStrv) keys = ini_keys(ini, SET_UP_SECTION);
    if (*keys && !controller_find(profile->controller)) {
        return ini_refuse(ini, SET_UP_SECTION, NULL, error,
                          "nothing is sent to an unknown controller");
    }
    for (char **key = keys; *key; key++) {
        if (!read_command(ini, *key, profile, error)) {
            return false;
        }
    }
    return true;
}
