/* What only the limits and levels suites measure. Their figures follow from a profile's others. */
#include "harness/profile/builtin.h"

static const char TOO_SLOW[] = "Try a panel known to be good on this rig, since long leads fail in "
                               "the same way. `epdhil shmoo` shows where this one stops.";
static const char WEAK_INPUT[] = "Drive the lines from the panel's own supply voltage, and check "
                                 "the level shifter and the ground lead.";
static const char RINGING[] = "Shorten the leads, or put 33 to 100 ohms in series at the target. A "
                              "probe's long ground lead rings too.";
static const char WEAK_OUTPUT[] = "Check that nothing loads SDA by more than the datasheet's test "
                                  "current, then compare with a panel known to be good.";
static const char WRONG_RAIL[] =
    "Check that the probe is on this rail, and the booster's parts and the driver's voltage "
    "settings. Then compare with a panel known to be good.";

const Descriptor builtin_derived[] = {
    {"limit.write.clock", "Hz", "Works at the write clock", GROUP_LIMIT, .low_is_worse = true,
     .remedy = TOO_SLOW},
    {"limit.write.clock_high", "s", "Works at the write clock high", GROUP_LIMIT,
     .remedy = TOO_SLOW},
    {"limit.write.clock_low", "s", "Works at the write clock low", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.cs_setup", "s", "Works at the write CS setup", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.cs_hold", "s", "Works at the write CS hold", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.cs_hold_rise", "s", "Works at the write CS hold from rising edge", GROUP_LIMIT,
     .remedy = TOO_SLOW},
    {"limit.write.cs_high", "s", "Works at the write CS high", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.data_setup", "s", "Works at the data setup", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.data_hold", "s", "Works at the data hold", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.dc_setup", "s", "Works at the D/C setup", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.dc_hold", "s", "Works at the D/C hold", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.write.together", "", "Works at all write limits together", GROUP_LIMIT, USE_RULE,
     .remedy = TOO_SLOW},
    {"limit.read.clock", "Hz", "Works at the read clock", GROUP_LIMIT, .low_is_worse = true,
     .remedy = TOO_SLOW},
    {"limit.read.clock_high", "s", "Works at the read clock high", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.read.clock_low", "s", "Works at the read clock low", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.read.cs_setup", "s", "Works at the read CS setup", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.read.cs_hold", "s", "Works at the read CS hold", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.read.cs_hold_rise", "s", "Works at the read CS hold from rising edge", GROUP_LIMIT,
     .remedy = TOO_SLOW},
    {"limit.read.cs_high", "s", "Works at the read CS high", GROUP_LIMIT, .remedy = TOO_SLOW},
    {"limit.read.together", "", "Works at all read limits together", GROUP_LIMIT, USE_RULE,
     .remedy = TOO_SLOW},
    {"level.input_high", "V", "Input high level", GROUP_LEVEL, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = WEAK_INPUT},
    {"level.input_low", "V", "Input low level", GROUP_LEVEL, .blame = BLAME_DRIVER,
     .remedy = WEAK_INPUT},
    {"level.overshoot", "V", "Highest voltage on an input", GROUP_LEVEL, .blame = BLAME_DRIVER,
     .remedy = RINGING},
    {"level.undershoot", "V", "Lowest voltage on an input", GROUP_LEVEL, .blame = BLAME_DRIVER,
     .low_is_worse = true, .remedy = RINGING},
    {"level.edge_time", "s", "Slowest edge, between VIL and VIH", GROUP_LEVEL,
     .blame = BLAME_DRIVER, .remedy = WEAK_INPUT},
    {"level.output_high", "V", "Panel's output high level", GROUP_LEVEL, .low_is_worse = true,
     .remedy = WEAK_OUTPUT},
    {"level.output_low", "V", "Panel's output low level", GROUP_LEVEL, .remedy = WEAK_OUTPUT},
    {"level.supply_dip", "V", "Lowest supply as a refresh starts", GROUP_LEVEL,
     .blame = BLAME_DRIVER, .low_is_worse = true,
     .remedy = "Use a stiffer supply or a higher meter range, and check the capacitor on VCI."},
    {"glass.ghosting", "", "Ghosting by camera, ΔL*", GROUP_GLASS, USE_LIMIT, BLAME_PANEL,
     .severity = SEVERITY_INFO},
    {"glass.ghosting_control", "", "The same where no ghost can be, ΔL*", GROUP_GLASS, USE_LIMIT,
     BLAME_PANEL, .severity = SEVERITY_INFO},
    {"rail.vgh", "V", "Positive gate rail", GROUP_RAIL, .remedy = WRONG_RAIL},
    {"rail.vgl", "V", "Negative gate rail", GROUP_RAIL, .remedy = WRONG_RAIL},
    {"rail.vsh", "V", "Positive source rail", GROUP_RAIL, .remedy = WRONG_RAIL},
    {"rail.vsl", "V", "Negative source rail", GROUP_RAIL, .remedy = WRONG_RAIL},
    {"rail.vdd", "V", "Core rail", GROUP_RAIL, .remedy = WRONG_RAIL},
    {"rail.vcom", "V", "Common electrode", GROUP_RAIL, .remedy = WRONG_RAIL},
    {0},
};
