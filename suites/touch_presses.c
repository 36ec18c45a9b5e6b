/* The touches of the five targets. A bad one counts only if the hand confirms it, and after one it
 * takes two of a kind to decide. */
#include <math.h>
#include <stdlib.h>

#include "suites/touch_hand.h"
#include "suites/touch_targets.h"
#include "suites/touch_test.h"

enum { MOST_TRIES = 5, MOST_SAMPLES = 9 };
/* So that a finger which bounces is not taken for the next touch. */
static const double CLEAR_FOR_S = 0.1;

typedef struct {
    TouchOutcome outcome;
    Place point; /* as the chip counts */
} Try;

typedef struct {
    int number;
    Try tries[MOST_TRIES];
    int try_count;
    int counts[TOUCH_OUTCOME_COUNT];
    TouchOutcome decided; /* TOUCH_WITHDRAWN until it is */
} Target;

static bool await_clear_glass(TouchTest *test)
{
    if (!touch_test_look(test)) {
        return false;
    }
    uint32_t from_us = test->look.time_us;
    for (uint32_t touched_us = from_us; touch_test_seconds_since(test, touched_us) < CLEAR_FOR_S;) {
        if (!touch_test_look(test)) {
            return false;
        }
        touched_us = test->look.fingers ? test->look.time_us : touched_us;
        if (!test->look.fingers ||
            touch_test_seconds_since(test, from_us) < hand_patience_s(test->rig)) {
            continue;
        }
        if (!touch_test_excuse_touch(test) || !touch_test_look(test)) {
            return false;
        }
        from_us = touched_us = test->look.time_us;
    }
    return true;
}

static int compare_numbers(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static int median(int *numbers, int count)
{
    qsort(numbers, (size_t)count, sizeof *numbers, compare_numbers);
    return numbers[count / 2];
}

static Place place_of(const Profile *profile, const Try *try)
{
    return touch_place_of(profile, profile->touch.axes, try->point);
}

static bool await_press(TouchTest *test, int number, Try *try)
{
    if (!touch_test_look(test)) {
        return false;
    }
    bool int_fell = test->look.int_fell;
    for (uint32_t from_us = test->look.time_us; !test->look.fingers;
         int_fell |= test->look.int_fell) {
        if (touch_test_seconds_since(test, from_us) > hand_patience_s(test->rig)) {
            try->outcome = TOUCH_UNSENSED;
            return true;
        }
        if (!touch_test_look(test)) {
            return false;
        }
    }
    int xs[MOST_SAMPLES];
    int ys[MOST_SAMPLES];
    int count = 0;
    int doubles = 0;
    for (; test->look.fingers && count < MOST_SAMPLES; count++) {
        xs[count] = test->look.x;
        ys[count] = test->look.y;
        doubles += test->look.fingers > 1;
        if (!touch_test_look(test)) {
            return false;
        }
        int_fell |= test->look.int_fell;
    }
    test->presses++;
    test->signalled_presses += int_fell;
    const Profile *profile = rig_profile(test->rig);
    try->point = (Place){median(xs, count), median(ys, count)};
    bool is_hit = 2 * doubles < count && touch_target_at(profile, place_of(profile, try)) == number;
    try->outcome = is_hit ? TOUCH_HIT : TOUCH_MISSED;
    return true;
}

static void keep(Rig *rig, int number, const Try *try, bool is_sensed)
{
    const Profile *profile = rig_profile(rig);
    double pitch_m = profile->touch.pitch_m;
    Place target = touch_target_place(profile, number);
    Place place = place_of(profile, try);
    rig_touch_keep(rig,
                   (Touch){number, try->outcome, (target.x + 0.5) * pitch_m,
                           (target.y + 0.5) * pitch_m, is_sensed ? (place.x + 0.5) * pitch_m : NAN,
                           is_sensed ? (place.y + 0.5) * pitch_m : NAN});
}

static bool try_once(TouchTest *test, Target *target)
{
    Rig *rig = test->rig;
    Try try = {0};
    if (!await_clear_glass(test)) {
        return false;
    }
    bool is_tried =
        hand_touch(rig, target->number, &test->fault) && await_press(test, target->number, &try);
    if (!hand_lift(rig, test->fault ? NULL : &test->fault) || !is_tried) {
        return false;
    }
    bool is_sensed = try.outcome != TOUCH_UNSENSED;
    if (!is_sensed && !touch_test_restart(test)) {
        return false;
    }
    Answer answer =
        try.outcome == TOUCH_HIT
            ? ANSWER_YES
            : hand_confirm(rig, is_sensed ? "The touch was sensed elsewhere. Did you touch that "
                                            "cross, and nothing else?"
                                          : "No touch was sensed. Did you touch that cross?");
    try.outcome = answer == ANSWER_YES ? try.outcome : TOUCH_WITHDRAWN;
    keep(rig, target->number, &try, is_sensed);
    target->tries[target->try_count++] = try;
    target->counts[try.outcome]++;
    return answer != ANSWER_NONE;
}

/* A screen that has failed in one way need not show that twice at each further target. */
static bool decide(TouchTest *test, Target *target, bool has_failed[TOUCH_OUTCOME_COUNT])
{
    while (target->try_count < MOST_TRIES && try_once(test, target)) {
        TouchOutcome last = target->tries[target->try_count - 1].outcome;
        bool is_clean = target->counts[TOUCH_MISSED] + target->counts[TOUCH_UNSENSED] == 0;
        bool one_will_do = last == TOUCH_HIT ? is_clean : has_failed[last];
        if (last != TOUCH_WITHDRAWN && (one_will_do || target->counts[last] > 1)) {
            target->decided = last;
            has_failed[last] = true;
            return true;
        }
    }
    return false;
}

static bool is_located(const Target *target)
{
    return target->decided == TOUCH_HIT || target->decided == TOUCH_MISSED;
}

static int count_located(const Target *targets)
{
    int count = 0;
    for (int i = 0; i < TOUCH_TARGETS; i++) {
        count += is_located(&targets[i]);
    }
    return count;
}

/* Names other axes with which every touch would have hit, or is empty. */
static char *suggest_axes(const Profile *profile, const Target *targets)
{
    for (int axes = 0; axes < TOUCH_AXES_COUNT; axes++) {
        bool fits = axes != profile->touch.axes && count_located(targets) == TOUCH_TARGETS;
        for (const Target *target = targets; fits && target < targets + TOUCH_TARGETS; target++) {
            Place place = touch_place_of(profile, axes, target->tries[target->try_count - 1].point);
            fits = touch_target_at(profile, place) == target->number;
        }
        if (fits) {
            return g_strconcat("; all five would fit touch_axes = ", touch_axes_names[axes], NULL);
        }
    }
    return g_strdup("");
}

/* It passes only if all five targets bear it out. */
static void judge_rule(const TouchTest *test, const Target *targets, const char *id,
                       TouchOutcome bad)
{
    int located = count_located(targets);
    bool is_shown = located == TOUCH_TARGETS;
    for (int i = 0; i < TOUCH_TARGETS; i++) {
        is_shown |= targets[i].decided == bad;
    }
    g_autofree char *reason = g_strdup_printf("only %d of the %d targets were touched and sensed",
                                              located, TOUCH_TARGETS);
    rig_check_unmeasured(test->rig, id, reason);
    g_autofree char *hint = suggest_axes(rig_profile(test->rig), targets);
    for (const Target *target = targets; is_shown && target < targets + TOUCH_TARGETS; target++) {
        int count = target->counts[bad];
        g_autofree char *text =
            g_strdup_printf("target %d: %d of %d confirmed touches %s%s", target->number, count,
                            target->try_count - target->counts[TOUCH_WITHDRAWN],
                            bad == TOUCH_MISSED ? "landed elsewhere" : "went unsensed", hint);
        if (target->decided == bad) {
            touch_test_note(test, id, BREACH_FULL, text);
        } else if (is_located(target)) {
            touch_test_note(test, id, count ? BREACH_MINOR : BREACH_NONE, count ? text : NULL);
        }
    }
}

static void measure_errors(Rig *rig, const Target *target, double seen)
{
    const Profile *profile = rig_profile(rig);
    double pitch_m = profile->touch.pitch_m;
    Place centre = touch_target_place(profile, target->number);
    for (const Try *try = target->tries; try < target->tries + target->try_count; try++) {
        if (try->outcome != target->decided) {
            continue;
        }
        Place place = place_of(profile, try);
        Measurement error = measurement_of_value(
            pitch_m * hypot(place.x - centre.x, place.y - centre.y),
            rig_touch_settings(rig)->aim_m + pitch_m * hypot(0.5, 0.5), NAN, NAN);
        error.instrument = INSTRUMENT_TARGET;
        error.doubts = DOUBT_BIT(DOUBT_AIM);
        error.seen = seen;
        rig_check_measured(rig, "touch.error", error, NULL);
    }
}

void touch_test_press_targets(TouchTest *test)
{
    Target targets[TOUCH_TARGETS];
    bool has_failed[TOUCH_OUTCOME_COUNT] = {0};
    bool is_going = true;
    for (int i = 0; i < TOUCH_TARGETS; i++) {
        targets[i] = (Target){i + 1, .decided = TOUCH_WITHDRAWN};
        is_going = is_going && decide(test, &targets[i], has_failed);
    }
    if (is_going) {
        await_clear_glass(test);
    }
    judge_rule(test, targets, "touch.senses", TOUCH_UNSENSED);
    judge_rule(test, targets, "touch.targets", TOUCH_MISSED);
    for (int i = 0; i < TOUCH_TARGETS; i++) {
        if (is_located(&targets[i])) {
            measure_errors(test->rig, &targets[i], (double)count_located(targets) / TOUCH_TARGETS);
        }
    }
    rig_check_unmeasured(test->rig, "touch.error", "no touch was located");
}
