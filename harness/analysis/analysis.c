#include "harness/analysis/analysis.h"

#include "harness/analysis/bus.h"
#include "harness/analysis/plausibility.h"
#include "harness/analysis/timing.h"
#include "harness/protocol/protocol.h"

struct Analysis {
    Result *result;
    Bus *bus;
    Protocol *protocol; /* NULL for an unknown controller */
    Plausibility *plausibility;
    BusEventSink tap;
    bool started;
};

Result *analysis_blank_result(const char *command, const Profile *profile)
{
    Result *result = result_new(command, profile->id, profile->name);
    for (guint i = 0; i < profile->checks->len; i++) {
        result_add_check(result, &g_array_index(profile->checks, Figure, i));
    }
    result_add_fact(result, "controller", "Controller", "%s", profile_controller_name(profile));
    result_add_fact(result, "datasheet", "Datasheet", "%s", profile->datasheet);
    if (profile->note) {
        result_add_note(result, "%s", profile->note);
    }
    return result;
}

static void take_events(void *context, const BusEvent *events, size_t count)
{
    Analysis *analysis = context;
    if (analysis->protocol) {
        BusEventSink rules = protocol_sink(analysis->protocol);
        rules.take(rules.context, events, count);
    }
    plausibility_take_events(analysis->plausibility, events, count);
    if (analysis->tap.take) {
        analysis->tap.take(analysis->tap.context, events, count);
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    Analysis *analysis = context;
    if (!analysis->started && count > 0) {
        analysis->started = true;
        analysis->result->capture_from =
            sampling_time(&analysis->result->sampling, changes[0].sample);
    }
    plausibility_take_changes(analysis->plausibility, changes, count);
    ChangeSink decoder = bus_sink(analysis->bus);
    decoder.take(decoder.context, changes, count);
}

Analysis *analysis_new(const Profile *profile, const Sampling *sampling, BusEventSink tap,
                       Result *result)
{
    result->sampling = *sampling;
    const Controller *controller = controller_find(profile->controller);
    Analysis *analysis = g_new(Analysis, 1);
    *analysis = (Analysis){
        .result = result,
        .bus = bus_new(sampling, controller, (BusEventSink){take_events, analysis}),
        .protocol = controller ? protocol_new(profile, &result->sampling, result) : NULL,
        .tap = tap,
    };
    analysis->plausibility = plausibility_new(controller, result);
    return analysis;
}

void analysis_free(Analysis *analysis)
{
    if (analysis) {
        bus_free(analysis->bus);
        protocol_free(analysis->protocol);
        plausibility_free(analysis->plausibility);
        g_free(analysis);
    }
}

ChangeSink analysis_sink(Analysis *analysis)
{
    return (ChangeSink){take_changes, analysis};
}

void analysis_expect_picture(Analysis *analysis, const char *name, const Picture *picture)
{
    protocol_expect_picture(analysis->protocol, name, picture);
}

void analysis_suspect_wiring(Analysis *analysis, const char *suspicion, bool is_wrong_bus)
{
    if (suspicion) {
        plausibility_suspect(analysis->plausibility, suspicion, is_wrong_bus);
    }
}

static void explain_unknown_controller(Result *result)
{
    result_add_note(
        result,
        "The controller is unknown, so only bus timing is judged: no rule, refresh, picture or "
        "current. Every word is taken to be written.");
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->figure.group != GROUP_WRITE) {
            check_set_note(check, "the controller is unknown");
        }
    }
}

void analysis_finish(Analysis *analysis, int64_t end_sample)
{
    Result *result = analysis->result;
    bus_finish(analysis->bus);
    const BusMeasures *measures = bus_measures(analysis->bus);
    result->words = measures->words;
    result->capture_to = sampling_time(&result->sampling, end_sample);
    timing_measure(measures, end_sample, result);
    bool is_aliased = timing_words_are_aliased(measures, result);
    BusyTally busy = {0};
    if (analysis->protocol) {
        protocol_finish(analysis->protocol, end_sample, is_aliased);
        busy = protocol_busy_tally(analysis->protocol);
    } else {
        explain_unknown_controller(result);
    }
    plausibility_finish(analysis->plausibility, busy, is_aliased);
}
