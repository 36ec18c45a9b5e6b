#include "harness/result/result.h"

#include <math.h>

#include "harness/base/quantity.h"

const char *verdict_name(Verdict verdict)
{
    static const char *const names[] = {"skipped",      "info", "pass", "warn",
                                        "inconclusive", "fail", "error"};
    return names[verdict];
}

const char *const span_kind_names[SPAN_KIND_COUNT + 1] = {
    "full_refresh", "partial_refresh", "power_on", "power_off",
    "other_busy",   "upload",          "standby",  "deep_sleep"};

static GArray *array_of(size_t element_size, GDestroyNotify clear)
{
    GArray *array = g_array_new(FALSE, TRUE, element_size);
    g_array_set_clear_func(array, clear);
    return array;
}

static void clear_finding(void *element)
{
    Finding *finding = element;
    g_free(finding->text);
    g_free(finding->context);
}

static void clear_step(void *element)
{
    g_free(((Step *)element)->name);
}

static void clear_shown(void *element)
{
    Shown *shown = element;
    g_free(shown->name);
    g_bytes_unref(shown->png);
    g_bytes_unref(shown->difference_png);
}

static void clear_sight(void *element)
{
    Sighting *sight = element;
    g_free(sight->name);
    g_free(sight->text);
    g_bytes_unref(sight->photograph);
    for (SightPart part = 0; part < SIGHT_PARTS; part++) {
        g_bytes_unref(sight->png[part]);
    }
}

static void clear_wire_step(void *element)
{
    WireStep *step = element;
    g_free(step->command);
    g_free(step->data);
}

static void clear_fact(void *element)
{
    Fact *fact = element;
    g_free(fact->key);
    g_free(fact->label);
    g_free(fact->value);
}

static void free_check(void *element)
{
    Check *check = element;
    g_free(check->note);
    g_free(check->remedy);
    g_array_unref(check->measurements);
    g_array_unref(check->histogram);
    g_array_unref(check->excerpt.points);
    g_array_unref(check->trace.points);
    g_free(check->trace.signal);
    g_array_unref(check->findings);
    g_free(check);
}

Result *result_new(const char *command, const char *panel, const char *panel_name)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    Result *result = g_new(Result, 1);
    *result = (Result){
        .command = g_strdup(command),
        .panel = g_strdup(panel),
        .panel_name = g_strdup(panel_name),
        .started = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ"),
        .wire = {array_of(sizeof(WireStep), clear_wire_step), 0, NAN, NAN},
        .battery = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN},
        .touches = {NAN, NAN, array_of(sizeof(Touch), NULL)},
        .temperature_c = NAN,
        .reset_max_s = NAN,
        .checks = g_ptr_array_new_with_free_func(free_check),
        .unlisted = g_ptr_array_new_with_free_func(free_check),
        .spans = array_of(sizeof(Span), NULL),
        .later_spans = array_of(sizeof(Span), NULL),
        .spans_end_at = NAN,
        .steps = array_of(sizeof(Step), clear_step),
        .readings = array_of(sizeof(Reading), NULL),
        .mean_readings = array_of(sizeof(Reading), NULL),
        .pictures = array_of(sizeof(Shown), clear_shown),
        .sights = array_of(sizeof(Sighting), clear_sight),
        .facts = array_of(sizeof(Fact), clear_fact),
        .notes = g_ptr_array_new_with_free_func(g_free),
    };
    return result;
}

void result_free(Result *result)
{
    if (!result) {
        return;
    }
    g_array_unref(result->touches.tries);
    g_free(result->command);
    g_free(result->panel);
    g_free(result->panel_name);
    g_free(result->suite);
    g_free(result->serial);
    g_free(result->lot);
    g_free(result->started);
    g_free(result->error);
    g_free(result->judged_again);
    g_ptr_array_unref(result->checks);
    g_ptr_array_unref(result->unlisted);
    g_array_unref(result->wire.steps);
    g_array_unref(result->spans);
    g_array_unref(result->later_spans);
    g_array_unref(result->steps);
    g_array_unref(result->readings);
    g_array_unref(result->mean_readings);
    g_array_unref(result->pictures);
    g_array_unref(result->sights);
    g_array_unref(result->facts);
    g_ptr_array_unref(result->notes);
    g_free(result);
}

static Check *find(const GPtrArray *checks, const char *id)
{
    for (guint i = 0; i < checks->len; i++) {
        Check *check = g_ptr_array_index(checks, i);
        if (g_str_equal(check->figure.id, id)) {
            return check;
        }
    }
    return NULL;
}

static Check *append(GPtrArray *checks, const Figure *figure)
{
    Check *check = g_new(Check, 1);
    *check = (Check){
        .figure = *figure,
        .verdict = VERDICT_SKIPPED,
        .worst = NAN,
        .uncertainty = NAN,
        .mean = NAN,
        .sd = NAN,
        .at = NAN,
        .measurements = array_of(sizeof(Measurement), NULL),
        .histogram = array_of(sizeof(Bin), NULL),
        .excerpt = {NAN, NAN, array_of(sizeof(WavePoint), NULL)},
        .trace = {NULL, NAN, NAN, array_of(sizeof(VoltPoint), NULL)},
        .findings = array_of(sizeof(Finding), clear_finding),
    };
    g_ptr_array_add(checks, check);
    return check;
}

Check *result_check(const Result *result, const char *id)
{
    return find(result->checks, id);
}

Check *result_add_check(Result *result, const Figure *figure)
{
    Check *check = result_check(result, figure->id);
    if (check) {
        return check;
    }
    guint place = 0;
    if (!g_ptr_array_find(result->unlisted, find(result->unlisted, figure->id), &place)) {
        return append(result->checks, figure);
    }
    check = g_ptr_array_steal_index(result->unlisted, place);
    check->figure = *figure;
    g_ptr_array_add(result->checks, check);
    return check;
}

Check *result_add_derived_check(Result *result, const Figure *figure)
{
    Check *check = result_add_check(result, figure);
    Figure listed = check->figure;
    Figure stated = figure_datasheet_part(&listed);
    if (figure_has_limit(&stated) || !isnan(stated.typical)) {
        return check;
    }
    check->figure = *figure;
    if (*listed.house) {
        check->figure.house = listed.house;
        check->figure.house_sets_min = listed.house_sets_min;
        check->figure.house_sets_max = listed.house_sets_max;
        check->figure.datasheet_min = figure->min;
        check->figure.datasheet_max = figure->max;
        check->figure.min = listed.house_sets_min ? listed.min : figure->min;
        check->figure.max = listed.house_sets_max ? listed.max : figure->max;
    }
    return check;
}

Check *result_check_to_measure(Result *result, const char *id)
{
    Check *check = result_check(result, id);
    check = check ? check : find(result->unlisted, id);
    if (check) {
        return check;
    }
    Figure figure = figure_of(id);
    return append(result->unlisted, &figure);
}

void result_credit_instrument(Result *result, Instrument instrument)
{
    const GPtrArray *lists[] = {result->checks, result->unlisted};
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
        for (guint i = 0; i < lists[list]->len; i++) {
            Check *check = lists[list]->pdata[i];
            for (guint j = 0; j < check->measurements->len; j++) {
                g_array_index(check->measurements, Measurement, j).instrument = instrument;
            }
            check->instrument = check->instrument ? instrument : INSTRUMENT_UNSTATED;
        }
    }
}

bool result_add_span(Result *result, Span span)
{
    /* Half of the room is kept for the spans that currents are measured over. */
    bool is_minor = span.kind == SPAN_UPLOAD || span.kind == SPAN_OTHER_BUSY;
    if (result->spans->len < (is_minor ? RESULT_MAX_SPANS / 2 : RESULT_MAX_SPANS)) {
        g_array_append_val(result->spans, span);
        return true;
    }
    if (is_minor) {
        return false;
    }
    if (result->later_spans->len < RESULT_MAX_LATER_SPANS) {
        g_array_append_val(result->later_spans, span);
    } else {
        result->spans_end_at = fmin(result->spans_end_at, span.from);
    }
    return false;
}

void result_add_fact(Result *result, const char *key, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    Fact fact = {g_strdup(key), g_strdup(label), g_strdup_vprintf(format, arguments)};
    va_end(arguments);
    g_array_append_val(result->facts, fact);
}

const char *result_fact(const Result *result, const char *key)
{
    for (guint i = 0; i < result->facts->len; i++) {
        const Fact *fact = &g_array_index(result->facts, Fact, i);
        if (g_str_equal(fact->key, key)) {
            return fact->value;
        }
    }
    return NULL;
}

void result_add_note(Result *result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(result->notes, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void result_note_condition(Result *result, const Figure *stated, double value, double tolerance)
{
    if (stated && fabs(value - stated->typical) > tolerance) {
        result->off_conditions = true;
        result_add_note(result, "Measured at %s, but the datasheet states its figures at %s (%s).",
                        quantity_format(value, stated->unit).text,
                        quantity_format(stated->typical, stated->unit).text, stated->source);
    }
}

static bool is_failed(const Check *check)
{
    return check->verdict == VERDICT_FAIL;
}

static bool is_inconclusive(const Check *check)
{
    return check->verdict == VERDICT_INCONCLUSIVE;
}

static bool is_broken_promise(const Check *check)
{
    return check->verdict == VERDICT_SKIPPED && check->promised;
}

/* "Failed: a, b.", or NULL if no check matches. */
static char *list_checks(const Result *result, const char *heading, bool (*matches)(const Check *))
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = g_ptr_array_index(result->checks, i);
        if (matches(check)) {
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", check->figure.id);
        }
    }
    return list->len ? g_strdup_printf("%s: %s.", heading, list->str) : NULL;
}

static bool has_judged_any(const Result *result)
{
    for (guint i = 0; i < result->checks->len; i++) {
        if (((const Check *)result->checks->pdata[i])->verdict >= VERDICT_PASS) {
            return true;
        }
    }
    return false;
}

static Verdict decide(const Result *result, char **reason)
{
    if (result->error) {
        *reason = g_strdup(result->error);
        return VERDICT_ERROR;
    }
    *reason = list_checks(result, "Failed", is_failed);
    if (*reason) {
        return VERDICT_FAIL;
    }
    if (result->words == 0 && !result->currents_only && !result->photograph_only) {
        *reason = g_strdup("The capture holds no whole SPI word.");
        return VERDICT_INCONCLUSIVE;
    }
    *reason = list_checks(result, "Could not be decided", is_inconclusive);
    if (!*reason && result->currents_only && !has_judged_any(result)) {
        *reason = g_strdup("The trace shows no current that the datasheet has a figure for.");
    }
    if (!*reason) {
        *reason = list_checks(result, "Promised by the suite, but not measured", is_broken_promise);
    }
    if (*reason) {
        return VERDICT_INCONCLUSIVE;
    }
    *reason = g_strdup("Every limit that was measured is met.");
    return VERDICT_PASS;
}

Verdict result_verdict(const Result *result, char **reason)
{
    g_autofree char *sentence = NULL;
    Verdict verdict = decide(result, &sentence);
    if (reason) {
        *reason = g_steal_pointer(&sentence);
    }
    return verdict;
}

/* Welford's update, with the sum of squares recovered from the scatter so far. */
static void average(Check *check, double value)
{
    double earlier = (double)check->averaged++;
    if (earlier == 0) {
        check->mean = value;
        return;
    }
    double squares = earlier > 1 ? check->sd * check->sd * (earlier - 1) : 0;
    double step = value - check->mean;
    check->mean += step / (earlier + 1);
    check->sd = sqrt((squares + step * (value - check->mean)) / earlier);
}

void check_add_measurement(Check *check, Measurement measurement)
{
    if (!doubts_with(measurement.doubts, EFFECT_SET_ASIDE)) {
        check->count += measurement.count;
    }
    if (isfinite(measurement.value) && !measurement_is_lower_bound(&measurement)) {
        average(check, measurement.value);
    }
    measurements_add(check->measurements, measurement);
}

void check_cast_doubt(Check *check, Doubt doubt)
{
    for (guint i = 0; i < check->measurements->len; i++) {
        g_array_index(check->measurements, Measurement, i).doubts |= DOUBT_BIT(doubt);
    }
}

void check_set_note(Check *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_free(check->note);
    check->note = note;
}

void check_set_remedy(Check *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *remedy = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_free(check->remedy);
    check->remedy = remedy;
}

double check_margin(const Check *check)
{
    /* fmin() passes over the side that has no limit. */
    return fmin(check->worst - check->figure.min, check->figure.max - check->worst);
}
