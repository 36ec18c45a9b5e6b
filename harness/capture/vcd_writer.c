#include "harness/capture/vcd_writer.h"

#include <inttypes.h>

#include "harness/base/ratio.h"
#include "harness/capture/formats/vcd_header.h"
#include "harness/capture/output_file.h"

enum { FINEST_EXPONENT = 15, LONGEST_LINE = 24 + 3 * SELECTION_BITS };

struct VcdWriter {
    char *path;
    OutputFile *file;
    Sampling sampling;
    uint64_t ticks_per_s;
    bool has_started, is_too_long;
    Change last;
};

/* A tick is the sample period if that is a whole number of them, and else under a hundredth. */
static int choose_timescale(VcdWriter *writer)
{
    uint64_t rate = writer->sampling.samplerate_hz;
    int exponent = 0;
    for (writer->ticks_per_s = 1; exponent < FINEST_EXPONENT; exponent++) {
        if (writer->ticks_per_s % rate == 0 || writer->ticks_per_s / rate >= 100) {
            break;
        }
        writer->ticks_per_s *= 10;
    }
    return exponent;
}

static void write_header(VcdWriter *writer, bool simulated, const char *const *names)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    static const char *const multiples[] = {"1", "100", "10"};
    const Sampling *sampling = &writer->sampling;
    int exponent = choose_timescale(writer);
    int channels = __builtin_popcount(sampling->lines);
    char origin[G_ASCII_DTOSTR_BUF_SIZE];
    g_autoptr(GString) text = g_string_new("$version epdhil " EPDHIL_VERSION " $end\n");
    g_string_append_printf(text,
                           "$comment Acquisition with %d/%d channels at %" PRIu64 " Hz $end\n",
                           channels, channels, sampling->samplerate_hz);
    g_string_append_printf(text,
                           "$comment " VCD_EXTRAS_MARK " wires=%d skew_ps=%" PRId64 " origin_s=%s",
                           sampling->wires, sampling->skew_ps,
                           g_ascii_dtostr(origin, sizeof origin, sampling->origin_s));
    g_string_append(text, sampling->has_made_up_edges ? " made_up_edges=1" : "");
    g_string_append_printf(text, " simulated=%d $end\n$timescale %s %s $end\n", simulated,
                           multiples[exponent % 3], units[(exponent + 2) / 3]);
    g_string_append(text, "$scope module capture $end\n");
    for (uint32_t left = sampling->lines; left; left &= left - 1) {
        int bit = __builtin_ctz(left);
        /* In a VCD a space ends a name, and a dollar starts a keyword. */
        g_autofree char *name = g_strdelimit(g_strndup(names[bit], 200), " $", '_');
        g_string_append_printf(text, "$var wire 1 %c %s $end\n", VCD_FIRST_CODE + bit, name);
    }
    g_string_append(text, "$upscope $end\n$enddefinitions $end\n");
    output_file_write(writer->file, text->str, text->len);
}

VcdWriter *vcd_writer_new(const char *path, const Sampling *sampling, bool simulated,
                          const char *const *names, GError **error)
{
    OutputFile *file = output_file_new(path, error);
    if (!file) {
        return NULL;
    }
    VcdWriter *writer = g_new(VcdWriter, 1);
    *writer = (VcdWriter){g_strdup(path), file, .sampling = *sampling};
    write_header(writer, simulated, names);
    return writer;
}

void vcd_writer_free(VcdWriter *writer)
{
    if (writer) {
        output_file_free(writer->file);
        g_free(writer->path);
        g_free(writer);
    }
}

/* The line is built backwards, as its digits come. */
static void write_line(VcdWriter *writer, Change change, uint32_t moved)
{
    char line[LONGEST_LINE];
    char *start = line + sizeof line;
    *--start = '\n';
    while (moved) {
        int bit = 31 - __builtin_clz(moved);
        moved ^= 1U << bit;
        *--start = (char)(VCD_FIRST_CODE + bit);
        *--start = (char)('0' + (change.levels >> bit & 1));
        *--start = ' ';
    }
    uint64_t rate = writer->sampling.samplerate_hz;
    Quotient exact = ratio_scale((uint64_t)change.sample, writer->ticks_per_s, rate);
    uint64_t tick = exact.whole + (exact.remainder + rate / 2 >= rate);
    writer->is_too_long |= tick > RECORDING_MAX_TICK;
    do {
        *--start = (char)('0' + tick % 10);
        tick /= 10;
    } while (tick > 0);
    *--start = '#';
    output_file_write(writer->file, start, line + sizeof line - start);
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    VcdWriter *writer = context;
    for (size_t i = 0; i < count; i++) {
        uint32_t moved = writer->has_started ? changes[i].levels ^ writer->last.levels : UINT32_MAX;
        write_line(writer, changes[i], moved & writer->sampling.lines);
        writer->has_started = true;
        writer->last = changes[i];
    }
}

ChangeSink vcd_writer_sink(VcdWriter *writer)
{
    return (ChangeSink){take_changes, writer};
}

bool vcd_writer_finish(VcdWriter *writer, int64_t end_sample, GError **error)
{
    write_line(writer, (Change){MAX(end_sample, writer->last.sample + 1), 0}, 0);
    return writer->is_too_long
               ? error_set(error, ERROR_OUTPUT,
                           "cannot write %s: its times would not fit in 61 bits", writer->path)
               : output_file_finish(writer->file, error);
}
