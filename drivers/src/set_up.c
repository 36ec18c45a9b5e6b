#include "set_up.h"

enum { MOST_PARAMETERS = 8 };

enum epd_error epd_send_flash_script(struct epd *epd, const uint8_t *script, size_t size)
{
    enum epd_error error = EPD_OK;
    for (const uint8_t *end = script + size; !error && script < end;) {
        uint8_t opcode = FLASH_BYTE(script++);
        uint8_t count = FLASH_BYTE(script++);
        uint8_t parameters[MOST_PARAMETERS];
        for (uint8_t i = 0; i < count; i++) {
            parameters[i] = FLASH_BYTE(script++);
        }
        error = epd_bus_command(&epd->bus, opcode, parameters, count);
    }
    return error;
}

/* The driver did not choose these commands, so any of them may start work or change the state. */
enum epd_error epd_send_glass_set_up(struct epd *epd)
{
    const struct epd_glass *glass = epd->panel->glass;
    enum epd_error error = EPD_OK;
    for (size_t at = 0; !error && glass && at < glass->set_up_size;) {
        const uint8_t *command = glass->set_up + at;
        if (glass->set_up_size - at < 2 || glass->set_up_size - at - 2 < command[1]) {
            return EPD_ERROR_ARGUMENT;
        }
        at += 2U + command[1];
        error = epd_bus_command(&epd->bus, command[0], command + 2, command[1]);
        if (!error) {
            epd->panel->controller->observe(epd, command[0], command + 2, command[1]);
            error = epd->state.asleep ? EPD_ERROR_ASLEEP : epd_await_quiet(epd);
        }
    }
    return error;
}

bool epd_glass_is(const struct epd *epd, uint8_t wiring)
{
    return epd->panel->glass && (epd->panel->glass->wiring & wiring);
}

uint16_t epd_first_source(const struct epd *epd)
{
    return epd->panel->glass ? epd->panel->glass->first_source : 0;
}
