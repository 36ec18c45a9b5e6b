#include <math.h>

#include "drivers/tests/fake.h"

static const uint8_t pixels[4] = {0xA5, 0x5A, 0x00, 0xFF};
static const struct epd_window small = {8, 8, 16, 2};

static void read_every_register(Fake *fake)
{
    for (int reg = 0; reg < EPD_REGISTER_COUNT; reg++) {
        uint8_t bytes[EPD_MAX_REGISTER_BYTES];
        uint8_t count = 0;
        if (epd_capabilities(&fake->epd) & EPD_CAN_READ(reg)) {
            assert_ok(epd_read(&fake->epd, reg, bytes, &count));
        }
    }
}

static void assert_room(const Fake *fake, const Figure *figure)
{
    bool is_bus = g_str_has_prefix(figure->id, "write.") || g_str_has_prefix(figure->id, "read.");
    if (!is_bus || strstr(figure->id, "output_") ||
        (fake->wires == 3 && strstr(figure->id, "dc_"))) {
        return;
    }
    double limit_ns = 1e9 * (isnan(figure->min) ? 1 / figure->max : figure->min);
    int64_t seen_ns = fake_shortest(fake, figure->id);
    if (!((double)seen_ns >= limit_ns + 45)) {
        fail_msg("%s on %d wires: %s is %d ns against %g", fake->profile->id, fake->wires,
                 figure->id, (int)seen_ns, limit_ns);
    }
}

static void the_defaults_leave_45_ns_to_every_limit(void **state)
{
    (void)state;
    for (size_t i = 0; epd_panel_at(i / 2); i++) {
        g_autoptr(Fake) fake = fake_ready(epd_panel_at(i / 2)->id, 3 + i % 2);
        read_every_register(fake);
        for (guint k = 0; k < fake->profile->checks->len; k++) {
            assert_room(fake, &g_array_index(fake->profile->checks, Figure, k));
        }
        assert_false(1e-9 * fake->reset_low_ns <
                     profile_figure(fake->profile, "protocol.reset_pulse")->min);
        assert_string_equal(fake->breaches->str, "");
    }
}

static void each_setting_moves_its_own_interval(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    struct epd_settings settings = {4,  true, {18000000, 33, 44, 120}, {3100000, 0, 77, 300},
                                    15, 70};
    assert_ok(epd_configure(&fake->epd, &settings));
    g_hash_table_remove_all(fake->shortest);
    assert_ok(epd_set_option(&fake->epd, EPD_OPTION_BORDER, 0x55));
    read_every_register(fake);
    assert_ok(epd_reset(&fake->epd));

    static const struct {
        const char *id;
        int ns;
    } expected[] = {
        {"write.clock", 56},    {"write.cs_setup", 33},  {"write.cs_hold", 44},
        {"write.cs_high", 120}, {"write.data_hold", 43}, {"write.data_setup", 13},
        {"write.dc_setup", 60}, {"write.dc_hold", 60},   {"read.clock", 323},
        {"read.cs_setup", 0},   {"read.cs_hold", 77},    {"read.cs_high", 300},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        assert_int_equal(fake_shortest(fake, expected[i].id), expected[i].ns);
    }
    assert_int_equal(fake->reset_low_ns, 70000);
    assert_int_equal(epd_bus_write_clock_hz(&fake->epd.bus), 17857142);
    assert_int_equal(epd_bus_read_clock_hz(&fake->epd.bus), 3095975);
}

static void a_setting_out_of_range_changes_nothing(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    struct epd_settings bad[10];
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
        bad[i] = epd_default_settings();
        bad[i].readable = false; /* which would park the panel */
    }
    bad[0].wires = 5;
    bad[1].write.clock_hz = EPD_MIN_CLOCK_HZ - 1;
    bad[2].read.clock_hz = EPD_MAX_CLOCK_HZ + 1;
    bad[3].write.cs_setup_ns = EPD_MAX_TIME_NS + 1;
    bad[4].read.cs_hold_ns = EPD_MAX_TIME_NS + 1;
    bad[5].write.cs_high_ns = EPD_MAX_TIME_NS + 1;
    bad[6].data_delay_ns = 125;
    bad[7].data_delay_ns = 0x80000000;
    bad[8].reset_low_us = 0;
    bad[9].reset_low_us = EPD_MAX_RESET_US + 1;
    for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
        assert_refused(fake, epd_configure(&fake->epd, &bad[i]), EPD_ERROR_ARGUMENT);
        assert_refused(fake, epd_bus_configure(&fake->epd.bus, &bad[i]), EPD_ERROR_ARGUMENT);
        assert_true(fake->epd.bus.settings.readable);
    }
}

static void the_plane_timing_is_for_pixels_alone(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_ready("ws-2in66b", 4);
    struct epd *epd = &fake->epd;
    struct epd_frame_timing fast = {50000000, 250, 250, 500};
    assert_int_equal(epd_bus_set_plane_timing(&epd->bus, &fast, 10), EPD_ERROR_ARGUMENT);
    assert_ok(epd_bus_set_plane_timing(&epd->bus, &fast, 5));
    assert_int_equal(epd_bus_plane_clock_hz(&epd->bus), 50000000);
    assert_ok(epd_begin_plane(epd, EPD_PLANE_IMAGE, &small));
    assert_int_equal(fake_shortest(fake, "write.clock"), 250);
    fake->most_words_in_write_frame = 0;
    assert_ok(epd_write(epd, pixels, 4));
    assert_int_equal(fake->most_words_in_write_frame, 1);
    assert_int_equal(fake_shortest(fake, "write.clock"), 20);
    assert_int_equal(fake_shortest(fake, "write.data_hold"), 15);

    g_hash_table_remove_all(fake->shortest);
    assert_ok(epd_begin_waveform(epd, 0, 153));
    assert_ok(epd_fill(epd, 0, 153));
    assert_ok(epd_bus_set_plane_timing(&epd->bus, NULL, 0));
    assert_ok(epd_begin_plane(epd, EPD_PLANE_IMAGE, &small));
    assert_ok(epd_write(epd, pixels, 4));
    assert_int_equal(fake_shortest(fake, "write.clock"), 250);

    g_autoptr(Fake) three = fake_ready("ws-2in66b", 3);
    assert_int_equal(epd_bus_set_plane_timing(&three->epd.bus, &fast, 0), EPD_ERROR_UNSUPPORTED);
}

static void the_tally_is_zlibs_crc_of_what_crossed(void **state)
{
    (void)state;
    struct epd_tally tally = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        epd_tally_add(&tally, byte & 1, byte);
    }
    assert_int_equal(tally.words, 256);
    assert_int_equal(tally.crc, 0x4FA5527F);

    for (int wires = 3; wires <= 4; wires++) {
        g_autoptr(Fake) fake = fake_ready("ws-2in13b", wires);
        read_every_register(fake);
        assert_ok(epd_begin_plane(&fake->epd, EPD_PLANE_RED, &small));
        assert_ok(epd_write(&fake->epd, pixels, 4));
        assert_contains(fake_log(fake), "C13 D5A DA5 DFF D00");
        assert_memory_equal(&fake->epd.bus.tally, &fake->tally, sizeof fake->tally);
        assert_int_equal(fake->tally.resets, 1);
    }
}

static void only_the_il91874_gets_a_frame_for_each_word(void **state)
{
    (void)state;
    g_autoptr(Fake) apart = fake_ready("gdew027w3", 4);
    assert_ok(epd_begin_plane(&apart->epd, EPD_PLANE_IMAGE, &small));
    assert_ok(epd_write(&apart->epd, pixels, 4));
    assert_int_equal(apart->most_words_in_write_frame, 1);
    g_autoptr(Fake) together = fake_ready("ws-2in13b", 4);
    assert_int_equal(together->most_words_in_write_frame, 4);
}

/* An SPI block that makes half of any clock from 1 MHz up. */
static uint32_t halve(void *context, uint32_t clock_hz, bool reading)
{
    (void)context;
    (void)reading;
    return clock_hz < 1000000 ? 0 : clock_hz / 2;
}

static bool pulse(Fake *fake, uint32_t clock_hz)
{
    fake->now_ns += 1000000000 / clock_hz;
    fake->port.set_pin(fake, EPD_PIN_SCL, true);
    fake->now_ns += 1000000000 / clock_hz;
    bool level = fake->port.read_pin(fake, EPD_PIN_SDA);
    fake->port.set_pin(fake, EPD_PIN_SCL, false);
    return level;
}

static void shift_out(void *context, const uint16_t *words, uint8_t count, uint8_t bits,
                      uint32_t clock_hz)
{
    Fake *fake = context;
    assert_in_range(count, 1, EPD_MAX_BURST);
    for (int i = 0; i < count * bits; i++) {
        fake->port.set_pin(fake, EPD_PIN_SDA, words[i / bits] >> (bits - 1 - i % bits) & 1);
        pulse(fake, clock_hz);
    }
}

static uint8_t shift_in(void *context, uint8_t bits, uint32_t clock_hz)
{
    Fake *fake = context;
    unsigned word = 0;
    fake->port.set_pin(fake, EPD_PIN_SDA, true);
    for (; bits > 0; bits--) {
        fake->driving = bits == 9;
        word = word << 1 | pulse(fake, clock_hz);
    }
    fake->driving = true;
    return word;
}

static void an_spi_block_carries_the_same_words(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        struct epd_tally tallies[2];
        for (int block = 0; block < 2; block++) {
            g_autoptr(Fake) fake = fake_new("e0266a146", 3 + variant % 2);
            fake->port.shift_out = block ? shift_out : NULL;
            fake->port.shift_in = block && variant / 2 ? shift_in : NULL;
            assert_ok(fake_identify(fake, "e0266a146", true));
            assert_ok(epd_init(&fake->epd));
            read_every_register(fake);
            g_hash_table_remove_all(fake->shortest);
            assert_ok(epd_begin_plane(&fake->epd, EPD_PLANE_IMAGE, NULL));
            assert_ok(epd_fill(&fake->epd, 0x1B, 2 * EPD_MAX_BURST + 1));
            assert_int_equal(fake_shortest(fake, "write.clock"), block ? 500 : 250);
            assert_string_equal(fake->breaches->str, "");
            assert_memory_equal(&fake->epd.bus.tally, &fake->tally, sizeof fake->tally);
            tallies[block] = fake->tally;
        }
        assert_memory_equal(&tallies[0], &tallies[1], sizeof tallies[0]);
    }
}

static void the_board_has_the_last_word_on_the_clock(void **state)
{
    (void)state;
    g_autoptr(Fake) fake = fake_new("ws-2in66b", 4);
    fake->port.real_clock_hz = halve;
    assert_int_equal(epd_bus_write_clock_hz(&fake->epd.bus), 2000000);
    assert_int_equal(epd_bus_read_clock_hz(&fake->epd.bus), 1000000);
    struct epd_settings slow = epd_default_settings();
    slow.read.clock_hz = 500000;
    assert_int_equal(epd_configure(&fake->epd, &slow), EPD_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_leave_45_ns_to_every_limit),
        cmocka_unit_test(each_setting_moves_its_own_interval),
        cmocka_unit_test(a_setting_out_of_range_changes_nothing),
        cmocka_unit_test(the_plane_timing_is_for_pixels_alone),
        cmocka_unit_test(the_tally_is_zlibs_crc_of_what_crossed),
        cmocka_unit_test(only_the_il91874_gets_a_frame_for_each_word),
        cmocka_unit_test(an_spi_block_carries_the_same_words),
        cmocka_unit_test(the_board_has_the_last_word_on_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
