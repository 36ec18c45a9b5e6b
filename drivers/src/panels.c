/* The panels that have a row. epd_panel_describe() makes one for any other. */
#include "ssd.h"
#include "uc.h"

static const struct epd_panel panels[] = {
    {"ws-2in66b", &epd_ssd1680, &epd_ssd1680_driver,
     SSD_CAN | EPD_CAN_RED_PLANE | EPD_CAN_DEEPEST_SLEEP | EPD_CAN_SET(EPD_OPTION_ENTRY_MODE), 152,
     296, .colours = 3},
    {"ws-13in3k", &epd_ssd1677, &epd_ssd1677_driver,
     SSD_CAN | EPD_CAN_PREVIOUS_PLANE | EPD_CAN_PARTIAL_REFRESH, 960, 680, .colours = 2},
    {"e0266a146", &epd_jd79661, &epd_jd79661_driver, JD79661_CAN, 152, 296, .colours = 4},
    {"gdew027w3", &epd_il91874, &epd_il91874_driver, UC_CAN | EPD_CAN_PREVIOUS_PLANE, 176, 264,
     .colours = 2},
    {"ws-2in13b", &epd_uc8151, &epd_uc8151_driver, UC_CAN | UC_SUPPLY_READS | EPD_CAN_RED_PLANE,
     104, 212, .colours = 3},
};

const struct epd_panel *epd_panel_at(size_t index)
{
    return index < sizeof panels / sizeof panels[0] ? &panels[index] : NULL;
}
