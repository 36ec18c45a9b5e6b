/* A bench meter whose range is held: its shunt on a low range would starve a panel at work. */
#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/instruments/program/meter_models.h"
#include "harness/instruments/program/roles.h"
#include "harness/instruments/program/scpi.h"

/* An allowance for the offset of any range but the lowest, as a share of that range. */
static const double RANGE_ERROR = 2e-4;
static const double HEADROOM = 0.8;
/* SCPI's overload is 9.9e37, and its "not a number" 9.91e37. */
static const double OVERLOAD_FROM = 1e9;
static const double NOT_A_NUMBER_FROM = 9.905e37;

typedef struct {
    Scpi *scpi;
    const MeterModel *model;
    int low, high, range; /* places in the model's ranges */
} HeldMeter;

static const MeterModel *find_model(const char *name, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    for (const MeterModel *model = meter_models; model->name; model++) {
        if (g_ascii_strncasecmp(name, model->name, strlen(model->name)) == 0) {
            return model;
        }
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", model->name);
    }
    error_set(error, ERROR_UNKNOWN_MODEL,
              "'%.40s' is none of %s. Name one of libsigrok's drivers for it", name, known->str);
    return NULL;
}

/* Returns vendor and model. */
static char *identify(HeldMeter *meter, GError **error)
{
    const char *reply = scpi_ask(meter->scpi, "*IDN?", error);
    if (!reply) {
        return NULL;
    }
    g_auto(GStrv) fields = g_strsplit(reply, ",", -1);
    meter->model = find_model(g_strv_length(fields) >= 2 ? g_strstrip(fields[1]) : "", error);
    return meter->model ? g_strjoin(" ", fields[0], fields[1], NULL) : NULL;
}

/* The lowest that is at least this; -1 if there is none. */
static int range_for(const MeterModel *model, double amperes)
{
    for (int range = 0; range < MOST_RANGES; range++) {
        if (model->ranges_a[range] > 0 && model->ranges_a[range] >= 0.999 * amperes) {
            return range;
        }
    }
    return -1;
}

static double range_code(const HeldMeter *meter)
{
    return meter->model->dialect->counts_ranges ? meter->range
                                                : meter->model->ranges_a[meter->range];
}

static bool send_with_range(const HeldMeter *meter, const char *pattern, GError **error)
{
    char code[G_ASCII_DTOSTR_BUF_SIZE];
    g_autoptr(GString) command = g_string_new(pattern);
    g_string_replace(command, METER_RANGE,
                     g_ascii_formatd(code, sizeof code, "%g", range_code(meter)), 1);
    return scpi_send(meter->scpi, command->str, error);
}

static bool hold(HeldMeter *meter, int range, GError **error)
{
    const Dialect *dialect = meter->model->dialect;
    double code = NAN;
    double is_auto = 0;
    meter->range = range;
    if (!send_with_range(meter, dialect->set_range, error) ||
        !scpi_ask_number(meter->scpi, dialect->ask_range, &code, error) ||
        (dialect->ask_autorange &&
         !scpi_ask_number(meter->scpi, dialect->ask_autorange, &is_auto, error))) {
        return false;
    }
    return (fabs(code - range_code(meter)) <= 0.01 * range_code(meter) && is_auto == 0) ||
           error_set(error, ERROR_RIG,
                     "it does not hold its %s range. Check its display, and that nothing else "
                     "controls it",
                     quantity_format(meter->model->ranges_a[range], "A").text);
}

static bool check_function(const HeldMeter *meter, GError **error)
{
    const Dialect *dialect = meter->model->dialect;
    const char *reply = scpi_ask(meter->scpi, dialect->ask_function, error);
    return reply &&
           (g_str_has_prefix(reply + (*reply == '"'), dialect->direct_current) ||
            error_set(
                error, ERROR_RIG,
                "its reading is not DC current, but '%.40s'. Leave its keys alone during a run",
                reply));
}

static bool read_once(const HeldMeter *meter, MeterReading *reading, GError **error)
{
    double value = 0;
    if (!scpi_ask_number(meter->scpi, meter->model->dialect->read, &value, error) ||
        !check_function(meter, error)) {
        return false;
    }
    reading->amperes = fabs(value) >= OVERLOAD_FROM ? INFINITY : value;
    reading->range_error_a =
        meter->range > meter->low ? RANGE_ERROR * meter->model->ranges_a[meter->range] : 0;
    return value < NOT_A_NUMBER_FROM ||
           error_set(error, ERROR_RIG, "its reading is not a number. Check its display");
}

/* A panel that leaks badly must still be measured, and not starved. */
static bool read_in_range(HeldMeter *meter, MeterReading *reading, GError **error)
{
    while (read_once(meter, reading, error)) {
        if (isfinite(reading->amperes) || meter->range == meter->high) {
            return true;
        }
        if (!hold(meter, meter->range + 1, error)) {
            return false;
        }
    }
    return false;
}

/* Goes down only as far as each reading shows to be safe. */
static bool step_down(HeldMeter *meter, GError **error)
{
    for (int steps = 0; steps < MOST_RANGES && meter->range > meter->low; steps++) {
        MeterReading reading;
        if (!read_in_range(meter, &reading, error)) {
            return false;
        }
        int fitting =
            range_for(meter->model, (fabs(reading.amperes) + reading.range_error_a) / HEADROOM);
        if (fitting < 0 || fitting >= meter->range) {
            return true;
        }
        if (!hold(meter, MAX(fitting, meter->low), error)) {
            return false;
        }
    }
    return true;
}

static bool set_up(HeldMeter *meter, const Order *order, GError **error)
{
    meter->low = range_for(meter->model, order->low_range_a);
    meter->high = meter->range = range_for(meter->model, order->high_range_a);
    if (meter->low < 0 || meter->high < meter->low) {
        return error_set(error, ERROR_INPUT,
                         "it has no ranges from %s to %s: see meter.low_range and meter.high_range",
                         quantity_format(order->low_range_a, "A").text,
                         quantity_format(order->high_range_a, "A").text);
    }
    for (const char *const *command = meter->model->dialect->setup; *command; command++) {
        if (!send_with_range(meter, *command, error)) {
            return false;
        }
    }
    return hold(meter, meter->high, error) && check_function(meter, error);
}

static bool obey(HeldMeter *meter, Request request, MeterReading *reading, GError **error)
{
    if (request == REQUEST_RANGE_FOR_WORK) {
        return hold(meter, meter->high, error);
    }
    return request == REQUEST_RANGE_FOR_REST ? step_down(meter, error)
                                             : read_in_range(meter, reading, error);
}

bool serve_scpi_meter(const char *conn, Parent *parent, const Order *order, GError **error)
{
    parent_outlive(parent);
    g_autoptr(Scpi) scpi = scpi_open(conn, parent, error);
    HeldMeter meter = {.scpi = scpi};
    g_autofree char *name = scpi ? identify(&meter, error) : NULL;
    if (!name || !set_up(&meter, order, error)) {
        return false;
    }
    g_autofree char *announcement =
        g_strdup_printf("%s\n%s at rest and %s at work", name,
                        quantity_format(meter.model->ranges_a[meter.low], "A").text,
                        quantity_format(meter.model->ranges_a[meter.high], "A").text);
    parent_send(parent, MESSAGE_STARTED, 0, announcement, strlen(announcement));

    bool is_sound = true;
    for (Request request; is_sound && (request = parent_await_request(parent));) {
        MeterReading reading = {0};
        is_sound = obey(&meter, request, &reading, error);
        if (is_sound) {
            parent_send(parent, MESSAGE_DONE, 0, &reading, sizeof reading);
        }
    }
    meter.range = meter.high;
    send_with_range(&meter, meter.model->dialect->set_range, NULL);
    return is_sound;
}
