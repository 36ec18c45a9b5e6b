#include "suites/script/call.h"

#include <math.h>

#include "harness/base/printable.h"
#include "harness/base/quantity.h"
#include "suites/script/frame.h"

GVariant *call_argument(const Call *call, guint index)
{
    return index < call->arguments->len ? call->arguments->pdata[index] : NULL;
}

GVariant *call_give_value(const Call *call, RigValue value)
{
    GArray *values = call->state->values;
    g_array_append_val(values, value);
    return g_variant_new(FRAME_VALUE_TYPE, values->len - 1, value.unit, value.estimate);
}

bool call_take_value(const Call *call, GVariant *argument, RigValue *value)
{
    guint32 number = G_MAXUINT32;
    if (argument_is(argument, FRAME_VALUE_TYPE)) {
        g_variant_get_child(argument, 0, "u", &number);
    }
    if (number >= call->state->values->len) {
        return false;
    }
    *value = g_array_index(call->state->values, RigValue, number);
    return true;
}

bool argument_is(GVariant *argument, const char *type)
{
    return argument && g_str_equal(g_variant_get_type_string(argument), type);
}

static bool is_number(GVariant *argument)
{
    return argument_is(argument, "x") || argument_is(argument, "d");
}

static double number_of(GVariant *argument)
{
    return argument_is(argument, "x") ? (double)g_variant_get_int64(argument)
                                      : g_variant_get_double(argument);
}

static char *describe(GVariant *argument)
{
    if (argument_is(argument, "s")) {
        return text_printable(g_variant_get_string(argument, NULL), false);
    }
    if (is_number(argument)) {
        return isnan(number_of(argument)) ? g_strdup("NaN")
                                          : g_strdup_printf("%.15g", number_of(argument));
    }
    if (argument_is(argument, "b")) {
        return g_variant_print(argument, FALSE);
    }
    return g_strdup(!argument                                 ? "nil"
                    : argument_is(argument, FRAME_VALUE_TYPE) ? "a measured value"
                                                              : "a table");
}

static bool refuse(GVariant *argument, const char *what, const char *wanted, GError **error)
{
    g_autofree char *found = describe(argument);
    const char *quote = argument_is(argument, "s") ? "'" : "";
    return error_set(error, ERROR_INPUT, "%s must be %s, not %s%s%s", what, wanted, quote, found,
                     quote);
}

char *argument_text(GVariant *argument, const char *what, GError **error)
{
    if (!argument_is(argument, "s") && !is_number(argument)) {
        refuse(argument, what, "a text", error);
        return NULL;
    }
    return describe(argument);
}

bool argument_integer(GVariant *argument, const char *what, int least, int most, int *value,
                      GError **error)
{
    double number = is_number(argument) ? number_of(argument) : NAN;
    if (!(number >= least && number <= most && number == floor(number))) {
        g_autofree char *wanted = g_strdup_printf("a whole number from %d to %d", least, most);
        return refuse(argument, what, wanted, error);
    }
    *value = (int)number;
    return true;
}

bool argument_quantity(GVariant *argument, const char *what, const char *unit, double *value,
                       GError **error)
{
    if (is_number(argument) && isfinite(number_of(argument))) {
        *value = number_of(argument);
        return true;
    }
    if (!argument_is(argument, "s")) {
        return refuse(argument, what, "a finite number, or a text such as \"2 uA\"", error);
    }
    g_autofree char *text = describe(argument);
    if (!quantity_parse(text, unit, value, error)) {
        g_prefix_error(error, "%s: ", what);
        return false;
    }
    return true;
}

bool argument_flag(GVariant *argument, const char *what, bool *value, GError **error)
{
    if (argument && !argument_is(argument, "b")) {
        return refuse(argument, what, "true or false", error);
    }
    *value = argument ? g_variant_get_boolean(argument) : *value;
    return true;
}

void argument_free(void *argument)
{
    if (argument) {
        g_variant_unref(argument);
    }
}

char *argument_list_choices(const char *const *names)
{
    GString *list = g_string_new(*names);
    for (names++; *names; names++) {
        g_string_append_printf(list, "%s%s", names[1] ? ", " : " or ", *names);
    }
    return g_string_free(list, FALSE);
}

static bool check_names(GVariant *table, const char *what, const char *const *names, GError **error)
{
    for (gsize i = 0; table && i < g_variant_n_children(table); i++) {
        const char *name = NULL;
        g_variant_get_child(table, i, "{&sv}", &name, NULL);
        if (!g_strv_contains(names, name)) {
            g_autofree char *printable = text_printable(name, false);
            g_autofree char *choices = argument_list_choices(names);
            return error_set(error, ERROR_INPUT, "%s has no field '%s': it takes %s", what,
                             printable, choices);
        }
    }
    return true;
}

GPtrArray *argument_fields(GVariant *table, const char *what, const char *const *names,
                           GError **error)
{
    if (table && !argument_is(table, "a{sv}")) {
        g_autofree char *wanted = g_strdup_printf("given a table such as { %s = ... }", *names);
        refuse(table, what, wanted, error);
        return NULL;
    }
    if (!check_names(table, what, names, error)) {
        return NULL;
    }
    GPtrArray *fields = g_ptr_array_new_with_free_func(argument_free);
    for (; *names; names++) {
        g_ptr_array_add(fields, table ? g_variant_lookup_value(table, *names, NULL) : NULL);
    }
    return fields;
}
