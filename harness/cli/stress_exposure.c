/* The hours in the chamber. Time counts only between two readings that agree with the row. */
#include <math.h>
#include <stdio.h>

#include "harness/base/interrupt.h"
#include "harness/base/quantity.h"
#include "harness/cli/stress.h"
#include "harness/rig/plain_refresh.h"
#include "reports/characterize/stress_log.h"

enum { MOST_LAPSES = 10, TOLD_EVERY_S = 10 * STRESS_HOUR_S, MEASURED_EVERY_S = 24 * STRESS_HOUR_S };

typedef struct {
    Climate wanted, seen;
    bool agrees;
} Look;

static const ChamberSettings *settings_of(const Stress *stress)
{
    return &lab_file(stress->study->lab)->chamber;
}

static bool add_entry(Stress *stress, StressEvent event, const Look *look, double counted_s,
                      int refreshes, GError **error)
{
    StressEntry entry = {g_get_real_time() / G_USEC_PER_SEC,
                         event,
                         stress->unlogged_s,
                         counted_s,
                         refreshes,
                         look->wanted.celsius,
                         look->wanted.humidity,
                         look->seen.celsius,
                         look->seen.humidity};
    if (!stress_log_append(stress->folder, &entry, error)) {
        return false;
    }
    double told = floor(stress->tally.counted_s / TOLD_EVERY_S);
    stress->unlogged_s = 0;
    stress->lapses = event == STRESS_HELD ? 0 : stress->lapses;
    g_array_append_val(stress->entries, entry);
    stress_tally_add(&stress->tally, &entry);
    if (event == STRESS_HELD && floor(stress->tally.counted_s / TOLD_EVERY_S) > told) {
        fprintf(stderr, "%.0f of %g h\n", stress->tally.counted_s / STRESS_HOUR_S,
                stress->planned_s / STRESS_HOUR_S);
    }
    return true;
}

bool stress_note(Stress *stress, StressEvent event, double counted_s, GError **error)
{
    return add_entry(stress, event, &(Look){.wanted = {NAN, NAN}, .seen = {NAN, NAN}}, counted_s, 0,
                     error);
}

static bool pass_time(Stress *stress, double seconds, GError **error)
{
    stress->unlogged_s += seconds;
    return lab_wait(stress->study->lab, seconds, error);
}

/* A chamber that fails to answer once is no reason to give up ten days: `cause` only says why it
 * does not agree. */
static Look look_at_chamber(const Stress *stress, Climate wanted, GError **cause)
{
    const Lab *lab = stress->study->lab;
    Look look = {.wanted = wanted};
    if (!chamber_read(lab, &look.seen, cause)) {
        return look;
    }
    look.agrees = chamber_agrees(lab, wanted, look.seen);
    if (!look.agrees && chamber_agrees(lab, (Climate){wanted.celsius, NAN}, look.seen)) {
        error_set(cause, ERROR_RIG, "it reads %g %%RH, not %g", look.seen.humidity,
                  wanted.humidity);
    } else if (!look.agrees) {
        error_set(cause, ERROR_RIG, "it reads %g °C", look.seen.celsius);
    }
    return look;
}

static bool is_overstress(const Stress *stress, const Look *look)
{
    const ReliabilityRow *row = stress->row;
    double room_c = chamber_room(stress->study->profile).celsius;
    double margin_c = 2 * settings_of(stress)->tolerance_c;
    return stress->tally.events[STRESS_BEGUN] &&
           (look->seen.celsius > fmax(room_c, row->celsius) + margin_c ||
            look->seen.celsius < fmin(room_c, fmin(row->celsius, row->low_c)) - margin_c);
}

/* `held_s` and the refreshes count if the reading agrees. */
static bool log_look(Stress *stress, const Look *look, double held_s, int refreshes, GError **error)
{
    if (is_overstress(stress, look)) {
        return add_entry(stress, STRESS_OVERSTRESSED, look, 0, refreshes, error) &&
               error_set(error, ERROR_RIG,
                         "the chamber was set to %g °C, but went to %g °C, far beyond the row",
                         look->wanted.celsius, look->seen.celsius);
    }
    bool counts = look->agrees && held_s > 0;
    return interrupt_check(error) && add_entry(stress, counts ? STRESS_HELD : STRESS_WAITING, look,
                                               counts ? held_s : 0, refreshes, error);
}

/* Sets the chamber, again at each reading in case it has restarted, until it agrees. */
static bool arrive(Stress *stress, Climate set, Climate wanted, GError **error)
{
    const ChamberSettings *settings = settings_of(stress);
    for (double waited_s = 0; chamber_set(stress->study->lab, set, error);) {
        g_autoptr(GError) cause = NULL;
        Look look = look_at_chamber(stress, wanted, &cause);
        if (!log_look(stress, &look, 0, 0, error)) {
            return false;
        }
        if (look.agrees) {
            return true;
        }
        if (waited_s >= settings->settle_timeout_s) {
            return error_set(
                error, ERROR_RIG,
                "the chamber was set to %g °C, but after %s %s; see chamber.settle_timeout",
                wanted.celsius, quantity_format(waited_s, "s").text, cause->message);
        }
        if (!pass_time(stress, settings->poll_s, error)) {
            return false;
        }
        waited_s += settings->poll_s;
    }
    return false;
}

/* A chamber that arrives again and again, and never stays, must not keep the test for ever. */
static bool bear_lapse(Stress *stress, GError **error)
{
    fprintf(stderr, "After %.2f h the chamber is not shown in tolerance: the count waits\n",
            stress->tally.counted_s / STRESS_HOUR_S);
    return ++stress->lapses < MOST_LAPSES ||
           error_set(
               error, ERROR_RIG,
               "the chamber arrived %d times in a row, and never stayed; see chamber.tolerance",
               MOST_LAPSES);
}

static bool hold(Stress *stress, Climate climate, double until_s, GError **error)
{
    bool is_there = false;
    while (!stress_has_reached(stress->tally.counted_s, until_s)) {
        if (!is_there && !arrive(stress, climate, climate, error)) {
            return false;
        }
        double step_s = fmin(settings_of(stress)->poll_s, until_s - stress->tally.counted_s);
        if (!pass_time(stress, step_s, error)) {
            return false;
        }
        Look look = look_at_chamber(stress, climate, NULL);
        if (!log_look(stress, &look, step_s, 0, error) ||
            (!look.agrees && !bear_lapse(stress, error))) {
            return false;
        }
        is_there = look.agrees;
    }
    return true;
}

static bool ramp(Stress *stress, double from_c, double to_c, GError **error)
{
    double ramp_s = stress->row->ramp_s;
    int steps = ramp_s > 0 ? (int)ceil(ramp_s / settings_of(stress)->poll_s) : 0;
    for (int step = 1; step <= steps; step++) {
        Climate climate = {round(from_c + (to_c - from_c) * step / (steps + 1)), NAN};
        if (!chamber_set(stress->study->lab, climate, error) ||
            !pass_time(stress, ramp_s / steps, error)) {
            return false;
        }
        Look look = look_at_chamber(stress, climate, NULL);
        if (!log_look(stress, &look, 0, 0, error)) {
            return false;
        }
    }
    return true;
}

/* The time that has counted tells which end is next. */
static bool run_temperature_cycles(Stress *stress, GError **error)
{
    const ReliabilityRow *row = stress->row;
    const Climate ends[] = {{row->low_c, NAN}, {row->celsius, row->humidity}};
    bool is_at_an_end = false;
    for (int held = 0; !stress_has_reached(stress->tally.counted_s, stress->planned_s); held++) {
        double until_s = (held + 1) * row->hold_s;
        if (stress_has_reached(stress->tally.counted_s, until_s)) {
            continue;
        }
        if (is_at_an_end &&
            !ramp(stress, ends[1 - held % 2].celsius, ends[held % 2].celsius, error)) {
            return false;
        }
        if (!hold(stress, ends[held % 2], until_s, error)) {
            return false;
        }
        is_at_an_end = true;
    }
    return true;
}

/* A black and a white refresh a day are recorded and judged. */
static bool is_measurement_due(const Stress *stress)
{
    guint done = stress->cycles->len - cycles_count(stress->cycles, VERDICT_ERROR);
    return done < 2 * (1 + floor(stress->tally.counted_s / MEASURED_EVERY_S));
}

static const Cycle *last_cycle(const Stress *stress)
{
    return &g_array_index(stress->cycles, Cycle, stress->cycles->len - 1);
}

/* A refresh that went wrong sets `fault`, and is no error yet. */
static bool refresh(Stress *stress, bool is_measured, double *took_s, GError **fault,
                    GError **error)
{
    Study *study = stress->study;
    bool is_white = llround(stress->tally.refreshes) % 2;
    Colour colour = is_white ? COLOUR_WHITE : COLOUR_BLACK;
    if (is_measured) {
        CycleOrder order = {colour, stress->tally.counted_s, 0, stress->row->celsius};
        if (!study_run_cycle(study, stress->folder, stress->cycles, order, error)) {
            return false;
        }
        *took_s = last_cycle(stress)->elapsed_s - stress->tally.counted_s;
        if (last_cycle(stress)->verdict == VERDICT_ERROR) {
            error_set(fault, ERROR_RIG, "%s", last_cycle(stress)->reason);
        }
        return true;
    }
    double usual_s = last_cycle(stress)->values[0];
    if (plain_refresh(study->lab, study->profile, is_white ? COLOUR_BLACK : COLOUR_WHITE, colour,
                      took_s, fault) &&
        *took_s < usual_s / 2) {
        error_set(fault, ERROR_RIG, "a refresh took only %s", quantity_format(*took_s, "s").text);
    }
    return interrupt_check(error);
}

/* Where the chamber cannot be read, only the panel's sensor can show that it overshot. */
static bool settle(Stress *stress, Climate wanted, GError **error)
{
    Study *study = stress->study;
    Settling settling;
    g_autoptr(GError) cause = NULL;
    bool is_settled = chamber_settle(study->lab, study->profile, wanted.celsius, &settling, &cause);
    stress->unlogged_s += settling.passed_s;
    const Look extremes[] = {{wanted, {settling.coldest_c, NAN}, false},
                             {wanted, {settling.hottest_c, NAN}, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(extremes); i++) {
        if (!chamber_can_be_read(study->lab) && is_overstress(stress, &extremes[i])) {
            return log_look(stress, &extremes[i], 0, 0, error);
        }
    }
    if (!is_settled) {
        g_propagate_error(error, g_steal_pointer(&cause));
    }
    return is_settled;
}

/* Where the chamber cannot be read, the panel's sensor stands in. */
static Look look_while_powered(const Stress *stress, Climate wanted)
{
    Study *study = stress->study;
    Look look = look_at_chamber(stress, wanted, NULL);
    if (!chamber_can_be_read(study->lab)) {
        look.agrees = chamber_read_sensor(study->lab, study->profile, &look.seen.celsius, NULL) &&
                      chamber_agrees(study->lab, wanted, look.seen);
    }
    return look;
}

/* It ends on white, or at the first failure. */
static bool has_worked_enough(const Stress *stress)
{
    return cycles_verdict(stress->cycles) == VERDICT_FAIL ||
           (stress_has_reached(stress->tally.counted_s, stress->planned_s) &&
            llround(stress->tally.refreshes) % 2 == 0);
}

/* Until the chamber leaves its tolerance. After a fault, a recorded refresh tells whose it is. */
static bool work(Stress *stress, Climate climate, GError **error)
{
    bool is_in_doubt = false;
    Look look = {.agrees = true};
    for (int faults = 0; look.agrees && !has_worked_enough(stress);) {
        g_autoptr(GError) fault = NULL;
        double took_s = 0;
        if (!refresh(stress, is_in_doubt || is_measurement_due(stress), &took_s, &fault, error)) {
            return false;
        }
        faults = fault ? faults + 1 : is_in_doubt ? faults : 0;
        is_in_doubt = fault != NULL;
        if (fault && !study_bear_fault(stress->study, faults, fault->message, error)) {
            return false;
        }
        stress->unlogged_s += took_s;
        if (!pass_time(stress, stress->interval_s, error)) {
            return false;
        }
        look = look_while_powered(stress, climate);
        if (!log_look(stress, &look, fault ? 0 : took_s + stress->interval_s, !fault, error)) {
            return false;
        }
    }
    return true;
}

static bool operate(Stress *stress, Climate climate, GError **error)
{
    Study *study = stress->study;
    while (!has_worked_enough(stress)) {
        if (!arrive(stress, climate, climate, error) || !settle(stress, climate, error)) {
            return false;
        }
        Look look = look_while_powered(stress, climate);
        if (!log_look(stress, &look, 0, 0, error) ||
            (look.agrees && !work(stress, climate, error)) || !lab_power_off(study->lab, error)) {
            return false;
        }
        if (!has_worked_enough(stress) && !bear_lapse(stress, error)) {
            return false;
        }
    }
    return true;
}

bool stress_expose(Stress *stress, GError **error)
{
    const ReliabilityRow *row = stress->row;
    Climate climate = {row->celsius, row->humidity};
    switch (row->kind) {
    case ROW_OPERATING:
        return operate(stress, climate, error);
    case ROW_CYCLING:
        return run_temperature_cycles(stress, error);
    default:
        return hold(stress, climate, stress->planned_s, error);
    }
}

bool stress_return_to_room(Stress *stress, double rest_s, GError **error)
{
    Study *study = stress->study;
    Climate room = chamber_room(study->profile);
    /* Unseen, the chamber gets all the time that it may need before the panel is powered. */
    bool is_unseen = stress->tally.events[STRESS_BEGUN] && stress->row->kind != ROW_OPERATING &&
                     !chamber_can_be_read(study->lab);
    double wait_s = rest_s + (is_unseen ? settings_of(stress)->settle_timeout_s : 0);
    Climate awaited = {room.celsius, NAN};
    return arrive(stress, room, awaited, error) && pass_time(stress, wait_s, error) &&
           arrive(stress, room, awaited, error) && settle(stress, room, error);
}
