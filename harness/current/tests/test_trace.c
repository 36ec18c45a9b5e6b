/* The formats of current files, and what is refused. */
#include <math.h>
#include <string.h>

#include "harness/current/accuracy.h"
#include "harness/current/tests/made_ppk2.h"

static void keep(void *readings, Reading reading)
{
    g_array_append_val((GArray *)readings, reading);
}

static GArray *read_path(const char *path, TraceOptions options, TraceInfo *info, GError **error)
{
    g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(Reading));
    g_autoptr(Trace) trace = trace_open(path, &options, error);
    if (!trace || !trace_read(trace, (ReadingSink){keep, readings}, error)) {
        return NULL;
    }
    *info = *trace_info(trace);
    return g_steal_pointer(&readings);
}

/* Every sample holds 1.5 µA at 0 s and 4.2 mA at 0.25 s. */
static void assert_is_the_sample(const char *path, TraceOptions options, const char *format)
{
    g_autoptr(GError) error = NULL;
    TraceInfo info = {0};
    g_autoptr(GArray) readings = read_path(path, options, &info, &error);
    assert_no_error(error);
    assert_non_null(readings);
    assert_string_equal(info.format, format);
    assert_int_equal(readings->len, 2);
    const Reading *read = &g_array_index(readings, Reading, 0);
    assert_near(read[0].at, 0, 1e-12);
    assert_near(read[0].amperes, 1.5e-6, 1e-15);
    assert_near(read[1].at, 0.25, 1e-12);
    assert_near(read[1].amperes, 4.2e-3, 1e-12);
}

static void assert_path_refused(const char *path, TraceOptions options, const char *cause)
{
    GError *error = NULL;
    TraceInfo info;
    assert_null(read_path(path, options, &info, &error));
    assert_non_null(error);
    assert_contains(error->message, path);
    assert_error_says(&error, cause);
}

#define NO_FLAGS .column = NULL

typedef struct {
    const char *text, *expected;
    TraceOptions options;
} Case;

static void each_layout_gives_the_same_readings(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"time [s],current [A]\n0,1.5e-6\n0.25,0.0042\n", "CSV", {NO_FLAGS}},
        {"Timestamp(ms),Current(uA),D0-D7\n0,1.500,0000XX--\n250,4200.000,00000001\n",
         "Nordic PPK2 CSV",
         {NO_FLAGS}},
        {"Current(uA)\n1.500\n4200.000\n", "Nordic PPK2 CSV", {.rate_hz = 4}},
        {"#time,current,voltage,power,charge,energy\n0,1.5e-06,3.3,0,0,0\n0.25,0.0042,3.3,0,0,0\n",
         "Joulescope CSV",
         {NO_FLAGS}},
        {"#time,current,voltage,power,charge,energy\n20260130T235959.9Z,1.5e-06,3.3,0,0,"
         "0\n20260131T000000.15Z,0.0042,3.3,0,0,0\n",
         "Joulescope CSV",
         {NO_FLAGS}},
        {"#= header=time,current,voltage,power,charge,energy\n#= units=s,A,V,W,C,J\n#= "
         "start_time=1\n0,1.5e-06,3.3,0,0,0\n0.25,0.0042,3.3,0,0,0\n",
         "Joulescope CSV",
         {NO_FLAGS}},
        {"# time,js220.current\n0,1.5e-06\n0.25,0.0042\n", "Joulescope CSV", {NO_FLAGS}},
        {"1.5e-06,3.3\n0.0042,3.3\n", "CSV", {.amperes_per_unit = 1, .rate_hz = 4}},
        {"timestamp,current_A,voltage_V\n0,1.5e-06,3.3\n250,0.0042,3.3\n",
         "CSV",
         {.seconds_per_unit = 1e-3}},
        {"\"Timestamp\",\"Value\"\n0,1.5e-6\n0.25,0.0042\n", "Otii CSV", {.amperes_per_unit = 1}},
        {"0,0.0015\n250,4.2\n", "CSV", {.amperes_per_unit = 1e-3, .seconds_per_unit = 1e-3}},
        {"t/s,host (mA),panel (mA)\n0,9,0.0015\n0.25,9,4.2\n", "CSV", {.column = "Panel (mA)"}},
        {"\xEF\xBB\xBF"
         "Current against time\r\n\r\nCURRENT (µA);TIME (MS)\r\n1,5;0\r\n;\r\n4200;250\r\n",
         "CSV",
         {NO_FLAGS}},
        {"Rate,4\ntime\tcurrent\ns\tmilliamps\n0\t0.0015\n0.25\t4.2\n", "CSV", {NO_FLAGS}},
        {"Time（ms）,Current（µ A）\n0,1.5\n250,4200\n", "CSV", {NO_FLAGS}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = testing_write("trace.csv", cases[i].text, -1);
        assert_is_the_sample(path, cases[i].options, cases[i].expected);
    }
}

static void nothing_is_guessed(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"time [s],current\n0,1\n", "give --current-unit", {NO_FLAGS}},
        {"timestamp,current_A\n0,1\n", "give --current-time-unit", {NO_FLAGS}},
        {"\"Timestamp\",\"Value\"\n0,3.3\n", "current, voltage and power alike", {NO_FLAGS}},
        {"0,1\n1,1\n", "has no headings", {NO_FLAGS}},
        {"Current(uA)\n1\n", "--current-rate", {NO_FLAGS}},
        {"time [s],current [mA]\n0,1\n", "another unit", {.amperes_per_unit = 1}},
        {"time [s],current [A]\n0,1\n", "has its own times", {.rate_hz = 5}},
        {"t/s,host (mA),panel (mA)\n0,9,1\n", "more than one column", {NO_FLAGS}},
        {"t/s,supply (V)\n0,3\n",
         "not in amperes",
         {.column = "supply (V)", .amperes_per_unit = 1}},
        {"t/s,I/uA\n0,300\n1,\"35,000\"\n", "line 3: the comma of '35,000'", {NO_FLAGS}},
        {"t/s;I/uA\n0;1.5\n1;4,200\n", "line 3: '4,200' has a ','", {NO_FLAGS}},
        {"t/s,I/uA\n0,1,5\n", "line 2: 3 cells", {NO_FLAGS}},
        {"t/s,I/uA\n1,1\n0,1\n", "line 3: the time '0' is earlier", {NO_FLAGS}},
        {"t/s,I/uA\n0,1\n1,low\n", "line 3: the current 'low'", {NO_FLAGS}},
        {"t/s,I/A\n0,1e-6\n1,1.2e", "cut short", {NO_FLAGS}},
        {"t/s,I/uA\n0,NaN\n", "holds no reading", {NO_FLAGS}},
        {"", "holds no reading", {NO_FLAGS}},
        {"jlsfmt\r\n \n", "JLS recording", {NO_FLAGS}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = testing_write("trace.csv", cases[i].text, -1);
        assert_path_refused(path, cases[i].options, cases[i].expected);
    }
}

static void overloads_and_blanks_are_no_readings_of_zero(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = testing_write(
        "trace.csv", "t/s,I/A\n0,0.002\n1,9.9e37\n2,OL\n3,-inf\n4,\n5,NaN\n6,0.004\n7,1.2", -1);
    TraceInfo info = {0};
    g_autoptr(GArray) readings = read_path(path, (TraceOptions){0}, &info, NULL);
    assert_non_null(readings);
    assert_int_equal(info.count, 5);
    assert_int_equal(info.overloads, 3);
    assert_int_equal(info.blanks, 2);
    assert_true(info.lost_last_line);
    assert_near(info.mean_a, 0.003, 1e-15);
    assert_true(g_array_index(readings, Reading, 3).amperes == INFINITY);
}

static void a_ppk2_file_keeps_its_time_across_lost_samples(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = made_ppk2(PPK2_METADATA(8), (const float[]){1.5F, NAN, 4200}, 3, 0);
    assert_is_the_sample(path, (TraceOptions){0}, "Nordic .ppk2");
    assert_path_refused(path, (TraceOptions){.amperes_per_unit = 1}, "states its own units");
}

static void a_damaged_ppk2_file_is_refused(void **state G_GNUC_UNUSED)
{
    const float samples[] = {1, 2, 3};
    g_autofree char *cut = made_ppk2(PPK2_METADATA(8), samples, 3, 1);
    assert_path_refused(cut, (TraceOptions){0}, "cut short");
    g_autofree char *rateless = made_ppk2("{\"formatVersion\":2}", samples, 3, 0);
    assert_path_refused(rateless, (TraceOptions){0}, "samplesPerSecond");
    g_autofree char *newer =
        made_ppk2("{\"metadata\":{\"samplesPerSecond\":8},\"formatVersion\":3}", samples, 3, 0);
    assert_path_refused(newer, (TraceOptions){0}, "format 3");
}

static void any_damage_to_a_table_gives_an_error_or_ordered_readings(void **state G_GNUC_UNUSED)
{
    static const char alphabet[] = "0123456789.,;e-#\"\n\t (µ";
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    int read = 0;
    for (int round = 0; round < 400; round++) {
        char text[] = "#= header=time,current\n#= units=s,mA\n0,1.5\n0.1,2e-3\n0.2,-4\n0.3,7\n";
        for (int n = g_rand_int_range(random, 1, 4); n > 0; n--) {
            text[g_rand_int_range(random, 0, sizeof text - 1)] =
                alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
        }
        g_autofree char *path = testing_write("trace.csv", text, -1);
        g_autoptr(GError) error = NULL;
        TraceInfo info;
        g_autoptr(GArray) readings = read_path(path, (TraceOptions){0}, &info, &error);
        assert_true((readings == NULL) == (error != NULL));
        for (guint i = 1; readings && i < readings->len; i++) {
            const Reading *reading = &g_array_index(readings, Reading, i);
            assert_true(reading->at >= reading[-1].at && !isnan(reading->amperes));
        }
        read += readings != NULL;
    }
    assert_in_range(read, 20, 380);
}

static void an_accuracy_is_read_as_a_datasheet_gives_it(void **state G_GNUC_UNUSED)
{
    Accuracy accuracy;
    assert_true(accuracy_parse("±(0.1 % + 50 nA)", &accuracy, NULL));
    assert_near(accuracy.ranges[0].gain_error, 0.001, 1e-15);
    assert_near(accuracy.ranges[0].offset_a, 50e-9, 1e-20);
    const char *const slips[] = {"", "0.1", "50nA", "1%+50", "-1%", "1%+2A", "%"};
    for (size_t i = 0; i < G_N_ELEMENTS(slips); i++) {
        assert_false(accuracy_parse(slips[i], &accuracy, NULL));
    }
}

static void a_meters_buffer_reads_by_its_clock_and_its_units(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"Style,Standard\nCount,2\nBase Time,03/04/2024 23:59:59.875\n"
         "Index,Reading,Unit,Date,Time,Fractional Seconds\n"
         "1,1.5e-06,Amp DC,03/04/2024,23:59:59,.875\n2,4.2e-03,Amp DC,03/05/2024,00:00:00,.125\n",
         "Keithley buffer CSV",
         {NO_FLAGS}},
        {"Index,Reading,Unit,Relative Time\n1,1.5e-06,Amp DC,0\n2,4.2e-03,Amp DC,0.25\n",
         "Keithley buffer CSV",
         {NO_FLAGS}},
        {"Reading,Unit,Seconds,Fractional Seconds\n1.5e-06,Amp DC,1709544600,.875\n4.2e-03,Amp "
         "DC,1709544601,.125\n",
         "Keithley buffer CSV",
         {NO_FLAGS}},
        {"Time,Value,Unit,Range\n11:59:59.9 AM,1.5,uA DC,auto\n12:00:00.15 PM,4.2,mA DC,auto\n",
         "CSV",
         {NO_FLAGS}},
        {"Zeit,Strom [mA]\n0,0.0015\n250,4.2\n",
         "CSV",
         {.time_column = "Zeit", .seconds_per_unit = 1e-3}},
        {"host time [s],meter time [ms],I [mA]\n7,0,0.0015\n9,250,4.2\n",
         "CSV",
         {.time_column = "meter time [ms]"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = testing_write("buffer.csv", cases[i].text, -1);
        assert_is_the_sample(path, cases[i].options, cases[i].expected);
    }
}

static void a_buffer_of_anything_but_direct_current_is_refused(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"Reading,Unit,Relative Time\n3.3,Volt DC,0\n",
         "no direct current",
         {.amperes_per_unit = 1}},
        {"Reading,Unit,Relative Time\n1e-6,Amp AC,0\n", "no direct current", {NO_FLAGS}},
        {"Reading,Unit,Relative Time\n1e-6,Amp DC,0\n1e-6,Volt DC,1\n", "line 3", {NO_FLAGS}},
        {"time [s],I [A]\n0,1e-6\n", "--current-time-column", {.time_column = "Zeit"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path = testing_write("buffer.csv", cases[i].text, -1);
        assert_path_refused(path, cases[i].options, cases[i].expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layout_gives_the_same_readings),
        cmocka_unit_test(nothing_is_guessed),
        cmocka_unit_test(overloads_and_blanks_are_no_readings_of_zero),
        cmocka_unit_test(a_ppk2_file_keeps_its_time_across_lost_samples),
        cmocka_unit_test(a_damaged_ppk2_file_is_refused),
        cmocka_unit_test(any_damage_to_a_table_gives_an_error_or_ordered_readings),
        cmocka_unit_test(an_accuracy_is_read_as_a_datasheet_gives_it),
        cmocka_unit_test(a_meters_buffer_reads_by_its_clock_and_its_units),
        cmocka_unit_test(a_buffer_of_anything_but_direct_current_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
