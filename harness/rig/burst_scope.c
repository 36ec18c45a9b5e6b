/* Bursts from an oscilloscope. */
#include <math.h>

#include "harness/analysis/levels.h"
#include "harness/rig/burst.h"
#include "harness/rig/scope_shots.h"

typedef struct {
    BurstTaker taker;
    const RigFile *file;
    Link *link;
    Thresholds thresholds;
    Scope *scope;
} ScopeSource;

static bool arm(BurstTaker *taker, GError **error)
{
    return scope_arm(((ScopeSource *)taker)->scope, error);
}

static void keep_changes(void *context, const Change *changes, size_t count)
{
    g_array_append_vals(context, changes, (guint)count);
}

static Digitiser *digitise(const ScopeTraces *traces, Thresholds thresholds, int ticks,
                           ChangeSink sink, int64_t *end)
{
    static const uint32_t bits[BUS_SIGNALS] = {LINE_BIT(LINE_SCL), LINE_BIT(LINE_SDA),
                                               LINE_BIT(LINE_CS), LINE_BIT(LINE_DC)};
    int channels = traces->of[SIGNAL_DC].volts ? BUS_SIGNALS : BUS_SIGNALS - 1;
    Digitiser *digitiser = digitiser_new(channels, bits, thresholds, ticks, sink);
    for (size_t i = 0; i < traces->of[SIGNAL_SCL].count; i++) {
        float volts[BUS_SIGNALS];
        for (int signal = 0; signal < channels; signal++) {
            volts[signal] = traces->of[signal].volts[i];
        }
        digitiser_take(digitiser, volts);
    }
    *end = digitiser_finish(digitiser);
    return digitiser;
}

static bool take(BurstTaker *taker, Burst *burst, GError **error)
{
    const ScopeSource *source = (ScopeSource *)taker;
    g_auto(ScopeTraces) traces = {0};
    if (!scope_await_traces(source->scope, source->link, &traces, error)) {
        return false;
    }
    double step_s = traces.of[SIGNAL_SCL].step_s;
    g_autoptr(Digitiser) shapes =
        digitise(&traces, source->thresholds, 1, (ChangeSink){0}, &burst->samples);
    int ticks = digitiser_useful_ticks(shapes);
    digitiser_free(digitise(&traces, source->thresholds, ticks,
                            (ChangeSink){keep_changes, burst->changes}, &burst->samples));
    Sampling *sampling = &burst->sampling;
    *sampling =
        (Sampling){(uint64_t)llround(ticks / step_s), .wires = (int)source->file->spi.wires};
    for (int signal = 0; signal < BUS_SIGNALS && traces.of[signal].volts; signal++) {
        sampling->lines |= LINE_BIT(signal);
        sampling->skew_ps = MAX(
            sampling->skew_ps, digitiser_blur_ps(digitiser_summary(shapes, signal), step_s, ticks));
        burst->doubts |= levels_is_clipped(&traces.of[signal]) ? DOUBT_BIT(DOUBT_CLIPPED) : 0;
    }
    sampling->skew_ps += llround(1e12 * source->file->scope.skew_s);
    return true;
}

static void close_source(BurstTaker *taker)
{
    scope_close(((ScopeSource *)taker)->scope);
}

BurstTaker *burst_scope_open(const RigFile *file, Link *link, const Profile *profile,
                             GError **error)
{
    ScopeShot shot = scope_shot_of_bus(file);
    Scope *scope = scope_start(&file->scope, &shot, error);
    if (!scope) {
        return NULL;
    }
    ScopeSource *source = g_new(ScopeSource, 1);
    *source = (ScopeSource){
        {INSTRUMENT_SCOPE, g_strdup(scope_description(scope)), arm, take, close_source},
        file,
        link,
        scope_thresholds(file, profile),
        scope};
    return &source->taker;
}
