#include "harness/analysis/tests/master.h"

#include "harness/base/ratio.h"

typedef struct {
    int64_t at;
    Line line;
    bool level;
} Edge;

Pace pace_safe(void)
{
    return (Pace){250 * NS, 250 * NS, 250 * NS, 300 * NS, 300 * NS, 1000 * NS, 500 * NS, false, 4};
}

Master *master_new(void)
{
    Master *master = g_new(Master, 1);
    *master = (Master){pace_safe(), 10000 * NS, g_array_new(FALSE, FALSE, sizeof(Edge))};
    return master;
}

void master_free(Master *master)
{
    g_array_unref(master->edges);
    g_free(master);
}

void master_set(Master *master, int64_t at, Line line, bool level)
{
    Edge edge = {at, line, level};
    g_array_append_val(master->edges, edge);
}

void master_send(Master *master, const int *words, size_t count, int bits_short)
{
    const Pace *pace = &master->pace;
    int word_bits = pace->wires == 3 ? 9 : 8;
    int64_t period = pace->high + pace->low;
    int64_t start = master->now + pace->cs_high;
    int64_t rise = start + pace->cs_setup - period;
    int bits = (int)count * word_bits - bits_short;
    master_set(master, master->now, LINE_SCL, pace->idles_high);
    master_set(master, start, LINE_CS, false);
    for (int bit = 0; bit < bits; bit++) {
        int word = words[bit / word_bits];
        bool level = (word >> (word_bits - 1 - bit % word_bits)) & 1;
        master_set(master, rise + pace->data_hold, LINE_SDA, level);
        if (pace->wires == 4 && bit % word_bits == 0) {
            master_set(master, bit == 0 ? start - pace->dc_setup : rise + pace->high, LINE_DC,
                       word & DATA);
        }
        rise += period;
        master_set(master, pace->idles_high ? rise - pace->low : rise + pace->high, LINE_SCL,
                   false);
        master_set(master, rise, LINE_SCL, true);
    }
    master->now = (pace->idles_high ? rise : rise + pace->high) + pace->cs_hold;
    master_set(master, master->now, LINE_CS, true);
}

Sampling probe_sampling(const Probe *probe, const Master *master)
{
    return (Sampling){
        .samplerate_hz = probe->rate_hz,
        .skew_ps = probe->stated_skew,
        .lines = (LINE_BIT(LINE_MARK) - 1) & ~probe->missing_lines,
        .wires = master->pace.wires,
    };
}

static int by_time(const void *a, const void *b)
{
    int64_t at_a = ((const Edge *)a)->at;
    int64_t at_b = ((const Edge *)b)->at;
    return (at_a > at_b) - (at_a < at_b);
}

static int64_t first_sample_after(const Probe *probe, int64_t at)
{
    Quotient samples =
        ratio_scale((uint64_t)MAX(at - probe->start, 0), probe->rate_hz, 1000 * (uint64_t)MS);
    return (int64_t)samples.whole + (samples.remainder > 0);
}

int64_t probe_play(const Probe *probe, const Master *master, size_t batch, ChangeSink sink)
{
    g_autoptr(GArray) edges = g_array_copy(master->edges);
    for (guint i = 0; i < edges->len; i++) {
        Edge *edge = &g_array_index(edges, Edge, i);
        edge->at += probe->delay[edge->line];
    }
    g_array_sort(edges, by_time);
    g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(Change));
    Change change = {0, LINE_BIT(LINE_CS) | LINE_BIT(LINE_RST)};
    for (guint i = 0; i <= edges->len; i++) {
        const Edge *edge = i < edges->len ? &g_array_index(edges, Edge, i) : NULL;
        int64_t sample = edge ? first_sample_after(probe, edge->at) : INT64_MAX;
        if (sample > change.sample &&
            (changes->len == 0 ||
             g_array_index(changes, Change, changes->len - 1).levels != change.levels)) {
            g_array_append_val(changes, change);
        }
        if (edge) {
            change.sample = sample;
            change.levels =
                (change.levels & ~LINE_BIT(edge->line)) | (edge->level ? LINE_BIT(edge->line) : 0);
        }
    }
    for (size_t done = 0; done < changes->len; done += batch) {
        sink.take(sink.context, &g_array_index(changes, Change, done),
                  MIN(batch, changes->len - done));
    }
    return first_sample_after(probe, master->now + 10000 * NS);
}

Result *probe_judge(const Probe *probe, const Master *master, const Profile *profile)
{
    Result *result = analysis_blank_result("check", profile);
    Sampling sampling = probe_sampling(probe, master);
    g_autoptr(Analysis) analysis = analysis_new(profile, &sampling, (BusEventSink){0}, result);
    analysis_finish(analysis, probe_play(probe, master, 37, analysis_sink(analysis)));
    return result;
}
