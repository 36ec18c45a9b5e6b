/* The verbs that read from the panel. */
#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/controllers/controller.h"
#include "harness/profile/conditions.h"
#include "harness/result/judge.h"
#include "harness/rig/rig_private.h"

#define IDENTITY "panel.identity"
#define RAM_READBACK "panel.ram_readback"

/* The last four bytes of the display options (SSD1680 and SSD1677, command 2Dh). */
enum { WAVEFORM_VERSION_BYTES = 4 };

/* The analyser's thread walks the result's checks, so these are found without changing the list. */
void rig_add_panel_checks(Rig *rig)
{
    Figure identity = figure_of(IDENTITY);
    result_add_check(rig->result, &identity);
    Figure readback = figure_of(RAM_READBACK);
    check_set_note(result_add_check(rig->result, &readback), "this suite does not read the RAM");
}

static Measurement answer_to_target(Breach breach)
{
    Measurement answer = measurement_of_occasion(breach, NAN);
    answer.instrument = INSTRUMENT_TARGET;
    return answer;
}

static void add_hex_fact(Rig *rig, const char *key, const char *label, const uint8_t *bytes,
                         size_t count)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "%s%02X", i ? " " : "", bytes[i]);
    }
    result_add_fact(rig->result, key, label, "%s", text->str);
}

/* Nothing may be written past the RAM to tell them apart. */
static void name_lookalikes(const Profile *profile, Check *check)
{
    const Controller *named = controller_find(profile->controller);
    g_autoptr(GString) names = g_string_new(NULL);
    for (int index = 0; index < controller_count(); index++) {
        const Controller *other = controller_get(index);
        if (other != named && (other->traits & named->traits & TRAIT_SHARED_ID) &&
            other->sources >= profile->width && other->gates >= profile->height) {
            g_string_append_printf(names, "%s%s", names->len ? " or " : "", other->name);
        }
    }
    if (names->len > 0) {
        check_set_note(check, "an %s has the same ID and enough RAM, and would answer alike",
                       names->str);
    }
}

void rig_identify(Rig *rig)
{
    rig_step(rig, "Reset and identify");
    LinkIdentity identity;
    /* A panel that is silent from the start cannot be told from a loose cable: a rig fault. */
    if (!rig_is_running(rig) || !link_identify(rig->link, &identity, &rig->fault)) {
        return;
    }
    rig->capabilities = identity.capabilities;
    rig_settle_partial_refresh(rig);
    Check *check = result_check(rig->result, IDENTITY);
    if (!identity.confirmed) {
        check_set_note(check, "BUSY behaves as this controller's does, but no ID could be read");
        return;
    }
    add_hex_fact(rig, "panel_id", "Panel ID", identity.id.bytes, identity.id.count);
    if (controller_find(rig_profile(rig)->controller)->traits & TRAIT_NO_ID) {
        check_set_note(
            check,
            "the status fits, but this controller has no ID, and a relative would answer alike");
        return;
    }
    rig->identity_shown = true;
    judge_add(rig->result, check, answer_to_target(BREACH_NONE));
    name_lookalikes(rig_profile(rig), check);
}

static void record_register(Rig *rig, enum rpc_register reg, const LinkBytes *value)
{
    static const struct {
        const char *key, *label;
    } names[] = {
        [RPC_REGISTER_STATUS] = {"status", "Status register"},
        [RPC_REGISTER_OPTIONS] = {"otp_options", "Display options in OTP"},
        [RPC_REGISTER_USER_ID] = {"user_id", "User ID"},
        [RPC_REGISTER_REVISION] = {"chip_revision", "Chip revision"},
        [RPC_REGISTER_TEMPERATURE] = {"temperature", "Panel's temperature sensor"},
        [RPC_REGISTER_LOW_POWER] = {"low_power", "Low-power flag"},
        [RPC_REGISTER_VCOM] = {"vcom", "VCOM register"},
    };
    if (reg == RPC_REGISTER_TEMPERATURE) {
        rig->sensor_c = link_celsius(value);
        rig->result->temperature_c = rig->sensor_c;
        result_add_fact(rig->result, names[reg].key, names[reg].label, "%s",
                        quantity_format(rig->sensor_c, "degC").text);
    } else if (reg == RPC_REGISTER_LOW_POWER) {
        result_add_fact(rig->result, names[reg].key, names[reg].label, "the supply is %s",
                        value->bytes[0] & 1 ? "normal" : "low");
    } else {
        add_hex_fact(rig, names[reg].key, names[reg].label, value->bytes, value->count);
    }
    if (reg == RPC_REGISTER_OPTIONS && value->count >= WAVEFORM_VERSION_BYTES) {
        add_hex_fact(rig, "waveform_version", "Waveform version",
                     value->bytes + value->count - WAVEFORM_VERSION_BYTES, WAVEFORM_VERSION_BYTES);
    }
}

void rig_read_registers(Rig *rig)
{
    for (enum rpc_register reg = 0; reg <= RPC_REGISTER_VCOM && rig_is_running(rig); reg++) {
        LinkBytes value;
        if (rig_can(rig, RPC_CAN_READ(reg)) &&
            rig_note_call(rig, link_read(rig->link, reg, &value, &rig->fault))) {
            record_register(rig, reg, &value);
            rig_promise_group(rig, GROUP_READ);
        }
    }
    rig_power_off(rig);
    if (rig_is_running(rig)) {
        conditions_allow_temperature(rig_profile(rig), rig->sensor_c, &rig->fault);
    }
}

void rig_check_ram(Rig *rig)
{
    Check *check = result_check(rig->result, RAM_READBACK);
    if (!rig_can(rig, RPC_CAN_READ_RAM)) {
        check_set_note(check, "this panel, driver or wiring cannot read the RAM back");
        return;
    }
    enum { ROW_BYTES = 4, ROWS = 16 };
    const struct rpc_window window = {8, 4, 8 * ROW_BYTES, ROWS};
    uint8_t written[ROW_BYTES * ROWS];
    uint8_t found[sizeof written];
    for (size_t i = 0; i < sizeof written; i++) {
        /* No two alike, and every bit both ways. */
        written[i] = (uint8_t)(0xA5 + 77 * i);
    }
    rig_promise(rig, RAM_READBACK);
    if (!rig_is_running(rig) ||
        !rig_note_call(rig, link_upload_plane(rig->link, RPC_PLANE_IMAGE, &window, written,
                                              sizeof written, &rig->fault)) ||
        !rig_note_call(rig, link_read_ram(rig->link, RPC_PLANE_IMAGE, &window, found, sizeof found,
                                          &rig->fault))) {
        return;
    }
    for (size_t i = 0; i < sizeof written; i++) {
        Breach breach = found[i] == written[i] ? BREACH_NONE : BREACH_FULL;
        check_add_measurement(check, answer_to_target(breach));
    }
    judge_check(rig->result, check);
    if (check->violations) {
        check_set_note(check, "%u of %zu bytes read back wrong", (unsigned)check->violations,
                       sizeof written);
    }
}
