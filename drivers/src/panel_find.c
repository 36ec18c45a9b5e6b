/* A file of its own, because the adapter for an outside driver replaces it. */
#include "core.h"
#include "flash.h"

static const struct epd_controller *const controllers[] IN_FLASH = {
    &epd_ssd1680, &epd_ssd1677, &epd_jd79661, &epd_il91874,
    &epd_uc8151,  &epd_ssd1681, &epd_ssd1683, &epd_uc8179,
};

const struct epd_panel *epd_panel_find(const char *id)
{
    return epd_builtin_panel(id);
}

static const struct epd_controller *find_controller(const char *name)
{
    for (size_t i = 0; name && i < sizeof controllers / sizeof controllers[0]; i++) {
        const struct epd_controller *controller = FLASH_POINTER(&controllers[i]);
        if (epd_same_text(controller->name, name)) {
            return controller;
        }
    }
    return NULL;
}

static bool can_wire(const struct epd_controller *controller, const struct epd_glass *glass)
{
    bool is_ssd = epd_is_ssd(controller);
    uint8_t wirings = EPD_GLASS_REVERSED | (is_ssd ? EPD_GLASS_INTERLEAVED : 0);
    bool takes_offset = is_ssd || controller->start_opcode;
    return !(glass->wiring & ~wirings) && (takes_offset || glass->first_source == 0);
}

static bool can_drive(const struct epd_controller *controller, const struct epd_panel *panel)
{
    bool has_red_plane = controller->capabilities & EPD_CAN_RED_PLANE;
    bool colours_fit =
        has_red_plane ? panel->colours == 2 || panel->colours == 3 : panel->colours == 4;
    uint16_t first_source = panel->glass ? panel->glass->first_source : 0;
    return colours_fit && panel->width >= 8 && panel->height >= 8 &&
           first_source % epd_pixels_per_byte(panel) == 0 &&
           (uint32_t)first_source + panel->width <= controller->sources &&
           panel->height <= controller->gates &&
           (!panel->glass || can_wire(controller, panel->glass));
}

enum epd_error epd_panel_describe(struct epd_panel *panel, const char *controller)
{
    const struct epd_controller *found = find_controller(controller);
    if (!found) {
        return EPD_ERROR_UNSUPPORTED;
    }
    if (!can_drive(found, panel)) {
        return EPD_ERROR_ARGUMENT;
    }
    /* Red takes the plane that would hold the previous picture. */
    uint32_t lost =
        panel->colours == 3 ? EPD_CAN_PREVIOUS_PLANE | EPD_CAN_PARTIAL_REFRESH : EPD_CAN_RED_PLANE;
    panel->controller = found;
    panel->driver = found->driver;
    panel->capabilities = found->capabilities & ~lost;
    panel->width = epd_padded_width(panel);
    return EPD_OK;
}
