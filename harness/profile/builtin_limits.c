/* What is measured and judged by a figure. */
#include "harness/profile/builtin.h"

static const char FAST_CLOCK[] =
    "Lower the SPI clock. A divider often rounds it up from what the code asks for.";
static const char SHORT_PULSE[] = "Lower the SPI clock, or even out its duty cycle. If only a few "
                                  "pulses are short, look for ringing on SCL.";
static const char SHORT_CS_SETUP[] = "Wait longer between lowering CS and the first clock edge.";
static const char SHORT_CS_HOLD[] = "Wait longer before raising CS: until the last bit has left "
                                    "the shift register, not just the buffer.";
static const char SHORT_CS_HIGH[] = "Keep CS high for longer between two frames.";
static const char SLOW_REFRESH[] =
    "Refresh time follows the waveform and the temperature. Check the room's temperature, the "
    "sensor that the driver selects and any waveform that it uploads, then try another panel.";
static const char SLOW_BOOSTER[] =
    "Check the booster's parts and soft-start setting, and that the supply does not sag.";
static const char HIGH_AT_REST[] =
    "Check that the meter sees the panel's supply alone, that RST and CS are held high and no "
    "input floats. Then compare with a panel known to be good.";
static const char HIGH_IN_UPDATE[] =
    "Check the supply voltage, the temperature and the picture against the datasheet's conditions, "
    "then the booster's inductor and sense resistor.";

const Descriptor builtin_limits[] = {
    {"write.clock", "Hz", "Write clock", GROUP_WRITE, .blame = BLAME_DRIVER, .remedy = FAST_CLOCK},
    {"write.clock_high", "s", "Write clock high", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_PULSE},
    {"write.clock_low", "s", "Write clock low", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_PULSE},
    {"write.cs_setup", "s", "Write CS setup", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_CS_SETUP},
    {"write.cs_hold", "s", "Write CS hold", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_CS_HOLD},
    {"write.cs_hold_rise", "s", "Write CS hold from rising edge", GROUP_WRITE,
     .blame = BLAME_DRIVER, .low_is_worse = true, .remedy = SHORT_CS_HOLD},
    {"write.cs_high", "s", "CS high before a write", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_CS_HIGH},
    {"write.data_setup", "s", "Data setup", GROUP_WRITE, .blame = BLAME_DRIVER,
     .low_is_worse = true,
     .remedy = "Check that the master uses SPI mode 0 or 3, so that SDA moves on the falling edge; "
               "then lower the clock.",
     .counterpart = "write.data_hold"},
    {"write.data_hold", "s", "Data hold", GROUP_WRITE, .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = "A master that moves SDA on the falling edge holds it for only half a period. Lower "
               "the clock or delay the data, and check for SPI mode 0 or 3.",
     .counterpart = "write.data_setup", .lasts_half_a_period = true},
    {"write.dc_setup", "s", "D/C setup", GROUP_WRITE, .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = "Set D/C earlier, before lowering CS."},
    {"write.dc_hold", "s", "D/C hold", GROUP_WRITE, .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = "Wait until the last bit is out and CS is high before changing D/C."},
    {"read.clock", "Hz", "Read clock", GROUP_READ, .blame = BLAME_DRIVER, .remedy = FAST_CLOCK},
    {"read.clock_high", "s", "Read clock high", GROUP_READ, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_PULSE},
    {"read.clock_low", "s", "Read clock low", GROUP_READ, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_PULSE},
    {"read.cs_setup", "s", "Read CS setup", GROUP_READ, .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = SHORT_CS_SETUP},
    {"read.cs_hold", "s", "Read CS hold", GROUP_READ, .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = SHORT_CS_HOLD},
    {"read.cs_hold_rise", "s", "Read CS hold from rising edge", GROUP_READ, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_CS_HOLD},
    {"read.cs_high", "s", "CS high before a read", GROUP_READ, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = SHORT_CS_HIGH},
    {"read.output_setup", "s", "Panel output setup", GROUP_READ, .severity = SEVERITY_INFO,
     .low_is_worse = true},
    {"read.output_hold", "s", "Panel output hold", GROUP_READ, .severity = SEVERITY_INFO,
     .low_is_worse = true},
    {"read.output_access", "s", "Panel output access time", GROUP_READ, .severity = SEVERITY_INFO},
    {"refresh.full", "s", "Full refresh", GROUP_REFRESH, .remedy = SLOW_REFRESH},
    {"refresh.partial", "s", "Partial refresh", GROUP_REFRESH, .remedy = SLOW_REFRESH},
    {"refresh.power_on", "s", "Power on", GROUP_REFRESH, .remedy = SLOW_BOOSTER},
    {"refresh.power_off", "s", "Power off", GROUP_REFRESH, .remedy = SLOW_BOOSTER},
    {"power.update_mean", "A", "Mean update current", GROUP_POWER, .remedy = HIGH_IN_UPDATE},
    {"power.update_peak", "A", "Peak update current", GROUP_POWER, .remedy = HIGH_IN_UPDATE},
    {"power.update_charge", "C", "Charge of an update", GROUP_POWER, .remedy = HIGH_IN_UPDATE},
    {"power.update_power", "W", "Mean update power", GROUP_POWER, .remedy = HIGH_IN_UPDATE},
    {"power.standby", "A", "Standby current", GROUP_POWER, .remedy = HIGH_AT_REST},
    {"power.sleep", "A", "Sleep current, RAM kept", GROUP_POWER, .remedy = HIGH_AT_REST},
    {"power.deep_sleep", "A", "Deep-sleep current", GROUP_POWER, .remedy = HIGH_AT_REST},
    {"protocol.reset_pulse", "s", "Reset pulse", GROUP_PROTOCOL, .blame = BLAME_DRIVER,
     .remedy = "Hold reset low for 2 ms. That meets every known minimum, and suits boards whose "
               "reset line also cuts the supply."},
    {"protocol.power_up_wait", "s", "Wait after the supply comes on", GROUP_PROTOCOL,
     .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = "Let the supply settle before the reset pulse ends."},
    {"protocol.reset_wait", "s", "Wait after a reset", GROUP_PROTOCOL, .blame = BLAME_DRIVER,
     .low_is_worse = true,
     .remedy =
         "Wait 10 ms after reset rises, and then until BUSY is idle, before the first command."},
    {"protocol.update_interval", "s", "Time between updates", GROUP_PROTOCOL, .blame = BLAME_DRIVER,
     .severity = SEVERITY_WARN,
     .remedy = "In a product, leave the datasheet's time between updates."},
    {"protocol.partial_refreshes", "", "Partial refreshes between two full ones", GROUP_PROTOCOL,
     .blame = BLAME_DRIVER,
     .remedy = "Make a full refresh sooner. Each partial one leaves a little more of the old "
               "picture on the glass."},
    {0},
};
