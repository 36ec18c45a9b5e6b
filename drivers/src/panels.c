#include "epd/driver.h"

#define SSD_CAN                                                                                    \
    (EPD_CAN_WINDOW | EPD_CAN_WAVEFORM | EPD_CAN_READ_RAM | EPD_CAN_SET(EPD_OPTION_BORDER) |       \
     EPD_CAN_SET(EPD_OPTION_TEMPERATURE) | EPD_CAN_READ(EPD_REGISTER_STATUS) |                     \
     EPD_CAN_READ(EPD_REGISTER_OPTIONS) | EPD_CAN_READ(EPD_REGISTER_USER_ID) |                     \
     EPD_CAN_READ(EPD_REGISTER_TEMPERATURE))

#define UC_CAN                                                                                     \
    (EPD_CAN_WINDOW | EPD_CAN_PARTIAL_REFRESH | EPD_CAN_WAVEFORM |                                 \
     EPD_CAN_READ(EPD_REGISTER_STATUS) | EPD_CAN_READ(EPD_REGISTER_TEMPERATURE) |                  \
     EPD_CAN_READ(EPD_REGISTER_DATA_FLAG))

#define SUPPLY_READS (EPD_CAN_READ(EPD_REGISTER_LOW_POWER) | EPD_CAN_READ(EPD_REGISTER_VCOM))

static const struct epd_panel panels[] = {
    {"ws-2in66b", &epd_ssd1680, &epd_ssd1680_driver,
     SSD_CAN | EPD_CAN_RED_PLANE | EPD_CAN_DEEPEST_SLEEP | EPD_CAN_SET(EPD_OPTION_ENTRY_MODE), 152,
     296, 3},
    {"ws-13in3k", &epd_ssd1677, &epd_ssd1677_driver,
     SSD_CAN | EPD_CAN_PREVIOUS_PLANE | EPD_CAN_PARTIAL_REFRESH, 960, 680, 2},
    {"e0266a146", &epd_jd79661, &epd_jd79661_driver,
     UC_CAN | SUPPLY_READS | EPD_CAN_AUTO_REFRESH | EPD_CAN_READ(EPD_REGISTER_REVISION), 152, 296,
     4},
    {"gdew027w3", &epd_il91874, &epd_il91874_driver, UC_CAN | EPD_CAN_PREVIOUS_PLANE, 176, 264, 2},
    {"ws-2in13b", &epd_uc8151, &epd_uc8151_driver, UC_CAN | SUPPLY_READS | EPD_CAN_RED_PLANE, 104,
     212, 3},
};

const struct epd_panel *epd_panel_at(size_t index)
{
    return index < sizeof panels / sizeof panels[0] ? &panels[index] : NULL;
}
