/* What `panels ID` says is checked, the named suite does check. */
#include "harness/cli/tests/command.h"
#include "harness/profile/coverage.h"
#include "harness/profile/profile.h"

static const struct {
    const char *name, *rig;
} suites[] = {
    {"timing", ""},
    {"refresh", ""},
    {"protocol", ""},
    {"power", "--set bench.meter=ppk2"},
    {"levels", "--set bench.scope=yes"},
    {"selftest", "--set rig.room_temperature=23degC"},
};

static int hold_to_account(const Outcome *run, const char *suite, const Profile *profile,
                           const GArray *figures)
{
    int wrong = 0;
    for (guint i = 0; i < figures->len; i++) {
        Coverage coverage = coverage_of(profile, &g_array_index(figures, Figure, i));
        if (g_strcmp0(coverage.suite, suite) != 0 || !coverage.check) {
            continue;
        }
        const Check *check = outcome_check(run, coverage.check);
        Verdict verdict = check->verdict;
        /* The bench's oscilloscope has four channels, and so a probe on only one rail. */
        if (check->figure.group == GROUP_RAIL && verdict == VERDICT_SKIPPED) {
            assert_contains(check->note, "probe");
        } else if (verdict == VERDICT_SKIPPED ||
                   (verdict == VERDICT_INFO) != (coverage.kind == COVERAGE_MEASURED)) {
            print_error("%s: %s is %s in %s\n", run->result->panel, coverage.check,
                        verdict_name(verdict), suite);
            wrong++;
        }
    }
    return wrong;
}

static void each_suite_checks_what_it_is_named_for(void **state G_GNUC_UNUSED)
{
    static const char *const panels[] = {"ws-2in66b", "gdew027w3"};
    int wrong = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(panels); i++) {
        g_autoptr(Profile) profile = profile_load(panels[i], NULL);
        for (size_t j = 0; j < G_N_ELEMENTS(suites); j++) {
            g_autoptr(Outcome) run =
                command_start("run " QUICK_BENCH " --panel %s --suite %s %s --out OUT", panels[i],
                              suites[j].name, suites[j].rig);
            command_finish(run);
            assert_non_null(run->result);
            wrong += hold_to_account(run, suites[j].name, profile, profile->checks);
            wrong += hold_to_account(run, suites[j].name, profile, profile->ratings);
        }
    }
    assert_int_equal(wrong, 0);
}

static void assert_row_ends(const Outcome *listing, const char *id, const char *ending)
{
    g_autofree char *pattern = g_strdup_printf("^\\Q%s\\E .* \\Q%s\\E$", id, ending);
    assert_true(g_regex_match_simple(pattern, listing->output, G_REGEX_MULTILINE, 0));
}

static void the_listing_names_the_suite_and_the_instrument(void **state G_GNUC_UNUSED)
{
    g_autoptr(Outcome) listing = command_expect(0, "panels ws-2in66b");
    assert_row_ends(listing, "power.deep_sleep", "power, meter");
    assert_row_ends(listing, "supply.gate_positive", "levels, oscilloscope");
    assert_row_ends(listing, "read.output_setup", "timing, analyser (not judged)");
    assert_row_ends(listing, "supply.absolute", "none (the rig keeps to it)");
    assert_row_ends(listing, "refresh.power_on", "watch, analyser (not judged)");
    assert_row_ends(listing, "rating.years", "none");
    assert_true(g_regex_match_simple("^hot-storage +stress, chamber", listing->output,
                                     G_REGEX_MULTILINE, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_suite_checks_what_it_is_named_for),
        cmocka_unit_test(the_listing_names_the_suite_and_the_instrument),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
