/* Finding the lines: by name, by --map, and by behaviour. */
#include "harness/capture/tests/reading.h"

static const char *const plain_names[] = {"D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"};

/* channels[line] is the channel that gets the line, or -1 to leave it out. */
static Wave *unnamed(const Traffic *traffic, const int channels[6])
{
    g_autoptr(Wave) named = wave_of(traffic);
    Wave *wave = wave_new(traffic->rate_hz);
    wave->end = named->end;
    wave->channels = G_N_ELEMENTS(plain_names);
    memcpy(wave->names, plain_names, sizeof plain_names);
    for (guint i = 0; i < named->changes->len; i++) {
        Change change = {g_array_index(named->changes, Change, i).sample, 0};
        for (Line line = 0; line < 6; line++) {
            uint32_t level = g_array_index(named->changes, Change, i).levels >> line & 1;
            change.levels |= channels[line] < 0 ? 0 : level << channels[line];
        }
        g_array_append_val(wave->changes, change);
    }
    return wave;
}

static void assert_map(const Wave *wave, const char *given, const char *expected)
{
    g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, (CaptureOptions){.map = given});
    assert_string_equal(capture_info(back->capture)->map, expected);
}

static void assert_unsure(const Wave *wave, const char *given, const char *cause)
{
    g_autofree char *path = save_wave(wave, FORM_SAL_2);
    assert_file_refused(path, (CaptureOptions){.map = given}, cause);
}

static void usual_names_are_known(void **state G_GNUC_UNUSED)
{
    static const char *const sets[][6] = {
        {"Clk", "DIN", "nCS", "D/nC", "nReset", "BUSY_N"},
        {"EPD_SCLK", "EPD_SDA", "CSB", "Data/Command", "RST#", "epd busy"},
    };
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) wave = wave_of(&traffic);
    for (size_t i = 0; i < G_N_ELEMENTS(sets); i++) {
        memcpy(wave->names, sets[i], sizeof sets[i]);
        g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, NO_OPTIONS);
        assert_same_changes(back->wave, wave);
        assert_string_equal(back->notes, "");
    }
    wave->names[2] = "CS flash";
    wave->names[5] = "CS card";
    assert_unsure(wave, NULL, "either 'CS flash' or 'CS card' could be cs");
}

static void a_map_is_obeyed_and_checked(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
    assert_map(wave, "SCL=d0, sda=D1", "scl=D0,sda=D1,cs=D2,dc=D3,rst=D4,busy=D5");
    assert_map(wave, "busy=none", "scl=D0,sda=D1,cs=D2,dc=D3,rst=D4,busy=none");
    assert_unsure(wave, "scl=D9", "no one channel is called 'D9'");
    assert_unsure(wave, "scl=D0,sda=D0", "to two lines");
    assert_unsure(wave, "clock=D0", "LINE=CHANNEL");
    assert_unsure(wave, "scl=none", "tell the SPI lines");
}

static void lines_are_told_by_behaviour_in_any_order(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    for (int round = 0; round < 20; round++) {
        int order[8] = {0};
        for (int i = 0; i < 8; i++) {
            int other = g_rand_int_range(random, 0, i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        Traffic traffic = traffic_small(24000000);
        traffic.half_period = g_rand_int_range(random, 2, 30);
        g_autoptr(Wave) wave = unnamed(&traffic, order);
        if (round % 2) { /* the other controllers' BUSY is active low */
            wave_invert(wave, 1U << order[LINE_BUSY], 0, wave->end);
        }
        g_autofree char *map =
            g_strdup_printf("scl=D%d,sda=D%d,cs=D%d,dc=D%d,rst=D%d,busy=D%d", order[0], order[1],
                            order[2], order[3], order[4], order[5]);
        g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, NO_OPTIONS);
        assert_string_equal(capture_info(back->capture)->map, map);
        assert_contains(back->notes, map);
    }
}

static void three_wires_and_a_tied_cs_are_told(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) tied = unnamed(&traffic, (int[]){0, 1, -1, 3, 4, 5});
    assert_map(tied, NULL, "scl=D0,sda=D1,dc=D3,rst=D4,busy=D5");
    traffic.wires = 3;
    g_autoptr(Wave) three = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
    g_autoptr(Readback) back = read_wave(three, FORM_SAL_2, NO_OPTIONS);
    assert_contains(back->notes, "'scl=D0,sda=D1,cs=D2,rst=D4,busy=D5' --wires 3");
    assert_int_equal(back->sampling.wires, 3);
}

static void commands_in_a_row_do_not_make_dc_a_busy_line(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, -1});
    wave_invert(wave, LINE_BIT(LINE_DC), 0, wave->end);
    assert_map(wave, NULL, "scl=D0,sda=D1,cs=D2,dc=D3,rst=D4");
}

static void copy_channel(Wave *wave, int from, int to)
{
    for (guint i = 0; i < wave->changes->len; i++) {
        uint32_t *levels = &g_array_index(wave->changes, Change, i).levels;
        *levels |= (*levels >> from & 1) << to;
    }
}

static void doubt_asks_for_a_map(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    for (Line line = LINE_SCL; line <= LINE_DC; line++) {
        g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
        copy_channel(wave, line, 7);
        g_autofree char *cause =
            g_strdup_printf("'D%d' or 'D7' could be %s", line, line_name(line));
        assert_unsure(wave, NULL, cause);
    }
    g_autoptr(Wave) bare = unnamed(&traffic, (int[]){0, 1, -1, -1, 4, 5});
    assert_unsure(bare, NULL, "Say which is which with --map");

    g_autoptr(Wave) two_resets = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
    copy_channel(two_resets, LINE_RST, 7);
    g_autoptr(Readback) back = read_wave(two_resets, FORM_SAL_2, NO_OPTIONS);
    assert_contains(back->notes, "dc=D3,busy=D5'. Active and not used: 'D4', 'D7'.");
}

static void a_shared_bus_asks_for_a_map(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(24000000);
    g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
    for (int64_t i = 0, at = wave_edge(wave, LINE_BUSY, 2) + 100; i < 800; i++, at += 10) {
        wave_invert(wave, LINE_BIT(LINE_SCL), at, at + 5);
    }
    assert_unsure(wave, NULL, "--map");
    assert_map(wave, "cs=D2", "scl=D0,sda=D1,cs=D2,dc=D3,rst=D4,busy=D5");
}

enum { RATE_HZ = 24000000, US = RATE_HZ / 1000000, MS = 1000 * US, SPARE = 6 };
enum { SCL = 1, SDA = 2, CS = 4, BUSY = LINE_BIT(LINE_BUSY) };

static const char ALL_FOUND[] = "scl=SCK,sda=MOSI,cs=D2,dc=D3,rst=D4,busy=D5";

/* Only the clock and the data have names. `absent` is a line that was not recorded, or -1. */
static Wave *partly_named(const Traffic *traffic, int absent)
{
    int channels[6];
    for (int line = 0; line < 6; line++) {
        channels[line] = line == absent ? -1 : line;
    }
    Wave *wave = unnamed(traffic, channels);
    wave->names[LINE_SCL] = "SCK";
    wave->names[LINE_SDA] = "MOSI";
    return wave;
}

/* With `suspected` NULL there must be no suspicion. */
static void assert_found(const Wave *wave, const char *given, const char *map,
                         const char *suspected)
{
    g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, (CaptureOptions){.map = given});
    const CaptureInfo *info = capture_info(back->capture);
    assert_string_equal(info->map, map);
    if (suspected) {
        assert_contains(info->suspicion ? info->suspicion : "no suspicion", suspected);
    } else {
        assert_string_equal(info->suspicion ? info->suspicion : "", "");
    }
}

static void cut_at(Wave *wave, int64_t end)
{
    while (g_array_index(wave->changes, Change, wave->changes->len - 1).sample >= end) {
        g_array_set_size(wave->changes, wave->changes->len - 1);
    }
    wave->end = end;
}

static void a_troubled_busy_is_found_without_its_name(void **state G_GNUC_UNUSED)
{
    for (int trouble = 0; trouble < 10; trouble++) {
        Traffic traffic = traffic_small(RATE_HZ);
        traffic.refresh_s = trouble / 2 == 0 ? 20e-6 : 3;
        g_autoptr(Wave) wave = partly_named(&traffic, -1);
        int64_t start = wave_edge(wave, LINE_BUSY, 2);
        int64_t end = wave_edge(wave, LINE_BUSY, 3);
        if (trouble / 2 == 1) { /* it hangs, and the host waits */
            cut_at(wave, end);
        } else if (trouble / 2 == 2) { /* it hangs, and the host goes on */
            wave_invert(wave, BUSY, end, wave->end);
        }
        for (int dip = 0; trouble / 2 == 3 && dip < 20; dip++) {
            wave_invert(wave, BUSY, start + 3 * US + dip * 100 * MS,
                        start + 5 * US + dip * 100 * MS);
        }
        if (trouble / 2 == 4) {
            wave_invert(wave, BUSY, start + 100 * MS, start + 900 * MS);
        }
        if (trouble % 2) {
            wave_invert(wave, BUSY, 0, wave->end);
        }
        assert_found(wave, NULL, ALL_FOUND, NULL);
    }
}

static void busy_may_move_with_the_last_clock(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = partly_named(&traffic, -1);
    for (int edge = 2; edge >= 0; edge -= 2) {
        int64_t start = wave_edge(wave, LINE_BUSY, edge);
        wave_invert(wave, BUSY, start - 2 * US - traffic.half_period, start);
    }
    assert_found(wave, NULL, ALL_FOUND, NULL);
}

static void one_frame_is_enough(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = partly_named(&traffic, -1);
    cut_at(wave, wave_edge(wave, LINE_BUSY, 1) + 10 * US);
    assert_found(wave, "cs=D2", "scl=SCK,sda=MOSI,cs=D2,rst=D4,busy=D5", NULL);
    assert_found(wave, "busy=D5", "scl=SCK,sda=MOSI,cs=D2,rst=D4,busy=D5", NULL);
    assert_found(wave, NULL, "scl=SCK,sda=MOSI,rst=D4,busy=D5", "'D2' may be CS");
}

static void rivals_raise_a_suspicion_unless_the_map_decides(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = partly_named(&traffic, -1);
    copy_channel(wave, LINE_BUSY, 7);
    assert_found(wave, NULL, "scl=SCK,sda=MOSI,cs=D2,dc=D3,rst=D4",
                 "'D5' and 'D7' may be BUSY: give --map 'busy=D5'");
    assert_found(wave, "busy=none", "scl=SCK,sda=MOSI,cs=D2,dc=D3,rst=D4,busy=none", NULL);
    assert_found(wave, "busy=D5", ALL_FOUND, NULL);
}

static void a_busy_that_comes_late_is_only_suspected(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = partly_named(&traffic, -1);
    for (int edge = 2; edge >= 0; edge -= 2) {
        int64_t start = wave_edge(wave, LINE_BUSY, edge);
        wave_invert(wave, BUSY, start, start + 3 * MS);
    }
    assert_found(wave, NULL, "scl=SCK,sda=MOSI,cs=D2,dc=D3,rst=D4", "'D5' may be BUSY");
}

static void send_text(Wave *wave, int64_t at, const char *text)
{
    enum { BIT = RATE_HZ / 115200 };
    for (; *text; text++) {
        for (int bit = 0; bit < 10; bit++, at += BIT) {
            if (!((0x200 | *text << 1) >> bit & 1)) {
                wave_invert(wave, 1U << SPARE, at, at + BIT);
            }
        }
    }
}

static void select_another_device(Wave *wave, int64_t at)
{
    wave_invert(wave, 1U << SPARE, at, at + 10 * US);
    for (int64_t clock = 0; clock < 32; clock++) {
        wave_invert(wave, SCL, at + US + 6 * clock, at + US + 6 * clock + 3);
    }
}

typedef enum { BLINKING, LIT_FOR_UPDATE, UART, MISO, OTHER_CS, MARK, NEIGHBOURS } Neighbour;

static void add_neighbour(Wave *wave, const Wave *panel, Neighbour neighbour, GRand *random)
{
    const uint32_t spare = 1U << SPARE;
    int64_t reset = wave_edge(panel, LINE_RST, 0);
    int64_t ready = wave_edge(panel, LINE_BUSY, 1);
    int64_t refresh = wave_edge(panel, LINE_BUSY, 2);
    int64_t done = wave_edge(panel, LINE_BUSY, 3);
    int64_t period = g_rand_int_range(random, 2 * MS, 500 * MS);
    switch (neighbour) {
    case BLINKING:
        for (int64_t at = g_rand_int_range(random, 1, period); at < wave->end; at += period) {
            wave_invert(wave, spare, at, at + period / 2);
        }
        break;
    case LIT_FOR_UPDATE:
        wave_invert(wave, spare, reset - US, done + MS);
        break;
    case UART:
        wave_invert(wave, spare, 0, wave->end);
        send_text(wave, reset, "boot\n");
        send_text(wave, refresh + 20 * US, "go\n");
        break;
    case MISO:
        for (int edge = 0; edge < 1000; edge += 2 * g_rand_int_range(random, 1, 6)) {
            wave_invert(wave, spare, wave_edge(panel, LINE_SCL, edge + 1), wave->end);
        }
        break;
    case OTHER_CS:
        wave_invert(wave, spare, 0, wave->end);
        select_another_device(wave, reset + 3 * MS);
        select_another_device(wave, refresh + 20 * US);
        break;
    default:
        wave_invert(wave, spare, reset - US, ready + 50 * US);
        wave_invert(wave, spare, done + 50 * US, done + MS);
    }
}

static void other_signals_are_no_lines(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    Traffic traffic = traffic_small(RATE_HZ);
    traffic.refresh_s = 3;
    g_autoptr(Wave) panel = wave_of(&traffic);
    for (Neighbour neighbour = 0; neighbour < NEIGHBOURS; neighbour++) {
        for (int absent = LINE_CS; absent <= LINE_BUSY; absent++) {
            if (neighbour == OTHER_CS && absent == LINE_CS) {
                continue; /* then its words are taken for the panel's */
            }
            g_autoptr(Wave) wave = partly_named(&traffic, absent);
            wave->names[LINE_DC] = absent == LINE_DC ? "D3" : "DC";
            wave->names[LINE_CS] = absent == LINE_DC ? "CS" : "D2";
            add_neighbour(wave, panel, neighbour, random);
            g_autoptr(Readback) back = read_wave(wave, FORM_SAL_2, NO_OPTIONS);
            const CaptureInfo *info = capture_info(back->capture);
            if (info->suspicion || strstr(info->map, "D6") ||
                back->sampling.lines != (0x3F & ~LINE_BIT(absent))) {
                fail_msg("neighbour %d with no %s: %s %s", neighbour, line_name(absent), info->map,
                         info->suspicion ? info->suspicion : "");
            }
        }
    }
}

static void a_spare_column_of_other_values_stops_nothing(void **state G_GNUC_UNUSED)
{
    g_autoptr(Readback) back =
        read_text("Time [s],SCK,MOSI,Volts\n0.000,0,0,0\n0.001,1,0,0.7\n0.002,0,1,1\n", NO_OPTIONS);
    assert_changes(back, "0:0 1:1 2:2");
    assert_contains(back->notes, "'Volts' does not hold levels throughout");
}

static void swapped_probes_raise_a_suspicion(void **state G_GNUC_UNUSED)
{
    Traffic traffic = traffic_small(RATE_HZ);
    for (int polarity = 0; polarity < 2; polarity++) {
        g_autoptr(Wave) wave = wave_of(&traffic);
        wave_invert(wave, polarity ? BUSY : 0, 0, wave->end);
        assert_found(wave, NULL, "scl=SCK,sda=MOSI,cs=CS#,dc=D/C,rst=RES,busy=BUSY", NULL);
        for (Line a = LINE_CS; a < LINE_BUSY; a++) {
            for (Line b = a + 1; b <= LINE_BUSY; b++) {
                g_autofree char *map = g_strdup_printf("%s=%s,%s=%s", line_key(a), wave->names[b],
                                                       line_key(b), wave->names[a]);
                g_autoptr(Readback) back =
                    read_wave(wave, FORM_SAL_2, (CaptureOptions){.map = map});
                const char *suspicion = capture_info(back->capture)->suspicion;
                g_autofree char *advice = g_strdup_printf("%s=%s", line_key(a), wave->names[a]);
                assert_contains(suspicion ? suspicion : map, advice);
                assert_true(capture_info(back->capture)->is_wrong_bus);
            }
        }
    }
}

static void i2c_is_refused_as_what_it_is(void **state G_GNUC_UNUSED)
{
    g_autoptr(Wave) wave = wave_new(1000000);
    memcpy(wave->names, plain_names, sizeof plain_names);
    g_array_append_val(wave->changes, ((Change){0, SCL | SDA}));
    int64_t at = 0;
    for (uint32_t transfer = 0; transfer < 3; transfer++) {
        uint32_t bits = 0x78U << 11 | (0x35 + transfer) << 2; /* two bytes, and then the stop */
        g_array_append_val(wave->changes, ((Change){at += 100, SCL}));
        for (int bit = 18; bit >= 0; bit--) {
            uint32_t data = bits >> bit & 1 ? SDA : 0;
            g_array_append_val(wave->changes, ((Change){at += 5, data}));
            g_array_append_val(wave->changes, ((Change){at += 5, data | SCL}));
        }
        g_array_append_val(wave->changes, ((Change){at += 5, SCL | SDA}));
    }
    wave->end = at + 100;
    assert_unsure(wave, NULL, "looks like I2C, not a panel's SPI: with 'D0' as the clock, 'D1'");
    assert_found(wave, "scl=D0,sda=D1", "scl=D0,sda=D1", "look like I2C");
}

static void two_data_lines_and_no_dc_look_like_a_flash(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, -1, -1, -1});
    g_autoptr(Wave) panel = wave_of(&traffic);
    add_neighbour(wave, panel, MISO, random);
    assert_unsure(wave, NULL, "looks like the bus of an SPI flash");
}

#define CHANNEL(title, number) "{\"title\":\"" title "\",\"setting\":{\"value\":" #number "}}"
#define ANALYSER(clock, mosi, enable)                                                              \
    "{\"type\":\"SPI\",\"settings\":[" CHANNEL("MOSI", mosi) "," CHANNEL(                          \
        "Clock", clock) "," CHANNEL("Enable", enable) "]}"

static void a_saleae_analysers_settings_give_lines(void **state G_GNUC_UNUSED)
{
    static const char *const trials[][3] = {
        {ANALYSER(0, 7, 6), NULL, "scl=D0,sda=D7,cs=D6,"},
        {ANALYSER(0, 7, 6), "cs=D2", "scl=D0,sda=D7,cs=D2,"},
        {ANALYSER(0, 7, 40), "cs=none", "scl=D0,sda=D7,cs=none,"},
        {ANALYSER(0, 7, 6) "," ANALYSER(0, 1, 2), "sda=D1", "scl=D0,sda=D1,cs=D2,"},
    };
    Traffic traffic = traffic_small(RATE_HZ);
    g_autoptr(Wave) wave = unnamed(&traffic, (int[]){0, 1, 2, 3, 4, 5});
    copy_channel(wave, LINE_CS, 6);
    copy_channel(wave, LINE_SDA, 7);
    for (size_t i = 0; i < G_N_ELEMENTS(trials); i++) {
        g_autoptr(GPtrArray) parts = form_parts(FORM_SAL_2, wave);
        g_autofree char *settings = g_strdup_printf("\"analyzers\":[%s],\"rows", trials[i][0]);
        g_string_replace(parts_find(parts, "meta.json"), "\"rows", settings, 1);
        g_autofree char *path = save_parts(parts, FORM_SAL_2);
        g_autoptr(Readback) back = read_file(path, (CaptureOptions){.map = trials[i][1]});
        assert_contains(capture_info(back->capture)->map, trials[i][2]);
        assert_contains(back->notes, "The file's SPI analyser gives --map 'scl=D0");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(usual_names_are_known),
        cmocka_unit_test(a_map_is_obeyed_and_checked),
        cmocka_unit_test(lines_are_told_by_behaviour_in_any_order),
        cmocka_unit_test(three_wires_and_a_tied_cs_are_told),
        cmocka_unit_test(commands_in_a_row_do_not_make_dc_a_busy_line),
        cmocka_unit_test(doubt_asks_for_a_map),
        cmocka_unit_test(a_shared_bus_asks_for_a_map),
        cmocka_unit_test(a_troubled_busy_is_found_without_its_name),
        cmocka_unit_test(busy_may_move_with_the_last_clock),
        cmocka_unit_test(one_frame_is_enough),
        cmocka_unit_test(rivals_raise_a_suspicion_unless_the_map_decides),
        cmocka_unit_test(a_busy_that_comes_late_is_only_suspected),
        cmocka_unit_test(other_signals_are_no_lines),
        cmocka_unit_test(a_spare_column_of_other_values_stops_nothing),
        cmocka_unit_test(swapped_probes_raise_a_suspicion),
        cmocka_unit_test(i2c_is_refused_as_what_it_is),
        cmocka_unit_test(two_data_lines_and_no_dc_look_like_a_flash),
        cmocka_unit_test(a_saleae_analysers_settings_give_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
