/* Recordings of bad panels, damaged as a lab damages them, never pass. */
#include <inttypes.h>

#include "harness/analysis/tests/master.h"
#include "harness/cli/tests/command.h"

enum { LINES = LINE_BUSY + 1, RATE_HZ = 10000000, PLANE_BYTES = 104 * 212 / 8 };

typedef enum { PANEL_GOOD, PANEL_SLOW, PANEL_HANGS, PANEL_GIVES_UP, PANEL_KINDS } PanelKind;

typedef struct {
    GArray *changes; /* of Change */
    int64_t end;
    int64_t bad_from, bad_to; /* the last refresh */
    const char *names[LINES];
} Recording;

static void hold_busy(Master *master, int64_t milliseconds)
{
    master_set(master, master->now += 20000 * NS, LINE_BUSY, false);
    master_set(master, master->now += milliseconds * MS, LINE_BUSY, true);
    master->now += MS;
}

static void wake(Master *master)
{
    master_set(master, master->now += MS, LINE_RST, false);
    master_set(master, master->now += 2 * MS, LINE_RST, true);
    master->now += 20 * MS;
    master_frame(master, 0x06, DATA | 0x17, DATA | 0x17, DATA | 0x17);
    master_frame(master, 0x04);
    hold_busy(master, 60);
    master_frame(master, 0x00, DATA | 0x8F);
    master_frame(master, 0x61, DATA | 0x68, DATA, DATA | 0xD4);
}

static void put_to_sleep(Master *master)
{
    master_frame(master, 0x02);
    hold_busy(master, 20);
    master_frame(master, 0x07, DATA | 0xA5);
}

static void keep(void *changes, const Change *batch, size_t count)
{
    g_array_append_vals(changes, batch, count);
}

/* A ws-2in13b, which may take 15 s. The good cycles before the last one send no picture. */
static Recording record(PanelKind kind, int good_cycles)
{
    static const int64_t refresh_ms[PANEL_KINDS] = {12000, 20000, 70000, 40};
    g_autoptr(Master) master = master_new();
    master->pace =
        (Pace){500 * NS, 500 * NS, 500 * NS, 800 * NS, 800 * NS, 2000 * NS, 1000 * NS, false, 4};
    master_set(master, 0, LINE_BUSY, true);
    for (int cycle = 0; cycle < good_cycles; cycle++) {
        wake(master);
        master_frame(master, 0x12);
        hold_busy(master, 1000);
        put_to_sleep(master);
    }
    wake(master);
    int plane[1 + PLANE_BYTES] = {0x10};
    for (int i = 1; i <= PLANE_BYTES; i++) {
        plane[i] = DATA | (i * 37 & 0xFF);
    }
    master_send(master, plane, G_N_ELEMENTS(plane), 0);
    master_frame(master, 0x12);
    Recording recording = {g_array_new(FALSE, FALSE, sizeof(Change)),
                           .names = {"SCL", "SDA", "CS", "DC", "RST", "BUSY"}};
    recording.bad_from = master->now / (100 * NS);
    hold_busy(master, refresh_ms[kind]);
    recording.bad_to = master->now / (100 * NS);
    put_to_sleep(master);
    master->now += 100 * MS;
    recording.end = probe_play(&(Probe){.rate_hz = RATE_HZ}, master, 4096,
                               (ChangeSink){keep, recording.changes});
    if (kind == PANEL_HANGS) {
        recording.end = recording.bad_to = recording.bad_to - RATE_HZ;
    }
    return recording;
}

static Change *change_at(const Recording *recording, guint index)
{
    return &g_array_index(recording->changes, Change, index);
}

static int64_t within_last_refresh(const Recording *recording, GRand *random)
{
    return recording->bad_from + (int64_t)(g_rand_double_range(random, 0.05, 0.9) *
                                           (double)(recording->bad_to - recording->bad_from));
}

static void dip(Recording *recording, GRand *random)
{
    int64_t at = within_last_refresh(recording, random);
    guint index = recording->changes->len;
    while (change_at(recording, index - 1)->sample > at) {
        index--;
    }
    uint32_t levels = change_at(recording, index - 1)->levels;
    const Change pulse[] = {{at, levels ^ LINE_BIT(LINE_BUSY)},
                            {at + (1 << g_rand_int_range(random, 0, 14)), levels}};
    g_array_insert_vals(recording->changes, index, pulse, G_N_ELEMENTS(pulse));
}

typedef enum {
    PROBE_LOW,
    PROBE_HIGH,
    PROBE_INVERTED,
    PROBE_SWAPPED,
    PROBE_ODD_NAME,
    PROBE_FAULTS
} ProbeFault;

static void spoil_probe(Recording *recording, ProbeFault fault, Line line, Line other)
{
    if (fault == PROBE_SWAPPED || fault == PROBE_ODD_NAME) {
        const char *name = recording->names[line];
        recording->names[line] = fault == PROBE_SWAPPED ? recording->names[other] : "violet";
        recording->names[other] = fault == PROBE_SWAPPED ? name : recording->names[other];
        return;
    }
    for (guint i = 0; i < recording->changes->len; i++) {
        uint32_t *levels = &change_at(recording, i)->levels;
        *levels = fault == PROBE_INVERTED ? *levels ^ LINE_BIT(line)
                  : fault == PROBE_HIGH   ? *levels | LINE_BIT(line)
                                          : *levels & ~LINE_BIT(line);
    }
}

/* Frees the recording. */
static Outcome *check(Recording *recording)
{
    g_autoptr(GString) vcd = g_string_new("$timescale 100 ns $end\n");
    for (int line = 0; line < LINES; line++) {
        g_string_append_printf(vcd, "$var wire 1 %c %s $end\n", 'a' + line, recording->names[line]);
    }
    g_string_append(vcd, "$enddefinitions $end\n");
    for (guint i = 0;
         i < recording->changes->len && change_at(recording, i)->sample < recording->end; i++) {
        const Change *change = change_at(recording, i);
        g_string_append_printf(vcd, "#%" PRId64 "\n", change->sample);
        for (int line = 0; line < LINES; line++) {
            if (i == 0 || (change->levels ^ change[-1].levels) & LINE_BIT(line)) {
                g_string_append_printf(vcd, "%u%c\n", change->levels >> line & 1, 'a' + line);
            }
        }
    }
    g_string_append_printf(vcd, "#%" PRId64 "\n", recording->end);
    g_array_unref(recording->changes);
    g_autofree char *path = testing_write("damaged.vcd", vcd->str, -1);
    Outcome *run =
        command_start("check %s --samplerate 10MHz --panel ws-2in13b --no-report --out OUT", path);
    command_finish(run);
    return run;
}

static void undamaged_the_good_panel_passes_and_the_bad_ones_fail(void **state G_GNUC_UNUSED)
{
    for (PanelKind kind = 0; kind < PANEL_KINDS; kind++) {
        Recording recording = record(kind, 0);
        g_autoptr(Outcome) run = check(&recording);
        assert_int_equal(run->status, kind != PANEL_GOOD);
    }
}

static void an_odd_name_or_a_cut_before_the_refresh_raises_no_alarm(void **state G_GNUC_UNUSED)
{
    for (int line = LINE_CS; line <= LINES; line++) {
        Recording recording = record(PANEL_GOOD, 0);
        if (line < LINES) {
            spoil_probe(&recording, PROBE_ODD_NAME, line, line);
        } else {
            recording.end = recording.bad_from - 1000;
        }
        g_autoptr(Outcome) run = check(&recording);
        assert_int_equal(run->status, 0);
    }
}

static void a_damaged_recording_of_a_bad_panel_never_passes(void **state G_GNUC_UNUSED)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(21);
    for (int round = 0; round < 300; round++) {
        Recording recording =
            record(1 + round % (PANEL_KINDS - 1), round % 100 == 0 ? 4000 : round % 4);
        int damage = g_rand_int_range(random, 1, 8);
        ProbeFault fault = g_rand_int_range(random, 0, PROBE_FAULTS);
        Line line = g_rand_int_range(random, 0, LINES);
        Line other = (line + g_rand_int_range(random, 1, LINES)) % LINES;
        if (damage & 1) {
            dip(&recording, random);
        }
        if (damage & 2) {
            recording.end = within_last_refresh(&recording, random);
        }
        if (damage & 4) {
            spoil_probe(&recording, fault, line, other);
        }
        g_autoptr(Outcome) run = check(&recording);
        if (run->status == 0 || run->status > 3) {
            fail_msg("round %d, damage %d, probe fault %d on lines %d and %d:\n%s", round, damage,
                     fault, line, other, run->output);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undamaged_the_good_panel_passes_and_the_bad_ones_fail),
        cmocka_unit_test(an_odd_name_or_a_cut_before_the_refresh_raises_no_alarm),
        cmocka_unit_test(a_damaged_recording_of_a_bad_panel_never_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
