#include "harness/base/tests/testing.h"
#include "harness/lot/tests/made_lot.h"
#include "harness/profile/profile.h"
#include "harness/store/tests/sample.h"
#include "reports/lot/reports.h"
#include "reports/tests/markup.h"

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
        made_set_current(result, unit == 3 ? 3.5e-6 : unit < 8 ? 2e-6 + unit * 1e-8 : GOOD);
        made_save(root, result);
    }
    made_save_with(root, "late", RIG_FAULT);
    made_save_with(root, "late", LEAKY);
    made_save_with(root, "late", GOOD);
    Lot *lot = made_gather(root, "L0", NULL);
    assert_non_null(lot);
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    made_judge(lot, 360, profile->ratings);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reports_hold_every_finding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
