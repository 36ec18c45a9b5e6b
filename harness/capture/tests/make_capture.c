/* make_capture update|dense UPDATES FILE.sr|FILE.vcd|FILE.csv: the captures that ci/bench times. */
#include <inttypes.h>
#include <stdio.h>

#include "harness/capture/sr_writer.h"
#include "harness/capture/tests/traffic.h"
#include "harness/capture/vcd_writer.h"

static const char *const names[] = {"SCL", "SDA", "CS", "DC", "RST", "BUSY"};

typedef struct {
    FILE *file;
    uint64_t rate_hz;
} Table;

static void write_rows(void *context, const Change *changes, size_t count)
{
    const Table *table = context;
    for (const Change *change = changes; change < changes + count; change++) {
        char levels[] = ",0,0,0,0,0,0";
        for (size_t line = 0; line < G_N_ELEMENTS(names); line++) {
            levels[2 * line + 1] += change->levels >> line & 1;
        }
        int64_t ns = (int64_t)((double)change->sample * 1e9 / (double)table->rate_hz + 0.5);
        fprintf(table->file, "%" PRId64 ".%09" PRId64 "%s\n", ns / 1000000000, ns % 1000000000,
                levels);
    }
}

static bool write_capture(const Traffic *traffic, const char *path, GError **error)
{
    Sampling sampling = traffic_sampling(traffic);
    if (g_str_has_suffix(path, ".sr")) {
        g_autoptr(SrWriter) writer = sr_writer_new(path, &sampling, false, error);
        return writer &&
               sr_writer_finish(writer, traffic_play(traffic, sr_writer_sink(writer)), error);
    }
    if (g_str_has_suffix(path, ".vcd")) {
        g_autoptr(VcdWriter) writer = vcd_writer_new(path, &sampling, false, names, error);
        return writer &&
               vcd_writer_finish(writer, traffic_play(traffic, vcd_writer_sink(writer)), error);
    }
    Table table = {fopen(path, "we"), traffic->rate_hz};
    if (table.file) {
        fputs("Time [s],SCL,SDA,CS,DC,RST,BUSY\n", table.file);
        traffic_play(traffic, (ChangeSink){write_rows, &table});
    }
    return (table.file && fclose(table.file) == 0) ||
           error_set(error, ERROR_OUTPUT, "cannot write %s", path);
}

int main(int argc, char **argv)
{
    guint64 updates = 0;
    if (argc != 4 || !g_ascii_string_to_unsigned(argv[2], 10, 1, 1000, &updates, NULL)) {
        fputs("Usage: make_capture update|dense UPDATES FILE\n", stderr);
        return 2;
    }
    const Traffic update = {100000000, .half_period = 12, .cs_setup = 40, .planes = 1,
                            .refresh_s = 4};
    const Traffic dense = {24000000, .half_period = 3, .cs_setup = 10, .planes = 4,
                           .refresh_s = 0.11};
    Traffic traffic = g_str_equal(argv[1], "dense") ? dense : update;
    traffic.plane_bytes = 81600;
    traffic.updates = (int)updates;
    traffic.wires = 4;
    g_autoptr(GError) error = NULL;
    if (!write_capture(&traffic, argv[3], &error)) {
        fprintf(stderr, "%s\n", error->message);
        return 2;
    }
    return 0;
}
