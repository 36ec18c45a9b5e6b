/* Our own SCPI client, against a 34461A that can misbehave. */
#include <poll.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "fixtures/bench/terminal.h"
#include "harness/base/process.h"
#include "harness/instruments/meter.h"
#include "harness/instruments/tests/fake.h"

enum { PATIENT_MS = 20000 };

typedef struct {
    const char *_Atomic model, *_Atomic function, *_Atomic reading, *_Atomic autorange;
    _Atomic double range_a;
    atomic_bool ignores_ranges;
} Truevolt;

#define TRUEVOLT                                                                                   \
    {                                                                                              \
        "34461A", "CURR", "+1.5E-06", "0", 1e-4, false                                             \
    }

/* NULL for a command. */
static char *reply_to(Truevolt *meter, const char *line)
{
    if (g_str_has_prefix(line, "CURR:DC:RANG ") && !meter->ignores_ranges) {
        meter->range_a = g_ascii_strtod(strchr(line, ' '), NULL);
    } else if (g_str_equal(line, "CURR:DC:RANG?")) {
        return g_strdup_printf("%+.8E\n", meter->range_a);
    } else if (g_str_equal(line, "CURR:DC:RANG:AUTO?")) {
        return g_strdup_printf("%s\n", meter->autorange);
    } else if (g_str_equal(line, "*IDN?")) {
        return g_strdup_printf("Keysight Technologies,%s,V1,A.03\r\n", meter->model);
    } else if (g_str_equal(line, "CONF?")) {
        return g_strdup_printf("\"%s +1.0E-02,+1.0E-08\"\n", meter->function);
    } else if (g_str_equal(line, "READ?")) {
        return g_strdup_printf("%s\n", meter->reading);
    }
    return NULL;
}

static void obey(Service *service, const char *line, void *context)
{
    g_autofree char *reply = reply_to(context, line);
    if (reply) {
        service_reply(service, "%s", reply);
    }
}

static Meter *open_at(InstrumentAddress address, GError **error)
{
    return meter_open(&(MeterSettings){address, true, 100e-6, 0.1, NULL}, error);
}

static void await_range(const Truevolt *meter, double amperes)
{
    for (int waited_ms = 0; meter->range_a != amperes && waited_ms < PATIENT_MS; waited_ms++) {
        g_usleep(1000);
    }
    assert_near(meter->range_a, amperes, 1e-12);
}

static void it_goes_down_only_as_far_as_is_safe_and_ends_high(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *reading;
        double range_a;
    } cases[] = {{"+1.5E-06", 1e-4}, {"+9.0E-05", 1e-3}, {"+4.0E-03", 1e-2}, {"+9.9E+37", 0.1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Truevolt truevolt = TRUEVOLT;
        g_autoptr(Fake) fake = fake_start(obey, &truevolt);
        Meter *meter = open_at(fake_address(fake, DRIVER_SCPI), NULL);
        assert_non_null(meter);
        assert_near(truevolt.range_a, 0.1, 1e-12);
        truevolt.reading = cases[i].reading;
        assert_true(meter_prepare(meter, METER_FOR_REST, NULL));
        assert_near(truevolt.range_a, cases[i].range_a, 1e-12);
        meter_close(meter);
        await_range(&truevolt, 0.1);
    }
}

static void a_bad_reply_is_never_a_reading(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"CURR", "nonsense", "no number"},      {"CURR", "+1.5E-06,+1.6E-06", "no number"},
        {"CURR", "+9.91E+37", "not a number"},  {"CURR:AC", "+1.5E-06", "not DC current"},
        {"VOLT", "+3.3E+00", "not DC current"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Truevolt truevolt = TRUEVOLT;
        g_autoptr(Fake) fake = fake_start(obey, &truevolt);
        g_autoptr(Meter) meter = open_at(fake_address(fake, DRIVER_SCPI), NULL);
        assert_true(meter_begin(meter, NULL));
        truevolt.function = cases[i][0];
        truevolt.reading = cases[i][1];
        GError *error = NULL;
        MeterReading reading;
        assert_false(meter_read(meter, PATIENT_MS, &reading, &error));
        assert_error_says(&error, cases[i][2]);
    }
}

static void a_meter_that_cannot_hold_its_range_is_refused(void **state G_GNUC_UNUSED)
{
    Truevolt truevolt = TRUEVOLT;
    g_autoptr(Fake) fake = fake_start(obey, &truevolt);
    GError *error = NULL;
    truevolt.ignores_ranges = true;
    assert_null(open_at(fake_address(fake, DRIVER_SCPI), &error));
    assert_error_says(&error, "does not hold its 100 mA range");

    truevolt.ignores_ranges = false;
    truevolt.autorange = "1";
    assert_null(open_at(fake_address(fake, DRIVER_SCPI), &error));
    assert_error_says(&error, "does not hold its 100 mA range");

    truevolt.model = "34405A";
    assert_null(open_at(fake_address(fake, DRIVER_SCPI), &error));
    assert_error_says(&error, "'34405A' is none of 34460A");
}

static void a_parent_that_dies_leaves_the_high_range(void **state G_GNUC_UNUSED)
{
    Truevolt truevolt = TRUEVOLT;
    g_autoptr(Fake) fake = fake_start(obey, &truevolt);
    const char *program = EPDHIL_BINARY_DIR "/epdhil-instrument";
    const char *argv[] = {program,
                          "meter",
                          "--driver=scpi",
                          "--low-range=1e-4",
                          "--high-range=0.1",
                          "--conn",
                          fake_address(fake, DRIVER_SCPI).conn,
                          NULL};
    GPid pid = 0;
    int input = -1;
    int output = -1;
    assert_true(process_start(argv, &pid, &input, &output, NULL, NULL));
    await_range(&truevolt, 0.1);
    assert_int_equal(write(input, &(char){REQUEST_RANGE_FOR_REST}, 1), 1);
    await_range(&truevolt, 1e-4);
    close(output);
    close(input);
    process_reap(pid, 30);
    await_range(&truevolt, 0.1);
}

typedef struct {
    Terminal terminal;
    Truevolt truevolt;
    atomic_bool ends;
} Device;

static void *serve_device(void *context)
{
    Device *device = context;
    g_autoptr(GString) line = g_string_new(NULL);
    struct pollfd port = {device->terminal.master, POLLIN, 0};
    for (char letter; !device->ends;) {
        if (poll(&port, 1, 10) < 1 || read(port.fd, &letter, 1) != 1) {
            continue;
        }
        if (letter != '\n') {
            g_string_append_c(line, letter);
            continue;
        }
        g_autofree char *reply = reply_to(&device->truevolt, line->str);
        g_string_truncate(line, 0);
        if (reply && write(port.fd, reply, strlen(reply)) < 0) {
            break;
        }
    }
    return NULL;
}

/* A pseudo-terminal stands for /dev/usbtmc, which is also a device that is written and read. */
static void it_works_through_a_device_file(void **state G_GNUC_UNUSED)
{
    g_autofree char *path = testing_path("usbtmc0");
    InstrumentAddress address = {.driver = DRIVER_SCPI, .conn = path};
    GError *error = NULL;
    assert_null(open_at(address, &error));
    assert_error_says(&error, "No such file");

    static Device device = {.truevolt = TRUEVOLT};
    assert_true(terminal_open(&device.terminal, path, NULL));
    GThread *thread = g_thread_new("meter", serve_device, &device);
    Meter *meter = open_at(address, NULL);
    assert_non_null(meter);
    MeterReading reading;
    assert_true(meter_begin(meter, NULL) && meter_read(meter, PATIENT_MS, &reading, NULL));
    assert_near(reading.amperes, 1.5e-6, 1e-12);
    meter_close(meter);
    device.ends = true;
    g_thread_join(thread);
    terminal_close(&device.terminal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_goes_down_only_as_far_as_is_safe_and_ends_high),
        cmocka_unit_test(a_bad_reply_is_never_a_reading),
        cmocka_unit_test(a_meter_that_cannot_hold_its_range_is_refused),
        cmocka_unit_test(a_parent_that_dies_leaves_the_high_range),
        cmocka_unit_test(it_works_through_a_device_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
