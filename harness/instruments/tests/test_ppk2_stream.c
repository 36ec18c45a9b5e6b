/* The constants are those of a real unit, from the tests of the ppk2-rs project. */
#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/instruments/program/ppk2_stream.h"

static const char METADATA[] =
    "Calibrated: 0\nR0: 1003.3506\nR1: 101.5865\nR2: 10.3027\nR3: 0.9636\nR4: 0.0564\n"
    "GS0: 0.0000\nGS1: 112.7890\nGS2: 18.0115\nGS3: 2.4217\nGS4: 0.0729\n"
    "GI0: 1.0000\nGI1: 0.9695\nGI2: 0.9609\nGI3: 0.9519\nGI4: 0.9582\n"
    "O0: 112.9420\nO1: 75.4627\nO2: 64.6020\nO3: 50.4983\nO4: 87.2177\nVDD: 3741\nHW: 9173\nmode: "
    "2\n"
    "S0: 0.000000048\nS1: 0.000000596\nS2: 0.000005281\nS3: 0.000062577\nS4: 0.002940743\n"
    "I0: -0.000000104\nI1: -0.000001443\nI2: 0.000036439\nI3: -0.000374119\nI4: -0.009388455\n"
    "UG0: 0.50\nUG1: 1.00\nUG2: 1.00\nUG3: 1.00\nUG4: 1.00\nIA: 56\nEND\n";

enum { SAMPLES = 10 * SLICE_SAMPLES, BYTES = 4 * SAMPLES };

typedef struct {
    GArray *slices, *changes;
    GError *error;
} Decoded;

static void clear_decoded(Decoded *decoded)
{
    g_array_unref(decoded->slices);
    g_array_unref(decoded->changes);
    g_clear_error(&decoded->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Decoded, clear_decoded)

/* In pieces that end within samples. */
static Decoded decode(const uint8_t *bytes, size_t count)
{
    Ppk2Calibration calibration;
    assert_true(ppk2_calibration_parse(METADATA, &calibration, NULL));
    g_autoptr(Ppk2Stream) stream = ppk2_stream_new(&(Ppk2Setup){&calibration, 3.3, 0, 7});
    Decoded decoded = {g_array_new(FALSE, FALSE, sizeof(CurrentSlice)),
                       g_array_new(FALSE, FALSE, sizeof(Change)), NULL};
    for (size_t at = 0; at < count && !decoded.error; at += 63) {
        ppk2_stream_push(stream, bytes + at, MIN(63, count - at), decoded.slices, decoded.changes,
                         &decoded.error);
    }
    return decoded;
}

static void fill(uint8_t bytes[BYTES], const char word[4])
{
    for (int i = 0; i < SAMPLES; i++) {
        memcpy(bytes + 4 * i, word, 4);
        bytes[4 * i + 2] = (uint8_t)((word[2] & 3) | ((i + 5) % 64) << 2);
    }
}

static void each_range_gives_its_known_current(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *word;
        double microamperes;
    } cases[] = {
        {"\x32\x00\x14\x81", 1.007654},    {"\xE8\x03\x14\x81", 42.616287},
        {"\xF4\x41\x14\x81", 207.195642},  {"\xF4\x81\x14\x81", 2113.708191},
        {"\xC8\xC0\x14\x81", 8143.515075}, {"\x64\x00\x15\x81", 58967.652175},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        uint8_t bytes[BYTES];
        fill(bytes, cases[i].word);
        g_auto(Decoded) decoded = decode(bytes, sizeof bytes);
        assert_int_equal(decoded.slices->len, 10);
        const CurrentSlice *slice = &g_array_index(decoded.slices, CurrentSlice, 9);
        assert_near(1e6 * slice->mean_a / cases[i].microamperes, 1, 1e-6);
        assert_true(slice->busy_share == 1);
        assert_int_equal(g_array_index(decoded.changes, Change, 0).levels,
                         LINE_BIT(LINE_MARK) | LINE_BIT(LINE_BUSY));
    }
}

static void the_spike_filter_is_nordics(void **state G_GNUC_UNUSED)
{
    const double expected_ma[] = {0.001, 0.001, 1.801, 3.277, 4.487, 10,
                                  10,    5.160, 4.232, 3.470, 0.001};
    SpikeFilter filter = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(expected_ma); i++) {
        bool is_high = i >= 2 && i < 7;
        bool is_replaced = false;
        assert_near(
            1e3 * spike_filter(&filter, is_high ? 3 : 0, is_high ? 10e-3 : 1e-6, &is_replaced),
            expected_ma[i], 0.001);
    }
}

static void a_spike_is_no_peak_but_counts_as_uncertainty(void **state G_GNUC_UNUSED)
{
    uint8_t bytes[BYTES];
    fill(bytes, "\x32\x00\x14\x81");
    bytes[4 * 100 + 1] = 0xC1;
    g_auto(Decoded) decoded = decode(bytes, sizeof bytes);
    const CurrentSlice *slice = &g_array_index(decoded.slices, CurrentSlice, 1);
    assert_true(slice->highest_a < 0.2e-3);
    assert_near(slice->mean_a + slice->filter_error_a, 13e-3 / SLICE_SAMPLES, 0.03e-3);
}

static void a_stream_that_starts_within_a_sample_is_lined_up(void **state G_GNUC_UNUSED)
{
    uint8_t bytes[BYTES];
    fill(bytes, "\x32\x00\x14\x81");
    for (size_t shift = 1; shift < 4; shift++) {
        g_auto(Decoded) decoded = decode(bytes + shift, sizeof bytes - shift);
        assert_no_error(decoded.error);
        assert_near(g_array_index(decoded.slices, CurrentSlice, 0).mean_a, 1.007654e-6, 1e-11);
    }
}

static void any_loss_short_of_a_turn_of_the_counter_shows(void **state G_GNUC_UNUSED)
{
    for (size_t lost = 1; lost < 256; lost++) {
        uint8_t bytes[BYTES];
        size_t at = 1000 + lost % 7;
        fill(bytes, "\x32\x00\x14\x81");
        memmove(bytes + at, bytes + at + lost, BYTES - at - lost);
        g_auto(Decoded) decoded = decode(bytes, BYTES - lost);
        assert_true(g_error_matches(decoded.error, EPDHIL_ERROR, ERROR_OVERRUN));
    }
}

static void metadata_that_lacks_a_constant_is_refused(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"O0: 112.9420\n", "", "lacks O0"},
        {"0.000000596", "-nan", "lacks S1"},
        {"10.3027", "0.0000", "range 2 is not calibrated"},
        {"75.4627", "75.4O2: 6", "lacks O1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(METADATA);
        g_string_replace(text, cases[i][0], cases[i][1], 1);
        Ppk2Calibration calibration;
        GError *error = NULL;
        assert_false(ppk2_calibration_parse(text->str, &calibration, &error));
        assert_error_says(&error, cases[i][2]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_range_gives_its_known_current),
        cmocka_unit_test(the_spike_filter_is_nordics),
        cmocka_unit_test(a_spike_is_no_peak_but_counts_as_uncertainty),
        cmocka_unit_test(a_stream_that_starts_within_a_sample_is_lined_up),
        cmocka_unit_test(any_loss_short_of_a_turn_of_the_counter_shows),
        cmocka_unit_test(metadata_that_lacks_a_constant_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
