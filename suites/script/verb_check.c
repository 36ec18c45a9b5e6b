/* rig.check, and the arithmetic on measured values. */
#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/profile/catalogue.h"
#include "suites/script/call.h"

enum { MOST_CHECKS = 100 };

enum { ID, TITLE, UNIT, VALUE, LEAST, MOST, UNCERTAINTY };
static const char *const field_names[] = {"id",  "title", "unit",        "value",
                                          "min", "max",   "uncertainty", NULL};

typedef struct {
    const char *unit;
    double of_bare; /* what a bare 1 stands for: 0.001 with unit = "ms" */
} Unit;

static const char *unit_in_words(const char *unit)
{
    return *unit ? unit : "a plain number";
}

/* "" unless it is a text that names one. */
static const char *unit_written_in(GVariant *argument)
{
    const char *unit =
        argument_is(argument, "s") ? quantity_unit_of(g_variant_get_string(argument, NULL)) : NULL;
    return unit ? unit : "";
}

static bool read_stated_unit(GVariant *field, Unit *unit, GError **error)
{
    g_autofree char *name = argument_text(field, "unit", error);
    if (!name) {
        return false;
    }
    g_autofree char *one = g_strconcat("1 ", name, NULL);
    /* A measured charge calls its unit C, which in a quantity is a temperature. */
    unit->unit = g_str_equal(name, "C") ? "C" : quantity_unit_of(one);
    if (!unit->unit) {
        return error_set(error, ERROR_INPUT,
                         "there is no unit '%s': give s, A, V, W, J, As, Hz, ohm, degC or %%, with "
                         "a prefix if you like, or none",
                         name);
    }
    return quantity_parse(one, unit->unit, &unit->of_bare, error);
}

/* `measured` is the unit of a measured value, or NULL. */
static bool find_unit(const GPtrArray *fields, const char *measured, Unit *unit, GError **error)
{
    *unit = (Unit){measured ? measured : "", 1};
    if (fields->pdata[UNIT]) {
        return read_stated_unit(fields->pdata[UNIT], unit, error) &&
               (!measured || g_str_equal(measured, unit->unit) ||
                error_set(error, ERROR_INPUT, "the value's unit is %s, not %s",
                          unit_in_words(measured), unit_in_words(unit->unit)));
    }
    for (int i = VALUE; i <= UNCERTAINTY && !measured && !*unit->unit; i++) {
        unit->unit = unit_written_in(fields->pdata[i]);
    }
    return true;
}

/* Nil leaves *value as it is. */
static bool read_number(const GPtrArray *fields, int index, const Unit *unit, double *value,
                        GError **error)
{
    GVariant *field = fields->pdata[index];
    if (!field) {
        return true;
    }
    if (!argument_quantity(field, field_names[index], unit->unit, value, error)) {
        return false;
    }
    *value *= *unit_written_in(field) ? 1 : unit->of_bare;
    return true;
}

static bool read_limits(const GPtrArray *fields, const Unit *unit, Figure *figure, GError **error)
{
    if (!read_number(fields, LEAST, unit, &figure->min, error) ||
        !read_number(fields, MOST, unit, &figure->max, error)) {
        return false;
    }
    if (figure->min > figure->max) {
        return error_set(error, ERROR_INPUT, "the minimum, %s, is above the maximum, %s",
                         quantity_format(figure->min, figure->unit).text,
                         quantity_format(figure->max, figure->unit).text);
    }
    /* A forgotten prefix would pass every panel. */
    return !(g_str_equal(unit->unit, "A") && figure->max >= 1) ||
           error_set(error, ERROR_INPUT, "no panel draws %g A: write the limit as in \"%g uA\"",
                     figure->max, figure->max);
}

static bool read_value(const Call *call, const GPtrArray *fields, const Unit *unit, RigValue *value,
                       GError **error)
{
    double uncertainty = 0;
    if (!read_number(fields, UNCERTAINTY, unit, &uncertainty, error)) {
        return false;
    }
    if (uncertainty < 0) {
        return error_set(error, ERROR_INPUT, "uncertainty cannot be negative");
    }
    if (call_take_value(call, fields->pdata[VALUE], value)) {
        if (uncertainty > 0) {
            *value = rig_calculate(call->rig, OPERATION_ADD, *value,
                                   rig_constant(call->rig, 0, uncertainty, unit->unit));
        }
        return true;
    }
    double number = 0;
    if (!read_number(fields, VALUE, unit, &number, error)) {
        return false;
    }
    *value = rig_constant(call->rig, number, uncertainty, unit->unit);
    return true;
}

static bool begin_figure(const Call *call, const GPtrArray *fields, const char *unit, Use use,
                         Figure *figure, GError **error)
{
    g_autofree char *id = argument_text(fields->pdata[ID], "id", error);
    const Descriptor *descriptor = id ? catalogue_register_own(id, unit, use, error) : NULL;
    if (!descriptor) {
        return false;
    }
    GVariant *titled = fields->pdata[TITLE];
    g_autofree char *title =
        titled ? argument_text(titled, "title", error) : g_strdup(descriptor->title);
    if (!title) {
        return false;
    }
    g_autofree char *source =
        g_strdup_printf("%s, line %d", script_name(call->state->run->script), call->line);
    *figure = figure_blank(id, title, unit);
    figure->source = g_intern_string(source);
    return true;
}

/* The limits that the house leaves of the script's must not shut every value out. */
static bool check_against_house(const Profile *profile, const Figure *figure, GError **error)
{
    const Figure *house = profile_figure(profile, figure->id);
    double min = house && !isnan(house->min) ? house->min : figure->min;
    double max = house && !isnan(house->max) ? house->max : figure->max;
    return !(min > max) ||
           error_set(error, ERROR_INPUT,
                     "with the house limits, the minimum of %s is above its maximum", figure->id);
}

/* A later call takes the first one's title and source. */
static bool list_figure(const Call *call, Figure *figure, GError **error)
{
    GArray *figures = call->state->figures;
    for (guint i = 0; i < figures->len; i++) {
        const Figure *first = &g_array_index(figures, Figure, i);
        if (first->id != figure->id) {
            continue;
        }
        if (!figure_has_same_limits(first, figure)) {
            return error_set(error, ERROR_INPUT,
                             "%s has other limits at %s: one id has one pair of limits", figure->id,
                             first->source);
        }
        *figure = *first;
        return true;
    }
    if (figures->len == MOST_CHECKS) {
        return error_set(error, ERROR_INPUT,
                         "a script may have %d ids: use one again, and its worst call decides",
                         MOST_CHECKS);
    }
    g_array_append_vals(figures, figure, 1);
    return check_against_house(rig_profile(call->rig), figure, error);
}

static bool check_rule(Call *call, const GPtrArray *fields, GError **error)
{
    if (fields->pdata[UNIT] || fields->pdata[LEAST] || fields->pdata[MOST] ||
        fields->pdata[UNCERTAINTY]) {
        return error_set(error, ERROR_INPUT,
                         "a value of true or false takes no unit, limit or uncertainty");
    }
    Figure figure;
    if (!begin_figure(call, fields, "", USE_RULE, &figure, error) ||
        !list_figure(call, &figure, error)) {
        return false;
    }
    rig_check_rule(call->rig, &figure, g_variant_get_boolean(fields->pdata[VALUE]));
    call->state->has_tested = true;
    return true;
}

bool verb_check(Call *call, GError **error)
{
    g_autoptr(GPtrArray) fields =
        argument_fields(call_argument(call, 0), "rig.check", field_names, error);
    if (!fields) {
        return false;
    }
    if (!fields->pdata[VALUE]) {
        return error_set(error, ERROR_INPUT,
                         "the check's value is nil. A refresh has .time, and with metered = true "
                         "also .current, .peak and .charge");
    }
    if (argument_is(fields->pdata[VALUE], "b")) {
        return check_rule(call, fields, error);
    }
    RigValue value;
    Unit unit;
    Figure figure;
    bool is_measured = call_take_value(call, fields->pdata[VALUE], &value);
    if (!find_unit(fields, is_measured ? value.unit : NULL, &unit, error) ||
        !begin_figure(call, fields, unit.unit, USE_LIMIT, &figure, error) ||
        !read_limits(fields, &unit, &figure, error) ||
        !read_value(call, fields, &unit, &value, error) || !list_figure(call, &figure, error)) {
        return false;
    }
    rig_check_value(call->rig, &figure, value);
    call->state->has_tested |=
        figure_has_limit(&figure) || profile_figure(rig_profile(call->rig), figure.id);
    return true;
}

/* In a sum, a bare number has the unit of the other side. */
static bool read_operand(const Call *call, guint index, Operation operation, RigValue *operand,
                         GError **error)
{
    GVariant *argument = call_argument(call, index);
    if (call_take_value(call, argument, operand)) {
        return true;
    }
    RigValue other;
    bool is_in_sum = operation <= OPERATION_SUBTRACT &&
                     call_take_value(call, call_argument(call, 1 - index), &other);
    const char *unit = is_in_sum ? other.unit : unit_written_in(argument);
    double number = 0;
    if (!argument_quantity(argument, "the other side of this calculation", unit, &number, error)) {
        return false;
    }
    *operand = rig_constant(call->rig, number, 0, unit);
    return true;
}

bool verb_calculate(Call *call, GError **error)
{
    static const char signs[] = {[OPERATION_ADD] = '+',
                                 [OPERATION_SUBTRACT] = '-',
                                 [OPERATION_MULTIPLY] = '*',
                                 [OPERATION_DIVIDE] = '/',
                                 '\0'};
    Operation operation = (Operation)(strchr(signs, *call->verb) - signs);
    RigValue left, right;
    if (!read_operand(call, 0, operation, &left, error) ||
        !read_operand(call, 1, operation, &right, error)) {
        return false;
    }
    if (!arithmetic_unit(operation, left.unit, right.unit)) {
        return error_set(error, ERROR_INPUT, "%s %s %s gives no unit that a check can have",
                         unit_in_words(left.unit), call->verb, unit_in_words(right.unit));
    }
    call->answer = call_give_value(call, rig_calculate(call->rig, operation, left, right));
    return true;
}
