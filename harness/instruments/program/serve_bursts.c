/* A logic analyser that fills its buffer once CS falls. */
#include "harness/instruments/program/logic.h"
#include "harness/instruments/program/roles.h"

enum {
    PER_CENT_BEFORE_TRIGGER = 2,
    CHANGES_IN_A_MESSAGE = MESSAGE_MAX_PAYLOAD_BYTES / sizeof(Change)
};

typedef struct {
    Parent *parent;
    LogicChannels channels;
    Scanner *scanner; /* made at the first packet, which tells the size of a sample */
} Shot;

static void send_changes(void *context, const Change *changes, size_t count)
{
    for (size_t done = 0; done < count; done += CHANGES_IN_A_MESSAGE) {
        parent_send(context, MESSAGE_CHANGES, 0, changes + done,
                    sizeof(Change) * MIN(count - done, (size_t)CHANGES_IN_A_MESSAGE));
    }
}

static void take_packet(const struct sr_dev_inst *instance G_GNUC_UNUSED,
                        const struct sr_datafeed_packet *packet, void *context)
{
    Shot *shot = context;
    if (packet->type != SR_DF_LOGIC) {
        return;
    }
    const struct sr_datafeed_logic *logic = packet->payload;
    if (!shot->scanner) {
        shot->scanner = logic_scanner(&shot->channels, logic->unitsize,
                                      (ChangeSink){send_changes, shot->parent});
    }
    if (shot->scanner) {
        scanner_push(shot->scanner, logic->data, logic->length);
    }
}

static bool set_buffer(Device *device, uint64_t samples, GError **error)
{
    if (device_can_set(device, SR_CONF_CONTINUOUS)) {
        device_set(device, SR_CONF_CONTINUOUS, g_variant_new_boolean(FALSE));
    }
    return (device_set(device, SR_CONF_LIMIT_SAMPLES, g_variant_new_uint64(samples)) &&
            device_set(device, SR_CONF_CAPTURE_RATIO,
                       g_variant_new_uint64(PER_CENT_BEFORE_TRIGGER))) ||
           device_fail(device, error, "Use one that can, such as ols",
                       "this driver cannot keep samples from before a trigger");
}

static bool take_shot(Device *device, struct sr_trigger *trigger, Shot *shot, GError **error)
{
    if (!device_start(device, trigger, take_packet, shot, error)) {
        return false;
    }
    parent_send(shot->parent, MESSAGE_DONE, 0, NULL, 0);
    while (sr_session_is_running(device->session) == TRUE && !parent_wants_stop(shot->parent)) {
        g_main_context_iteration(NULL, TRUE);
    }
    int64_t samples = shot->scanner ? scanner_samples(shot->scanner) : 0;
    g_clear_pointer(&shot->scanner, scanner_free);
    parent_send(shot->parent, MESSAGE_DONE, samples, NULL, 0);
    return true;
}

bool serve_bursts(Device *device, Parent *parent, const AnalyserSettings *settings,
                  const Order *order, GError **error)
{
    Shot shot = {.parent = parent};
    if (!logic_set_up(device, settings, &shot.channels, error) ||
        !set_buffer(device, (uint64_t)order->samples, error)) {
        return false;
    }
    /* By level, as not every analyser has an edge trigger. CS is high when it is armed. */
    struct sr_trigger *trigger = sr_trigger_new(NULL);
    sr_trigger_match_add(sr_trigger_stage_add(trigger), shot.channels.of[LINE_CS], SR_TRIGGER_ZERO,
                         0);
    /* Above this, drivers log each sample. */
    sr_log_loglevel_set(SR_LOG_INFO);
    device_announce(device, parent);
    bool is_sound = true;
    while (is_sound && parent_await_request(parent)) {
        is_sound = take_shot(device, trigger, &shot, error);
    }
    sr_trigger_free(trigger);
    return is_sound;
}
