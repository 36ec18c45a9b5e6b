/* One run of many: a point of a sweep, or a cycle of a soak or of a reliability row. */
#include <math.h>
#include <stdio.h>

#include "harness/base/interrupt.h"
#include "harness/cli/study.h"
#include "harness/profile/conditions.h"
#include "harness/result/judge.h"
#include "reports/characterize/cycle_table.h"
#include "reports/reports.h"
#include "suites/procedures.h"

enum {
    HOUR_S = 3600,
    USUAL_INTERVAL_S = 150,
    KEPT_RUNS = 5, /* of each verdict but pass */
    FAULTS_IN_A_ROW = 3,
};

double study_interval_s(const Profile *profile, double asked_s)
{
    const Figure *least = profile_figure(profile, "protocol.update_interval");
    return fmax(isnan(asked_s) ? USUAL_INTERVAL_S : asked_s, least ? least->min : NAN);
}

double study_stated_c(const Profile *profile)
{
    const Figure *stated = profile_figure(profile, "temperature.test");
    return stated ? stated->typical : NAN;
}

bool study_varies_with_temperature(const Check *check)
{
    return check->figure.group == GROUP_POWER || check->figure.group == GROUP_REFRESH;
}

void study_judge_at(const Study *study, Result *result, double celsius)
{
    double stated_c = study_stated_c(study->profile);
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = g_ptr_array_index(result->checks, i);
        Group group = check->figure.group;
        check->promised = check->promised && group != GROUP_POWER;
        if (fabs(celsius - stated_c) <= CONDITIONS_ALIKE_C ||
            !study_varies_with_temperature(check)) {
            continue;
        }
        bool is_slowed =
            celsius < stated_c &&
            (group == GROUP_REFRESH || g_str_equal(check->figure.id, "power.update_charge"));
        check_cast_doubt(check, is_slowed ? DOUBT_COLD : DOUBT_OFF_TEMPERATURE);
        judge_check(result, check);
    }
}

/* A reliability row asks for the datasheet's times and currents after the stress, not in it. */
static void judge_under_stress(const Study *study, Result *result, double celsius)
{
    study_judge_at(study, result, celsius);
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = g_ptr_array_index(result->checks, i);
        if (study_varies_with_temperature(check) && check->verdict == VERDICT_INCONCLUSIVE) {
            check->verdict = VERDICT_WARN;
        }
    }
}

bool study_run_cycle(Study *study, const SoakLog *log, GArray *cycles, CycleOrder order,
                     GError **error)
{
    const Suite by_turns = {"soak", .procedure = order.colour == COLOUR_BLACK ? suite_soak_black
                                                                              : suite_soak_white};
    const Suite *suite = order.colour == COLOUR_UNKNOWN ? study->job.suite : &by_turns;
    guint number = cycles->len + 1;
    g_autofree char *name = g_strdup_printf("cycle-%u", number);
    g_autoptr(RunFolder) folder = run_folder_begin_under(study->job.out, name, NULL, error);
    if (!folder || !job_keep_script(&study->job, folder, error)) {
        return false;
    }
    study->job.cycle = number - cycles_count(cycles, VERDICT_ERROR);
    g_autoptr(Result) result = study_run(study, suite, folder);
    if (result->error && !interrupt_check(error)) {
        return false;
    }
    if (result_fact(result, FACT_SCRIPT_ERROR)) {
        return error_set(error, ERROR_INPUT, "%s", result->error);
    }
    if (!result->error && !isnan(order.chamber_c)) {
        judge_under_stress(study, result, order.chamber_c);
    }
    Cycle cycle = cycle_of(result);
    cycle.colour = order.colour;
    cycle.chamber_c = order.chamber_c;
    cycle.elapsed_s =
        order.elapsed_s +
        (result->error ? 0 : order.rested_s + result->capture_to - result->capture_from);
    g_array_append_val(cycles, cycle);
    g_autofree char *line = cycle_describe(&cycle, study->record);
    printf("Cycle %u, %.2f h, %s: %s\n", number, cycle.elapsed_s / HOUR_S,
           order.colour == COLOUR_UNKNOWN ? suite->name : colour_name(order.colour), line);
    fflush(stdout);
    bool keep = cycle.verdict != VERDICT_PASS && cycles_count(cycles, cycle.verdict) <= KEPT_RUNS;
    return soak_log_save(log, cycles, error) &&
           (!keep || report_save(result, folder, !study->job.no_report, error));
}

bool study_bear_fault(Study *study, int faults, const char *reason, GError **error)
{
    if (faults >= FAULTS_IN_A_ROW) {
        return error_set(error, ERROR_RIG, "%d rig faults in a row, the last: %s", faults, reason);
    }
    /* The next cycle starts with a fresh connection to the supply. */
    return lab_power_off(study->lab, error);
}
