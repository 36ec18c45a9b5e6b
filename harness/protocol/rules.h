/* The rules: which controllers have them, and what each needs of a capture. */
#pragma once

#include "harness/controllers/controller.h"
#include "harness/result/result.h"

typedef enum {
    RULE_WHOLE_WORDS,
    RULE_DC_STABLE,
    RULE_BUSY_RESPECTED,
    RULE_BUSY_ANSWERS,
    RULE_WAKE_BY_RESET,
    RULE_RESET_PULSE,
    RULE_POWER_UP_WAIT,
    RULE_RESET_WAIT,
    RULE_PARAMETERS,
    RULE_WINDOW,
    RULE_PLANE_SIZE,
    RULE_POWERED_REFRESH,
    RULE_POWER_OFF_BEFORE_SLEEP,
    RULE_OTP,
    RULE_KNOWN_COMMANDS,
    RULE_SURPLUS_DATA,
    RULE_LEFT_POWERED,
    RULE_CS_PER_WORD,
    RULE_OLD_PLANE,
    RULE_UPDATE_INTERVAL,
    RULE_PARTIAL_REFRESHES,
    RULE_CONTROLLER_FIT,
    RULE_GLASS_COVERED,
    RULE_RESET_IN_SLEEP,
    RULE_BUSY_IN_SLEEP,
    RULE_WAVEFORM_LOADED,
    RULE_DRIVE_VOLTAGES,
    RULE_SCAN_ORDER,
    RULE_UNPOWERED_LINES,
    RULE_PICTURE_MATCH,
    RULE_FULL_REFRESH,
    RULE_PARTIAL_REFRESH,
    RULE_POWER_ON,
    RULE_POWER_OFF,
    RULE_COUNT,
} RuleId;

typedef struct {
    const char *id;       /* of its descriptor */
    uint32_t lines;       /* LINE_BIT of those it needs; 3 wires carry D/C in the word */
    unsigned traits;      /* that a controller must have */
    const char *source;   /* NULL stands for the controller's command table */
    const char *occasion; /* "the capture shows no ..." */
} Rule;

const Rule *rule_get(RuleId id);

/* Whether a result for this controller lists the rule without being asked to. */
bool rule_applies(RuleId id, const Controller *controller);
