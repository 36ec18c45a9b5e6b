#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/lot/readings.h"
#include "harness/lot/tests/made_lot.h"
#include "harness/profile/profile.h"

/* The ids that fail for a unit with these readings, or the error. */
static char *failures_of(const char *panel, const char *table)
{
    g_autoptr(Profile) profile = profile_load(panel, NULL);
    g_autofree char *path = testing_write("readings.csv", table, -1);
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    made_add(lot, "A", GOOD);
    g_autoptr(GError) error = NULL;
    if (!lot_read_readings(lot, path, profile, &error)) {
        return g_strdup(strstr(error->message, "readings.csv"));
    }
    made_judge(lot, 1, profile->ratings);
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
         "spot_size line_size line_width bubble_size"},
        {"ws-2in13b", "serial,White drift ΔL*,black_drift\nA,-3.1,-2\n", "white_drift"},
        {"ws-2in66b", "S/N,White Reflectivity,CR,Black State L* value\nA,29,14:1,１６\n",
         "reflectance contrast black_l"},
        {"ws-2in66b",
         "serial,Spot sizes (mm),Scratches,Other defects\n,mm,mm,\nA,1 mm,2x0.1,No defects\n",
         "spot_size line_size"},
        {"gdew027w3", "serial,spots,white_drift\nA,5 mm,3.1\n", "white_drift spot_size"},
        {"gdew027w3", "serial,spots,other\nA,0.5x0.2,glass crack\n", "spot_size other"},
        {"ws-2in13b", "serial,bubbles,other\nA,0.4x0.2,glass crack\n", "bubble_size other"},
        {"ws-2in13b", "serial,spots,lines\nA,0.4x0.2,3x0.25\n", ""},
        {"ws-2in66b", "serial,spots,other\nA,0.5x0.2,–\nA,—,N\nA,,Clean\n", ""},
        {"ws-2in66b", "Lot No,serial,red_a\nL2,A,35\nL1,A,40\n", ""},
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
        made_add(lot, serial, GOOD);
    }
    g_autoptr(Profile) profile = profile_load("ws-2in66b", NULL);
    g_autofree char *path = testing_write("readings.csv", "serial,red_a\n7,30\n8,40\n", -1);
    assert_true(lot_read_readings(lot, path, profile, NULL));
    made_judge(lot, 1000, profile->ratings);
    assert_int_equal(lot->decision, LOT_INCOMPLETE);
    g_autofree char *text = made_flags(lot);
    assert_contains(text, "have readings but no run: 7, 8.");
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
        {"serial,other\n,glass crack\nA,none\n", "2: a reading has no serial"},
        {"serial,red_a\nA,3500\n", "not on the scale"},
        {"serial,contrast\nA,190\n", "not on the scale"},
        {"serial,other\nA,?\n", "does not say"},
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
        cmocka_unit_test(readings_are_judged_by_the_sheets_tables),
        cmocka_unit_test(a_misspelt_serial_fills_no_place_in_the_sample),
        cmocka_unit_test(doubtful_readings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
