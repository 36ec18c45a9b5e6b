#include "suites/shmoo.h"

#include <math.h>
#include <string.h>

#include "harness/analysis/timing.h"
#include "suites/trial.h"

static const double CLOCK_STEP = 1.12;
/* In steps from the limit: from about half of it to about ten times. */
enum { FIRST_CLOCK_STEP = -6, LAST_CLOCK_STEP = 20 };
static const double TIME_SHARES[] = {2, 1.5, 1.2, 1, 0.8, 0.65, 0.5, 0.4, 0.3, 0.2, 0.1, 0};
/* Of a target that samples its own pins, which is also its finest step. */
enum { SELF_STEP_NS = 5 };

typedef struct {
    Side side;
    Timing timing;
    bool needs_exact_edges;
} Parameter;

static const Parameter parameters[] = {
    {SIDE_WRITE, TIMING_CLOCK, false},     {SIDE_WRITE, TIMING_CS_SETUP, false},
    {SIDE_WRITE, TIMING_CS_HOLD, false},   {SIDE_WRITE, TIMING_CS_HIGH, false},
    {SIDE_WRITE, TIMING_DATA_SETUP, true}, {SIDE_WRITE, TIMING_DATA_HOLD, true},
    {SIDE_READ, TIMING_CLOCK, true},
};

typedef struct {
    Trial *trial;
    const Profile *profile;
    const LinkSettings *at_ease;
} Sweeper;

/* -1 after the last. A clock counts as its period, and the first is the rig's own. */
static double step_ns(const Sweeper *sweeper, const Parameter *parameter, int step)
{
    double limit_ns = stimulus_limit_ns(sweeper->profile, parameter->side, parameter->timing);
    if (parameter->timing != TIMING_CLOCK) {
        return step < (int)G_N_ELEMENTS(TIME_SHARES) ? limit_ns * TIME_SHARES[step] : -1;
    }
    if (step == 0) {
        return 1e9 /
               (parameter->side == SIDE_READ ? sweeper->at_ease->read : sweeper->at_ease->write)
                   .clock_hz;
    }
    int from_limit = FIRST_CLOCK_STEP + step - 1;
    return from_limit <= LAST_CLOCK_STEP ? limit_ns / pow(CLOCK_STEP, from_limit) : -1;
}

static ShmooPoint point_of(const Sweeper *sweeper, const Stimulus *stimulus, Timing timing,
                           const Observation *seen)
{
    double asked_s = 1e-9 * stimulus_time_ns(stimulus, timing);
    Measurement made = trial_measurement(sweeper->trial, seen, timing);
    ShmooPoint point = {timing == TIMING_CLOCK ? 1 / asked_s : asked_s,
                        made.value,
                        made.uncertainty,
                        KNOWN_BY_ANALYSER,
                        seen->wrong,
                        trial_was_fair(sweeper->trial, stimulus, seen)};
    if (trial_instrument(sweeper->trial) == INSTRUMENT_SELF) {
        point.known_by = KNOWN_BY_SELF;
    }
    if (!isfinite(made.value)) {
        bool is_told = timing == TIMING_CLOCK && stimulus->side == SIDE_WRITE;
        point.known_by = is_told ? KNOWN_BY_TARGET : KNOWN_AS_ASKED;
        point.value = is_told ? seen->clock_hz : point.asked;
        point.uncertainty = NAN;
    }
    return point;
}

static bool run_sweep(const Sweeper *sweeper, const Parameter *parameter, ShmooSweep *sweep,
                      GError **error)
{
    Timing timing = parameter->timing;
    int grid_ns = trial_instrument(sweeper->trial) == INSTRUMENT_SELF ? SELF_STEP_NS : 1;
    int least_ns = timing == TIMING_CLOCK ? 2 * grid_ns : timing == TIMING_DATA_HOLD ? grid_ns : 0;
    int wanted_ns[STIMULUS_TIMINGS];
    memset(wanted_ns, AT_EASE, sizeof wanted_ns);
    uint32_t fastest_hz = 0;
    double ns = 0;
    for (int step = 0; !shmoo_failing(sweep) && (ns = step_ns(sweeper, parameter, step)) >= 0;
         step++) {
        int rounded_ns = MAX(grid_ns * (int)lround(ns / grid_ns), least_ns);
        if (step > 0 && rounded_ns >= wanted_ns[timing]) {
            continue;
        }
        wanted_ns[timing] = rounded_ns;
        Stimulus stimulus =
            stimulus_make(sweeper->profile, sweeper->at_ease, parameter->side, wanted_ns, grid_ns);
        Observation seen;
        if (!trial_run(sweeper->trial, &stimulus, &seen, error)) {
            return false;
        }
        ShmooPoint point = point_of(sweeper, &stimulus, timing, &seen);
        /* A board's divider gives the same clock for several steps. */
        bool repeats = timing == TIMING_CLOCK && !trial_sets_edges(sweeper->trial) &&
                       seen.clock_hz <= fastest_hz;
        g_array_append_vals(sweep->points, &point, !repeats || seen.wrong > 0);
        fastest_hz = seen.clock_hz;
    }
    return true;
}

static bool run_sweeps(const Sweeper *sweeper, double supply_v, GArray *sweeps, GError **error)
{
    bool is_exact =
        trial_sets_edges(sweeper->trial) && trial_instrument(sweeper->trial) != INSTRUMENT_ANALYSER;
    for (const Parameter *parameter = parameters; parameter < parameters + G_N_ELEMENTS(parameters);
         parameter++) {
        if (stimulus_limit_ns(sweeper->profile, parameter->side, parameter->timing) == 0 ||
            (parameter->needs_exact_edges && !is_exact)) {
            continue;
        }
        const Figure *figure =
            profile_figure(sweeper->profile, timing_id(parameter->side, parameter->timing).text);
        ShmooSweep sweep = {*figure, supply_v, g_array_new(FALSE, FALSE, sizeof(ShmooPoint))};
        g_array_append_val(sweeps, sweep);
        if (!run_sweep(sweeper, parameter, &sweep, error)) {
            return false;
        }
    }
    return true;
}

bool shmoo_run(Lab *lab, const Profile *profile, bool commands_too, GArray *sweeps, Result *record,
               GError **error)
{
    const RigFile *file = lab_file(lab);
    if (file->spi.wires == 3 && !commands_too) {
        return error_set(error, ERROR_INPUT,
                         "on 3 wires one misread bit makes a pixel a command, which could program "
                         "the panel's OTP. Use 4 wires, or accept that risk with --commands-too");
    }
    if (!file->spi.readable) {
        return error_set(
            error, ERROR_INPUT,
            "a shmoo needs the RAM read back, which this rig's wiring rules out (spi.read_back)");
    }
    Trial *trial =
        trial_start(lab, profile, (TrialOptions){.commands_too = commands_too}, record, error);
    if (!trial) {
        return false;
    }
    bool ran = trial_proof(trial) == PROOF_RAM
                   ? run_sweeps(&(Sweeper){trial, profile, &file->spi}, lab_supply_voltage(lab),
                                sweeps, error)
                   : error_set(error, ERROR_INPUT,
                               "a shmoo needs the RAM read back, which this panel's controller or "
                               "driver cannot do. Try --suite limits");
    return trial_end(trial, ran ? error : NULL) && ran;
}
