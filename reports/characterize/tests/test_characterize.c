#include <math.h>

#include "harness/base/tests/testing.h"
#include "reports/characterize/characterize.h"
#include "reports/characterize/cycle_table.h"
#include "reports/tests/markup.h"

#define HOSTILE "=\"<b>, and\na second line"

static void a_shmoo_passes_only_on_what_the_analyser_saw(void **state G_GNUC_UNUSED)
{
    const struct {
        ShmooPoint last;
        Verdict verdict;
    } cases[] = {
        {{.value = 45e-9, .uncertainty = 10e-9}, VERDICT_PASS},
        {{.value = 55e-9, .uncertainty = 10e-9}, VERDICT_INCONCLUSIVE},
        {{.value = 0, .uncertainty = NAN, .known_by = KNOWN_AS_ASKED}, VERDICT_INCONCLUSIVE},
        {{.value = 45e-9, .uncertainty = 10e-9, .wrong_bytes = 1}, VERDICT_INCONCLUSIVE},
        {{.value = 90e-9, .wrong_bytes = 1}, VERDICT_INCONCLUSIVE},
        {{.value = 90e-9, .wrong_bytes = 1, .beyond_reproach = true}, VERDICT_FAIL},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const ShmooPoint steps[] = {{.value = 120e-9, .uncertainty = 10e-9}, cases[i].last};
        g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(ShmooPoint));
        ShmooSweep sweep = {figure_blank("write.cs_setup", "CS setup", "s"), 3,
                            g_array_append_vals(points, steps, 2)};
        sweep.figure.min = 60e-9;
        assert_int_equal(shmoo_verdict(&sweep), cases[i].verdict);
        if (cases[i].verdict == VERDICT_PASS) {
            assert_near(shmoo_margin(&sweep), 5e-9, 1e-15);
        }
    }
}

/* 240 h, in which the refresh to black grows by a tenth. The first cycle is inconclusive. */
static GArray *long_soak(void)
{
    enum { CYCLES = 5761 };
    GArray *cycles = cycles_new();
    for (int i = 0; i < CYCLES; i++) {
        Cycle cycle = {"2026-01-01T00:00:00Z",
                       150.0 * i,
                       NAN,
                       23,
                       i % 2 ? COLOUR_WHITE : COLOUR_BLACK,
                       {i % 2 ? 15 : 10 + i / (CYCLES - 1.0), NAN, NAN, 1e-6},
                       i ? VERDICT_PASS : VERDICT_INCONCLUSIVE,
                       i ? NULL : g_strdup(HOSTILE),
                       NULL};
        g_array_append_val(cycles, cycle);
    }
    return cycles;
}

static void a_whole_soak_is_stored_and_its_drift_is_found(void **state G_GNUC_UNUSED)
{
    g_autoptr(GArray) cycles = long_soak();
    g_autofree char *table = cycle_table_format(cycles, true);
    g_autofree char *path = testing_write("soak.csv", table, -1);
    g_autoptr(GArray) loaded = cycle_table_load(path, NULL);
    assert_non_null(loaded);
    g_autofree char *again = cycle_table_format(loaded, true);
    assert_string_equal(again, table);

    g_autoptr(Result) record = result_new("soak", "p", "<Panel>");
    Figure refresh = figure_blank("refresh.full", "Full refresh", "s");
    result_add_check(record, &refresh);
    g_autofree char *html = soak_html(record, loaded, 240 * 3600, NULL);
    assert_non_null(html);
    assert_contains(html, "to black +10.00 ± 0.00 %");
    assert_xpath(html, "count(//td[contains(., '<b>')])", "1");
}

static void a_soak_passes_only_when_whole(void **state G_GNUC_UNUSED)
{
    g_autoptr(GArray) cycles = long_soak();
    g_autoptr(Result) record = result_new("soak", "p", "Panel");
    const struct {
        double hours;
        Verdict first, whole;
    } cases[] = {{240, VERDICT_PASS, VERDICT_PASS},
                 {240, VERDICT_ERROR, VERDICT_PASS},
                 {241, VERDICT_PASS, VERDICT_INCONCLUSIVE},
                 {240, VERDICT_INCONCLUSIVE, VERDICT_INCONCLUSIVE},
                 {241, VERDICT_FAIL, VERDICT_FAIL}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_array_index(cycles, Cycle, 0).verdict = cases[i].first;
        g_autofree char *reason = NULL;
        assert_int_equal(soak_verdict(record, cycles, 3600 * cases[i].hours, &reason),
                         cases[i].whole);
    }
}

static void a_damaged_log_is_refused(void **state G_GNUC_UNUSED)
{
    g_autoptr(GArray) none = cycles_new();
    g_autofree char *heads = cycle_table_format(none, false);
    const char *const cases[][2] = {{"t,soon,,,black,,,,,pass", "line 2: elapsed_s is 'soon'"},
                                    {"t,1,,,black,,,,,fine", "line 2: 'fine' is no verdict"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strconcat(heads, cases[i][0], NULL);
        g_autofree char *path = testing_write("soak.csv", text, -1);
        GError *error = NULL;
        assert_null(cycle_table_load(path, &error));
        assert_error_says(&error, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shmoo_passes_only_on_what_the_analyser_saw),
        cmocka_unit_test(a_whole_soak_is_stored_and_its_drift_is_found),
        cmocka_unit_test(a_soak_passes_only_when_whole),
        cmocka_unit_test(a_damaged_log_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
