/* What a failed call tells the user. */
#include "harness/link/link_private.h"

static const char *const actions[] = {
    [RPC_HELLO] = "greet the target",
    [RPC_CONFIGURE] = "set the SPI timing",
    [RPC_SELECT] = "select the panel",
    [RPC_IDENTIFY] = "identify the panel",
    [RPC_RESET] = "reset the panel",
    [RPC_INIT] = "set the panel up",
    [RPC_BEGIN_PLANE] = "start a plane",
    [RPC_DATA] = "send data",
    [RPC_FILL] = "fill a plane",
    [RPC_REFRESH] = "start a refresh",
    [RPC_WAIT_IDLE] = "wait for the panel",
    [RPC_POWER] = "switch the booster",
    [RPC_SLEEP] = "put the panel to sleep",
    [RPC_READ] = "read a register",
    [RPC_READ_RAM] = "read the panel's RAM",
    [RPC_SET_OPTION] = "set an option",
    [RPC_BEGIN_WAVEFORM] = "start a waveform table",
    [RPC_COMMAND] = "send a command",
    [RPC_DELAY] = "wait",
    [RPC_MARK] = "toggle MARK",
    [RPC_TALLY] = "read the word count",
    [RPC_PARK] = "park the panel",
    [RPC_PLANE_TIMING] = "set the SPI timing of planes",
    [RPC_PULSE] = "pulse a line",
    [RPC_GROUND] = "ground its lines",
    [RPC_PACKED_DATA] = "send data",
    [RPC_SET_BAUD] = "change the baud rate",
    [RPC_BOOT_LOADER] = "enter the boot loader",
    [RPC_SET_EDGES] = "set each time of a frame apart",
    [RPC_ARM_BURST] = "sample its own pins",
    [RPC_READ_BURST] = "send its samples",
    [RPC_DESCRIBE] = "describe the panel",
    [RPC_QUERY] = "read from the panel",
    [RPC_TOUCH_RESET] = "reset the touch chip",
    [RPC_TOUCH_READ] = "read the touch chip",
};

const char *link_action(enum rpc_call call)
{
    return actions[call];
}

#define REFLASH "Flash the firmware of this release"

static const struct {
    enum rpc_status status;
    LinkFailure failure;
    const char *text;
} statuses[] = {
    {RPC_ERROR_ARGUMENT, LINK_FAILURE_REFUSED,
     "a value is out of range for this board or panel. Check the settings"},
    {RPC_ERROR_UNSUPPORTED, LINK_FAILURE_REFUSED,
     "this panel, driver or wiring does not support it"},
    {RPC_ERROR_FORBIDDEN, LINK_FAILURE_REFUSED,
     "the target's guard refused a command that could harm the panel, and did not send it"},
    {RPC_ERROR_NO_PANEL, LINK_FAILURE_REFUSED, "no panel has been selected"},
    {RPC_ERROR_UNIDENTIFIED, LINK_FAILURE_REFUSED, "the panel has not been identified"},
    {RPC_ERROR_NOT_READY, LINK_FAILURE_REFUSED, "the panel has not been set up since its reset"},
    {RPC_ERROR_ASLEEP, LINK_FAILURE_REFUSED,
     "the panel is in deep sleep, where the target also puts it when the host falls silent"},
    {RPC_ERROR_BUSY, LINK_FAILURE_BUSY_STUCK,
     "BUSY is active when the panel should be idle. Check the BUSY wire"},
    {RPC_ERROR_TIMEOUT, LINK_FAILURE_BUSY_STUCK,
     "BUSY was still active at the deadline. Check the BUSY wire and the panel's supply"},
    {RPC_ERROR_NO_ANSWER, LINK_FAILURE_BUSY_SILENT,
     "BUSY did not go active. Check the BUSY wire, the ribbon cable and the panel's supply"},
    {RPC_ERROR_OVERFLOW, LINK_FAILURE_REFUSED, "there are more bytes than it has room for"},
    {RPC_ERROR_INCOMPLETE, LINK_FAILURE_REFUSED, "a plane or a waveform still lacks bytes"},
    {RPC_ERROR_BUSY_LEVEL, LINK_FAILURE_IDENTITY,
     "BUSY does not rest at this controller's idle level. Check --panel, the BUSY and RESET wires "
     "and the panel's supply"},
    {RPC_ERROR_SILENT, LINK_FAILURE_IDENTITY,
     "no panel answers. Check the ribbon cable, the panel's supply, the number of wires, and that "
     "the board can read SDA back"},
    {RPC_ERROR_WRONG_ID, LINK_FAILURE_IDENTITY,
     "its ID is that of another controller. Check --panel"},
    {RPC_ERROR_WRONG_RAM, LINK_FAILURE_IDENTITY,
     "its RAM does not read back as this controller's would. Check --panel, or lower the clocks"},
    {RPC_ERROR_DRIVER_HUNG, LINK_FAILURE_REFUSED,
     "the driver under test did not return, though the panel was not at work. Check the level of "
     "BUSY that it waits for, and that it does not wait after deep sleep"},
    {RPC_ERROR_ADAPTER, LINK_FAILURE_REFUSED,
     "the driver under test moves SCL itself, or its adapter lacks a function or a frame buffer "
     "of the panel's size (docs/own-driver.md)"},
    {RPC_ERROR_NO_SESSION, LINK_FAILURE_TARGET_RESET,
     "the target has restarted. Check its supply and its reset line"},
    {RPC_ERROR_UNKNOWN_CALL, LINK_FAILURE_REFUSED, "the firmware lacks this call. " REFLASH},
    {RPC_ERROR_MALFORMED, LINK_FAILURE_REFUSED,
     "the firmware and this program disagree on the call's fields. " REFLASH},
    {RPC_ERROR_UNKNOWN_PANEL, LINK_FAILURE_REFUSED,
     "the firmware has no driver for it. Flash a build that has"},
};

static bool fail(Link *link, LinkFailure failure, enum rpc_call call, const char *reason,
                 GError **error)
{
    link->failure = failure;
    link->failed_call = call;
    bool names_panel = call == RPC_SELECT || call == RPC_DESCRIBE || call == RPC_IDENTIFY;
    return error_set(error, ERROR_RIG, "cannot %s%s%s on %s: %s", actions[call],
                     names_panel ? " " : "", names_panel ? link->panel_id : "", link->port, reason);
}

static const char *explain_silence(const Link *link, enum rpc_call call)
{
    if (call != RPC_HELLO) {
        return link_baud(link) == link->baud
                   ? "the target does not answer. Check its supply and cable"
                   : "the target does not answer. Check its supply and cable, or lower "
                     "target.max_baud";
    }
    if (link->echoed) {
        return "the port only echoes what it is sent. Check for a loopback, or a login shell on "
               "the board's port";
    }
    return link->heard ? "what the target sends is not the stub's protocol. Check the baud rate, "
                         "and flash the stub's firmware"
                       : "the target does not answer. Check the port's name, that TX and RX are "
                         "crossed, and that the stub's firmware is flashed";
}

bool link_fail(Link *link, LinkFailure failure, enum rpc_call call, GError **error)
{
    return fail(link, failure, call,
                failure == LINK_FAILURE_PORT_LOST
                    ? "the target's port was lost. Check its USB cable and supply"
                    : explain_silence(link, call),
                error);
}

bool link_fail_status(Link *link, enum rpc_call call, enum rpc_status status, GError **error)
{
    link->status = status;
    if (status == RPC_ERROR_FORBIDDEN && link->in.size > 0) {
        g_autofree char *refusal = g_strdup_printf(
            "the target's guard refused a command that could harm the panel (%02X), and did not "
            "send it",
            link->in.bytes[link->in.size - 1]);
        return fail(link, LINK_FAILURE_REFUSED, call, refusal, error);
    }
    if (status == RPC_ERROR_SILENT && !link->has_calls_to_28) {
        return fail(link, LINK_FAILURE_IDENTITY, call,
                    "no panel answers. This firmware is too old to read from any but the SSD "
                    "controllers. " REFLASH ", and check the ribbon cable and the panel's supply",
                    error);
    }
    if (status == RPC_ERROR_ASLEEP && call == RPC_REFRESH) {
        return fail(link, LINK_FAILURE_REFUSED, call,
                    "the panel is in deep sleep. If the driver under test ends each refresh so, "
                    "set sleeps_after_refresh in its adapter",
                    error);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(statuses); i++) {
        if (statuses[i].status == status) {
            return fail(link, statuses[i].failure, call, statuses[i].text, error);
        }
    }
    g_autofree char *reason =
        status == RPC_ERROR_VERSION
            ? g_strdup_printf("the firmware speaks protocol %u, and this program %u. " REFLASH,
                              link->target.version, RPC_VERSION)
            : g_strdup_printf("the firmware reports the unknown status %u. " REFLASH, status);
    return fail(link, LINK_FAILURE_REFUSED, call, reason, error);
}
