/* The self-tests of the SSD family: section 7 of each datasheet. */
#include <string.h>

#include "suites/selftest/selftest.h"

enum {
    SOFT_RESET = 0x12,
    DETECT_HIGH_VOLTAGE = 0x14,
    DETECT_SUPPLY = 0x15,
    READ_TEMPERATURE = 0x1B,
    ACTIVATE = 0x20,
    SEQUENCE = 0x22,
};

enum { STATUS_BUSY = 0x04, STATUS_SUPPLY_LOW = 0x10, STATUS_NOT_READY = 0x20 };

static const struct rpc_window WINDOW = {0, 0, 32, 2};
static const uint8_t PIXELS[8] = {0x3A, 0xC5, 0x69, 0x96, 0x17, 0xE8, 0x4D, 0xB2};

static bool read_status(const Selftest *test, uint8_t *status, GError **error)
{
    LinkBytes value = {0};
    bool is_read = link_read(test->link, RPC_REGISTER_STATUS, &value, error);
    *status = value.bytes[0];
    return is_read;
}

/* Both detections need the booster on. */
static bool detect(const Selftest *test, uint8_t opcode, uint8_t parameter, uint8_t *status,
                   GError **error)
{
    return link_power(test->link, true, error) &&
           selftest_send(test, opcode, &parameter, 1, error) && read_status(test, status, error) &&
           link_power(test->link, false, error);
}

static bool test_high_voltage(const Selftest *test, GError **error)
{
    enum { SEVEN_TRIES_80_MS_APART = 0x77 };
    uint8_t status = 0;
    if (!detect(test, DETECT_HIGH_VOLTAGE, SEVEN_TRIES_80_MS_APART, &status, error)) {
        return false;
    }
    selftest_judge(test, "high_voltage", !(status & STATUS_NOT_READY),
                   "the status, %02X, says not ready with the booster on", status);
    return true;
}

static bool detect_low_supply(const Selftest *test, bool *is_low, GError **error)
{
    enum { AT_2_6_V = 0x07 };
    uint8_t status = 0;
    bool is_read = detect(test, DETECT_SUPPLY, AT_2_6_V, &status, error);
    *is_low = status & STATUS_SUPPLY_LOW;
    return is_read;
}

/* The flag must be set if the BUSY line is active both before the read and after it. */
static bool test_status(const Selftest *test, GError **error)
{
    const uint8_t clock_and_booster_on = 0xC0;
    uint8_t at_rest = 0;
    uint8_t at_work = 0;
    bool was_idle = false;
    bool is_idle = false;
    bool is_read = read_status(test, &at_rest, error) &&
                   selftest_send(test, SEQUENCE, &clock_and_booster_on, 1, error) &&
                   link_command(test->link, ACTIVATE, NULL, 0, error) &&
                   link_wait_idle(test->link, 0, &was_idle, error) &&
                   read_status(test, &at_work, error) &&
                   link_wait_idle(test->link, 0, &is_idle, error) && selftest_wait(test, error) &&
                   link_power(test->link, false, error);
    if (!is_read) {
        return false;
    }
    if ((was_idle || is_idle) && !(at_rest & STATUS_BUSY) && !(at_work & STATUS_BUSY)) {
        selftest_leave_open(
            test, "status",
            "the booster was up before the status could be read: the serial link is too slow");
        return true;
    }
    selftest_judge(test, "status", !(at_rest & STATUS_BUSY) && (at_work & STATUS_BUSY),
                   "its busy flag should be clear and then set, but the status was %02X at rest "
                   "and %02X at work",
                   at_rest, at_work);
    return true;
}

static bool holds_pixels(const Selftest *test, bool *holds, GError **error)
{
    uint8_t found[sizeof PIXELS] = {0};
    bool is_read = link_read_ram(test->link, RPC_PLANE_IMAGE, &WINDOW, found, sizeof found, error);
    *holds = memcmp(found, PIXELS, sizeof found) == 0;
    return is_read;
}

static bool test_deafness(const Selftest *test, GError **error)
{
    enum { HALF = sizeof PIXELS / 2 };
    Link *link = test->link;
    bool holds = false;
    bool is_tried =
        link_begin_plane(link, RPC_PLANE_IMAGE, &WINDOW, error) &&
        link_fill(link, 0, sizeof PIXELS, error) &&
        link_begin_plane(link, RPC_PLANE_IMAGE, &WINDOW, error) &&
        link_data(link, PIXELS, HALF, error) && selftest_clock_unselected(test, error) &&
        link_data(link, PIXELS + HALF, HALF, error) && holds_pixels(test, &holds, error);
    if (is_tried) {
        selftest_judge(test, "deaf", holds,
                       "clock pulses with CS high spoiled the pixels that were being written");
    }
    return is_tried;
}

/* The temperature register is the one that can be both written and read. */
static bool test_soft_reset(const Selftest *test, GError **error)
{
    const uint8_t written = 0x55;
    uint8_t before = 0;
    uint8_t after = 0;
    bool holds = false;
    Link *link = test->link;
    bool is_tried =
        link_upload_plane(link, RPC_PLANE_IMAGE, &WINDOW, PIXELS, sizeof PIXELS, error) &&
        link_set_option(link, RPC_OPTION_TEMPERATURE, written, error) &&
        link_query(link, READ_TEMPERATURE, 0, &before, 1, error) &&
        selftest_send(test, SOFT_RESET, NULL, 0, error) &&
        link_query(link, READ_TEMPERATURE, 0, &after, 1, error) && link_init(link, error) &&
        holds_pixels(test, &holds, error);
    if (!is_tried) {
        return false;
    }
    if (before != written) {
        selftest_leave_open(
            test, "soft_reset",
            "the temperature register does not read back, so no reset of it can be seen");
        return true;
    }
    selftest_judge(test, "soft_reset", after != written,
                   "the temperature register kept %02X through the reset", written);
    /* The 13.3inch (K) manual says that it affects the RAM, and the SSD1677's sheet that it does
     * not. */
    if (test->controller->traits & TRAIT_SLEEP_KEEPS_RAM) {
        selftest_judge(test, "soft_reset", holds,
                       "the reset changed the RAM, which it should keep");
    }
    return true;
}

/* VCOM is left out, for it may be trimmed on each unit. */
static bool read_otp(const Selftest *test, GByteArray *otp, GError **error)
{
    enum { VCOM_BYTES = 2 };
    LinkBytes options = {0};
    LinkBytes user_id = {0};
    if (!link_read(test->link, RPC_REGISTER_OPTIONS, &options, error) ||
        !link_read(test->link, RPC_REGISTER_USER_ID, &user_id, error)) {
        return false;
    }
    g_byte_array_append(otp, options.bytes + VCOM_BYTES,
                        (guint)(MAX(options.count, VCOM_BYTES) - VCOM_BYTES));
    g_byte_array_append(otp, user_id.bytes, (guint)user_id.count);
    return true;
}

static bool test_otp(const Selftest *test, GError **error)
{
    g_autoptr(GByteArray) first = g_byte_array_new();
    g_autoptr(GByteArray) second = g_byte_array_new();
    if (!read_otp(test, first, error) || !read_otp(test, second, error)) {
        return false;
    }
    selftest_judge_otp(test, first->data, second->data, MIN(first->len, second->len));
    return true;
}

static bool excuse_the_rest(const Selftest *test, GError **error G_GNUC_UNUSED)
{
    selftest_excuse(test, "data_flag", SELFTEST_NOT_OFFERED);
    selftest_excuse(test, "glass", SELFTEST_NOT_OFFERED);
    selftest_excuse(test, "crc", SELFTEST_NOT_OFFERED);
    return true;
}

static SelftestPart *const parts[] = {
    test_high_voltage, test_status,     test_deafness, test_soft_reset,
    test_otp,          excuse_the_rest, NULL};

const SelftestFamily selftest_solomon = {parts, detect_low_supply, .threshold_v = 2.6};
