#include "harness/result/doubt.h"

#include <glib.h>

static const char REST_LONGER[] = "Let the panel rest for longer (in a rig file, raise "
                                  "meter.settle), and check that the meter sees its supply alone.";
static const char REPEAT[] = "Repeat the run, or `epdhil check` its recording, with these limits.";
static const char EXACT_EDGES[] = "Flash the pico-pio image, which makes exact edges and measures "
                                  "them, or name a faster instrument in [burst].";
static const char FULL_TO_FULL[] =
    "Record from one full refresh to the next. In a script, end with a full one.";
static const char CHECK_MODE[] =
    "Check that the master uses SPI mode 0 or 3. If it does, record again with a faster analyser.";

static const DoubtKind kinds[DOUBT_COUNT] = {
    [DOUBT_NOT_STORED] = {"not_stored", EFFECT_VOID, "the stored result cannot decide this limit",
                          REPEAT},
    [DOUBT_NOT_THIS_BUS] = {"not_this_bus", EFFECT_VOID,
                            "the recording is not shown to be of this panel's bus",
                            "See recording.plausible, and check the probes and --map."},
    [DOUBT_MISDRIVEN] =
        {"misdriven", EFFECT_VOID,
         "it would fail, but the script had changed the controller's settings or broken a timing "
         "limit",
         "Run again without rig.command and rig.bus, to see whether the panel is at fault."},
    [DOUBT_NOT_CARRIED_OUT] =
        {"not_carried_out", EFFECT_VOID, "the refresh ended too soon to have been carried out",
         "Check that the panel's supply does not dip, and try another panel."},
    [DOUBT_REFRESH_UNSEEN] = {"refresh_unseen", EFFECT_VOID,
                              "the capture shows no BUSY span for this refresh",
                              "See protocol.busy_answers."},
    [DOUBT_NOT_METERED] = {"not_metered", EFFECT_VOID, "no meter read this current",
                           "Use a rig with a meter. One with meter.bypass reads no refresh."},
    [DOUBT_ALIASED] = {"aliased", EFFECT_VOID,
                       "the analyser may be too slow for this clock, so the words may be wrong",
                       "Capture again at a higher sample rate."},
    [DOUBT_PULSES_LOST] =
        {"pulses_lost", EFFECT_NO_PASS,
         "frames end mid-word, and at this sample rate that may be clock pulses lost to aliasing",
         "Record again with a faster analyser, or lower the SPI clock."},
    [DOUBT_EITHER_SIDE] = {"either_side", EFFECT_EITHER_SIDE,
                           "SDA moves so close to a rising clock edge that it may be on either "
                           "side: this is too short a setup or too short a hold",
                           CHECK_MODE},
    [DOUBT_NEAR_THE_EDGE] =
        {"near_the_edge", EFFECT_NO_PASS,
         "SDA moves so close to a rising clock edge that it may be on either side of it",
         CHECK_MODE},
    [DOUBT_CUT] = {"cut", EFFECT_LOWER_BOUND,
                   "BUSY was still active when the capture ended or the work was broken off",
                   "Record until BUSY has come back, and let the panel finish."},
    [DOUBT_BUSY_DIP] = {"busy_dip", EFFECT_NO_PASS,
                        "BUSY came back and went active again with no command between, so this is "
                        "taken as one span",
                        "Check the BUSY probe and its ground, and that the supply does not dip. "
                        "Then record again."},
    [DOUBT_BUSY_BEFORE] =
        {"busy_before", EFFECT_VOID,
         "BUSY was active before the command, so it does not show when this work began",
         "Check the BUSY probe, and wait for BUSY before each command."},
    [DOUBT_NOT_SHOWN] = {"not_shown", EFFECT_NO_PASS, "the capture does not show all of it",
                         "Record from the reset on, until the panel is idle."},
    [DOUBT_PHOTOGRAPH] =
        {"photograph", EFFECT_NO_PASS, "a photograph does not show the glass well enough",
         "Put the whole panel in view, sharp and free of glare, and take it again."},

    [DOUBT_BURST_DECIDES] =
        {"burst_decides", EFFECT_DEFERS,
         "the analyser is too slow to decide it, so a burst of like frames does",
         "Use a faster analyser to see every frame."},
    [DOUBT_CLIPPED] =
        {"clipped", EFFECT_VOID, "the oscilloscope's trace is clipped",
         "Check that the probe is on this signal, and that its switch agrees with scope.probe."},
    [DOUBT_COARSE] = {"coarse", EFFECT_NO_PASS,
                      "the oscilloscope's samples are too far apart to show the edges",
                      "Use an oscilloscope that keeps 200 MS/s or more on four channels."},
    [DOUBT_BOOSTER_OFF] = {"booster_off", EFFECT_VOID,
                           "the refresh did not last through the oscilloscope's trace",
                           "See refresh.full, and run again."},
    [DOUBT_AT_GROUND] = {"at_ground", EFFECT_VOID,
                         "it stays at 0 V, as it would if the probe had come off",
                         "Check that the probe is on. If it is, the rail is dead."},
    [DOUBT_OTHER_FIGURE] = {"other_figure", EFFECT_EXCUSED,
                            "it meets another figure that the same datasheet gives",
                            "Ask the panel's maker which figure holds, and set it with --limits."},
    [DOUBT_STIMULUS_UNSEEN] = {"stimulus_unseen", EFFECT_NO_PASS,
                               "the rig is not shown to have driven the panel at this limit",
                               EXACT_EDGES},
    [DOUBT_WRONG_ANSWER] = {"wrong_answer", EFFECT_NO_PASS,
                            "the panel answered wrongly when it was driven so",
                            "Try a panel known to be good on this rig."},
    [DOUBT_GUARD_BAND] = {"guard_band", EFFECT_NO_FAIL,
                          "the panel works just inside this limit and not just beyond it, and the "
                          "rig cannot tell more",
                          "Such a panel has no margin. `epdhil shmoo` shows where it stops."},
    [DOUBT_NO_MARGIN] = {"no_margin", EFFECT_NO_PASS,
                         "the panel works just inside these limits and not just beyond them, and "
                         "the rig cannot tell more",
                         "Such a panel has no margin. `epdhil shmoo` shows where it stops."},
    [DOUBT_TRIED_NO_HARDER] = {"tried_no_harder", EFFECT_NO_FAIL,
                               "the panel worked, but was not driven as hard as this limit",
                               EXACT_EDGES},
    [DOUBT_OPEN_ROW] =
        {"open_row", EFFECT_LOWER_BOUND,
         "the capture does not show a full refresh both before and after these partial ones",
         FULL_TO_FULL},
    [DOUBT_OTHER_ROWS_DECIDE] = {"other_rows_decide", EFFECT_SET_ASIDE,
                                 "the capture starts or ends among partial refreshes",
                                 FULL_TO_FULL},
    [DOUBT_NEGATIVE] =
        {"negative", EFFECT_VOID, "the current is negative",
         "Swap the meter's leads, or find what feeds the panel through its signal lines."},
    [DOUBT_NO_PANEL] =
        {"no_panel", EFFECT_VOID, "no panel draws so much",
         "Check that the file holds a current and not a voltage, and check its unit."},
    [DOUBT_NOT_IN_SERIES] =
        {"not_in_series", EFFECT_VOID,
         "the trace shows no refresh's current, so the meter is not shown to be in series",
         "Record a refresh too, with the meter in the panel's supply line and nothing across it. "
         "Check the file's unit, and that it is in line with the capture (--current-offset)."},
    [DOUBT_STILL_BYPASSED] =
        {"still_bypassed", EFFECT_VOID,
         "the meter reads no current, as it would with its bypass still closed",
         "Check that meter.bypass opens the relay, and that the meter is in series with the "
         "panel."},
    [DOUBT_OUT_OF_LINE] = {"out_of_line", EFFECT_VOID,
                           "the trace is not shown to be in line with the capture",
                           "Record a whole refresh, and give --current-offset: a time, or auto."},
    [DOUBT_NOT_COVERED] = {"not_covered", EFFECT_VOID,
                           "the capture shows this state, but the trace does not cover it",
                           "Record the current for as long as the capture lasts, and check that "
                           "the file is whole and in line (--current-offset)."},
    [DOUBT_TOO_MANY_SPANS] =
        {"too_many_spans", EFFECT_VOID,
         "the capture holds more refreshes and rests than currents can be measured over",
         "Record fewer cycles in each file."},
    [DOUBT_OVERLOAD] = {"overload", EFFECT_LOWER_BOUND, "the meter was overloaded",
                        "Set the meter to a higher range, or let it choose its own."},
    [DOUBT_TOO_FEW] = {"too_few_readings", EFFECT_LOWER_BOUND, "there are too few readings",
                       "Measure for longer, or with a faster meter."},
    [DOUBT_PARTLY_COVERED] = {"partly_covered", EFFECT_LOWER_BOUND,
                              "the readings cover only part of a refresh or a rest",
                              "Record the current from before the refresh until the capture ends."},
    [DOUBT_GAP] =
        {"gap", EFFECT_LOWER_BOUND, "there is a gap in the readings",
         "Record again, at a rate that the meter and its computer keep up without a pause."},
    /* A falling current may yet come inside its limit; a rising one will not. */
    [DOUBT_FALLING] = {"falling", EFFECT_VOID, "the current has not settled", REST_LONGER},
    [DOUBT_RISING] = {"rising", EFFECT_LOWER_BOUND, "the current has not settled: it rises",
                      REST_LONGER},
    [DOUBT_ENDS_HIGHER] = {"ends_higher", EFFECT_WIDER,
                           "the current has not settled: it ends higher than it was",
                           "Record for longer, to see whether it stays there."},
    [DOUBT_PEAK_AT_EDGE] = {"peak_at_edge", EFFECT_WIDER,
                            "a high reading may lie inside the refresh or just outside it",
                            "Line the trace up exactly, with a time for --current-offset."},
    [DOUBT_BURST_AT_EDGE] =
        {"burst_at_edge", EFFECT_NO_FAIL,
         "a burst of current at one end of the rest may belong to the work beside it",
         "Line the trace up exactly, with --current-offset."},
    [DOUBT_STATE_UNKNOWN] =
        {"state_unknown", EFFECT_NO_FAIL,
         "the current alone does not show which state the panel was in",
         "Record the bus too, or end the trace with several seconds of deep sleep."},
    [DOUBT_UNKNOWN_LOAD] =
        {"unknown_busy_load", EFFECT_NO_FAIL,
         "the panel held BUSY high, so the meter also read what the probes on it take",
         "State that load with rig.busy_load, or put a buffer such as a 74LVC1G17 on BUSY and set "
         "rig.busy_load = buffered."},
    [DOUBT_BRIEF_REST] = {"brief_rest", EFFECT_SET_ASIDE, "a rest is too brief to judge",
                          "Measure for longer, or with a faster meter."},
    [DOUBT_SLOW_METER] = {"slow_meter", EFFECT_SET_ASIDE,
                          "the meter is too slow to catch a peak: needs 1000 readings a second",
                          "Record the current with a faster meter."},
    [DOUBT_ROUNDED] = {"rounded", EFFECT_COUNTED, "the readings are rounded too coarsely",
                       "Log the current with more digits, in a smaller unit, or on a lower range."},

    [DOUBT_BUSY_LOAD] =
        {"busy_load", EFFECT_COUNTED,
         "the load on BUSY takes too much of the current for the rest to be known well",
         "Put a buffer such as a 74LVC1G17 on BUSY and set rig.busy_load = buffered, or measure "
         "the load and lower rig.busy_load_tolerance."},
    [DOUBT_AIM] = {"aim", EFFECT_COUNTED, "the finger's own aim is part of this error",
                   "Use a stylus or a robot, and state its touch.aim in the rig file."},
    [DOUBT_UNBOUNDED] = {"unbounded", EFFECT_VOID,
                         "it is worked out from a value that is known on one side only, or divides "
                         "by one that may be zero",
                         "Check each of its parts by itself, to see which is in doubt."},
    [DOUBT_OFF_TEMPERATURE] =
        {"off_temperature", EFFECT_OFF_SHEET,
         "the datasheet states its figure for another temperature",
         "Give house limits for this temperature with --limits, or ask the panel's maker."},
    [DOUBT_COLD] =
        {"cold", EFFECT_EXCUSED,
         "every refresh is slower below the temperature for which the datasheet states its figure",
         "Give house limits for this temperature with --limits, or ask the panel's maker."},
    [DOUBT_PARTLY_STORED] = {"partly_stored", EFFECT_NO_PASS,
                             "the stored result does not keep all that a pass would need", REPEAT},
    [DOUBT_SUMMARY_ONLY] = {"summary_only", EFFECT_WIDER,
                            "the stored result keeps only a summary of these", REPEAT},
};
G_STATIC_ASSERT(DOUBT_COUNT <= 64);

const DoubtKind *doubt_kind(Doubt doubt)
{
    return &kinds[doubt];
}

Doubts doubts_with(Doubts doubts, Effect effect)
{
    Doubts found = 0;
    for (; doubts; doubts &= doubts - 1) {
        Doubt doubt = __builtin_ctzll(doubts);
        found |= kinds[doubt].effect == effect ? DOUBT_BIT(doubt) : 0;
    }
    return found;
}

const DoubtKind *doubts_first(Doubts doubts)
{
    return doubts ? &kinds[__builtin_ctzll(doubts)] : NULL;
}

Doubt doubt_of_code(const char *code)
{
    for (Doubt doubt = 0; doubt < DOUBT_COUNT; doubt++) {
        if (g_str_equal(kinds[doubt].code, code)) {
            return doubt;
        }
    }
    return DOUBT_NOT_STORED;
}
