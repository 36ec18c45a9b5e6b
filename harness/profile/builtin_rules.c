/* What is kept or broken, with no figure. */
#include "harness/profile/builtin.h"

const Descriptor builtin_rules[] = {
    {"protocol.whole_words", "", "Whole words", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "Raise CS only when the SPI peripheral has shifted out the last bit. If every frame "
               "is broken, check --wires and the probes."},
    {"protocol.dc_stable", "", "D/C stable in a word", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy =
         "Wait until the SPI peripheral is idle, not only its buffer empty, before moving D/C."},
    {"protocol.busy_respected", "", "BUSY respected", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "Wait 1 ms, then until BUSY is idle, before the next command or reset. Check the "
               "polarity that the driver expects, and treat a timeout as an error."},
    {"protocol.busy_answers", "", "BUSY answers", GROUP_PROTOCOL, USE_RULE, BLAME_PANEL,
     SEVERITY_FAIL,
     .remedy = "Check the BUSY probe, the flat cable and the supply, and that the panel was reset "
               "and powered on. If those are right, the panel is faulty."},
    {"protocol.wake_by_reset", "", "Woken by a reset", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "After deep sleep, pulse reset, wait until it is high again, and send the set-up "
               "before anything else."},
    {"protocol.parameters", "", "Parameters complete", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy =
         "Send every parameter of the command, with D/C high and the check code that it asks for."},
    {"protocol.window", "", "Windows inside the RAM", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy =
         "Keep the window and the counter inside the RAM and in the order of the count direction. "
         "Look for a lost high address bit, and for pixels given where bytes are meant."},
    {"protocol.plane_size", "", "Planes fill their window", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "Send the window's bytes a row times its rows. Round a row up to whole bytes."},
    {"protocol.powered_refresh", "", "Booster on for a refresh", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_FAIL,
     .remedy = "Power on and wait for BUSY before a refresh: command 04, or on the SSD family the "
               "analog-on bit of command 22."},
    {"protocol.power_off_before_sleep", "", "Power off before sleep", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_FAIL,
     .remedy = "Send power off (02) and wait for BUSY before deep sleep (07)."},
    {"protocol.otp", "", "No OTP programming", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "Stop running this firmware on panels. Check that its driver is for this "
               "controller: the same opcode is harmless on others."},
    {"protocol.known_commands", "", "Known commands", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_WARN,
     .remedy = "Check that the driver is for this controller, and that no data byte is sent with "
               "D/C low."},
    {"protocol.surplus_data", "", "No surplus data", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_WARN,
     .remedy = "Drop the extra bytes. One of them may be a command that was sent with D/C high."},
    {"protocol.left_powered", "", "Booster off after a refresh", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Power off after each refresh. High voltage left on the glass can damage it."},
    {"protocol.cs_per_word", "", "CS raised after each word", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Raise CS after every byte. Bursts have given garbled pictures on this controller."},
    {"protocol.old_plane", "", "Previous picture up to date", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "After each refresh, write the picture to the previous-picture plane too."},
    {"protocol.controller_fit", "", "Traffic fits the controller", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy =
         "Check --panel, and which controller this batch has: one product name can cover several."},
    {"protocol.glass_covered", "", "Picture covers the glass", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Check the resolution, the number of gates and the RAM offset, and write every "
               "plane after the RAM was lost. On the SSD1680, start at byte 0 with "
               "command 21 set to 00 80, or at byte 1 without."},
    {"protocol.reset_in_sleep", "", "Reset high in deep sleep", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Keep reset high until the panel is needed, with a pull-up if the host lets go of "
               "the pin. A reset ends deep sleep, and the panel then draws far more."},
    {"protocol.busy_in_sleep", "", "BUSY active in deep sleep", GROUP_PROTOCOL, USE_RULE,
     BLAME_PANEL, SEVERITY_WARN,
     .remedy = "If the product cuts the supply at once, record that line as VDD. Otherwise the "
               "panel may not have gone to sleep: measure its current."},
    {"protocol.waveform_loaded", "", "Waveform loaded", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_FAIL,
     .remedy = "Write the waveform tables after each reset, or take the waveform from OTP: by the "
               "panel setting (00), or on the SSD family by the load bit of command 22."},
    {"protocol.drive_voltages", "", "Drive voltages as stated", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Leave the voltage registers at their defaults, or use the values that the panel's "
               "maker gives. Higher voltages can damage the glass."},
    {"protocol.scan_order", "", "Gates scanned in order", GROUP_PROTOCOL, USE_RULE, BLAME_DRIVER,
     SEVERITY_WARN,
     .remedy = "Clear bits 1 and 2 of the third byte of command 01. Bit 1 is for a glass whose "
               "profile says gates_interleaved."},
    {"protocol.unpowered_lines", "", "Lines low with the supply off", GROUP_PROTOCOL, USE_RULE,
     BLAME_DRIVER, SEVERITY_WARN,
     .remedy = "Drive every line low, or let go of it, before the supply is cut. A high line feeds "
               "the controller through its input diodes."},
    {"picture.match", "", "Picture as meant", GROUP_PICTURE, USE_RULE, BLAME_DRIVER, SEVERITY_FAIL,
     .remedy = "See the difference image. Check the window, count direction, RAM offset and data "
               "polarity."},
    {"panel.identity", "", "Controller answers as the one named", GROUP_PANEL, .use = USE_RULE},
    {"panel.ram_readback", "", "RAM reads back as written", GROUP_PANEL, USE_RULE,
     .remedy = "If a timing check fails too, mend that first. Otherwise reseat the flex cable, and "
               "compare with a panel known to be good."},
    {"glass.match", "", "The glass shows the picture", GROUP_GLASS, USE_RULE, BLAME_PANEL,
     SEVERITY_FAIL,
     .remedy = "Wipe the glass and look at it. If the bus carried the right picture, check the "
               "flat cable and the booster's parts; if those are right, the panel is faulty."},
    {"script.tests_something", "", "The script tests something", GROUP_OWN, USE_RULE, BLAME_RIG,
     .remedy = "Show a picture with rig.show, or give a rig.check a limit."},
    {"recording.plausible", "", "Recording is of this panel's bus", GROUP_RECORDING, USE_RULE,
     BLAME_RIG,
     .remedy = "Check each probe against --map, and that the recording is of this panel's bus."},
    {0},
};
