#include <math.h>

#include "harness/base/tests/testing.h"
#include "harness/lot/tests/made_lot.h"
#include "harness/result/judge.h"
#include <unistd.h>

static void the_history_of_a_unit_decides(void **state)
{
    (void)state;
    const struct {
        double first, second;
        LotDecision decision;
        double counted;
    } cases[] = {{GOOD, 2e-6, LOT_ACCEPT, GOOD},
                 {LEAKY, GOOD, LOT_REJECT, LEAKY},
                 {GOOD, LEAKY, LOT_REJECT, LEAKY},
                 {DOUBTFUL, GOOD, LOT_ACCEPT, GOOD},
                 {RIG_FAULT, GOOD, LOT_ACCEPT, GOOD},
                 {LEAKY, RIG_FAULT, LOT_REJECT, LEAKY},
                 {RIG_FAULT, RIG_FAULT, LOT_INCOMPLETE, NAN},
                 {DOUBTFUL, DOUBTFUL, LOT_INCOMPLETE, DOUBTFUL}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *root = testing_path("results");
        made_save_with(root, "a1", cases[i].first);
        made_save_with(root, " A1", cases[i].second);
        g_autoptr(Lot) lot = made_gather(root, NULL, NULL);
        assert_non_null(lot);
        made_judge(lot, 1, NULL);
        assert_int_equal(lot->decision, cases[i].decision);
        assert_int_equal(lot_unit(lot, "A1")->attempts->len, 2);
        const LotCheck *check = lot_check(lot, "power.deep_sleep");
        assert_true(check ? check->statistics.mean == cases[i].counted : isnan(cases[i].counted));
    }
}

static Attempt *judged_on(const char *time, double limit)
{
    g_autoptr(Result) result = made_run("L1", "A");
    g_free(result->started);
    result->started = g_strdup("2026-01-01T00:00:00Z");
    result_check(result, "power.deep_sleep")->figure.max = limit;
    made_set_current(result, 3e-6);
    if (time) {
        result->judged_again = g_strdup(time);
    }
    return attempt_new(result, "folder");
}

static void the_last_judgement_of_a_run_replaces_the_others(void **state)
{
    (void)state;
    static const int orders[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                    {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++) {
        Attempt *attempts[] = {judged_on(NULL, 2e-6), judged_on("2026-01-02T00:00:00Z", 1e-6),
                               judged_on("2026-01-03T00:00:00Z", 4e-6)};
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        for (size_t j = 0; j < G_N_ELEMENTS(attempts); j++) {
            lot_add(lot, attempts[orders[i][j]]);
        }
        made_judge(lot, 1, NULL);
        assert_int_equal(lot->decision, LOT_ACCEPT);
        assert_int_equal(lot->retested, 0);
        assert_contains(lot->flags->pdata[0], "1 run. That changed A (was fail, now pass).");
    }
}

static void a_run_judged_again_hides_no_other_run(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    made_add(lot, "A", LEAKY);
    lot_add(lot, judged_on("2026-01-03T00:00:00Z", 4e-6));
    made_judge(lot, 1, NULL);
    assert_int_equal(lot->decision, LOT_REJECT);
    assert_int_equal(lot->retested, 1);
}

static void another_suite_settles_no_doubt(void **state)
{
    (void)state;
    for (int promised = 0; promised < 2; promised++) {
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        g_autoptr(Result) result = made_run_with("A", DOUBTFUL);
        Check *check = result->checks->pdata[0];
        check->promised = true;
        check->verdict = promised ? VERDICT_SKIPPED : check->verdict;
        lot_add(lot, attempt_new(result, "first"));
        check->promised = false;
        check->verdict = VERDICT_SKIPPED;
        lot_add(lot, attempt_new(result, "second"));
        made_judge(lot, 1, NULL);
        assert_int_equal(lot->decision, LOT_INCOMPLETE);
    }
}

static void the_plan_decides(void **state)
{
    (void)state;
    const struct {
        int good, leaky, doubtful;
        LotDecision decision;
        const char *reason;
    } cases[] = {{125, 0, 0, LOT_ACCEPT, "0 of 125 units failed"},
                 {124, 1, 0, LOT_ACCEPT, "(U124); the plan allows 1"},
                 {123, 1, 0, LOT_INCOMPLETE, "test 1 more"},
                 {125, 0, 1, LOT_INCOMPLETE, "tested again: U125"},
                 {0, 2, 1, LOT_REJECT, "(U0, U1)"},
                 {200, 2, 0, LOT_REJECT, "2 of 202"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        int decided = cases[i].good + cases[i].leaky;
        for (int unit = 0; unit < decided + cases[i].doubtful; unit++) {
            g_autofree char *serial = g_strdup_printf("U%d", unit);
            made_add(lot, serial, unit < cases[i].good ? GOOD : unit < decided ? LEAKY : DOUBTFUL);
        }
        made_judge(lot, 1000, NULL);
        assert_int_equal(lot->decision, cases[i].decision);
        assert_contains(lot->reason, cases[i].reason);
    }
}

static void what_cannot_be_placed_stops_an_accept(void **state)
{
    (void)state;
    for (int damaged = 0; damaged < 2; damaged++) {
        g_autofree char *root = testing_path("results");
        made_save_with(root, "A", GOOD);
        g_autofree char *path = g_build_filename(root, "result.json", NULL);
        if (damaged) {
            assert_true(g_file_set_contents(path, "{\"format\": 1, ", -1, NULL));
        } else {
            made_save_with(root, NULL, LEAKY);
        }
        g_autofree char *loop = g_build_filename(root, "loop", NULL);
        assert_int_equal(symlink(root, loop), 0);
        g_autoptr(Lot) lot = made_gather(root, NULL, NULL);
        assert_non_null(lot);
        made_judge(lot, 1, NULL);
        assert_int_equal(lot->decision, LOT_INCOMPLETE);
        assert_contains(lot->flags->pdata[0], damaged ? "damaged at line 1" : "want of a serial");
    }
}

static void panels_and_simulations_are_not_mixed(void **state)
{
    (void)state;
    for (int which = 0; which < 4; which++) {
        g_autofree char *root = testing_path("results");
        made_save_with(root, "A", GOOD);
        g_autoptr(Result) odd = made_run(which == 2 ? "L0" : which == 3 ? "L9" : "L1", "B");
        odd->simulated = which == 0;
        odd->panel[0] = which == 0 ? 'x' : 'w';
        made_save(root, odd);
        GError *error = NULL;
        g_autoptr(Lot) lot = made_gather(root, "L0", &error);
        if (which < 3) {
            assert_error_says(&error, which ? "cannot mix simulated" : "cannot mix panels");
        }
        assert_no_error(error);
    }
}

static void an_accepted_lot_tells_its_warnings_conditions_and_gaps(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    made_add(lot, "A", GOOD);
    g_autoptr(Result) warm = made_run_with("B", GOOD);
    Figure stated = figure_blank("temperature.test", "Temperature", "degC");
    stated.typical = 23;
    result_note_condition(warm, &stated, 40, 5);
    result_add_fact(warm, "meter", "Meter", "Bench meter 7");
    Figure charge = figure_blank("power.update_charge", "Charge", "C");
    charge.max = 0.06;
    judge_add(warm, result_add_check(warm, &charge), measurement_of_value(0.04, 0, NAN, NAN));
    Figure refresh = figure_blank("refresh.full", "Refresh", "s");
    refresh.typical = 15;
    judge_add(warm, result_add_check(warm, &refresh), measurement_of_value(25, 0, NAN, NAN));
    lot_add(lot, attempt_new(warm, "folder"));
    made_judge(lot, 2, NULL);
    assert_int_equal(lot->decision, LOT_ACCEPT);
    g_autofree char *text = made_flags(lot);
    assert_contains(text, "voltage or temperature: B.");
    assert_string_equal(unit_trait(lot_unit(lot, "B"), TRAIT_METER), "Bench meter 7");
    assert_contains(text, "missing are: power.update_charge (1 unit).");
    assert_contains(text, "fail no unit: refresh.full (1 unit).");
}

static void add_under(Lot *lot, const char *serial, double amperes, double limit)
{
    static int runs;
    g_autoptr(Result) result = made_run("L1", serial);
    g_free(result->started);
    result->started = g_strdup_printf("%d", runs++);
    result_check(result, "power.deep_sleep")->figure.max = limit;
    made_set_current(result, amperes);
    lot_add(lot, attempt_new(result, "folder"));
}

static void no_unit_passes_by_looser_limits_than_the_lot_has(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *second_serial;
        double first, second, second_limit;
        LotDecision decision;
    } cases[] = {{"A", DOUBTFUL, DOUBTFUL, 8e-6, LOT_INCOMPLETE},
                 {"A", DOUBTFUL, DOUBTFUL, NAN, LOT_INCOMPLETE},
                 {"A", DOUBTFUL, GOOD, 8e-6, LOT_ACCEPT},
                 {"B", GOOD, 7e-6, 8e-6, LOT_REJECT},
                 {"B", GOOD, GOOD, 8e-6, LOT_ACCEPT},
                 {"B", GOOD, GOOD, NAN, LOT_INCOMPLETE},
                 {"B", 3e-6, GOOD, 2e-6, LOT_REJECT}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        add_under(lot, "A", cases[i].first, 5e-6);
        add_under(lot, cases[i].second_serial, cases[i].second, cases[i].second_limit);
        made_judge(lot, (int)lot->units->len, NULL);
        assert_int_equal(lot->decision, cases[i].decision);
    }
}

static void a_dead_panel_is_not_replaced_by_a_good_one(void **state G_GNUC_UNUSED)
{
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    made_add(lot, "A", RIG_FAULT);
    made_add(lot, "B", GOOD);
    made_judge(lot, 1, NULL);
    assert_int_equal(lot->decision, LOT_INCOMPLETE);
    assert_contains(lot->reason, "not accounted for: A.");
}

static void units_of_different_suites_make_no_sample(void **state G_GNUC_UNUSED)
{
    static const char *const runs[][2] = {{"A", "smoke"}, {"B", "power"}, {"A", "power"}};
    for (size_t count = 2; count <= G_N_ELEMENTS(runs); count++) {
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        for (size_t i = 0; i < count; i++) {
            g_autoptr(Result) result = made_run("L1", runs[i][0]);
            result->suite = g_strdup(runs[i][1]);
            lot_add(lot, attempt_new(result, "folder"));
        }
        made_judge(lot, 2, NULL);
        assert_int_equal(lot->decision, count == 2 ? LOT_INCOMPLETE : LOT_ACCEPT);
    }
}

static void a_lower_bound_enters_no_statistic(void **state G_GNUC_UNUSED)
{
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    made_add(lot, "A", GOOD);
    g_autoptr(Result) result = made_run_with("B", 3e-6);
    check_cast_doubt(result->checks->pdata[0], DOUBT_OVERLOAD);
    judge_check(result, result->checks->pdata[0]);
    lot_add(lot, attempt_new(result, "folder"));
    made_judge(lot, 2, NULL);
    assert_int_equal(lot_check(lot, "power.deep_sleep")->statistics.n, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_history_of_a_unit_decides),
        cmocka_unit_test(the_last_judgement_of_a_run_replaces_the_others),
        cmocka_unit_test(a_run_judged_again_hides_no_other_run),
        cmocka_unit_test(another_suite_settles_no_doubt),
        cmocka_unit_test(the_plan_decides),
        cmocka_unit_test(what_cannot_be_placed_stops_an_accept),
        cmocka_unit_test(panels_and_simulations_are_not_mixed),
        cmocka_unit_test(an_accepted_lot_tells_its_warnings_conditions_and_gaps),
        cmocka_unit_test(no_unit_passes_by_looser_limits_than_the_lot_has),
        cmocka_unit_test(a_dead_panel_is_not_replaced_by_a_good_one),
        cmocka_unit_test(units_of_different_suites_make_no_sample),
        cmocka_unit_test(a_lower_bound_enters_no_statistic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
