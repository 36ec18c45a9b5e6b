#include "harness/rig/burst.h"

#include <math.h>

#include "harness/instruments/triggered.h"
#include "harness/rig/glance.h"

enum {
    BUS_LINES = LINE_BIT(LINE_DC + 1) - 1,
    /* Longer than any buffer. A virtual bench's time passes only while its target waits. */
    BUFFER_FILL_MS = 20,
    /* More than this in one call is noise. */
    MOST_STREAMED_CHANGES = 1 << 22,
};

void burst_clear(Burst *burst)
{
    g_clear_pointer(&burst->changes, g_array_unref);
}

typedef struct {
    BurstTaker taker;
    const RigFile *file;
    Link *link;
    uint32_t samplerate_hz;
    Triggered *triggered;
    Glance *glance;
    GArray *streamed; /* of Change; it belongs to whoever holds the glance */
    bool is_keeping;
} Source;

static bool arm_target(BurstTaker *taker, GError **error)
{
    Source *source = (Source *)taker;
    return link_arm_burst(source->link, &source->samplerate_hz, error);
}

static bool take_from_target(BurstTaker *taker, Burst *burst, GError **error)
{
    const Source *source = (Source *)taker;
    unsigned flags = 0;
    burst->sampling = (Sampling){source->samplerate_hz, .lines = BUS_LINES,
                                 .wires = (int)source->file->spi.wires};
    if (!link_read_burst(source->link, burst->changes, &burst->samples, &flags, error)) {
        return false;
    }
    if (flags & RPC_BURST_FULL) {
        return error_set(
            error, ERROR_RIG,
            "the bus is too slow for the target's sampler to hold a burst. Raise spi.clock and "
            "spi.read_clock, or set burst.driver = none");
    }
    return (!(flags & RPC_BURST_STALLED) && source->samplerate_hz > 0) ||
           error_set(error, ERROR_RIG,
                     "the target's sampler stalled, so its burst has a gap. Flash the firmware of "
                     "this release");
}

static bool arm_triggered(BurstTaker *taker, GError **error)
{
    return triggered_arm(((Source *)taker)->triggered, error);
}

static bool take_triggered(BurstTaker *taker, Burst *burst, GError **error)
{
    const Source *source = (Source *)taker;
    const RigFile *file = source->file;
    burst->sampling =
        (Sampling){file->burst.analyser.samplerate_hz, llround(1e12 * file->burst.skew_s),
                   .lines = BUS_LINES, .wires = (int)file->spi.wires};
    return link_delay(source->link, BUFFER_FILL_MS, error) &&
           triggered_take(source->triggered, burst->changes, &burst->samples, error);
}

static void keep_streamed(void *context, const Change *changes, size_t count)
{
    Source *source = context;
    if (source->is_keeping && source->streamed->len < MOST_STREAMED_CHANGES) {
        g_array_append_vals(source->streamed, changes, (guint)count);
    } else if (!source->is_keeping && count > 0) {
        g_array_append_vals(g_array_set_size(source->streamed, 0), &changes[count - 1], 1);
    }
}

static bool arm_stream(BurstTaker *taker, GError **error)
{
    Source *source = (Source *)taker;
    if (!glance_catch_up(source->glance, error)) {
        return false;
    }
    g_autoptr(GMutexLocker) held = glance_hold(source->glance);
    source->is_keeping = true;
    return true;
}

static bool take_from_stream(BurstTaker *taker, Burst *burst, GError **error)
{
    Source *source = (Source *)taker;
    if (!glance_catch_up(source->glance, error)) {
        return false;
    }
    burst->sampling = rig_file_sampling(source->file);
    burst->samples = analyser_samples(glance_analyser(source->glance));
    g_autoptr(GMutexLocker) held = glance_hold(source->glance);
    GArray *streamed = source->streamed;
    g_array_append_vals(burst->changes, streamed->data, streamed->len);
    g_array_remove_range(streamed, 0, streamed->len > 0 ? streamed->len - 1 : 0);
    source->is_keeping = false;
    return true;
}

static void close_source(BurstTaker *taker)
{
    Source *source = (Source *)taker;
    triggered_close(source->triggered);
    glance_free(source->glance);
    g_array_unref(source->streamed);
}

static bool open_target(Source *source, GError **error)
{
    const LinkTarget *target = link_target(source->link);
    source->taker = (BurstTaker){INSTRUMENT_SELF,
                                 g_strdup_printf("the target (%s), self-measured", target->board),
                                 arm_target, take_from_target, close_source};
    return target->samples || error_set(error, ERROR_RIG,
                                        "burst.driver is target, but the target (%s) cannot sample "
                                        "its own pins. Flash the pico-pio image",
                                        target->board);
}

static bool open_triggered(Source *source, GError **error)
{
    const RigBurst *burst = &source->file->burst;
    source->taker =
        (BurstTaker){INSTRUMENT_BURST_ANALYSER, NULL, arm_triggered, take_triggered, close_source};
    source->triggered = triggered_open(&burst->analyser, burst->samples, error);
    source->taker.description =
        source->triggered ? g_strdup(triggered_description(source->triggered)) : NULL;
    return source->triggered != NULL;
}

static bool open_stream(Source *source, GError **error)
{
    source->taker =
        (BurstTaker){INSTRUMENT_ANALYSER, NULL, arm_stream, take_from_stream, close_source};
    source->glance = glance_start(&source->file->analyser, source->link,
                                  (ChangeSink){keep_streamed, source}, error);
    source->taker.description =
        source->glance ? g_strdup(analyser_description(glance_analyser(source->glance))) : NULL;
    return source->glance != NULL;
}

BurstSource burst_choose(const RigFile *file, const Link *link)
{
    if (file->burst.source != BURST_UNSTATED) {
        return file->burst.source;
    }
    if (link_target(link)->samples) {
        return BURST_TARGET;
    }
    return rig_file_scope_sees_frames(file) ? BURST_SCOPE : BURST_NONE;
}

BurstTaker *burst_taker_open(BurstSource which, const RigFile *file, Link *link,
                             const Profile *profile, GError **error)
{
    if (which == BURST_SCOPE) {
        return burst_scope_open(file, link, profile, error);
    }
    Source *source = g_new(Source, 1);
    *source =
        (Source){.file = file, .link = link, .streamed = g_array_new(FALSE, FALSE, sizeof(Change))};
    bool (*open)(Source *, GError **) = which == BURST_TARGET     ? open_target
                                        : which == BURST_ANALYSER ? open_triggered
                                                                  : open_stream;
    if (!open(source, error)) {
        burst_taker_close(&source->taker);
        return NULL;
    }
    return &source->taker;
}

void burst_taker_close(BurstTaker *taker)
{
    if (taker) {
        taker->close(taker);
        g_free(taker->description);
        g_free(taker);
    }
}

bool burst_take(BurstTaker *taker, Burst *burst, GError **error)
{
    burst->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    return taker->take(taker, burst, error);
}
