/* What is kept of the time when the panel has no supply. */
#include "harness/capture/tests/reading.h"

enum { RATE_HZ = 100000000, MS = RATE_HZ / 1000, VDD = LINE_BIT(6), NEVER = -1 };
enum { SCL = LINE_BIT(LINE_SCL), CS = LINE_BIT(LINE_CS), RST = LINE_BIT(LINE_RST) };

/* The supply is off from 100 ms to 1100 ms, and all lines are low. */
static Wave *power_cycle(void)
{
    Wave *wave = wave_new(RATE_HZ);
    wave->names[wave->channels++] = "VDD";
    wave->end = 1200 * MS;
    g_array_append_val(wave->changes, ((Change){0, VDD}));
    wave_invert(wave, VDD, 100 * MS, 1100 * MS);
    return wave;
}

static int64_t first_drive(const Wave *wave)
{
    g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, NO_OPTIONS);
    int64_t first = NEVER;
    int64_t before = -1;
    for (guint i = 0; i < back->wave->changes->len; i++) {
        Change change = g_array_index(back->wave->changes, Change, i);
        assert_true(change.sample > before);
        before = change.sample;
        if (change.levels & UNPOWERED_DRIVE) {
            assert_true(change.levels & SUPPLY_OFF);
            first = first == NEVER ? change.sample : first;
        }
    }
    return first;
}

static void a_line_that_stays_high_is_a_drive(void **state G_GNUC_UNUSED)
{
    for (Line line = LINE_SCL; line <= LINE_BUSY; line++) {
        g_autoptr(Wave) wave = power_cycle();
        wave_invert(wave, LINE_BIT(line), 0, wave->end);
        assert_int_equal(first_drive(wave), line == LINE_BUSY ? NEVER : 350 * MS);
    }
    g_autoptr(Wave) to_the_end = power_cycle();
    wave_invert(to_the_end, VDD, 1100 * MS, to_the_end->end);
    wave_invert(to_the_end, CS, 900 * MS, to_the_end->end);
    assert_int_equal(first_drive(to_the_end), 1150 * MS);

    g_autoptr(Readback) copy =
        read_wave(to_the_end, FORM_SAL_2, (CaptureOptions){.is_for_copying = true});
    assert_same_changes(copy->wave, to_the_end);
}

static void a_word_is_a_drive(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = power_cycle();
    for (int bit = 0; bit < 8; bit++) {
        assert_int_equal(first_drive(wave), NEVER);
        wave_invert(wave, SCL, 110 * MS + 20 * bit, 110 * MS + 20 * bit + 10);
    }
    assert_int_equal(first_drive(wave), 110 * MS + 140);
}

static void lines_that_follow_the_supply_are_no_drive(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    g_autoptr(Wave) wave = power_cycle();
    wave_invert(wave, SCL | CS | RST, 0, 290 * MS);
    wave_invert(wave, SCL | CS | RST, 1050 * MS, wave->end);
    for (int64_t pulse = 0, at = 290 * MS; pulse < 2000; pulse++) {
        at += 2 + g_rand_int_range(random, 0, 1 << g_rand_int_range(random, 1, 10));
        wave_invert(wave, SCL | RST, at, at + 1);
    }
    assert_int_equal(first_drive(wave), NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_that_stays_high_is_a_drive),
        cmocka_unit_test(a_word_is_a_drive),
        cmocka_unit_test(lines_that_follow_the_supply_are_no_drive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
