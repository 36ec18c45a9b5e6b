#include "harness/protocol/rules.h"

enum {
    CS = LINE_BIT(LINE_CS),
    DC = LINE_BIT(LINE_DC),
    RST = LINE_BIT(LINE_RST),
    BUSY = LINE_BIT(LINE_BUSY),
};

/* In place of the traits that a rule needs. */
enum { ALL = 0, ASKED_FOR = 1 << 30 };

static const char FIELD[] = "Faults reported from the field; see docs/rules.md";

static const Rule rules[RULE_COUNT] = {
    [RULE_WHOLE_WORDS] = {"protocol.whole_words", CS, ALL, NULL, "frame that ends"},
    [RULE_DC_STABLE] = {"protocol.dc_stable", DC, ALL, NULL, "word with a D/C line"},
    [RULE_BUSY_RESPECTED] = {"protocol.busy_respected", DC | BUSY, ALL, NULL,
                             "command at a time when the panel's state is known"},
    [RULE_BUSY_ANSWERS] = {"protocol.busy_answers", DC | BUSY, ALL, NULL, "whole refresh"},
    [RULE_WAKE_BY_RESET] = {"protocol.wake_by_reset", DC | RST, ALL, NULL, "deep sleep"},
    [RULE_RESET_PULSE] = {"protocol.reset_pulse", RST, ASKED_FOR, NULL,
                          "whole reset pulse with traffic after it"},
    [RULE_POWER_UP_WAIT] = {"protocol.power_up_wait", RST, ASKED_FOR, NULL,
                            "supply that comes on, with traffic after it"},
    [RULE_RESET_WAIT] = {"protocol.reset_wait", RST, ASKED_FOR, NULL,
                         "whole reset pulse with traffic after it"},
    [RULE_PARAMETERS] = {"protocol.parameters", DC, ALL, NULL, "whole command"},
    [RULE_WINDOW] = {"protocol.window", DC, ALL, NULL, "use of a known window"},
    [RULE_PLANE_SIZE] = {"protocol.plane_size", DC, ALL, NULL, "whole plane"},
    [RULE_POWERED_REFRESH] = {"protocol.powered_refresh", DC, ALL, NULL,
                              "refresh at which the booster's state is known"},
    [RULE_POWER_OFF_BEFORE_SLEEP] = {"protocol.power_off_before_sleep", DC, TRAIT_POWER_OFF_COMMAND,
                                     FIELD, "deep sleep at which the booster's state is known"},
    [RULE_OTP] = {"protocol.otp", DC, ALL, NULL, "command"},
    [RULE_KNOWN_COMMANDS] = {"protocol.known_commands", DC, ALL, NULL, "command"},
    [RULE_SURPLUS_DATA] = {"protocol.surplus_data", DC, ALL, NULL, "whole command"},
    [RULE_LEFT_POWERED] = {"protocol.left_powered", DC, ALL, FIELD,
                           "refresh with a power off, or 10 s, after it"},
    [RULE_CS_PER_WORD] = {"protocol.cs_per_word", CS, TRAIT_CS_PER_WORD, FIELD, "write frame"},
    [RULE_OLD_PLANE] = {"protocol.old_plane", DC, TRAIT_PARTIAL_REFRESH, FIELD,
                        "partial refresh of a known picture"},
    [RULE_UPDATE_INTERVAL] = {"protocol.update_interval", DC, ASKED_FOR, NULL, "second refresh"},
    [RULE_PARTIAL_REFRESHES] = {"protocol.partial_refreshes", DC, ASKED_FOR, NULL,
                                "partial refresh"},
    [RULE_CONTROLLER_FIT] = {"protocol.controller_fit", DC, ALL, NULL,
                             "run of three different commands"},
    [RULE_GLASS_COVERED] = {"protocol.glass_covered", DC, ALL, FIELD,
                            "refresh at which all of the glass is known"},
    [RULE_RESET_IN_SLEEP] = {"protocol.reset_in_sleep", DC | RST, ALL, FIELD, "deep sleep"},
    [RULE_BUSY_IN_SLEEP] = {"protocol.busy_in_sleep", DC | BUSY, TRAIT_BUSY_IN_SLEEP, NULL,
                            "deep sleep that BUSY had time to answer"},
    [RULE_WAVEFORM_LOADED] = {"protocol.waveform_loaded", DC, ALL, NULL,
                              "refresh whose waveform is known"},
    [RULE_DRIVE_VOLTAGES] = {"protocol.drive_voltages", DC, ALL, NULL,
                             "refresh whose voltage settings are known"},
    [RULE_SCAN_ORDER] = {"protocol.scan_order", DC, TRAIT_SCAN_ORDER, NULL,
                         "refresh whose gate setting is known"},
    [RULE_UNPOWERED_LINES] = {"protocol.unpowered_lines", 0, ALL,
                              "The absolute maximum ratings: no input above the supply",
                              "time with the supply off"},
    [RULE_PICTURE_MATCH] = {"picture.match", DC, ASKED_FOR, "The suite's own picture", "refresh"},
    [RULE_FULL_REFRESH] = {"refresh.full", DC | BUSY, ASKED_FOR, NULL, "whole full refresh"},
    [RULE_PARTIAL_REFRESH] = {"refresh.partial", DC | BUSY, ASKED_FOR, NULL,
                              "whole partial refresh"},
    [RULE_POWER_ON] = {"refresh.power_on", DC | BUSY, ASKED_FOR, NULL,
                       "power on with a BUSY span of its own"},
    [RULE_POWER_OFF] = {"refresh.power_off", DC | BUSY, ASKED_FOR, NULL,
                        "power off with a BUSY span of its own"},
};

const Rule *rule_get(RuleId id)
{
    return &rules[id];
}

bool rule_applies(RuleId id, const Controller *controller)
{
    return (controller->traits & rules[id].traits) == rules[id].traits;
}
