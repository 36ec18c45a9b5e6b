/* Presents `epd_own_driver` as a driver of libepd. */
#include "../src/core.h"
#include "../src/ssd.h"
#include "call.h"

static const struct epd_own_driver *const own = &epd_own_driver;

static struct epd_driver driver;
static enum epd_plane open_plane;
static bool booster_is_ours; /* a repeated refresh has switched it on */

/* The driver may reset the panel, or put it to sleep, in any call; the next is its affair too. */
static enum epd_error leave(struct epd *epd)
{
    enum epd_error error = epd_own_leave();
    epd->state.ready = !error;
    epd->state.working = !epd->state.asleep;
    return error;
}

/* The host's next call comes long after this one, so work that is still going on may end. */
static enum epd_error run(struct epd *epd, void (*operation)(void))
{
    epd_own_enter(epd);
    operation();
    enum epd_error error = leave(epd);
    return error || epd->state.asleep ? error : epd_await_quiet(epd);
}

static enum epd_error init(struct epd *epd)
{
    const struct epd_panel *panel = epd->panel;
    bool streams = own->begin_plane && own->write && own->refresh && !own->display_window;
    uint32_t needed = epd_window_bytes(epd, NULL) * (panel->colours == 3 ? 2 : 1);
    bool whole = own->display ? own->frame && own->frame_bytes >= needed : streams;
    booster_is_ours = false;
    return own->init && whole && needed > 0 ? run(epd, own->init) : EPD_ERROR_ADAPTER;
}

static uint8_t *plane_in_frame(const struct epd *epd, enum epd_plane plane)
{
    if (plane == EPD_PLANE_IMAGE) {
        return own->frame;
    }
    return epd->panel->colours == 3 ? own->frame + epd_window_bytes(epd, NULL) : NULL;
}

static enum epd_error begin_plane(struct epd *epd, enum epd_plane plane)
{
    open_plane = plane;
    if (own->display) {
        return EPD_OK;
    }
    epd_own_enter(epd);
    own->begin_plane(plane);
    return leave(epd);
}

static void store(struct epd *epd, const uint8_t *bytes, uint8_t step, uint32_t count,
                  uint8_t invert)
{
    const struct epd_window *window = &epd->state.window;
    uint8_t per_byte = epd_pixels_per_byte(epd->panel);
    uint32_t stride = epd->panel->width / per_byte;
    uint32_t columns = window->width / per_byte;
    uint8_t *corner = plane_in_frame(epd, open_plane) + window->y * stride + window->x / per_byte;
    uint32_t index = columns * window->height - epd->state.bytes_left;
    for (; count > 0; count--, index++, bytes += step) {
        corner[index / columns * stride + index % columns] = *bytes ^ invert;
    }
}

static enum epd_error write_pixels(struct epd *epd, const uint8_t *bytes, uint8_t step,
                                   uint32_t count)
{
    uint8_t invert = open_plane == EPD_PLANE_RED && own->zero_is_red ? 0xFF : 0x00;
    if (own->display) {
        store(epd, bytes, step, count, invert);
        return EPD_OK;
    }
    epd_own_enter(epd);
    for (; count > 0; count--, bytes += step) {
        own->write(*bytes ^ invert);
    }
    return leave(epd);
}

static enum epd_error repeat_uc_refresh(struct epd *epd)
{
    /* Or libepd would put its own set-up in the place of the driver's. */
    enum epd_error error = epd->state.setup_spent ? run(epd, own->init) : EPD_OK;
    epd->state.setup_spent = false;
    booster_is_ours = !epd->state.powered;
    return error ? error : driver.rescue->refresh(epd, EPD_REFRESH_FULL);
}

/* Only the last step of the refresh is ours: registers, waveform and RAM are the driver's. */
static enum epd_error repeat_refresh(struct epd *epd)
{
    if (epd->state.asleep) {
        return EPD_ERROR_ASLEEP;
    }
    if (!epd_is_ssd(epd->panel->controller)) {
        return repeat_uc_refresh(epd);
    }
    uint8_t stages = epd_own_display_sequence();
    enum epd_error error = EPD_OK;
    if (stages) {
        stages |= SSD_CLOCK_ON | SSD_ANALOG_ON;
        booster_is_ours = !(stages & SSD_ANALOG_OFF);
        epd->state.powered |= booster_is_ours;
        error = epd_send_byte(epd, SSD_SEQUENCE, stages);
    }
    return error ? error : epd_bus_command(&epd->bus, SSD_ACTIVATE, NULL, 0);
}

static enum epd_error refresh(struct epd *epd, enum epd_refresh kind)
{
    if (kind == EPD_REFRESH_REPEAT) {
        return repeat_refresh(epd);
    }
    struct epd_window window = epd->state.window;
    epd_own_enter(epd);
    if (!own->display) {
        own->refresh();
    } else if (kind == EPD_REFRESH_PARTIAL) {
        own->display_window(own->frame, plane_in_frame(epd, EPD_PLANE_RED), &window);
    } else {
        own->display(own->frame, plane_in_frame(epd, EPD_PLANE_RED));
    }
    return leave(epd);
}

static enum epd_error power(struct epd *epd, bool on)
{
    if (on) {
        return EPD_ERROR_UNSUPPORTED;
    }
    if (own->power_off) {
        return run(epd, own->power_off);
    }
    /* Otherwise the booster stays as the driver leaves it, for the rules to judge. */
    bool ours = booster_is_ours;
    booster_is_ours = false;
    return ours ? driver.rescue->power(epd, false) : EPD_OK;
}

static enum epd_error deep_sleep(struct epd *epd, enum epd_sleep mode)
{
    (void)mode;
    return own->sleep ? run(epd, own->sleep) : EPD_ERROR_UNSUPPORTED;
}

/* These two take the place of libepd's own. No other panel is offered, so that a run that was meant
 * for the outside driver cannot pass on one of ours. */
enum epd_error epd_panel_describe(struct epd_panel *panel, const char *controller)
{
    (void)panel;
    (void)controller;
    return EPD_ERROR_UNSUPPORTED;
}

const struct epd_panel *epd_panel_find(const char *id)
{
    static struct epd_panel panel;
    if (!id || !own->panel || !epd_same_text(id, own->panel)) {
        return NULL;
    }
    const struct epd_controller *controller = own->controller;
    const struct epd_panel *ours = epd_builtin_panel(id);
    if (controller) {
        panel.id = own->panel;
        panel.controller = controller;
        driver.rescue = controller->driver;
    } else if (ours) {
        panel = *ours;
        driver.rescue = ours->driver;
    } else {
        return NULL;
    }
    driver.init = init;
    driver.begin_plane = begin_plane;
    driver.write = write_pixels;
    driver.refresh = refresh;
    driver.power = power;
    driver.sleep = deep_sleep;

    panel.driver = &driver;
    panel.width = own->width ? own->width : panel.width;
    panel.height = own->height ? own->height : panel.height;
    panel.colours = own->colours ? own->colours : panel.colours;
    panel.width = epd_padded_width(&panel);
    panel.capabilities = EPD_OWN_DRIVER | (panel.colours == 3 ? EPD_CAN_RED_PLANE : 0) |
                         (own->display_window ? EPD_CAN_WINDOW | EPD_CAN_PARTIAL_REFRESH : 0) |
                         (own->returns_while_busy ? 0 : EPD_REFRESH_BLOCKS) |
                         (own->power_off ? 0 : EPD_LACKS_POWER_OFF) |
                         (own->sleep ? 0 : EPD_LACKS_SLEEP) |
                         (own->sleeps_after_refresh ? EPD_SLEEPS_AFTER_REFRESH : 0);
    return &panel;
}
