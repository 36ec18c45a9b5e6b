/* From selecting a panel to leaving it asleep. */
#include "core.h"

/* RESET is high this long before a pulse: after power comes on, the SSD sheets ask for 10 ms. */
#define BEFORE_RESET_MS 10U
/* The JD79661 is reported to need 32 ms after one. */
#define AFTER_RESET_MS 50U

void epd_open(struct epd *epd, const struct epd_port *port)
{
    *epd = (struct epd){.panel = NULL};
    epd_bus_open(&epd->bus, port);
}

static void forget_identity(struct epd *epd)
{
    epd->identified = false;
    epd->bus.confirmed = false;
}

enum epd_error epd_configure(struct epd *epd, const struct epd_settings *settings)
{
    if (!epd_bus_accepts(&epd->bus, settings)) {
        return EPD_ERROR_ARGUMENT;
    }
    const struct epd_settings *now = &epd->bus.settings;
    if (settings->wires != now->wires || settings->readable != now->readable) {
        enum epd_error error = epd_park(epd, EPD_REFRESH_MS);
        if (error) {
            return error;
        }
        forget_identity(epd);
    }
    return epd_bus_configure(&epd->bus, settings);
}

enum epd_error epd_select(struct epd *epd, const struct epd_panel *panel)
{
    enum epd_error error = epd_park(epd, EPD_REFRESH_MS);
    if (error) {
        return error;
    }
    forget_identity(epd);
    epd->panel = panel;
    epd->state = (struct epd_state){.ready = false};
    epd->bus.guard = panel ? &panel->controller->guard : NULL;
    epd->bus.command = (struct epd_guard_state){0};
    epd->bus.cs_per_word = panel && panel->controller->cs_per_word;
    epd->bus.answers_at_cs = panel && panel->controller->answers_at_cs;
    return EPD_OK;
}

uint32_t epd_capabilities(const struct epd *epd)
{
    if (!epd->panel) {
        return 0;
    }
    uint32_t capabilities = epd->panel->capabilities;
    if (!epd->bus.settings.readable) {
        uint32_t registers = EPD_CAN_READ(EPD_REGISTER_COUNT) - EPD_CAN_READ(0);
        capabilities &=
            ~(registers | EPD_CAN_READ_RAM | epd->panel->controller->needs_confirmation);
    }
    return capabilities;
}

struct epd_window epd_whole_window(const struct epd_panel *panel)
{
    return (struct epd_window){0, 0, panel->width, panel->height};
}

bool epd_has_own_driver(const struct epd *epd)
{
    return epd->panel->capabilities & EPD_OWN_DRIVER;
}

enum epd_error epd_check(struct epd *epd, uint32_t capabilities, uint8_t even)
{
    if (!epd->panel) {
        return EPD_ERROR_NO_PANEL;
    }
    if (!epd->identified) {
        return EPD_ERROR_UNIDENTIFIED;
    }
    if (capabilities & ~epd_capabilities(epd)) {
        return EPD_ERROR_UNSUPPORTED;
    }
    /* BUSY means nothing in deep sleep: most controllers hold it active. */
    bool asleep = epd->state.asleep;
    if (asleep && !(even & EPD_EVEN_ASLEEP) && !epd_has_own_driver(epd)) {
        return EPD_ERROR_ASLEEP;
    }
    if (epd->state.bytes_left > 0) {
        return EPD_ERROR_INCOMPLETE;
    }
    if (!asleep && !(even & EPD_EVEN_BUSY) && epd_await_idle(epd, 0) != EPD_OK) {
        return EPD_ERROR_BUSY;
    }
    return epd->state.ready || (even & EPD_EVEN_UNREADY) ? EPD_OK : EPD_ERROR_NOT_READY;
}

static enum epd_error force_reset(struct epd *epd)
{
    epd_delay_ms(epd, BEFORE_RESET_MS);
    epd_bus_pulse_reset(&epd->bus);
    epd->state = (struct epd_state){.window = epd_whole_window(epd->panel)};
    epd_delay_ms(epd, AFTER_RESET_MS);
    return epd_await_idle(epd, EPD_STEP_MS);
}

enum epd_error epd_reset(struct epd *epd)
{
    if (!epd->panel) {
        return EPD_ERROR_NO_PANEL;
    }
    if (epd->state.working && epd->state.asleep) {
        /* An auto sequence that ends in deep sleep, where BUSY may never come back. */
        epd_await_idle(epd, EPD_REFRESH_MS);
    } else if (epd->state.working && epd_is_busy(epd)) {
        return EPD_ERROR_BUSY;
    }
    return force_reset(epd);
}

static enum epd_error probe_busy(struct epd *epd)
{
    enum epd_error error = epd->panel->controller->check_busy(epd);
    if (error) {
        /* The probe may have started a booster, and a stranger is never parked. */
        force_reset(epd);
    }
    return error == EPD_ERROR_NO_ANSWER ? EPD_ERROR_SILENT : error;
}

enum epd_error epd_identify(struct epd *epd, struct epd_identity *identity)
{
    *identity = (struct epd_identity){.confirmed = false};
    enum epd_error error = epd_reset(epd);
    if (error == EPD_ERROR_NO_PANEL || error == EPD_ERROR_BUSY) {
        return error;
    }
    forget_identity(epd);
    if (error) {
        return EPD_ERROR_BUSY_LEVEL;
    }
    bool readable = epd->bus.settings.readable;
    error = readable ? epd->panel->controller->check_id(epd, identity) : probe_busy(epd);
    if (!error && epd_has_own_driver(epd)) {
        /* It must not inherit what the probes have left in the registers. */
        error = force_reset(epd);
    }
    epd->identified = !error;
    epd->bus.confirmed = identity->confirmed = !error && readable;
    return error;
}

enum epd_error epd_init(struct epd *epd)
{
    enum epd_error error = epd_check(epd, 0, EPD_EVEN_UNREADY | EPD_EVEN_ASLEEP);
    if (!error && !epd->panel->driver->init) {
        error = EPD_ERROR_UNSUPPORTED;
    }
    if (!error && epd->state.asleep && !epd_has_own_driver(epd)) {
        error = epd_reset(epd);
    }
    if (error) {
        return error;
    }
    epd->state.window = epd_whole_window(epd->panel);
    epd->state.tables = 0;
    error = epd->panel->driver->init(epd);
    epd->state.ready = !error;
    return error;
}

static enum epd_error switch_power(struct epd *epd, const struct epd_driver *driver, bool on)
{
    return driver->power && epd->state.powered != on ? driver->power(epd, on) : EPD_OK;
}

enum epd_error epd_power_on(struct epd *epd)
{
    enum epd_error error = epd_check(epd, 0, 0);
    return error ? error : switch_power(epd, epd->panel->driver, true);
}

enum epd_error epd_power_off(struct epd *epd)
{
    enum epd_error error = epd_check(epd, 0, EPD_EVEN_UNREADY);
    return error ? error : switch_power(epd, epd->panel->driver, false);
}

static enum epd_error fall_asleep(struct epd *epd, const struct epd_driver *driver,
                                  enum epd_sleep mode)
{
    if (!driver->sleep) {
        return EPD_ERROR_UNSUPPORTED;
    }
    enum epd_error error = switch_power(epd, driver, false);
    if (!error) {
        error = driver->sleep(epd, mode);
    }
    if (!error) {
        epd->state = (struct epd_state){.asleep = true};
    }
    return error;
}

enum epd_error epd_sleep(struct epd *epd, enum epd_sleep mode)
{
    if (mode != EPD_SLEEP_NORMAL && mode != EPD_SLEEP_DEEPEST) {
        return EPD_ERROR_ARGUMENT;
    }
    enum epd_error error =
        epd_check(epd, mode == EPD_SLEEP_DEEPEST ? EPD_CAN_DEEPEST_SLEEP : 0, EPD_EVEN_UNREADY);
    if (error) {
        return error;
    }
    const struct epd_driver *driver = epd->panel->driver;
    return epd_has_own_driver(epd) ? driver->sleep(epd, mode) : fall_asleep(epd, driver, mode);
}

enum epd_error epd_park(struct epd *epd, uint32_t timeout_ms)
{
    if (!epd->identified || epd->state.asleep) {
        return EPD_OK;
    }
    const struct epd_driver *driver = epd->panel->driver;
    driver = driver->rescue ? driver->rescue : driver;
    if (epd_await_idle(epd, timeout_ms) == EPD_OK &&
        fall_asleep(epd, driver, EPD_SLEEP_NORMAL) == EPD_OK) {
        return EPD_OK;
    }
    /* A reset stops the booster whatever BUSY says, so the sleep command is safe after it. */
    enum epd_error reset_error = force_reset(epd);
    enum epd_error sleep_error = fall_asleep(epd, driver, EPD_SLEEP_NORMAL);
    return reset_error ? reset_error : sleep_error;
}
