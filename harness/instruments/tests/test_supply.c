/* libsigrok's scpi-pps driver, against a Rigol DP832 that can misbehave. */
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/process.h"
#include "harness/instruments/message.h"
#include "harness/instruments/supply.h"
#include "harness/instruments/tests/fake.h"

typedef enum { SOUND, KEEPS_VOLTAGE, KEEPS_LIMIT, SHORTED, TOO_HIGH, STAYS_ON, HANGS_UP } Flaw;

typedef struct {
    _Atomic Flaw flaw;
    atomic_bool on;
    atomic_int selected, switched; /* outputs */
    _Atomic double volts, limit_a;
    _Atomic double fed_v, fed_limit_a; /* when it was last switched on */
} Rigol;

static void answer(Service *service, const char *line, const Rigol *rigol)
{
    if (g_str_equal(line, "*IDN?")) {
        service_reply(service, "RIGOL TECHNOLOGIES,DP832,V1,00.01\n");
    } else if (g_str_equal(line, ":OUTP?") || g_str_equal(line, "SYST:BEEP:STAT?")) {
        service_reply(service, *line == ':' && rigol->on ? "ON\n" : "OFF\n");
    } else if (g_str_equal(line, ":MEAS:VOLT?")) {
        double volts = rigol->flaw == SHORTED ? 0.2 : rigol->volts + (rigol->flaw == TOO_HIGH);
        service_reply(service, "%f\n", rigol->on ? volts : 0);
    } else {
        service_reply(service, "%f\n", strstr(line, "VOLT") ? rigol->volts : rigol->limit_a);
    }
}

static void obey(Service *service, const char *line, void *context)
{
    Rigol *rigol = context;
    const char *space = strchr(line, ' ');
    double number = space ? g_ascii_strtod(space, NULL) : 0;
    if (g_str_has_suffix(line, "?")) {
        answer(service, line, rigol);
    } else if (g_str_has_prefix(line, ":INST:NSEL")) {
        rigol->selected = (int)number;
    } else if (g_str_has_prefix(line, ":SOUR:VOLT") && rigol->flaw != KEEPS_VOLTAGE) {
        rigol->volts = number;
    } else if (g_str_has_prefix(line, ":SOUR:CURR") && rigol->flaw != KEEPS_LIMIT) {
        rigol->limit_a = number;
    } else if (g_str_equal(line, ":OUTP ON")) {
        rigol->fed_v = rigol->volts;
        rigol->fed_limit_a = rigol->limit_a;
        rigol->switched = rigol->selected;
        rigol->on = true;
    } else if (g_str_equal(line, ":OUTP OFF") && rigol->flaw == HANGS_UP) {
        rigol->flaw = SOUND;
        fake_hang_up(service);
    } else if (g_str_equal(line, ":OUTP OFF") && rigol->flaw != STAYS_ON) {
        rigol->on = false;
    }
}

static SupplySettings settings_of(const Fake *fake)
{
    return (SupplySettings){fake_address(fake, "scpi-pps"), "2", 0.1};
}

static void it_is_set_before_it_is_switched_on(void **state G_GNUC_UNUSED)
{
    Rigol rigol = {.volts = 12, .limit_a = 3, .on = true};
    g_autoptr(Fake) fake = fake_start(obey, &rigol);
    SupplySettings settings = settings_of(fake);
    g_autoptr(GError) error = NULL;
    Supply *supply = supply_start(&settings, 3.3, &error);
    assert_no_error(error);
    assert_string_equal(supply_description(supply), "Rigol DP832");
    assert_true(rigol.on);
    assert_int_equal(rigol.switched, 2);
    assert_near(rigol.fed_v, 3.3, 1e-6);
    assert_near(rigol.fed_limit_a, 0.1, 1e-6);
    assert_true(supply_check(supply, NULL));
    assert_true(supply_stop(supply, NULL));
    assert_false(rigol.on);
}

static void a_supply_that_does_otherwise_is_left_off(void **state G_GNUC_UNUSED)
{
    const struct {
        const char *channel, *cause;
        Flaw flaw;
        bool was_on;
    } cases[] = {
        {"2", "set to 3.3 V, but that setting reads back as 12 V", KEEPS_VOLTAGE, false},
        {"2", "set to 0.1 A, but that setting reads back as 3 A", KEEPS_LIMIT, false},
        {"2", "measures 0.2 V, not 3.3 V. Look for a short", SHORTED, true},
        {"2", "measures 4.3 V, not 3.3 V", TOO_HIGH, true},
        {NULL, "supply.channel must name the output", SOUND, false},
        {"4", "it has: 1, 2, 3", SOUND, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Rigol rigol = {.flaw = cases[i].flaw, .volts = 12, .limit_a = 3};
        g_autoptr(Fake) fake = fake_start(obey, &rigol);
        SupplySettings settings = settings_of(fake);
        settings.channel = cases[i].channel;
        GError *error = NULL;
        assert_null(supply_start(&settings, 3.3, &error));
        assert_error_says(&error, cases[i].cause);
        assert_false(rigol.on);
        assert_int_equal(rigol.switched != 0, cases[i].was_on);
    }
}

static void later_trouble_ends_with_it_off_or_says_so(void **state G_GNUC_UNUSED)
{
    const Flaw flaws[] = {SHORTED, HANGS_UP, STAYS_ON};
    for (size_t i = 0; i < G_N_ELEMENTS(flaws); i++) {
        Rigol rigol = {0};
        g_autoptr(Fake) fake = fake_start(obey, &rigol);
        SupplySettings settings = settings_of(fake);
        Supply *supply = supply_start(&settings, 3.3, NULL);
        assert_non_null(supply);
        rigol.flaw = flaws[i];
        assert_int_equal(supply_check(supply, NULL), flaws[i] != SHORTED);
        GError *error = NULL;
        assert_int_equal(supply_stop(supply, &error), flaws[i] != STAYS_ON);
        assert_int_equal(rigol.on, flaws[i] == STAYS_ON);
        if (flaws[i] == STAYS_ON) {
            assert_error_says(&error, "may still be on: switch it off by hand");
        }
    }
}

static void receive(int output, MessageKind kind)
{
    static char payload[MESSAGE_MAX_PAYLOAD_BYTES];
    MessageHeader header = {.kind = MESSAGE_LOG};
    while (header.kind == MESSAGE_LOG) {
        assert_int_equal(read(output, &header, sizeof header), sizeof header);
        assert_int_equal(read(output, payload, header.payload_bytes), header.payload_bytes);
    }
    assert_int_equal(header.kind, kind);
}

/* A parent that is killed leaves the child with closed pipes, perhaps in the midst of a reply. */
static void only_the_parents_end_switches_it_off(void **state G_GNUC_UNUSED)
{
    Rigol rigol = {0};
    g_autoptr(Fake) fake = fake_start(obey, &rigol);
    const char *program = EPDHIL_BINARY_DIR "/epdhil-instrument";
    const char *argv[] = {program,
                          "supply",
                          "--driver=scpi-pps",
                          "--channel=1",
                          "--volts=3",
                          "--current-limit=0.1",
                          "--conn",
                          settings_of(fake).address.conn,
                          NULL};
    GPid pid = 0;
    int input = -1;
    int output = -1;
    assert_true(process_start(argv, &pid, &input, &output, NULL, NULL));
    receive(output, MESSAGE_STARTED);
    assert_false(rigol.on);
    kill(pid, SIGTERM);
    assert_int_equal(write(input, &(char){REQUEST_READING}, 1), 1);
    receive(output, MESSAGE_DONE);
    assert_true(rigol.on);
    close(output);
    assert_int_equal(write(input, &(char){REQUEST_READING}, 1), 1);
    g_usleep(100000);
    close(input);
    process_reap(pid, 30);
    assert_false(rigol.on);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_set_before_it_is_switched_on),
        cmocka_unit_test(a_supply_that_does_otherwise_is_left_off),
        cmocka_unit_test(later_trouble_ends_with_it_off_or_says_so),
        cmocka_unit_test(only_the_parents_end_switches_it_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
