#include "harness/current/current.h"

#include <inttypes.h>
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/current/align.h"
#include "harness/current/infer.h"
#include "harness/current/sketch.h"
#include "harness/profile/conditions.h"

static const double NOTED_SHORTFALL_S = 0.5;

typedef struct {
    Power *power;
    Sketch *sketch;
    double offset_s;
} Takers;

static void take(void *context, Reading reading)
{
    const Takers *takers = context;
    reading.at += takers->offset_s;
    power_add(takers->power, reading.at, reading.amperes);
    sketch_add(takers->sketch, reading);
}

static bool find_offset(const char *path, const CurrentSetup *setup, const Result *result,
                        Alignment *alignment, GError **error)
{
    g_autofree Outline *outline = outline_read(path, &setup->trace, "--current-offset auto", error);
    g_autoptr(GError) doubt = NULL;
    return outline &&
           (align_to_busy(outline, result, alignment, &doubt) ||
            error_set(error, ERROR_INPUT,
                      "%s cannot be lined up with the capture: %s. Give --current-offset as a time",
                      path, doubt->message));
}

static bool infer_phases(const char *path, const CurrentSetup *setup, Result *result,
                         Alignment *alignment, GError **error)
{
    g_autofree Outline *outline =
        outline_read(path, &setup->trace, "a check with no capture", error);
    if (!outline) {
        return false;
    }
    alignment->error_s = infer_spans(outline, result);
    result_add_note(result,
                    "There is no capture, so the phases are inferred from the current: a stretch "
                    "of a refresh's current is taken as a refresh, and the lowest level after one "
                    "as deep sleep. Check them on the report's plot. Bus timing, refresh time and "
                    "the protocol are not judged.");
    return true;
}

static void record_trace(const Trace *trace, Result *result)
{
    const TraceInfo *info = trace_info(trace);
    g_autofree char *path = g_utf8_make_valid(trace_path(trace), -1);
    result_add_fact(result, "current", "Current", "%s (%s): %" PRIu64 " readings over %s, mean %s",
                    path, info->format, info->count,
                    quantity_format(info->last_at - info->first_at, "s").text,
                    quantity_format(info->mean_a, "A").text);
    if (info->lost_last_line) {
        result_add_note(result,
                        "The last line of %s has no line end, so the file may be cut short. That "
                        "line was left out.",
                        path);
    }
    if (info->blanks > 0) {
        result_add_note(result, "Places in %s that hold no reading: %" PRIu64 ".", path,
                        info->blanks);
    }
}

static void record_alignment(const CurrentSetup *setup, const Alignment *alignment, Result *result)
{
    if (setup->finds_offset) {
        result_add_fact(result, "current_offset", "Current's offset",
                        "%.4f s ± %s, found by matching the current to BUSY", alignment->offset_s,
                        quantity_format(alignment->error_s, "s").text);
    } else {
        result_add_fact(result, "current_offset", "Current's offset", "%.15g s%s",
                        alignment->offset_s,
                        alignment->offset_s == 0 ? ": it shares the capture's time zero" : "");
    }
}

static void record_supply(double supply_v, const Profile *profile, Result *result)
{
    if (!isnan(supply_v)) {
        result_add_fact(result, "supply_voltage", "Supply voltage", "%s",
                        quantity_format(supply_v, "V").text);
    }
    result_note_condition(result, profile_figure(profile, "supply.voltage"), supply_v,
                          CONDITIONS_ALIKE_V);
    g_autoptr(GError) fault = NULL;
    if (!conditions_allow_supply(profile, supply_v, &fault)) {
        result_set_error(result, fault->message);
    }
}

static bool check_overlap(const Trace *trace, double offset_s, Result *result, GError **error)
{
    const TraceInfo *info = trace_info(trace);
    double from = info->first_at + offset_s;
    double to = info->last_at + offset_s;
    if (result->readings->len == 0) {
        return error_set(error, ERROR_INPUT,
                         "%s has no reading within the capture: it runs from %.3f s to %.3f s, and "
                         "the capture from %.3f s to %.3f s. Give --current-offset: a time to add "
                         "to its times, or auto",
                         trace_path(trace), from, to, result->capture_from, result->capture_to);
    }
    double allowed = NOTED_SHORTFALL_S + 2 * (to - from) / (double)info->count;
    if (from > result->capture_from + allowed || to < result->capture_to - allowed) {
        result_add_note(result,
                        "The current was recorded from %.3f s to %.3f s, and the capture from %.3f "
                        "s to %.3f s. What the panel drew outside the trace is not judged.",
                        from, to, result->capture_from, result->capture_to);
    }
    return true;
}

bool current_judge(Trace *trace, const CurrentSetup *setup, const Profile *profile, Result *result,
                   GError **error)
{
    Alignment alignment = {setup->offset_s, 0};
    if (setup->finds_offset && !find_offset(trace_path(trace), setup, result, &alignment, error)) {
        return false;
    }
    if (result->currents_only &&
        !infer_phases(trace_path(trace), setup, result, &alignment, error)) {
        return false;
    }
    const Accuracy *accuracy =
        setup->accuracy ? setup->accuracy : accuracy_of_maker(trace_info(trace)->maker);
    g_autoptr(Power) power =
        power_new_for_trace(result, &(TraceSetup){accuracy->ranges, setup->supply_v,
                                                  alignment.error_s, setup->is_sampled});
    g_autoptr(Sketch) sketch = sketch_new(result);
    Takers takers = {power, sketch, alignment.offset_s};
    if (!trace_read(trace, (ReadingSink){take, &takers}, error) ||
        !check_overlap(trace, alignment.offset_s, result, error)) {
        return false;
    }
    sketch_finish(sketch);
    power_set_rounding(power, trace_info(trace)->rounding);
    power_finish(power);
    record_trace(trace, result);
    if (!result->currents_only) {
        record_alignment(setup, &alignment, result);
    }
    accuracy_record(accuracy, result);
    record_supply(setup->supply_v, profile, result);
    return true;
}
