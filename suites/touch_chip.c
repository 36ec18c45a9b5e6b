/* What the touch suite asks of the chip, with nothing on the glass. */
#include <math.h>

#include "harness/base/quantity.h"
#include "suites/touch_hand.h"
#include "suites/touch_test.h"

enum { FT6336 = 0x64, FT6236 = 0x36, FT6206 = 0x06, MOST_EXCUSES = 3 };
static const double REST_S = 2;

/* Half the chip's least typical current, and half the least step from that to a mode in which it
 * scans: 55 and 220 uA (FT6336U datasheet, 3.2). */
static const double LESS_THAN_THE_CHIP_A = 27e-6;
static const double STEP_OF_THE_CHIP_A = 80e-6;

bool touch_test_look(TouchTest *test)
{
    if (test->fault || !rig_touch_look(test->rig, &test->look, &test->fault)) {
        return false;
    }
    test->int_has_fallen |= test->look.int_fell;
    return true;
}

double touch_test_seconds_since(const TouchTest *test, uint32_t time_us)
{
    return 1e-6 * (uint32_t)(test->look.time_us - time_us);
}

void touch_test_note(const TouchTest *test, const char *id, Breach breach, const char *text)
{
    Measurement occasion = measurement_of_occasion(breach, NAN);
    occasion.instrument = INSTRUMENT_TARGET;
    rig_check_measured(test->rig, id, occasion, text);
}

static bool start_chip(TouchTest *test, RigTouchStart *start)
{
    if (test->fault || !rig_touch_start(test->rig, start, &test->fault)) {
        return false;
    }
    test->int_has_fallen |= start->int_fell;
    return true;
}

bool touch_test_restart(TouchTest *test)
{
    return start_chip(test, &(RigTouchStart){0});
}

/* NULL for an ID that the drivers refuse. */
static const char *chip_name(uint8_t chip_id)
{
    switch (chip_id) {
    case FT6336:
        return "FT6336";
    case FT6236:
        return "FT6236";
    case FT6206:
        return "FT6206";
    default:
        return NULL;
    }
}

static bool judge_ids(const TouchTest *test, const RigTouchStart *start)
{
    const char *name = chip_name(start->chip_id);
    bool is_accepted = name && (start->vendor_id == 0x11 || start->vendor_id == 0xCD);
    g_autofree char *ids =
        g_strdup_printf("chip %02Xh, vendor %02Xh", start->chip_id, start->vendor_id);
    g_autofree char *text =
        is_accepted ? g_strdup_printf("%s: an %s, by its drivers' word", ids, name)
                    : g_strdup_printf(
                          "%s, where drivers take chip 64h, 36h or 06h and vendor 11h or CDh", ids);
    touch_test_note(test, "touch.identity", is_accepted ? BREACH_NONE : BREACH_FULL, text);
    g_autofree char *all =
        g_strdup_printf("%s, firmware %02Xh, library %04Xh", ids, start->firmware, start->library);
    rig_record(test->rig, "touch_chip", "Touch chip", all);
    return is_accepted;
}

bool touch_test_start(TouchTest *test)
{
    RigTouchStart start;
    if (!hand_keep_off(test->rig, &test->fault) || !start_chip(test, &start) ||
        !judge_ids(test, &start)) {
        return false;
    }
    Measurement time = measurement_of_value((start.least_s + start.most_s) / 2,
                                            (start.most_s - start.least_s) / 2, NAN, NAN);
    time.instrument = INSTRUMENT_TARGET;
    rig_check_measured(test->rig, "touch.reset_time", time, NULL);
    return true;
}

/* Until the rest is over, or a touch is reported. INT may still announce the start at first. */
static bool watch_rest(TouchTest *test)
{
    bool is_going = touch_test_look(test);
    uint32_t from_us = test->look.time_us;
    test->int_is_restless = false;
    while (is_going && !test->look.fingers && touch_test_seconds_since(test, from_us) < REST_S) {
        is_going = touch_test_look(test);
        test->int_is_restless |= touch_test_seconds_since(test, from_us) > REST_S / 2 &&
                                 (test->look.int_fell || !test->look.int_is_high);
    }
    return is_going && (test->look.is_answered || touch_test_restart(test));
}

bool touch_test_excuse_touch(TouchTest *test)
{
    Answer was_clear = hand_confirm(
        test->rig,
        "The chip reports a touch. Was the glass clear? If not, clear it before you answer.");
    if (was_clear == ANSWER_YES) {
        g_autofree char *text = g_strdup_printf(
            "a touch is reported at %d, %d with nothing on the glass", test->look.x, test->look.y);
        touch_test_note(test, "touch.at_rest", BREACH_FULL, text);
    }
    test->rest_is_clean = was_clear == ANSWER_NO && ++test->excuses <= MOST_EXCUSES;
    if (!test->rest_is_clean) {
        rig_check_unmeasured(test->rig, "touch.at_rest",
                             "a touch was reported, and nobody confirmed that the glass was clear");
    }
    return test->rest_is_clean;
}

bool touch_test_at_rest(TouchTest *test)
{
    do {
        test->rest_is_clean = watch_rest(test);
    } while (test->rest_is_clean && test->look.fingers && touch_test_excuse_touch(test));
    return test->rest_is_clean;
}

void touch_test_judge_rest(const TouchTest *test)
{
    if (test->rest_is_clean) {
        touch_test_note(test, "touch.at_rest", BREACH_NONE, NULL);
    }
}

static void record_supply(Rig *rig, const char *text)
{
    rig_record(rig, "touch_supply", "Touch chip's supply", text);
}

/* A leaky panel reads high too, but does not follow the chip's reset down and up again. */
bool touch_test_off_meter(TouchTest *test)
{
    Rig *rig = test->rig;
    if (!rig_has_meter(rig)) {
        return true;
    }
    double running_a = rig_measure_rest(rig).estimate;
    if (running_a < LESS_THAN_THE_CHIP_A) {
        record_supply(rig, "off the meter, which reads less than the chip alone would take");
        return true;
    }
    rig_touch_stop(rig);
    double held_a = rig_measure_rest(rig).estimate;
    if (!touch_test_restart(test)) {
        return false;
    }
    double step_a = running_a - held_a;
    double step_back_a =
        fabs(step_a) > STEP_OF_THE_CHIP_A ? rig_measure_rest(rig).estimate - held_a : step_a;
    if (fabs(step_back_a) > STEP_OF_THE_CHIP_A && step_a * step_back_a > 0) {
        return error_set(
            &test->fault, ERROR_RIG,
            "the meter carries the touch chip's current: with the panel asleep it reads %s "
            "while the chip runs, and %s while that is held in reset. Feed the touch "
            "screen's VDD from before the meter",
            isfinite(running_a) ? quantity_format(running_a, "A").text : "an overload",
            isfinite(held_a) ? quantity_format(held_a, "A").text : "an overload");
    }
    record_supply(rig, isnan(step_back_a)
                           ? "not shown to be off the meter, which could not read the panel at rest"
                           : "off the meter, which does not follow the chip's reset");
    return true;
}

void touch_test_judge_int(const TouchTest *test)
{
    static const char id[] = "touch.interrupt";
    int missed = test->presses - test->signalled_presses;
    if (test->int_is_restless) {
        rig_check_unmeasured(test->rig, id,
                             "INT does not rest high with nothing on the glass: check its wire for "
                             "a short or for pick-up");
    } else if (!test->int_has_fallen) {
        rig_check_unmeasured(
            test->rig, id,
            "INT never fell, not even as the chip started, so its wire may be loose");
    } else if (test->presses < 2) {
        rig_check_unmeasured(test->rig, id, "too few touches were sensed");
    } else {
        g_autofree char *text = g_strdup_printf("INT fell for %d of %d touches",
                                                test->signalled_presses, test->presses);
        touch_test_note(test, id,
                        missed > 1 ? BREACH_FULL
                        : missed   ? BREACH_MINOR
                                   : BREACH_NONE,
                        text);
    }
}
