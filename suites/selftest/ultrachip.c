/* The self-tests of the controllers with UltraChip's command set. */
#include <string.h>

#include "suites/selftest/selftest.h"

enum {
    PANEL_SETTING = 0x00,
    GLASS_CHECK = 0x44,
    LOW_POWER = 0x51,
    STATUS = 0x71,
    CRC_STATUS = 0xE8,
    IGNORE_CRC = 0xE9
};

enum { STATUS_IDLE = 0x01, STATUS_POWER_OFF = 0x02, STATUS_POWER_ON = 0x04, STATUS_STATE = 0x07 };

static bool offers(const Selftest *test, uint8_t opcode)
{
    return controller_is_read(test->controller, opcode);
}

static bool read_with_booster_on(const Selftest *test, uint8_t opcode, uint8_t *bytes, size_t count,
                                 GError **error)
{
    return link_power(test->link, true, error) &&
           link_query(test->link, opcode, 0, bytes, count, error) && selftest_wait(test, error) &&
           link_power(test->link, false, error);
}

/* Only the JD79661's status has a second byte. Its sheet names the bit BT_OK, and says no more. */
static bool test_high_voltage(const Selftest *test, GError **error)
{
    enum { BOOSTER_OK = 0x02 };
    uint8_t status[2] = {0};
    if (controller_command(test->controller, STATUS)->most < sizeof status) {
        selftest_excuse(test, "high_voltage", SELFTEST_NOT_OFFERED);
        return true;
    }
    if (!read_with_booster_on(test, STATUS, status, sizeof status, error)) {
        return false;
    }
    selftest_judge(test, "high_voltage", status[1] & BOOSTER_OK,
                   "BT_OK is clear in the status, %02X %02X, with the booster on", status[0],
                   status[1]);
    return true;
}

static bool detect_low_supply(const Selftest *test, bool *is_low, GError **error)
{
    uint8_t flag = 0;
    bool is_read = read_with_booster_on(test, LOW_POWER, &flag, 1, error);
    *is_low = !(flag & 1);
    return is_read;
}

static bool test_status(const Selftest *test, GError **error)
{
    uint8_t on = 0;
    uint8_t off = 0;
    if (!read_with_booster_on(test, STATUS, &on, 1, error) ||
        !link_query(test->link, STATUS, 0, &off, 1, error)) {
        return false;
    }
    bool follows = (on & STATUS_STATE) == (STATUS_IDLE | STATUS_POWER_ON) &&
                   (off & STATUS_STATE) == (STATUS_IDLE | STATUS_POWER_OFF);
    selftest_judge(test, "status", follows,
                   "it should say power on and then power off, but was %02X and then %02X", on,
                   off);
    return true;
}

static bool read_data_flag(const Selftest *test, bool *is_set, GError **error)
{
    LinkBytes flag = {0};
    bool is_read = link_read(test->link, RPC_REGISTER_DATA_FLAG, &flag, error);
    *is_set = flag.bytes[0] == 1;
    return is_read && selftest_start_afresh(test, error);
}

/* Fills every plane in the controller's order, and reads the flag. */
static bool send_frame(const Selftest *test, bool is_disturbed, bool *is_set, GError **error)
{
    enum { WHITE = 0xFF };
    Link *link = test->link;
    int colours = test->profile->colours;
    size_t bytes = link_row_bytes(link) * (size_t)test->profile->height;
    if (colours < 4 && !(link_begin_plane(link, colours == 3 ? RPC_PLANE_IMAGE : RPC_PLANE_PREVIOUS,
                                          NULL, error) &&
                         link_fill(link, WHITE, bytes, error))) {
        return false;
    }
    return link_begin_plane(link, colours == 3 ? RPC_PLANE_RED : RPC_PLANE_IMAGE, NULL, error) &&
           link_fill(link, 0, bytes - 1, error) &&
           (!is_disturbed || selftest_clock_unselected(test, error)) &&
           link_fill(link, 0, 1, error) && selftest_wait(test, error) &&
           read_data_flag(test, is_set, error);
}

/* The flag is all that can show whether a word was lost. */
static bool test_data_flag_and_deafness(const Selftest *test, GError **error)
{
    bool at_first = false;
    bool after_frame = false;
    bool after_clocks = false;
    if (!read_data_flag(test, &at_first, error) || !send_frame(test, false, &after_frame, error) ||
        !send_frame(test, true, &after_clocks, error)) {
        return false;
    }
    bool works = !at_first && after_frame;
    selftest_judge(test, "data_flag", works, "it was %s",
                   at_first ? "set before any pixel was sent" : "clear after a whole frame");
    if (works) {
        selftest_judge(test, "deaf", after_clocks,
                       "clock pulses with CS high spoiled the frame that was being written");
    } else {
        selftest_leave_open(test, "deaf", "the data flag, which would show it, does not work");
    }
    return true;
}

/* No register can be read back, but the reset must switch the booster off. */
static bool test_soft_reset(const Selftest *test, GError **error)
{
    const uint8_t defaults_with_reset = 0x0E;
    uint8_t before = 0;
    uint8_t after = 0;
    Link *link = test->link;
    bool is_tried = link_power(link, true, error) &&
                    link_query(link, STATUS, 0, &before, 1, error) &&
                    selftest_send(test, PANEL_SETTING, &defaults_with_reset, 1, error) &&
                    link_query(link, STATUS, 0, &after, 1, error);
    if (!is_tried) {
        return false;
    }
    if (before & STATUS_POWER_ON) {
        selftest_judge(test, "soft_reset", !(after & STATUS_POWER_ON),
                       "the status, %02X, still says power on after it", after);
    } else {
        selftest_leave_open(test, "soft_reset",
                            "the status, which would show it, does not say power on");
    }
    return true;
}

static bool test_glass(const Selftest *test, GError **error)
{
    uint8_t flag = 0;
    if (!offers(test, GLASS_CHECK)) {
        selftest_excuse(test, "glass", SELFTEST_NOT_OFFERED);
        return true;
    }
    if (!read_with_booster_on(test, GLASS_CHECK, &flag, 1, error)) {
        return false;
    }
    selftest_judge(test, "glass", flag & 1, "the controller reports a broken glass");
    return true;
}

/* The sheet does not say what its flag means, so the two CRCs beside it are compared. */
static bool test_crc(const Selftest *test, GError **error)
{
    enum { FLAG, WORKED_OUT, STORED, BYTES };
    const uint8_t checked = 0x00;
    uint8_t crc[BYTES] = {0};
    if (!offers(test, CRC_STATUS)) {
        selftest_excuse(test, "crc", SELFTEST_NOT_OFFERED);
        return true;
    }
    if (!selftest_send(test, IGNORE_CRC, &checked, 1, error) ||
        !read_with_booster_on(test, CRC_STATUS, crc, sizeof crc, error)) {
        return false;
    }
    if (crc[STORED] == 0x00 || crc[STORED] == 0xFF) {
        selftest_excuse(test, "crc", "the maker has stored no CRC");
        return true;
    }
    selftest_judge(test, "crc", crc[WORKED_OUT] == crc[STORED],
                   "the controller works out %02X, and %02X is stored", crc[WORKED_OUT],
                   crc[STORED]);
    return true;
}

static bool test_otp(const Selftest *test, GError **error)
{
    const OtpRead *read = &test->controller->otp_read;
    size_t count = (size_t)read->bytes;
    g_autofree uint8_t *first = g_malloc(count);
    g_autofree uint8_t *second = g_malloc(count);
    if (!link_query(test->link, read->opcode, read->dummy_bytes, first, count, error) ||
        !link_query(test->link, read->opcode, read->dummy_bytes, second, count, error)) {
        return false;
    }
    selftest_judge_otp(test, first, second, count);
    bool is_blank = memcmp(first, first + 1, count - 1) == 0;
    selftest_judge(test, "otp", !is_blank, "all of its %zu bytes read %02X", count, first[0]);
    return true;
}

static SelftestPart *const parts[] = {test_high_voltage, test_status, test_data_flag_and_deafness,
                                      test_soft_reset,   test_glass,  test_crc,
                                      test_otp,          NULL};

const SelftestFamily selftest_ultrachip = {parts, detect_low_supply, .threshold_v = 2.5};
