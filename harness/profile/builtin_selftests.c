/* What a controller can say of itself. docs/selftest.md says how each is asked. */
#include "harness/profile/builtin.h"

static const char COMPARE[] = "Reseat the flex cable, and compare with a panel known to be good.";
static const char DETECTOR[] =
    "Measure the supply at the panel's own pins, then compare with a panel known to be good.";

const Descriptor builtin_selftests[] = {
    {"selftest.high_voltage", "", "High voltage is ready", GROUP_SELFTEST, USE_RULE,
     .remedy = "Try a panel known to be good: the booster's inductor, transistor and diodes are on "
               "the rig's adapter."},
    {"selftest.supply_normal", "", "Supply detector accepts a good supply", GROUP_SELFTEST,
     USE_RULE, .remedy = DETECTOR},
    {"selftest.supply_low", "", "Supply detector finds a low supply", GROUP_SELFTEST, USE_RULE,
     .remedy = DETECTOR},
    {"selftest.sensor", "", "Temperature sensor gives a steady, possible reading", GROUP_SELFTEST,
     USE_RULE, .remedy = COMPARE},
    {"selftest.sensor_error", "degC", "Temperature sensor's error", GROUP_SELFTEST,
     .remedy = "Check rig.room_temperature against a thermometer beside the panel, and let the "
               "panel settle after it was handled."},
    {"selftest.status", "", "Status flags follow the state", GROUP_SELFTEST, USE_RULE,
     .remedy = COMPARE},
    {"selftest.data_flag", "", "Data flag rises with a whole frame", GROUP_SELFTEST, USE_RULE,
     .remedy = COMPARE},
    {"selftest.deaf", "", "Deaf while CS is high", GROUP_SELFTEST, USE_RULE,
     .remedy = "Check that CS reaches the panel and is not tied low there, then compare with a "
               "panel known to be good."},
    {"selftest.soft_reset", "", "Software reset restores the defaults", GROUP_SELFTEST, USE_RULE,
     .remedy = COMPARE},
    {"selftest.glass", "", "Controller's check of the glass", GROUP_SELFTEST, USE_RULE,
     .remedy = "Look for a crack along the edge. If panels known to be good fail too, this glass "
               "has no trace for the check."},
    {"selftest.crc", "", "CRC of the MTP", GROUP_SELFTEST, USE_RULE, .remedy = COMPARE},
    {"selftest.otp", "", "OTP is programmed, and reads alike twice", GROUP_SELFTEST, USE_RULE,
     .remedy = "Lower spi.read_clock, and compare with a panel known to be good."},
    {"temperature.sensor_error", "degC", "Error of the temperature sensor", GROUP_TEMPERATURE,
     .use = USE_RATING},
    {0},
};
