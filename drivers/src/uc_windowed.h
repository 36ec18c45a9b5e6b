/* What the UC8151 and UC8179 share: a window, and a partial mode in which it applies. */
#pragma once

#include "uc.h"

#define UC_WINDOW_OPCODES 0x90, 0x91, 0x92

#define UC_WINDOWED_CONTROLLER                                                                     \
    .check_busy = epd_uc_check_busy, .observe = epd_uc_observe_window,                             \
    .needs_confirmation = EPD_CAN_WINDOW | EPD_CAN_PARTIAL_REFRESH, .waveform_tables = 5,          \
    .status_while_busy = true, .answers_at_cs = true,                                              \
    .capabilities = UC_CAN | UC_SUPPLY_READS | EPD_TWO_PLANES
#define UC_WINDOWED_DRIVER                                                                         \
    .begin_plane = epd_uc_begin_windowed_plane, .begin_waveform = epd_uc_begin_table,              \
    .refresh = epd_uc_refresh_window, .power = epd_uc_power,                                       \
    .sleep = epd_uc_leave_window_and_sleep, .read = epd_uc_read

/* epd_uc_check_id(), and that its status reports a small frame as received. */
enum epd_error epd_uc_check_frame(struct epd *epd, struct epd_identity *identity);

void epd_uc_observe_window(struct epd *epd, uint8_t opcode, const uint8_t *data, size_t count);
enum epd_error epd_uc_leave_window(struct epd *epd);
enum epd_error epd_uc_begin_windowed_plane(struct epd *epd, enum epd_plane plane);
enum epd_error epd_uc_refresh_window(struct epd *epd, enum epd_refresh kind);
enum epd_error epd_uc_leave_window_and_sleep(struct epd *epd, enum epd_sleep mode);
