/* libsigrok's scpi-dmm driver, against an Agilent 34405A that can misbehave. */
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "harness/instruments/meter.h"
#include "harness/instruments/tests/fake.h"

enum { PATIENT_MS = 20000 };

#define SILENCE ""
#define HANG_UP "hang up"
#define SPLIT "+1.2345"

typedef struct {
    const char *_Atomic model, *_Atomic function, *_Atomic reading;
    bool owes_the_rest;
} Agilent;

#define AGILENT                                                                                    \
    {                                                                                              \
        "34405A", "CURR", "+1.5E-06\n", false                                                      \
    }

static void obey(Service *service, const char *line, void *context)
{
    Agilent *meter = context;
    const char *reading = meter->reading;
    if (meter->owes_the_rest) {
        meter->owes_the_rest = false;
        service_reply(service, "6780E-06\n");
    } else if (g_str_equal(line, "*OPC?")) {
        service_reply(service, "1\n");
    } else if (g_str_equal(line, "*IDN?")) {
        service_reply(service, "Agilent Technologies,%s,V1,A.03\n", meter->model);
    } else if (g_str_equal(line, "CONF?")) {
        service_reply(service, "\"%s +1.0E-02,+1.0E-08\"\n", meter->function);
    } else if (g_str_equal(line, "READ?") && g_str_equal(reading, HANG_UP)) {
        fake_hang_up(service);
    } else if (g_str_equal(line, "READ?") && *reading) {
        meter->owes_the_rest = g_str_equal(reading, SPLIT);
        service_reply(service, "%s", reading);
    }
}

/* Our own client does not know this model, and so leaves it to libsigrok. */
static Meter *start(const InstrumentAddress *address, GError **error)
{
    g_autoptr(Meter) meter = meter_open(&(MeterSettings){*address, .holds_range = true}, error);
    if (!meter || !meter_begin(meter, error)) {
        return NULL;
    }
    assert_null(meter_held_ranges(meter));
    return g_steal_pointer(&meter);
}

static void each_reading_is_taken_when_asked(void **state G_GNUC_UNUSED)
{
    Agilent agilent = AGILENT;
    g_autoptr(Fake) fake = fake_start(obey, &agilent);
    InstrumentAddress address = fake_address(fake, "scpi-dmm");
    g_autoptr(Meter) meter = start(&address, NULL);
    assert_non_null(meter);
    assert_contains(meter_description(meter), "34405A");
    MeterReading reading;
    agilent.reading = "+4.25E-03\n";
    assert_true(meter_read(meter, PATIENT_MS, &reading, NULL));
    assert_near(reading.amperes, 4.25e-3, 1e-9);
    agilent.reading = "-9.9E+37\n";
    assert_true(meter_read(meter, PATIENT_MS, &reading, NULL));
    assert_true(reading.amperes == INFINITY);
}

static void a_bad_reply_is_never_a_reading(void **state G_GNUC_UNUSED)
{
    const char *const cases[][3] = {
        {"CURR", SILENCE, "did not give a reading within 0.3 s"},
        {"CURR", HANG_UP, "cable or network"},
        {"CURR", "nonsense\n", "no number"},
        {"CURR", SPLIT, "split or damaged"},
        {"VOLT", "+3.3E+00\n", "not DC current"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Agilent agilent = AGILENT;
        g_autoptr(Fake) fake = fake_start(obey, &agilent);
        InstrumentAddress address = fake_address(fake, "scpi-dmm");
        g_autoptr(Meter) meter = start(&address, NULL);
        assert_non_null(meter);
        agilent.function = cases[i][0];
        agilent.reading = cases[i][1];
        MeterReading reading;
        for (int call = 0; call < 2; call++) {
            GError *error = NULL;
            assert_false(meter_read(meter, *cases[i][1] ? PATIENT_MS : 300, &reading, &error));
            assert_contains(error->message, address.conn);
            assert_error_says(&error, cases[i][2]);
        }
    }
}

static void a_meter_that_cannot_start_says_why(void **state G_GNUC_UNUSED)
{
    Agilent agilent = AGILENT;
    g_autoptr(Fake) fake = fake_start(obey, &agilent);
    GError *error = NULL;
    InstrumentAddress address = fake_address(fake, "no-such-driver");
    assert_null(start(&address, &error));
    assert_error_says(&error, "has no driver 'no-such-driver'");

    address = fake_address(fake, "scpi-dmm");
    address.options = (const char *[]){"colour=red", NULL};
    assert_null(start(&address, &error));
    assert_error_says(&error, "no option 'colour'");

    address = fake_address(fake, "scpi-dmm");
    agilent.model = "unheard-of";
    assert_null(start(&address, &error));
    assert_error_says(&error, "not found");

    agilent.model = "34405A";
    agilent.reading = SILENCE;
    address.start_timeout_ms = 300;
    assert_null(start(&address, &error));
    assert_error_says(&error, "did not start within 0.3 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_reading_is_taken_when_asked),
        cmocka_unit_test(a_bad_reply_is_never_a_reading),
        cmocka_unit_test(a_meter_that_cannot_start_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
