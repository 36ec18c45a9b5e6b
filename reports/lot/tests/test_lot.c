#include <math.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/tests/testing.h"
#include "harness/profile/profile.h"
#include "harness/result/judge.h"
#include "harness/store/tests/sample.h"
#include "reports/lot/readings.h"
#include "reports/lot/reports.h"
#include "reports/lot/tests/made_lot.h"
#include "reports/lot/words.h"
#include "reports/tests/markup.h"

static const double GOOD = 1e-6, LEAKY = 9e-6, DOUBTFUL = 5e-6, RIG_FAULT = -1;

static Result *run_with(const char *serial, double amperes)
{
    Result *result = made_run("L1", serial);
    made_set_current(result, amperes);
    if (amperes == RIG_FAULT) {
        made_set_current(result, LEAKY);
        result_set_error(result, "the meter went silent");
    }
    return result;
}

static void save(const char *root, const char *serial, double amperes)
{
    g_autoptr(Result) result = run_with(serial, amperes);
    made_save(root, result);
}

static void add(Lot *lot, const char *serial, double amperes)
{
    static int runs;
    g_autoptr(Result) result = run_with(serial, amperes);
    g_free(result->started);
    result->started = g_strdup_printf("%d", runs++);
    lot_add(lot, attempt_new(result, "folder"));
    lot->panel = "ws-2in66b";
}

static void judge(Lot *lot, int size, const GArray *ratings)
{
    Plan plan;
    GError *error = NULL;
    if (plan_for_aql(&plan, size, PLAN_DEFAULT_AQL, false, &error)) {
        lot_judge(lot, &plan, ratings, &error);
    }
    assert_no_error(error);
}

static Lot *gather(const char *root, const char *reference, GError **error)
{
    g_autoptr(Lot) lot = lot_new("l1 ", reference);
    return lot_gather(lot, (const char *[]){root, root, NULL}, error) ? g_steal_pointer(&lot)
                                                                      : NULL;
}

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
        save(root, "a1", cases[i].first);
        save(root, " A1", cases[i].second);
        g_autoptr(Lot) lot = gather(root, NULL, NULL);
        assert_non_null(lot);
        judge(lot, 1, NULL);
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
        judge(lot, 1, NULL);
        assert_int_equal(lot->decision, LOT_ACCEPT);
        assert_int_equal(lot->retested, 0);
        assert_contains(lot->flags->pdata[0], "1 run. That changed A (was fail, now pass).");
    }
}

static void a_run_judged_again_hides_no_other_run(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    add(lot, "A", LEAKY);
    lot_add(lot, judged_on("2026-01-03T00:00:00Z", 4e-6));
    judge(lot, 1, NULL);
    assert_int_equal(lot->decision, LOT_REJECT);
    assert_int_equal(lot->retested, 1);
}

static void another_suite_settles_no_doubt(void **state)
{
    (void)state;
    for (int promised = 0; promised < 2; promised++) {
        g_autoptr(Lot) lot = lot_new("L1", NULL);
        g_autoptr(Result) result = run_with("A", DOUBTFUL);
        Check *check = result->checks->pdata[0];
        check->promised = true;
        check->verdict = promised ? VERDICT_SKIPPED : check->verdict;
        lot_add(lot, attempt_new(result, "first"));
        check->promised = false;
        check->verdict = VERDICT_SKIPPED;
        lot_add(lot, attempt_new(result, "second"));
        judge(lot, 1, NULL);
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
            add(lot, serial, unit < cases[i].good ? GOOD : unit < decided ? LEAKY : DOUBTFUL);
        }
        judge(lot, 1000, NULL);
        assert_int_equal(lot->decision, cases[i].decision);
        assert_contains(lot->reason, cases[i].reason);
    }
}

static void what_cannot_be_placed_stops_an_accept(void **state)
{
    (void)state;
    for (int damaged = 0; damaged < 2; damaged++) {
        g_autofree char *root = testing_path("results");
        save(root, "A", GOOD);
        g_autofree char *path = g_build_filename(root, "result.json", NULL);
        if (damaged) {
            assert_true(g_file_set_contents(path, "{\"format\": 1, ", -1, NULL));
        } else {
            save(root, NULL, LEAKY);
        }
        g_autofree char *loop = g_build_filename(root, "loop", NULL);
        assert_int_equal(symlink(root, loop), 0);
        g_autoptr(Lot) lot = gather(root, NULL, NULL);
        assert_non_null(lot);
        judge(lot, 1, NULL);
        assert_int_equal(lot->decision, LOT_INCOMPLETE);
        assert_contains(lot->flags->pdata[0], damaged ? "damaged at line 1" : "want of a serial");
    }
}

static void panels_and_simulations_are_not_mixed(void **state)
{
    (void)state;
    for (int which = 0; which < 4; which++) {
        g_autofree char *root = testing_path("results");
        save(root, "A", GOOD);
        g_autoptr(Result) odd = made_run(which == 2 ? "L0" : which == 3 ? "L9" : "L1", "B");
        odd->simulated = which == 0;
        odd->panel[0] = which == 0 ? 'x' : 'w';
        made_save(root, odd);
        GError *error = NULL;
        g_autoptr(Lot) lot = gather(root, "L0", &error);
        if (which < 3) {
            assert_error_says(&error, which ? "cannot mix simulated" : "cannot mix panels");
        }
        assert_no_error(error);
    }
}

static Lot *varied_lot(void)
{
    g_autofree char *root = testing_path("results");
    for (int unit = 0; unit < 16; unit++) {
        g_autofree char *serial = g_strdup_printf("HE0266A146A1N7B003F412MTPGJD%02d", unit);
        g_autoptr(Result) result =
            made_run(unit < 8 ? "L1" : "L0", unit == 3 ? "=" SAMPLE_AWKWARD_TEXT : serial);
        result_add_fact(result, "waveform_version", "Waveform", unit == 5 ? "B2" : "B1");
        result_add_fact(result, "panel_id", "ID", unit < 8 ? "01" : "02");
        result_check(result, "power.deep_sleep")->figure.max = unit == 6 ? 4e-6 : 5e-6;
        made_set_current(result, unit == 3 ? 4.5e-6 : unit < 8 ? 2e-6 + unit * 1e-8 : GOOD);
        made_save(root, result);
    }
    save(root, "late", RIG_FAULT);
    save(root, "late", LEAKY);
    save(root, "late", GOOD);
    Lot *lot = gather(root, "L0", NULL);
    assert_non_null(lot);
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    judge(lot, 360, profile->ratings);
    return lot;
}

static void the_reports_hold_every_finding(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = varied_lot();
    g_autofree char *html = lot_html(lot, NULL);
    assert_non_null(html);
    assert_xpath(html, "string(//p[@class = 'word'])", "REJECT simulated");
    assert_xpath(html, "normalize-space(//nav)",
                 "Failures Plan and yield Capability Not measured Outliers Against lot L0 Retests "
                 "and rig faults Record");
    assert_xpath(html, "count(//*[local-name() = 'svg'])", "3");
    char *const documents[] = {lot_terminal(lot), lot_json(lot), g_strdup(html)};
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        g_autofree char *document = documents[i];
        assert_contains(document, "1 of 9 units failed (late)");
        assert_contains(document, "mixed: B1 (7 units), B2 (HE0266A146A1N7B003F412MTPGJD05)");
        assert_contains(document, "Panel ID is 01 (8 units), and in the reference lot 02");
        assert_contains(document, "different limits");
        assert_contains(document, "Shifted against the reference lot: power.deep_sleep");
        assert_contains(document, "optical.white_l");
    }
    const LotCheck *check = lot_check(lot, "power.deep_sleep");
    assert_true(check->figure.max == 4e-6 && check->outliers == 2 && check->statistics.n == 9);

    g_autofree char *units = lot_units_csv(lot);
    assert_contains(units, ",\"'=<b>'\"\"`exit`;");
    assert_contains(units, ",01,B1,,,,H,E0266A146,A1,N7B,003,F412,M,T,P,G,JD,00,2e-06\r\n");
    g_autofree char *attempts = lot_attempts_csv(lot);
    assert_true(g_regex_match_simple("late.*,error,.*late.*,fail,.*late.*,pass,", attempts,
                                     G_REGEX_DOTALL, 0));
    g_autofree char *checks = lot_checks_csv(lot);
    assert_contains(checks, "l1,ws-2in66b,true,power.deep_sleep,A,,4e-06,,9,1,0,");
}

/* The ids that fail for a unit with these readings, or the error. */
static char *failures_of(const char *panel, const char *table)
{
    g_autoptr(Profile) profile = profile_load(panel, NULL);
    g_autofree char *path = testing_write("readings.csv", table, -1);
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    add(lot, "A", GOOD);
    g_autoptr(GError) error = NULL;
    if (!lot_read_readings(lot, path, profile->ratings, &error)) {
        return g_strdup(strstr(error->message, "readings.csv"));
    }
    judge(lot, 1, profile->ratings);
    GString *ids = g_string_new(NULL);
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        if (check->failed) {
            g_string_append_printf(ids, "%s%s", ids->len ? " " : "",
                                   strchr(check->figure.id, '.') + 1);
        }
    }
    assert_int_equal(lot->decision, ids->len ? LOT_REJECT : LOT_ACCEPT);
    return g_string_free(ids, FALSE);
}

static void readings_are_judged_by_the_sheets_tables(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"ws-2in66b", "serial,white_l,contrast,black_a\nA,62,15:1,-2\n", ""},
        {"ws-2in66b", "Lab 3\n\nSerial;White L*;Reflectance (%);By\na;61,9;29 %;Al\n",
         "reflectance white_l"},
        {"ws-2in66b", "serial,red_a\nA,40\nStDev,1.5\n", ""},
        {"ws-2in66b", "serial,red_a\nA,35\nA,40\n", "red_a"},
        {"ws-2in66b", "lot,serial,red_a\nL2,A,35\nL1,A,40\n", ""},
        {"ws-2in66b", "serial,spots,other\nA,0.25 0.25 0.3 0.4 0.1x0.7 0.4,none\n", ""},
        {"ws-2in66b", "serial,spots\nA,\"0.3, 0.3, 0.3; 0,3 0.26 mm\"\n", "spot_count"},
        {"ws-2in66b", "serial,Spots (mm),lines,other\nA,0.41,0,crack\n", "spot_size other"},
        {"ws-13in3k", "serial,spots\nA,.4 .4 .4 .4 .4 .4 .5 .6\n", ""},
        {"ws-13in3k", "serial,spots\nA,0.55 0.6\n", "spot_large_count"},
        {"e0266a146", "serial,lines\nA,2x0.2 5 X 0.3 0.25×1\n", ""},
        {"e0266a146", "serial,lines\nA,3x0.1 1x0.25 4x0.3\n", "line_count"},
        {"ws-2in13b", "serial,lines,bubbles\nA,5.1x0.1 1x0.31,0.36\n",
         "line_size line_width bubble_size"},
        {"ws-2in13b", "serial,White drift ΔL*,black_drift\nA,-3.1,-2\n", "white_drift"},
        {"ws-2in66b", "S/N,White Reflectivity,CR,Black State L* value\nA,29,14:1,１６\n",
         "reflectance contrast black_l"},
        {"ws-2in66b",
         "serial,Spot sizes (mm),Scratches,Other defects\n,mm,mm,\nA,1 mm,2x0.1,No defects\n",
         "spot_size line_size"},
        {"gdew027w3", "serial,spots,white_drift\nA,0.5,3.1\n", "white_drift"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *failures = failures_of(cases[i][0], cases[i][1]);
        assert_string_equal(failures, cases[i][2]);
    }
}

static void a_misspelt_serial_fills_no_place_in_the_sample(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    for (int unit = 0; unit < 124; unit++) {
        g_autofree char *serial = g_strdup_printf("%03d", unit);
        add(lot, serial, GOOD);
    }
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    g_autofree char *path = testing_write("readings.csv", "serial,red_a\n7,30\n8,40\n", -1);
    assert_true(lot_read_readings(lot, path, profile->ratings, NULL));
    judge(lot, 1000, profile->ratings);
    assert_int_equal(lot->decision, LOT_INCOMPLETE);
    g_autofree char *text = lot_terminal(lot);
    assert_contains(text, "have readings but no run: 7, 8.");
}

static void an_accepted_lot_tells_its_warnings_conditions_and_gaps(void **state)
{
    (void)state;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    add(lot, "A", GOOD);
    g_autoptr(Result) warm = run_with("B", GOOD);
    Figure stated = figure_blank("temperature.test", "Temperature", "degC");
    stated.typical = 23;
    result_note_condition(warm, &stated, 40, 5);
    result_add_fact(warm, "meter", "Meter", "Bench meter 7");
    add(lot, "C", RIG_FAULT);
    Figure charge = figure_blank("power.update_charge", "Charge", "C");
    charge.max = 0.06;
    judge_add(warm, result_add_check(warm, &charge), measurement_of_value(0.04, 0, NAN, NAN));
    Figure refresh = figure_blank("refresh.full", "Refresh", "s");
    refresh.typical = 15;
    judge_add(warm, result_add_check(warm, &refresh), measurement_of_value(25, 0, NAN, NAN));
    lot_add(lot, attempt_new(warm, "folder"));
    judge(lot, 2, NULL);
    assert_int_equal(lot->decision, LOT_ACCEPT);
    g_autofree char *text = lot_terminal(lot);
    assert_contains(text, "voltage or temperature: B.");
    assert_contains(lot->reason, "not covered by this: C.");
    assert_string_equal(words_trait(lot_unit(lot, "B"), TRAIT_METER), "Bench meter 7");
    assert_contains(text, "missing are: power.update_charge (1 unit).");
    assert_contains(text, "fail no unit: refresh.full (1 unit).");
}

static void doubtful_readings_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"serial,white_l\nA,bright\n", "2: white_l: 'bright' is not a number"},
        {"serial,white_l\nA,650\n", "not on the scale"},
        {"serial,reflectance\nA,0.34\n", "not on the scale"},
        {"serial,white_l\nA,65,2\n", "more cells than the header"},
        {"serial,white_l\n,65\n", "has no serial"},
        {"serial,lines\nA,3\n", "not a length and a width"},
        {"serial,spots\nA,2\n", "may be a count"},
        {"serial,spots\nA,-0.5\n", "not a size"},
        {"serial,spots\nA,0.3\na,0.3\n", "has a list already"},
        {"serial,whiteness\nA,65\n", "this panel has serial, reflectance"},
        {"lot,serial,white_l\nL2,A,65\n", "no reading of lot L1"},
        {"name,white_l\nA,65\n", "readings by serial"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *message = failures_of("ws-2in66b", cases[i][0]);
        assert_contains(message, cases[i][1]);
    }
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
        cmocka_unit_test(the_reports_hold_every_finding),
        cmocka_unit_test(readings_are_judged_by_the_sheets_tables),
        cmocka_unit_test(a_misspelt_serial_fills_no_place_in_the_sample),
        cmocka_unit_test(an_accepted_lot_tells_its_warnings_conditions_and_gaps),
        cmocka_unit_test(doubtful_readings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
