/* A table of levels in the forms that people save it: each reads like the clean one, or is refused.
 */
#include <string.h>

#include "harness/capture/tests/reading.h"

#define ROWS "0.0,0,0,1\n10.5,1,0,1\n20.0,0,1,0\n33.0,1,1,0\n"
#define NAMES ",SCK,MOSI,CS\n"

static const CaptureOptions AT_2_MHZ = {.samplerate_hz = 2000000};

static void assert_clean(const char *text, const char *encoding)
{
    gsize size = 0;
    g_autofree char *bytes = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
    assert_non_null(bytes);
    g_autofree char *path = testing_write("table", bytes, (gssize)size);
    g_autoptr(Readback) back = read_file(path, AT_2_MHZ);
    assert_changes(back, "0:4 21:5 40:2 66:3");
    assert_null(capture_info(back->capture)->suspicion);
}

static void microseconds_have_many_spellings(void **state G_GNUC_UNUSED)
{
    static const char *const headings[] = {
        "Time [usec]",
        "time_usecs",
        "TimeUs",
        "t/µs",
        "T (μSec)",
        "Time in micro seconds",
        "Timestamp(microseconds)",
        "micros",
        "us",
        "Zeit [µs]",
        "Time [u s]",
        "TIME [US]",
        "Time since trigger (us)",
        "Time [us] (relative)",
        "\"Время, мкс\"",
        "时间（微秒）",
        "時間[マイクロ秒]",
        "Sample time [us]",
        "# Time [us]",
        "Aika (us)",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++) {
        g_autofree char *text = g_strconcat(headings[i], NAMES ROWS, NULL);
        assert_clean(text, "UTF-8");
    }
}

static void each_unit_has_its_size(void **state G_GNUC_UNUSED)
{
    static const char *const units[][3] = {
        {"secs", "с", "秒"},    {"msec", "мс", "毫秒"}, {"usec", "мкс", "微秒"},
        {"nsec", "нс", "纳秒"}, {"psec", "пс", "皮秒"},
    };
    double seconds = 4000;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        for (int spelling = 0; spelling < 3; spelling++) {
            g_autofree char *text = g_strdup_printf(
                "Time [%s]" NAMES "4000,0,0,0\n8000,1,0,0\n9000,0,0,0\n12000,1,0,0\n",
                units[i][spelling]);
            g_autoptr(Readback) back = read_text(text, NO_OPTIONS);
            Change rise = g_array_index(back->wave->changes, Change, 1);
            assert_near(sampling_time(&back->sampling, rise.sample), 2 * seconds, seconds / 100);
        }
        seconds /= 1000;
    }
}

static void an_unknown_unit_is_never_seconds(void **state G_GNUC_UNUSED)
{
    static const char *const headings[] = {
        "Time [ticks]", "Time [min]", "Time [10 ns]",   "Time x100 ns", "time_fs",  "Time [?s]",
        "Time [Âµs]",   "cycles",     "Time (jiffies)", "Time/uss",     "时间(分)", "Aika [u]",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++) {
        g_autofree char *text = g_strconcat("A title\n", headings[i], NAMES ROWS, NULL);
        assert_text_refused(text, "line 2: the unit of time in");
    }
    assert_text_refused("Time" NAMES "ticks,V,V,V\n" ROWS, "line 2: 'ticks' is neither a time nor");
    assert_text_refused("Time [s]" NAMES "us,V,V,V\n" ROWS, "line 2: the unit 'us' is not that of");
    assert_text_refused("Time unit,us\nTime" NAMES ROWS, "line 1: this may give the unit");
}

static void times_with_no_unit_are_seconds_only_if_that_is_likely(void **state G_GNUC_UNUSED)
{
    g_autoptr(GString) seconds = g_string_new("Time" NAMES);
    g_autoptr(GString) millis = g_string_new("Time" NAMES);
    for (int row = 0; row < 20; row++) {
        g_string_append_printf(seconds, "%.9f,%d,0,0\n", row * 250e-9, row % 2);
        g_string_append_printf(millis, "%.6f,%d,0,0\n", row * 250e-6, row % 2);
    }
    g_autoptr(Readback) back = read_text(seconds->str, NO_OPTIONS);
    assert_contains(back->notes, "read as seconds");
    assert_text_refused(millis->str, "too far apart for SPI if they are seconds");
}

static void layouts_read_like_the_clean_file(void **state G_GNUC_UNUSED)
{
    static const char *const tables[] = {
        "Time" NAMES "us,V,V,V\n" ROWS,
        "Time" NAMES "[µs],,,\n" ROWS,
        "Time" NAMES "(usec),1,1,1\n" ROWS,
        "X" NAMES "us,bit,bit,bit\n" ROWS,
        "Time [us]" NAMES "us,-,-,-\n----,----,----,----\n" ROWS,
        "2026-01-30 14:06:09,Bench 2\nTrigger,1\nTime [us]" NAMES ROWS,
        "Time of test,Monday,bench 2,Ann\nTime [us]" NAMES "# a remark, with a comma\n" ROWS,
        "Time [us]" NAMES "0.0,0.0,0.0,1.0\n10.5,1.0,0.0,1.0\n20.0,0.0,1.0,0.0\n33.0,1,1.00,0\n",
        "Time "
        "[us];SCK;MOSI;CS\n0,0;0,0;0,0;1,0\n10,5;1,0;0,0;1,0\n20,0;0,0;1,0;0,0\n33,0;1,0;1,0;0,0\n",
        "Time [us]" NAMES "0.0,L,False,1.0e+00\n10.5,H,False,1\n20.0,L,TRUE,0\n33.0,H,True,0\n",
        ",Time [us]" NAMES "0,0.0,0,0,1\n1,10.5,1,0,1\n2,20.0,0,1,0\n3,33.0,1,1,0\n",
        ",Time [us]" NAMES ",0.0,0,0,1\n,10.5,1,0,1\n,20.0,0,1,0\n,33.0,1,1,0\n",
        "SCK,MOSI,CS,Time [us]\n0,0,1,0\n1,0,1,10.5\n0,1,0,20\n1,1,0,33\n",
        "Time [us],SCK,MOSI,CS,Notes\n0,0,0,1,\n10.5,1,0,1,here\n20,0,1,0\n33,1,1,0,\n",
        "Time [samples]" NAMES "0,0,0,1\n21,1,0,1\n40,0,1,0\n66,1,1,0\n",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        assert_clean(tables[i], "UTF-8");
    }
}

static void text_in_other_scripts_is_read(void **state G_GNUC_UNUSED)
{
    static const char *const trials[][4] = {
        {"GBK", "测试记录", "时间[μs]", "通道 3"},
        {"GBK", "屏幕测试", "Time [us]", "备用信号"},
        {"BIG5", "測試記錄", "時間(微秒)", "通道 3"},
        {"SHIFT_JIS", "表示ソフトの試験", "時間[μs]", "チャンネル 3"},
        {"SHIFT_JIS", "表示ソフトの試験", "Time [us]", "予備"},
        {"EUC-KR", "시험 기록", "시간[us]", "채널 3"},
        {"WINDOWS-1251", "Проверка панели", "Время (мкс)", "Канал 3"},
        {"WINDOWS-1251", "Проверка панели", "Time [us]", "Запасной"},
        {"KOI8-R", "Проверка", "Время (мкс)", "Канал 3"},
        {"CP866", "Проверка", "Время (мкс)", "Канал 3"},
        {"WINDOWS-1252", "Prüfung bei 25 °C", "Zeit [µs]", "Größe"},
        {"UTF-16", "测试记录", "Время (мкс)", "채널 3"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(trials); i++) {
        g_autofree char *text =
            g_strdup_printf("%s\n%s,SCK,MOSI,%s\n" ROWS, trials[i][1], trials[i][2], trials[i][3]);
        gsize size = 0;
        g_autofree char *bytes = g_convert(text, -1, trials[i][0], "UTF-8", NULL, &size, NULL);
        g_autofree char *path = testing_write("table", bytes, (gssize)size);
        g_autofree char *map = g_strdup_printf("cs=%s", trials[i][3]);
        g_autoptr(Readback) back =
            read_file(path, (CaptureOptions){.map = map, .samplerate_hz = 2000000});
        assert_changes(back, "0:4 21:5 40:2 66:3");
    }
}

static void a_damaged_row_is_no_title_or_comment(void **state G_GNUC_UNUSED)
{
    static const char *const rows[] = {
        "#VALUE!,0,0,1", "#WERT!,#WERT!,#WERT!,#WERT!",
        "#N/A",          "########,0,0,1",
        ",0,0,1",        "NaN,0,0,1",
        "-0.5x,0,0,1",   "−0.5,0,0,1",
        "-0.5",          "-0.5,?,?,?",
        "-0.5,0,0,#N/A", "-0.5,0,0,7",
        "-0.5,0,,1",     "-0.5,0,0",
        "garbage",       "nan,nan,nan,nan",
    };
    static const char *const tails =
        ROWS "40,0,0,0\n41,1,0,0\n42,0,0,0\n43,1,0,0\n44,0,0,0\n45,1,0,0\n";
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *first = g_strconcat("Time [us]" NAMES, rows[i], "\n", tails, NULL);
        assert_text_refused(first, "line 2: ");
        g_autofree char *later =
            g_strconcat("Time [us]" NAMES "-9,0,0,0\n", rows[i], "\n", tails, NULL);
        assert_text_refused(later, "line 3: ");
    }
    assert_text_refused("#REF!,0,0,1\n" ROWS, "line 1: '#REF!' is not a time");
    assert_text_refused("Time [us]; SCK; MOSI\n0; 0; 0\n; 1; 0\n2; 0; 0\n",
                        "line 3: '' is not a time");
    assert_text_refused("Time" NAMES "14:06:09.1,0,0,1\n14:06:09.2,1,0,1\n",
                        "line 2: '14:06:09.1'");
}

static void a_line_in_volts_is_not_passed_over(void **state G_GNUC_UNUSED)
{
    static const char table[] = "Time [us],SCK,MOSI,BUSY\n0,0,0,3.3\n1,1,0,3.3\n2,0,1,0.1\n";
    g_autoptr(Readback) back = read_text(table, NO_OPTIONS);
    assert_contains(capture_info(back->capture)->suspicion, "The column 'BUSY' may be BUSY");
    g_autoptr(Readback) waived = read_text(table, (CaptureOptions){.map = "busy=none"});
    assert_null(capture_info(waived->capture)->suspicion);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(microseconds_have_many_spellings),
        cmocka_unit_test(each_unit_has_its_size),
        cmocka_unit_test(an_unknown_unit_is_never_seconds),
        cmocka_unit_test(times_with_no_unit_are_seconds_only_if_that_is_likely),
        cmocka_unit_test(layouts_read_like_the_clean_file),
        cmocka_unit_test(text_in_other_scripts_is_read),
        cmocka_unit_test(a_damaged_row_is_no_title_or_comment),
        cmocka_unit_test(a_line_in_volts_is_not_passed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
