#include "harness/doctor/survey.h"

#include "harness/base/interrupt.h"
#include "harness/doctor/diagnosis.h"
#include "harness/rig/glance.h"

/* Analysers that cannot stream their upper channels at full speed can at this. */
enum { SPARE_CHANNELS_HZ = 1000000, IDLE_MS = 300 };

/* The analyser takes a channel for each Line. Here those are only slots. */
typedef struct {
    bool started;
    uint32_t levels;
    uint64_t edges[LINE_COUNT];
} Counter;

static void count_edges(void *context, const Change *changes, size_t count)
{
    Counter *counter = context;
    for (const Change *change = changes; change < changes + count; change++) {
        uint32_t moved = counter->started ? change->levels ^ counter->levels : 0;
        for (int slot = 0; slot < LINE_COUNT; slot++) {
            counter->edges[slot] += (moved >> slot) & 1;
        }
        counter->levels = change->levels;
        counter->started = true;
    }
}

/* The edges since the last call. */
static bool collect(Glance *glance, Counter *counter, uint64_t edges[LINE_COUNT], GError **error)
{
    if (!glance_catch_up(glance, error)) {
        return false;
    }
    g_autoptr(GMutexLocker) held = glance_hold(glance);
    for (int slot = 0; slot < LINE_COUNT; slot++) {
        edges[slot] = counter->edges[slot];
        counter->edges[slot] = 0;
    }
    return true;
}

static bool move_line(Link *link, Line line, GError **error)
{
    static const enum rpc_line outputs[LINE_COUNT] = {
        [LINE_SCL] = RPC_LINE_SCL, [LINE_SDA] = RPC_LINE_SDA,   [LINE_CS] = RPC_LINE_CS,
        [LINE_DC] = RPC_LINE_DC,   [LINE_RST] = RPC_LINE_RESET, [LINE_MARK] = RPC_LINE_MARK};
    uint64_t time_us = 0;
    if (line == LINE_BUSY) {
        return link_init(link, error) && link_power(link, true, error) &&
               link_power(link, false, error);
    }
    return link_pulse(link, outputs[line], SURVEY_PULSES, &time_us, error);
}

/* An SPI block sends a whole word for each pulse on SCL or SDA. This leaves the edges that plain
 * pulses would have made. */
static void discount_word_clocks(ChannelEdges *channel, unsigned clocks)
{
    uint64_t clock_edges = (uint64_t)clocks * SURVEY_EDGES;
    if (clocks > 0 && channel->edges[LINE_SCL] >= clock_edges) {
        channel->edges[LINE_SCL] -= clock_edges - SURVEY_EDGES;
        channel->edges[LINE_SDA] -= MIN(channel->edges[LINE_SDA], clock_edges);
    }
}

static bool look_at(Survey *survey, const AnalyserSettings *settings, Link *link, GStrv *all_names,
                    GError **error)
{
    Counter counter = {0};
    uint64_t idle[LINE_COUNT];
    uint64_t moved[LINE_COUNT][LINE_COUNT] = {{0}};
    /* An SPI block leaves SDA at its last bit, which this makes low. */
    if (!move_line(link, LINE_SCL, error)) {
        return false;
    }
    g_autoptr(Glance) glance =
        glance_start(settings, link, (ChangeSink){count_edges, &counter}, error);
    if (!glance || !collect(glance, &counter, idle, error) || !link_delay(link, IDLE_MS, error) ||
        !collect(glance, &counter, idle, error)) {
        return false;
    }
    for (Line line = 0; line < LINE_COUNT; line++) {
        if ((survey->moved & LINE_BIT(line)) &&
            !(move_line(link, line, error) && collect(glance, &counter, moved[line], error))) {
            return false;
        }
    }
    for (int slot = 0; slot < LINE_COUNT; slot++) {
        ChannelEdges channel = {.name = g_intern_string(settings->channels[slot]),
                                .idle_edges = idle[slot]};
        for (Line line = 0; line < LINE_COUNT; line++) {
            channel.edges[line] = moved[line][slot];
        }
        discount_word_clocks(&channel, link_clocks_in_a_pulse(link));
        g_array_append_vals(survey->channels, &channel, channel.name ? 1 : 0);
    }
    if (all_names) {
        survey->analyser = g_intern_string(analyser_description(glance_analyser(glance)));
        *all_names = g_strdupv((char **)analyser_channels(glance_analyser(glance)));
    }
    return true;
}

static bool has_looked_at(const Survey *survey, const char *name)
{
    for (guint i = 0; i < survey->channels->len; i++) {
        if (g_ascii_strcasecmp(g_array_index(survey->channels, ChannelEdges, i).name, name) == 0) {
            return true;
        }
    }
    return false;
}

static bool misses_a_line(const Survey *survey, const RigFile *file)
{
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (diagnose(survey, file->analyser.channels, line).state == PROBE_DEAD) {
            return true;
        }
    }
    return false;
}

/* Best effort: an analyser that refuses its other channels leaves the line dead, which it is. */
static void look_at_spares(Survey *survey, const RigFile *file, Link *link, char **names)
{
    while (*names && misses_a_line(survey, file) && interrupt_check(NULL)) {
        AnalyserSettings settings = {.address = file->analyser.address,
                                     .samplerate_hz = SPARE_CHANNELS_HZ};
        int used = 0;
        for (; *names && used < LINE_COUNT; names++) {
            if (!has_looked_at(survey, *names)) {
                settings.channels[used++] = *names;
            }
        }
        if (used > 0) {
            look_at(survey, &settings, link, NULL, NULL);
        }
    }
}

Survey *survey_take(const RigFile *file, Link *link, bool with_panel, GError **error)
{
    g_autoptr(Survey) survey = g_new0(Survey, 1);
    survey->channels = g_array_new(FALSE, FALSE, sizeof(ChannelEdges));
    survey->moved = rig_file_sampling(file).lines & ~(with_panel ? 0 : LINE_BIT(LINE_BUSY));
    g_auto(GStrv) names = NULL;
    if (!look_at(survey, &file->analyser, link, &names, error)) {
        return NULL;
    }
    look_at_spares(survey, file, link, names);
    return interrupt_check(error) ? g_steal_pointer(&survey) : NULL;
}

void survey_free(Survey *survey)
{
    if (survey) {
        g_array_unref(survey->channels);
        g_free(survey);
    }
}
