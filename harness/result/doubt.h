/* What can be wrong with the evidence behind a measurement, and what that leaves proven. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Of several, the first explains the verdict. result.json holds their codes, not their numbers. */
typedef enum {
    DOUBT_NOT_STORED,
    DOUBT_NOT_THIS_BUS,
    DOUBT_MISDRIVEN,
    DOUBT_NOT_CARRIED_OUT,
    DOUBT_REFRESH_UNSEEN,
    DOUBT_NOT_METERED,
    DOUBT_ALIASED,
    DOUBT_PULSES_LOST,
    DOUBT_EITHER_SIDE,
    DOUBT_NEAR_THE_EDGE,
    DOUBT_CUT,
    DOUBT_BUSY_DIP,
    DOUBT_BUSY_BEFORE,
    DOUBT_NOT_SHOWN,
    DOUBT_PHOTOGRAPH,
    DOUBT_BURST_DECIDES,
    DOUBT_CLIPPED,
    DOUBT_COARSE,
    DOUBT_BOOSTER_OFF,
    DOUBT_AT_GROUND,
    DOUBT_OTHER_FIGURE,
    DOUBT_STIMULUS_UNSEEN,
    DOUBT_WRONG_ANSWER,
    DOUBT_GUARD_BAND,
    DOUBT_NO_MARGIN,
    DOUBT_TRIED_NO_HARDER,
    DOUBT_OPEN_ROW,
    DOUBT_OTHER_ROWS_DECIDE,

    DOUBT_NEGATIVE,
    DOUBT_NO_PANEL,
    DOUBT_NOT_IN_SERIES,
    DOUBT_STILL_BYPASSED,
    DOUBT_OUT_OF_LINE,
    DOUBT_NOT_COVERED,
    DOUBT_TOO_MANY_SPANS,
    DOUBT_OVERLOAD,
    DOUBT_TOO_FEW,
    DOUBT_PARTLY_COVERED,
    DOUBT_GAP,
    DOUBT_FALLING,
    DOUBT_RISING,
    DOUBT_ENDS_HIGHER,
    DOUBT_PEAK_AT_EDGE,
    DOUBT_BURST_AT_EDGE,
    DOUBT_STATE_UNKNOWN,
    DOUBT_UNKNOWN_LOAD,
    DOUBT_BRIEF_REST,
    DOUBT_SLOW_METER,
    DOUBT_ROUNDED,
    DOUBT_BUSY_LOAD,

    DOUBT_AIM,

    DOUBT_UNBOUNDED,
    DOUBT_OFF_TEMPERATURE,
    DOUBT_COLD,
    DOUBT_PARTLY_STORED,
    DOUBT_SUMMARY_ONLY,
    DOUBT_COUNT,
} Doubt;

typedef uint64_t Doubts;
#define DOUBT_BIT(doubt) (UINT64_C(1) << (doubt))

typedef enum {
    EFFECT_VOID,        /* it proves nothing */
    EFFECT_NO_PASS,     /* it can fail */
    EFFECT_NO_FAIL,     /* it can pass */
    EFFECT_DEFERS,      /* it can fail; otherwise another measurement decides */
    EFFECT_LOWER_BOUND, /* the true value may be higher, so it can fail only a maximum */
    EFFECT_SET_ASIDE,   /* a lower bound that counts only if it reads above the maximum */
    EFFECT_WIDER,       /* the measurement's `least` or `most` allows for it */
    EFFECT_COUNTED,     /* it is most of the uncertainty */
    EFFECT_EITHER_SIDE, /* it fails only if the check's counterpart would fail in its place */
    EFFECT_OFF_SHEET,   /* only house limits can fail it; past the datasheet's it is undecided */
    EFFECT_EXCUSED,     /* likewise, but past the datasheet's it only warns */
} Effect;

typedef struct {
    const char *code;
    Effect effect;
    const char *reason, *remedy;
} DoubtKind;

const DoubtKind *doubt_kind(Doubt doubt);

/* Those of `doubts` that have this effect. */
Doubts doubts_with(Doubts doubts, Effect effect);

/* NULL for none. */
const DoubtKind *doubts_first(Doubts doubts);

/* A code of a later release gives DOUBT_NOT_STORED, which proves nothing. */
Doubt doubt_of_code(const char *code);
