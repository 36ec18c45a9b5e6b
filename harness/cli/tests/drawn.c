#include "harness/cli/tests/drawn.h"

#include <math.h>

#include "harness/analysis/tests/master.h"
#include "harness/capture/sr_writer.h"

const Draw GOOD = {4e-3, 3e-6, 1e-6, .rate_hz = 100, .to_s = END_S};

static void hold_busy(Master *master, int64_t until)
{
    master_set(master, master->now + 1000 * NS, LINE_BUSY, false);
    master_set(master, until, LINE_BUSY, true);
    master->now = until;
}

int make_capture(void **state)
{
    g_autoptr(Master) master = master_new();
    master->pace = (Pace){2000 * NS, 2000 * NS, 2000 * NS, 3000 * NS, 3000 * NS,
                          6000 * NS, 3000 * NS, false,     4};
    master_set(master, 0, LINE_BUSY, true);
    master->now = MS * 1000 * REFRESH_FROM_S - 50 * MS;
    master_frame(master, 0x04);
    hold_busy(master, MS * 1000 * REFRESH_FROM_S - MS / 10);
    master_frame(master, 0x12, DATA);
    hold_busy(master, MS * 1000 * REFRESH_TO_S);
    master_frame(master, 0x02, DATA);
    hold_busy(master, master->now + 20 * MS);
    master->now = MS * 1000 * SLEEP_FROM_S;
    master_frame(master, 0x07, DATA | 0xA5);
    master->now = MS * 1000 * END_S;
    Probe probe = {.rate_hz = 2000000};
    Sampling sampling = probe_sampling(&probe, master);
    *state = testing_path("update.sr");
    g_autoptr(SrWriter) writer = sr_writer_new(*state, &sampling, false, NULL);
    return !sr_writer_finish(writer, probe_play(&probe, master, 64, sr_writer_sink(writer)), NULL);
}

int free_capture(void **state)
{
    g_free(*state);
    return 0;
}

Draw with_odd(Draw draw, double from_s, double to_s, double amperes)
{
    draw.odd_from_s = from_s;
    draw.odd_to_s = to_s;
    draw.odd_a = amperes;
    return draw;
}

double drawn_at(const Draw *draw, double at)
{
    if (at >= draw->odd_from_s && at < draw->odd_to_s) {
        return draw->odd_a;
    }
    if (at >= REFRESH_FROM_S - 0.05 && at < REFRESH_TO_S + 0.02) {
        return draw->update_a;
    }
    return at < SLEEP_FROM_S ? draw->standby_a : draw->sleep_a;
}

char *draw_save(const Draw *draw)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(GString) csv = g_string_new("time [s],current [A]\n");
    for (int i = (int)(draw->from_s * draw->rate_hz); i < draw->to_s * draw->rate_hz; i++) {
        double at = i / draw->rate_hz;
        double amperes =
            drawn_at(draw, at) * (1 + draw->noise * g_rand_double_range(random, -1, 1));
        amperes = draw->step_a > 0 ? round(amperes / draw->step_a) * draw->step_a : amperes;
        amperes *= draw->gain != 0 ? draw->gain : 1;
        if (at >= draw->gap_from_s && at < draw->gap_to_s) {
            continue;
        }
        if (draw->decimals) {
            g_string_append_printf(csv, "%.6f,%.*f\n", at + draw->lead_s, draw->decimals, amperes);
        } else {
            g_string_append_printf(csv, "%.6f,%g\n", at + draw->lead_s, amperes);
        }
    }
    return testing_write("current.csv", csv->str, -1);
}

Outcome *check(void **state, int status, const char *panel, Draw draw, const char *options)
{
    g_autofree char *path = draw_save(&draw);
    return command_expect(status, "check %s --panel %s --current %s --out OUT --no-report %s",
                          state ? (char *)*state : "", panel, path, options);
}
