#include "harness/rig/watch/lookout.h"

#include <inttypes.h>
#include <math.h>

#include "harness/analysis/analysis.h"
#include "harness/analysis/bus.h"
#include "harness/analysis/timing.h"
#include "harness/base/quantity.h"
#include "harness/protocol/protocol.h"
#include "harness/result/judge.h"

#define NO_SAMPLE INT64_MAX

static const double TIMING_EVERY_S = 0.5;

struct Lookout {
    const Profile *profile;
    Sampling sampling;
    Result *scratch;
    LineSwaps *swaps;
    Bus *bus;
    Protocol *protocol; /* NULL for an unknown controller */

    uint64_t most_updates;
    double latest_start_s;
    int64_t end_sample; /* of the capture, or NO_SAMPLE */

    int64_t now, last_event, last_timed;
    uint32_t levels;
    PanelState panel;
    Sight sight;
    GString *news;
    GHashTable *told; /* by check id: how many of its findings */
};

static double seconds(const Lookout *lookout, int64_t sample)
{
    return sampling_time(&lookout->sampling, sample);
}

static void take_events(void *context, const BusEvent *events, size_t count)
{
    Lookout *lookout = context;
    lookout->last_event = events[count - 1].sample;
    for (const BusEvent *event = events; event < events + count; event++) {
        lookout->sight.has_seen_busy_move |=
            event->type == BUS_BUSY && !(event->flags & BUS_INITIAL);
    }
    if (lookout->protocol) {
        BusEventSink rules = protocol_sink(lookout->protocol);
        rules.take(rules.context, events, count);
    }
}

Lookout *lookout_new(const Profile *profile, const Sampling *sampling)
{
    const Controller *controller = controller_find(profile->controller);
    Lookout *lookout = g_new(Lookout, 1);
    *lookout = (Lookout){
        .profile = profile,
        .sampling = *sampling,
        .scratch = analysis_blank_result("watch", profile),
        .bus = bus_new(sampling, controller, (BusEventSink){take_events, lookout}),
        .most_updates = UINT64_MAX,
        .latest_start_s = INFINITY,
        .end_sample = NO_SAMPLE,
        .panel.last_refresh = NO_SAMPLE,
        .news = g_string_new(NULL),
        .told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    lookout->swaps = line_swaps_new(sampling, bus_sink(lookout->bus));
    lookout->protocol = controller ? protocol_new(profile, sampling, lookout->scratch) : NULL;
    return lookout;
}

void lookout_free(Lookout *lookout)
{
    if (lookout) {
        line_swaps_free(lookout->swaps);
        bus_free(lookout->bus);
        protocol_free(lookout->protocol);
        result_free(lookout->scratch);
        g_string_free(lookout->news, TRUE);
        g_hash_table_unref(lookout->told);
        g_free(lookout);
    }
}

void lookout_limit_updates(Lookout *lookout, uint64_t updates)
{
    lookout->most_updates = updates;
}

void lookout_limit_time(Lookout *lookout, double seconds)
{
    lookout->latest_start_s = fmin(lookout->latest_start_s, seconds);
}

static bool is_open(const Lookout *lookout)
{
    return lookout->end_sample == NO_SAMPLE;
}

static void tell(const Lookout *lookout, double at, const Check *check, const char *text)
{
    g_string_append_printf(lookout->news, "%10.3f s  %s %s: %s\n", at, verdict_name(check->verdict),
                           check->figure.id, text);
}

static guint count_told(const Lookout *lookout, const Check *check)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(lookout->told, check->figure.id));
}

static void set_told(const Lookout *lookout, const Check *check, guint count)
{
    g_hash_table_insert(lookout->told, g_strdup(check->figure.id), GUINT_TO_POINTER(count));
}

static void tell_findings(const Lookout *lookout)
{
    for (guint i = 0; i < lookout->scratch->checks->len; i++) {
        Check *check = lookout->scratch->checks->pdata[i];
        guint told = check->findings->len > 0 ? count_told(lookout, check) : 0;
        for (; told < check->findings->len; set_told(lookout, check, ++told)) {
            const Finding *finding = &g_array_index(check->findings, Finding, told);
            judge_check(lookout->scratch, check);
            tell(lookout, finding->at, check, finding->text);
        }
    }
}

static void tell_timing(const Lookout *lookout)
{
    g_autoptr(Result) result = analysis_blank_result("watch", lookout->profile);
    result->sampling = lookout->sampling;
    timing_measure(bus_measures(lookout->bus), lookout->now, result);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (check->verdict == VERDICT_FAIL && count_told(lookout, check) == 0) {
            set_told(lookout, check, 1);
            tell(lookout, check->at, check, quantity_format(check->worst, check->figure.unit).text);
        }
    }
}

static bool is_refresh(Work work)
{
    return work == WORK_FULL_REFRESH || work == WORK_PARTIAL_REFRESH;
}

static void count_update(Lookout *lookout, const PanelState *refresh)
{
    Sight *sight = &lookout->sight;
    sight->refreshed_s = seconds(lookout, lookout->now);
    double length_s = sight->refreshed_s - seconds(lookout, refresh->last_refresh);
    g_string_append_printf(lookout->news, "%10.3f s  update %" PRIu64 ": a %s refresh of %s\n",
                           sight->refreshed_s, ++sight->updates,
                           refresh->work == WORK_FULL_REFRESH ? "full" : "partial",
                           quantity_format(length_s, "s").text);
}

static void follow_panel(Lookout *lookout)
{
    if (!lookout->protocol) {
        return;
    }
    PanelState before = lookout->panel;
    lookout->panel = protocol_panel_state(lookout->protocol, lookout->now);
    if (!is_open(lookout)) {
        return;
    }
    tell_findings(lookout);
    int64_t began = lookout->panel.last_refresh;
    bool is_new = began != before.last_refresh;
    if (is_refresh(before.work) && (is_new || !is_refresh(lookout->panel.work))) {
        count_update(lookout, &before);
    }
    /* One that comes while the last still runs is a fault, which the capture must show. */
    if (is_new && !is_refresh(before.work) &&
        (lookout->sight.updates >= lookout->most_updates ||
         seconds(lookout, began) > lookout->latest_start_s)) {
        lookout->end_sample = began;
    }
}

size_t lookout_admit(void *context, const Change *changes, size_t count)
{
    Lookout *lookout = context;
    ChangeSink decoder = line_swaps_sink(lookout->swaps);
    /* A piece ends at each edge of BUSY, so that none holds two refreshes. */
    for (size_t first = 0, last = 0; last < count; last++) {
        bool moves_busy = (changes[last].levels ^ lookout->levels) & LINE_BIT(LINE_BUSY);
        lookout->levels = changes[last].levels;
        if (moves_busy || last + 1 == count) {
            decoder.take(decoder.context, changes + first, last + 1 - first);
            lookout->now = changes[last].sample;
            follow_panel(lookout);
            first = last + 1;
        }
    }
    while (count > 0 && changes[count - 1].sample >= lookout->end_sample) {
        count--;
    }
    return count;
}

int64_t lookout_close(Lookout *lookout)
{
    lookout->end_sample = MIN(lookout->end_sample, lookout->now + 1);
    return lookout->end_sample;
}

Sight lookout_look(Lookout *lookout, int64_t samples)
{
    lookout->now = MAX(lookout->now, samples - 1);
    follow_panel(lookout);
    if (is_open(lookout) && lookout->last_event > lookout->last_timed &&
        seconds(lookout, lookout->now - lookout->last_timed) > TIMING_EVERY_S) {
        lookout->last_timed = lookout->now;
        tell_timing(lookout);
    }
    Sight *sight = &lookout->sight;
    sight->now_s = seconds(lookout, lookout->now);
    sight->still_s = sight->now_s - seconds(lookout, lookout->last_event);
    sight->is_closed = !is_open(lookout);
    sight->is_refreshing = is_refresh(lookout->panel.work);
    sight->is_working = lookout->panel.work != WORK_NONE;
    sight->has_booster_on = lookout->panel.booster == BOOSTER_ON;
    const Controller *controller = controller_find(lookout->profile->controller);
    bool is_busy = controller && (lookout->levels >> LINE_BUSY & 1) == controller->busy_level;
    sight->is_unclear = !controller || (is_busy && !sight->is_working && !lookout->panel.is_asleep);
    return *sight;
}

char *lookout_take_news(Lookout *lookout)
{
    char *news = g_strdup(lookout->news->str);
    g_string_truncate(lookout->news, 0);
    return news;
}

LineSwap lookout_swap(Lookout *lookout)
{
    return line_swaps_finish(lookout->swaps, lookout->now + 1);
}
