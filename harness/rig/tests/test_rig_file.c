#include <unistd.h>

#include "harness/base/tests/testing.h"
#include "harness/rig/rig_lock.h"

static const char EXAMPLE[] = EPDHIL_SOURCE_DIR "/fixtures/rigs/pico-fx2lafw-34465a.ini";
static const char PPK2_EXAMPLE[] = EPDHIL_SOURCE_DIR "/fixtures/rigs/pico-fx2lafw-ppk2.ini";

static RigFile *load(const char *assignment, GError **error)
{
    return rig_file_load(EXAMPLE, (const char *[]){assignment, NULL}, error);
}

static void the_example_reads(void **state G_GNUC_UNUSED)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RigFile) file = load("spi.cs_setup=33ns", &error);
    assert_no_error(error);
    assert_string_equal(file->analyser.address.driver, "fx2lafw");
    assert_int_equal(file->spi.write.cs_setup_ns, 33);
    assert_int_not_equal(file->spi.read.cs_setup_ns, 33);
    assert_near(file->meter.gain_error, 0.001, 1e-12);
    assert_false(file->simulated);
    Sampling sampling = rig_file_sampling(file);
    assert_int_equal(sampling.samplerate_hz, 12000000);
    assert_int_equal(sampling.skew_ps, 5000);
    assert_int_equal(sampling.lines, LINE_BIT(LINE_COUNT) - 1);
}

static void three_wires_need_no_dc_probe(void **state G_GNUC_UNUSED)
{
    g_autoptr(RigFile) file = load("spi.wires=3", NULL);
    assert_false(rig_file_sampling(file).lines & LINE_BIT(LINE_DC));
}

static void mistakes_are_named(void **state G_GNUC_UNUSED)
{
    const char *const cases[][2] = {
        {"rig.format=2", "upgrade"},
        {"spi.clokc=1MHz", "clock"},
        {"spi.clock=4ns", "spi.clock"},
        {"spi.data_delay=1us", "half a period"},
        {"analyser.cs=d0", "is already SCL"},
        {"analyser.mark=", "mark"},
        {"meter.accuracy=", "accuracy"},
        {"meter.settle=0.5s", "meter.settle"},
        {"bench.seed=1", "bench.seed"},
        {"rig.busy_load=2uA", "rig.busy_load"},
        {"rig.busy_load=10ohm", "rig.busy_load"},
        {"meter.bypass=relay on", "{state}"},
        {"meter.bypass=relay {state}", "needs none"},
        {"meter.high_range=1mA", "meter.high_range"},
        {"meter.mode=source", "meter.mode"},
        {"analyser.environment=PATH", "NAME=VALUE"},
        {"supply.driver=gwinstek-gpd", "cannot read a setting back"},
        {"supply.driver=manson-hcs-3xxx", "cannot read a setting back"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        assert_null(load(cases[i][0], &error));
        assert_error_says(&error, cases[i][1]);
    }
}

static void a_held_rig_names_its_holder(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = testing_path("rig.lock");
    g_autoptr(RigFile) file = load("rig.lock_timeout=60ms", NULL);
    file->lock = path;
    RigLock *first = rig_lock_take(file, NULL);
    assert_non_null(first);
    GError *error = NULL;
    assert_null(rig_lock_take(file, &error));
    g_autofree char *holder = g_strdup_printf("held by process %d", getpid());
    assert_error_says(&error, holder);
    rig_lock_release(first);
    g_autoptr(RigLock) second = rig_lock_take(file, NULL);
    assert_non_null(second);
}

static void a_lock_file_keeps_what_others_wrote(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = testing_write("notes.txt", "not ours\n", -1);
    g_autoptr(RigFile) file = load(NULL, NULL);
    file->lock = path;
    rig_lock_release(rig_lock_take(file, NULL));
    g_autofree char *text = testing_read(path);
    assert_string_equal(text, "not ours\n");
}

static void the_ppk2_example_reads_and_its_mistakes_are_named(void **state G_GNUC_UNUSED)
{
    g_autoptr(RigFile) file = rig_file_load(PPK2_EXAMPLE, (const char *[]){NULL}, NULL);
    assert_non_null(file);
    assert_true(file->meter.recorder.is_source);
    assert_int_equal(file->meter.recorder.busy_input, 1);
    const char *const cases[][2] = {
        {"meter.busy=d0", "already MARK"},
        {"meter.mark=D8", "meter.mark"},
        {"meter.mode=", "mode"},
        {"supply.driver=scpi-pps", "use ampere"},
        {"rig.supply_voltage=", "measures no voltage"},
        {"meter.offset=1uA", "accuracy"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        GError *error = NULL;
        assert_null(rig_file_load(PPK2_EXAMPLE, (const char *[]){cases[i][0], NULL}, &error));
        assert_error_says(&error, cases[i][1]);
    }
}

static void a_rig_to_watch_with_needs_no_port_and_no_mark(void **state G_GNUC_UNUSED)
{
    static const char path[] = EPDHIL_SOURCE_DIR "/fixtures/rigs/watch-fx2lafw-ppk2.ini";
    const char *const watching[] = {RIG_FILE_NO_STUB, "target.flash=false", NULL};
    GError *error = NULL;
    g_autoptr(RigFile) file = rig_file_load(path, watching, &error);
    assert_no_error(error);
    assert_null(file->flash.command);
    g_autoptr(RigFile) with_stub = rig_file_load(PPK2_EXAMPLE, watching, &error);
    assert_no_error(error);
    assert_null(rig_file_load(path, (const char *[]){"target.stub=yes", NULL}, &error));
    assert_error_says(&error, "port");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_reads),
        cmocka_unit_test(three_wires_need_no_dc_probe),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_held_rig_names_its_holder),
        cmocka_unit_test(a_lock_file_keeps_what_others_wrote),
        cmocka_unit_test(the_ppk2_example_reads_and_its_mistakes_are_named),
        cmocka_unit_test(a_rig_to_watch_with_needs_no_port_and_no_mark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
