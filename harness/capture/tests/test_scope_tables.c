/* One made-up signal, in each maker's layout. */
#include <math.h>

#include "harness/capture/tests/reading.h"

enum { ROWS = 400, PERIOD = 100, RAMP = 10, LOST = 200 };

static const double STEP_S = 1e-8;

typedef struct {
    const char *headings, *line_end;
    double time_unit_s, volt_unit_v;
} Layout;

static const Layout LAYOUTS[] = {
    {"X,SCL,SDA,Start,Increment,\nSequence,Volt,Volt,0,1e-08\n", ",\n", 1e-8, 1},
    {"Time(s),SCL(V),SDA(V)\r\n", "\r\n", 1, 1},
    {"Record Length,Analog:400\nSample Interval,CH1:1e-08\nSource,SCL,SDA\nSecond,Value,Value\n",
     "\n", 1, 1},
    {"X,SCL (V),SDA (V)\n", "\n", 1, 1},
    {"x-axis,SCL,SDA\nsecond,Volt,Volt\n", "\n", 1, 1},
    {"Model,MSO44\nSample Interval,1e-08\nRecord Length,400\n\nTIME,SCL,SDA\n", "\n", 1, 1},
    {"\xEF\xBB\xBFTime,SCL,SDA\n(us),(mV),(mV)\n\n", "\n", 1e-6, 1e-3},
};

/* It is half way up at row 25.3, and half way down 50 rows later. */
static double clock_v(int row)
{
    double at = row % PERIOD;
    double share = 0.5 + fmin(at - 25.3, 75.3 - at) / RAMP;
    return 3.3 * CLAMP(share, 0, 1);
}

/* Row LOST is replaced by `instead`, unless that is NULL. */
static char *table(const Layout *layout, const char *instead)
{
    GString *text = g_string_new(layout->headings);
    for (int row = 0; row < ROWS; row++) {
        if (row == LOST && instead) {
            g_string_append(text, instead);
            continue;
        }
        double time = row * STEP_S / layout->time_unit_s;
        g_string_append_printf(text, layout->time_unit_s == STEP_S ? "%.0f" : "%.6e", time);
        g_string_append_printf(text, ",%.4f,%.4f%s", clock_v(row) / layout->volt_unit_v,
                               0.02 / layout->volt_unit_v, layout->line_end);
    }
    return g_string_free(text, FALSE);
}

static void every_layout_gives_the_same_edges(void **state G_GNUC_UNUSED)
{
    g_autofree char *first_text = table(&LAYOUTS[0], NULL);
    g_autoptr(Readback) first = read_text(first_text, NO_OPTIONS);
    const GArray *changes = first->wave->changes;
    assert_int_equal(changes->len, 1 + 2 * ROWS / PERIOD);
    double rose_s =
        (double)g_array_index(changes, Change, 1).sample / (double)first->sampling.samplerate_hz;
    assert_near(rose_s, 25.3 * STEP_S, STEP_S / 10);
    for (size_t i = 1; i < G_N_ELEMENTS(LAYOUTS); i++) {
        g_autofree char *text = table(&LAYOUTS[i], NULL);
        g_autoptr(Readback) back = read_text(text, NO_OPTIONS);
        assert_int_equal(back->sampling.samplerate_hz, first->sampling.samplerate_hz);
        assert_same_changes(back->wave, first->wave);
    }
}

static void a_damaged_row_is_refused_by_its_line(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"", "rows are missing or out of order"},
        {"2e-06,volts,0\n", "line 203: 'volts' is not a voltage"},
        {"soon,0,0\n", "line 203: 'soon' is not a time"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = table(&LAYOUTS[4], cases[i][0]);
        assert_text_refused(text, cases[i][1]);
    }
}

static void times_too_coarse_for_a_rate_are_refused(void **state G_GNUC_UNUSED)
{
    assert_text_refused("Time(s),SCL(V),SDA(V)\n0.1,0.1,0\n0.1,3.3,0\n0.2,0.1,0\n",
                        "give --samplerate");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_same_edges),
        cmocka_unit_test(a_damaged_row_is_refused_by_its_line),
        cmocka_unit_test(times_too_coarse_for_a_rate_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
