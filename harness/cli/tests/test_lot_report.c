#include "harness/cli/tests/command.h"
#include "harness/lot/tests/made_lot.h"
#include "harness/store/json_text.h"
#include "harness/store/store.h"
#include <glib/gstdio.h>

/* Units of 1.0, 1.1, ... uA. */
static char *make_lot(int units)
{
    char *root = testing_path("results");
    for (int unit = 0; unit < units; unit++) {
        g_autofree char *serial = g_strdup_printf("U%d", unit);
        g_autoptr(Result) result = made_run("L1", serial);
        made_set_current(result, (10 + unit) * 1e-7);
        made_save(root, result);
    }
    return root;
}

static json_t *read_lot(const Outcome *outcome)
{
    g_autofree char *path = g_build_filename(outcome->folder, "lot.json", NULL);
    return json_load_file(path, 0, NULL);
}

static void lot_json_has_the_decision_the_plan_and_the_statistics(void **state)
{
    (void)state;
    g_autofree char *root = make_lot(32);
    g_autoptr(Outcome) outcome =
        command_expect(0, "lot report %s --lot L1 --size 360 --out OUT", root);
    assert_contains(outcome->output, "ACCEPT (simulated)");
    g_autoptr(json_t) lot = read_lot(outcome);
    const char *decision = NULL;
    const char *id = NULL;
    int plan[3];
    double found[4];
    assert_int_equal(json_unpack(lot, "{ss s{si si si} s[{ss sF sF sF sF}]}", "decision", &decision,
                                 "plan", "n", &plan[0], "ac", &plan[1], "re", &plan[2], "checks",
                                 "id", &id, "mean", &found[0], "sd", &found[1], "ppk", &found[2],
                                 "ppk_lower", &found[3]),
                     0);
    assert_string_equal(decision, "accept");
    assert_string_equal(id, "power.deep_sleep");
    assert_memory_equal(plan, ((int[]){32, 0, 1}), sizeof plan);
    /* The variance of 32 consecutive whole numbers is 32 x 33 / 12 = 88. */
    assert_near(found[0], 2.55e-6, 1e-12);
    assert_near(found[1], 9.380832e-7, 1e-12);
    assert_near(found[2], 0.870570, 1e-5);
    assert_near(found[3], 0.664492, 1e-4);
    const char *const files[] = {"report.html", "units.csv", "attempts.csv", "checks.csv"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_build_filename(outcome->folder, files[i], NULL);
        g_autofree char *text = testing_read(path);
        assert_contains(text, "simulated");
    }
}

static void each_outcome_has_its_exit_status(void **state)
{
    (void)state;
    g_autofree char *root = make_lot(4);
    g_autofree char *readings = testing_write("readings.csv", "serial,white_l\nU2,63\n", -1);
    g_autofree char *limits = testing_write("house.ini", "[optical.white_l]\nmin = 64\n", -1);
    g_autofree char *strict =
        g_strdup_printf("--size 4 --readings %s --limits %s", readings, limits);
    const struct {
        const char *options;
        int status;
        const char *says;
    } cases[] = {{"--size 360 --sample 4", 0, "test 4 of 360"},
                 {strict, 1, "Unit U2, fail: optical.white_l 63 (house ≥ 64)"},
                 {"--size 1000 --zero-failures", 3, "test 70 more"},
                 {"--size 150 --aql 1,0", 3, "test 13 of 150"},
                 {"", 2, "--size is missing"},
                 {"--size 3", 2, "has 4 tested units"},
                 {"--size 1e3", 2, "whole number"},
                 {"--size 9 --aql 0.5", 2, "no plan for AQL 0.5"},
                 {"--size 9 --lot L2", 2, "found no run of lot L2"},
                 {"--size 9 --reference L2", 2, "reference lot, L2"},
                 {"--size 9 --panel gdew027w3", 2, "is of ws-2in66b"},
                 {"--size 9 no-such-folder", 2, "cannot read no-such-folder"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Outcome) outcome =
            command_expect(cases[i].status, "lot report %s --lot L1 --no-report --out OUT %s", root,
                           cases[i].options);
        assert_contains(cases[i].status == 2 ? outcome->messages : outcome->output, cases[i].says);
        assert_int_equal(g_file_test(outcome->folder, G_FILE_TEST_EXISTS), cases[i].status != 2);
    }
}

static void a_run_judged_again_takes_the_place_of_its_original(void **state)
{
    (void)state;
    g_autofree char *root = make_lot(1);
    g_autoptr(GPtrArray) runs = run_folders_find((const char *[]){root, NULL}, NULL);
    g_autofree char *limits = testing_write("tight.ini", "[power.deep_sleep]\nmax = 0.5 uA\n", -1);
    outcome_free(command_expect(1, "report %s --limits %s --no-report --out %s/again",
                                (char *)runs->pdata[0], limits, root));
    g_autoptr(Outcome) outcome =
        command_expect(1, "lot report %s --lot L1 --size 1 --no-report --out OUT", root);
    assert_contains(outcome->output, "U0 (was pass, now fail)");
    g_autoptr(json_t) lot = read_lot(outcome);
    assert_int_equal(
        json_integer_value(json_object_get(json_object_get(lot, "counts"), "retested")), 0);
}

#define REPORT "lot report %s --lot L1 --no-report --out OUT"

static void new_limits_judge_the_runs_again_and_leave_their_others(void **state G_GNUC_UNUSED)
{
    g_autofree char *root = make_lot(2);
    g_autofree char *tight = testing_write("tight.ini", "[power.deep_sleep]\nmax = 0.5 uA\n", -1);
    g_autoptr(Outcome) stricter = command_expect(1, REPORT " --size 2 --limits %s", root, tight);
    assert_contains(stricter->output, "U0 (was pass, now fail)");
    g_autoptr(GPtrArray) runs = run_folders_find((const char *[]){root, NULL}, NULL);
    outcome_free(command_expect(1, "report %s --limits %s --no-report --out %s/again",
                                (char *)runs->pdata[0], tight, root));
    g_autofree char *optical = testing_write("optical.ini", "[optical.white_l]\nmin = 64\n", -1);
    outcome_free(command_expect(1, REPORT " --size 2 --limits %s", root, optical));
    g_autofree char *loose = testing_write("loose.ini", "[power.deep_sleep]\nmax = 9 uA\n", -1);
    outcome_free(command_expect(0, REPORT " --size 2 --limits %s", root, loose));
    outcome_free(command_expect(2, REPORT " --size 2 --limits no-such-file", root));
}

static void a_lost_result_is_noticed_and_a_redrawn_report_is_none(void **state G_GNUC_UNUSED)
{
    g_autofree char *root = make_lot(1);
    g_autoptr(GPtrArray) runs = run_folders_find((const char *[]){root, NULL}, NULL);
    outcome_free(command_expect(0, "report %s --out %s/redrawn", (char *)runs->pdata[0], root));
    outcome_free(command_expect(0, REPORT " --size 1", root));
    static const char *const lots[] = {"L2", "L1"};
    for (size_t i = 0; i < G_N_ELEMENTS(lots); i++) {
        outcome_free(command_expect(1,
                                    "run " QUICK_BENCH
                                    " --panel ws-2in66b --suite power --lot %s --serial X9 --set "
                                    "bench.fault=leaky --out %s/%s",
                                    lots[i], root, lots[i]));
        g_autofree char *path = g_build_filename(root, lots[i], RUN_FOLDER_RESULT, NULL);
        assert_int_equal(g_unlink(path), 0);
        g_autoptr(Outcome) report = command_expect(i ? 3 : 0, REPORT " --size 1", root);
        assert_int_equal(strstr(report->output, "X9 has lost its result.json") != NULL, i);
    }
}

static void one_recording_is_one_unit_under_any_number_of_serials(void **state G_GNUC_UNUSED)
{
    g_autofree char *root = testing_path("results");
    for (int unit = 0; unit < 2; unit++) {
        g_autoptr(Outcome) run = command_expect(
            0,
            "run " QUICK_BENCH " --panel ws-2in66b --suite smoke --set bench.serial=%d --out OUT",
            unit);
        outcome_free(command_expect(
            0,
            "check %s/capture.sr --panel ws-2in66b --lot L1 --serial A%d --no-report --out %s/A%d",
            run->folder, unit, root, unit));
        if (unit == 1) {
            outcome_free(command_expect(0, REPORT " --size 2", root));
            outcome_free(command_expect(
                0,
                "check %s/capture.sr --panel ws-2in66b --lot L1 --serial B --no-report --out %s/B",
                run->folder, root));
        }
    }
    g_autoptr(Outcome) report = command_expect(3, REPORT " --size 3", root);
    assert_contains(report->output, "same recording: B (as A1)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lot_json_has_the_decision_the_plan_and_the_statistics),
        cmocka_unit_test(each_outcome_has_its_exit_status),
        cmocka_unit_test(a_run_judged_again_takes_the_place_of_its_original),
        cmocka_unit_test(new_limits_judge_the_runs_again_and_leave_their_others),
        cmocka_unit_test(a_lost_result_is_noticed_and_a_redrawn_report_is_none),
        cmocka_unit_test(one_recording_is_one_unit_under_any_number_of_serials),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
