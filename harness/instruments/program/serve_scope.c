/* A Rigol oscilloscope, by SCPI. libsigrok 0.5.2 cuts its deep memory short, and knows no DHO. */
#include <math.h>
#include <string.h>

#include "harness/instruments/program/roles.h"
#include "harness/instruments/program/scpi.h"

enum { BLOCK_POINTS = 250000, HEIGHT_DIVISIONS = 8, ARM_TIMEOUT_US = 3000000, POLL_US = 5000 };
/* Of the preamble's fields. */
enum { X_INCREMENT = 4, Y_INCREMENT = 7, Y_ORIGIN, Y_REFERENCE, PREAMBLE_FIELDS };

static const double SHARE_BEFORE_TRIGGER = 0.1;

typedef struct {
    const char *pattern; /* of its name */
    int divisions;
    int points;             /* with all four channels on */
    double fast_division_s; /* the longest at which those are sampled at the full rate */
    double accuracy;        /* of the screen's height */
} ScopeModel;

static const ScopeModel models[] = {
    {"DS1??4Z*", 12, 300000, 100e-6, 0.03},
    {"MSO1??4Z*", 12, 300000, 100e-6, 0.03},
    {"DHO*4*", 10, 1000000, 200e-6, 0.01},
};

typedef struct {
    Scpi *scpi;
    Parent *parent;
    const Order *order;
    const ScopeModel *model;
} Oscilloscope;

static bool tell(const Oscilloscope *scope, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
static bool tell(const Oscilloscope *scope, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return scpi_send(scope->scpi, command, error);
}

/* Returns vendor and model, and on a second line its accuracy. */
static char *identify(Oscilloscope *scope, GError **error)
{
    const char *reply = scpi_ask(scope->scpi, "*IDN?", error);
    if (!reply) {
        return NULL;
    }
    g_auto(GStrv) fields = g_strsplit(reply, ",", -1);
    const char *name = g_strv_length(fields) >= 2 ? fields[1] : "";
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        if (g_pattern_match_simple(models[i].pattern, name)) {
            scope->model = &models[i];
            return g_strdup_printf("%s %s\n%g", fields[0], name, models[i].accuracy);
        }
    }
    error_set(error, ERROR_RIG,
              "'%.40s' is no Rigol DS1000Z or DHO of four channels. Save its traces as CSV, and "
              "judge those with epdhil check",
              name);
    return NULL;
}

static bool is_wanted(const Order *order, int channel)
{
    return order->high_v[channel] > order->low_v[channel];
}

/* Each is on, wanted or not, since the depth and the sample rate depend on how many are. */
static bool set_channel(const Oscilloscope *scope, int channel, GError **error)
{
    static const char *const usual[] = {"COUP DC", "BWL OFF", "INV OFF", "VERN ON"};
    const Order *order = scope->order;
    int number = channel + 1;
    bool is_sent = tell(scope, error, ":CHAN%d:DISP ON", number);
    if (!is_wanted(order, channel)) {
        return is_sent;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(usual) && is_sent; i++) {
        is_sent = tell(scope, error, ":CHAN%d:%s", number, usual[i]);
    }
    double low_v = order->low_v[channel];
    double high_v = order->high_v[channel];
    return is_sent && tell(scope, error, ":CHAN%d:PROB %g", number, order->probe) &&
           tell(scope, error, ":CHAN%d:SCAL %.3g", number, (high_v - low_v) / HEIGHT_DIVISIONS) &&
           tell(scope, error, ":CHAN%d:OFFS %.4g", number, -(low_v + high_v) / 2);
}

/* The depth can be set only while it runs. */
static bool set_up(const Oscilloscope *scope, GError **error)
{
    static const char *const usual[] = {":ACQ:TYPE NORM", ":TIM:MODE MAIN",      ":TRIG:MODE EDGE",
                                        ":TRIG:COUP DC",  ":TRIG:EDGE:SLOP NEG", ":RUN"};
    const Order *order = scope->order;
    const ScopeModel *model = scope->model;
    bool is_sent = true;
    for (int channel = 0; channel < SCOPE_CHANNELS && is_sent; channel++) {
        is_sent = set_channel(scope, channel, error);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(usual) && is_sent; i++) {
        is_sent = scpi_send(scope->scpi, usual[i], error);
    }
    double division_s = order->span_s > 0 ? order->span_s / 10 : model->fast_division_s;
    int source = order->trigger_channel;
    return is_sent && tell(scope, error, ":ACQ:MDEP %d", model->points) &&
           tell(scope, error, ":TIM:MAIN:SCAL %g", division_s) &&
           tell(scope, error, ":TIM:MAIN:OFFS %g",
                (0.5 - SHARE_BEFORE_TRIGGER) * model->divisions * division_s) &&
           tell(scope, error, ":TRIG:EDGE:SOUR CHAN%d", source + 1) &&
           tell(scope, error, ":TRIG:EDGE:LEV %.4g",
                (order->low_v[source] + order->high_v[source]) / 2) &&
           scpi_ask(scope->scpi, "*OPC?", error);
}

/* For a moment after :SING it still says STOP, of the trace before. */
static bool arm(const Oscilloscope *scope, GError **error)
{
    if (!scpi_send(scope->scpi, ":SING", error)) {
        return false;
    }
    for (gint64 until = g_get_monotonic_time() + ARM_TIMEOUT_US; g_get_monotonic_time() < until;
         g_usleep(POLL_US)) {
        const char *status = scpi_ask(scope->scpi, ":TRIG:STAT?", error);
        if (!status || g_str_equal(status, "WAIT")) {
            return status != NULL;
        }
    }
    return error_set(
        error, ERROR_RIG,
        "it is never seen to wait for a trigger, so its trace may be an old one. Check the "
        "trigger's probe for noise, and leave its keys alone");
}

static bool read_scale(const Oscilloscope *scope, TraceScale *scale, GError **error)
{
    const char *reply = scpi_ask(scope->scpi, ":WAV:PRE?", error);
    if (!reply) {
        return false;
    }
    g_auto(GStrv) fields = g_strsplit(reply, ",", -1);
    *scale = (TraceScale){0};
    if (g_strv_length(fields) == PREAMBLE_FIELDS) {
        *scale = (TraceScale){
            g_ascii_strtod(fields[X_INCREMENT], NULL), g_ascii_strtod(fields[Y_INCREMENT], NULL),
            g_ascii_strtod(fields[Y_ORIGIN], NULL) + g_ascii_strtod(fields[Y_REFERENCE], NULL)};
    }
    return (scale->step_s >= 1e-11 && scale->step_s < 1 && scale->volts_per_code > 0 &&
            isfinite(scale->volts_per_code * scale->zero_code)) ||
           error_set(error, ERROR_RIG, "its trace has no usable scale: '%.80s'", reply);
}

static bool send_trace(const Oscilloscope *scope, int channel, GError **error)
{
    TraceScale scale;
    if (!tell(scope, error, ":WAV:SOUR CHAN%d", channel + 1) ||
        !tell(scope, error, ":WAV:MODE RAW") || !tell(scope, error, ":WAV:FORM BYTE") ||
        !read_scale(scope, &scale, error)) {
        return false;
    }
    parent_send(scope->parent, MESSAGE_TRACE, channel, &scale, sizeof scale);
    g_autofree char *codes = g_malloc(BLOCK_POINTS);
    for (int done = 0; done < scope->model->points; done += BLOCK_POINTS) {
        int count = MIN(scope->model->points - done, BLOCK_POINTS);
        if (!tell(scope, error, ":WAV:STAR %d", done + 1) ||
            !tell(scope, error, ":WAV:STOP %d", done + count) ||
            !scpi_ask_block(scope->scpi, ":WAV:DATA?", codes, (size_t)count, error)) {
            return false;
        }
        for (int sent = 0; sent < count; sent += MESSAGE_MAX_PAYLOAD_BYTES) {
            parent_send(scope->parent, MESSAGE_CODES, 0, codes + sent,
                        (size_t)MIN(count - sent, MESSAGE_MAX_PAYLOAD_BYTES));
        }
    }
    return true;
}

/* A DHO's preamble gives the size of a page as its points, so the depth is asked. */
static bool send_traces(const Oscilloscope *scope, GError **error)
{
    double points = 0;
    if (!scpi_ask_number(scope->scpi, ":ACQ:MDEP?", &points, error)) {
        return false;
    }
    bool is_sent = points == scope->model->points ||
                   error_set(error, ERROR_RIG, "it holds %.0f points, and not the %d that were set",
                             points, scope->model->points);
    for (int channel = 0; channel < SCOPE_CHANNELS && is_sent; channel++) {
        is_sent = !is_wanted(scope->order, channel) || send_trace(scope, channel, error);
    }
    return is_sent;
}

static bool obey(const Oscilloscope *scope, Request request, int64_t *answer, GError **error)
{
    if (request == REQUEST_ARM) {
        return arm(scope, error);
    }
    if (request == REQUEST_TRACES) {
        return send_traces(scope, error);
    }
    if (request == REQUEST_FORCE_TRIGGER && !scpi_send(scope->scpi, ":TFOR", error)) {
        return false;
    }
    const char *status = scpi_ask(scope->scpi, ":TRIG:STAT?", error);
    *answer = status && g_str_equal(status, "STOP");
    return status != NULL;
}

bool serve_scope(const char *conn, Parent *parent, const Order *order, GError **error)
{
    g_autoptr(Scpi) scpi = scpi_open(conn, parent, error);
    Oscilloscope scope = {scpi, parent, order, NULL};
    g_autofree char *announcement = scpi ? identify(&scope, error) : NULL;
    if (!announcement || !set_up(&scope, error)) {
        return false;
    }
    parent_send(parent, MESSAGE_STARTED, 0, announcement, strlen(announcement));
    for (Request request; (request = parent_await_request(parent));) {
        int64_t answer = 0;
        if (!obey(&scope, request, &answer, error)) {
            return false;
        }
        parent_send(parent, MESSAGE_DONE, answer, NULL, 0);
    }
    return true;
}
