#include "harness/store/fields.h"

#include <math.h>

#include "harness/result/result.h"

#define PICOSECONDS_PER_SECOND 1e12

static void *element_at(GArray *array, guint index)
{
    return array->data + (size_t)index * g_array_get_element_size(array);
}

static json_t *write_value(const Field *field, const void *record);

static json_t *write_number(double number)
{
    if (isinf(number)) {
        return json_string(number > 0 ? "inf" : "-inf");
    }
    return isnan(number) ? json_null() : json_real(number);
}

static json_t *write_doubts(Doubts doubts)
{
    json_t *list = json_array();
    for (; doubts; doubts &= doubts - 1) {
        json_array_append_new(list, json_string(doubts_first(doubts)->code));
    }
    return list;
}

static json_t *write_list(const Field *field, GArray *array)
{
    json_t *list = json_array();
    for (guint i = 0; i < array->len; i++) {
        const void *element = element_at(array, i);
        if (field->type == FIELD_OBJECTS) {
            json_array_append_new(list, fields_write(field->members, element, json_object()));
            continue;
        }
        json_t *row = json_array();
        for (const Field *member = field->members; member->key; member++) {
            json_array_append_new(row, write_value(member, element));
        }
        json_array_append_new(list, row);
    }
    return list;
}

static json_t *write_value(const Field *field, const void *record)
{
    const void *at = (const char *)record + field->offset;
    switch (field->type) {
    case FIELD_NUMBER:
        return write_number(*(const double *)at);
    case FIELD_COUNT:
        return json_integer((json_int_t)MIN(*(const uint64_t *)at, (uint64_t)INT64_MAX));
    case FIELD_SMALL:
        return json_integer(*(const uint32_t *)at);
    case FIELD_PICOSECONDS:
        return json_real((double)*(const int64_t *)at / PICOSECONDS_PER_SECOND);
    case FIELD_FLAG:
        return json_boolean(*(const bool *)at);
    case FIELD_TEXT:
    case FIELD_INTERNED:
        return *(char *const *)at ? json_text_string(*(char *const *)at) : json_null();
    case FIELD_VERDICT:
        return json_string(verdict_name(*(const Verdict *)at));
    case FIELD_CHOICE:
        return json_string(field->names[*(const unsigned *)at]);
    case FIELD_DOUBTS:
        return write_doubts(*(const Doubts *)at);
    case FIELD_OBJECT:
        return fields_write(field->members, at, json_object());
    default:
        return write_list(field, *(GArray *const *)at);
    }
}

static bool is_nought(const Field *field, const json_t *value)
{
    return field->type == FIELD_CHOICE ? g_str_equal(json_string_value(value), field->names[0])
                                       : json_number_value(value) == 0;
}

static bool is_blank(const Field *field, const json_t *value)
{
    return json_is_false(value) || (json_is_array(value) && json_array_size(value) == 0) ||
           (json_is_object(value) && json_object_size(value) == 0) ||
           (field->type == FIELD_INTERNED && json_string_length(value) == 0) ||
           (field->is_sparse && is_nought(field, value));
}

json_t *fields_write(const Field *fields, const void *record, json_t *object)
{
    for (const Field *field = fields; field->key; field++) {
        g_autoptr(json_t) value = write_value(field, record);
        if (!json_is_null(value) && (field->required || !is_blank(field, value))) {
            json_object_set(object, field->key, value);
        }
    }
    return object;
}

static bool must_be(GError **error, const char *what)
{
    return error_set(error, ERROR_INPUT, " must be %s", what);
}

static bool read_number(const json_t *value, double *number, GError **error)
{
    const char *text = json_string_value(value);
    if (json_is_number(value)) {
        *number = json_number_value(value);
    } else if (g_strcmp0(text, "inf") == 0 || g_strcmp0(text, "-inf") == 0) {
        *number = *text == '-' ? -INFINITY : INFINITY;
    } else {
        return must_be(error, "a number");
    }
    return true;
}

static bool read_whole(FieldType type, const json_t *value, void *at, GError **error)
{
    json_int_t whole = json_integer_value(value);
    if (!json_is_integer(value) || whole < 0 || (type == FIELD_SMALL && whole > INT32_MAX)) {
        return must_be(error, "a whole number, not negative");
    }
    if (type == FIELD_SMALL) {
        *(uint32_t *)at = (uint32_t)whole;
    } else {
        *(uint64_t *)at = (uint64_t)whole;
    }
    return true;
}

static bool read_doubts(const json_t *list, Doubts *doubts, GError **error)
{
    if (!json_is_array(list)) {
        return must_be(error, "a list");
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *code = json_string_value(json_array_get(list, i));
        if (!code) {
            return must_be(error, "a list of codes");
        }
        *doubts |= DOUBT_BIT(doubt_of_code(code));
    }
    return true;
}

static bool read_text(const Field *field, const char *text, void *at, GError **error)
{
    FieldType type = field->type;
    if (!text) {
        return must_be(error, "text");
    }
    if (type == FIELD_TEXT) {
        g_free(*(char **)at);
        *(char **)at = g_strdup(text);
        return true;
    }
    if (type == FIELD_INTERNED) {
        *(const char **)at = g_intern_string(text);
        return true;
    }
    for (Verdict verdict = 0; type == FIELD_VERDICT && verdict < VERDICT_ERROR; verdict++) {
        if (g_str_equal(text, verdict_name(verdict))) {
            *(Verdict *)at = verdict;
            return true;
        }
    }
    for (unsigned choice = 0; type == FIELD_CHOICE && field->names[choice]; choice++) {
        if (g_str_equal(text, field->names[choice])) {
            *(unsigned *)at = choice;
            return true;
        }
    }
    return error_set(error, ERROR_INPUT, " has the unknown value '%.40s'", text);
}

static bool read_field(const Field *field, void *record, const json_t *value, GError **error);

static bool read_row(const Field *members, void *record, const json_t *row, GError **error)
{
    if (!json_is_array(row)) {
        return must_be(error, "a list");
    }
    for (size_t i = 0; members[i].key; i++) {
        if (!read_field(&members[i], record, json_array_get(row, i), error)) {
            return false;
        }
    }
    return true;
}

static bool read_list(const Field *field, GArray *array, const json_t *list, GError **error)
{
    if (!json_is_array(list)) {
        return must_be(error, "a list");
    }
    g_array_set_size(array, json_array_size(list));
    for (guint i = 0; i < array->len; i++) {
        if (!(field->type == FIELD_ROWS ? read_row : fields_read)(
                field->members, element_at(array, i), json_array_get(list, i), error)) {
            g_prefix_error(error, "[%u]", i);
            return false;
        }
    }
    return true;
}

static bool read_value(const Field *field, void *at, const json_t *value, GError **error)
{
    switch (field->type) {
    case FIELD_NUMBER:
        return read_number(value, at, error);
    case FIELD_COUNT:
    case FIELD_SMALL:
        return read_whole(field->type, value, at, error);
    case FIELD_PICOSECONDS:
        *(int64_t *)at = llround(json_number_value(value) * PICOSECONDS_PER_SECOND);
        return json_is_number(value) || must_be(error, "a number");
    case FIELD_FLAG:
        *(bool *)at = json_is_true(value);
        return json_is_boolean(value) || must_be(error, "true or false");
    case FIELD_DOUBTS:
        return read_doubts(value, at, error);
    case FIELD_OBJECT:
        return fields_read(field->members, at, value, error);
    case FIELD_OBJECTS:
    case FIELD_ROWS:
        return read_list(field, *(GArray **)at, value, error);
    default:
        return read_text(field, json_string_value(value), at, error);
    }
}

static bool read_field(const Field *field, void *record, const json_t *value, GError **error)
{
    void *at = (char *)record + field->offset;
    bool absent = !value || json_is_null(value);
    if (absent && field->type == FIELD_NUMBER) {
        *(double *)at = NAN;
    }
    bool read = absent ? !field->required || error_set(error, ERROR_INPUT, " is missing")
                       : read_value(field, at, value, error);
    if (!read) {
        g_prefix_error(error, ".%s", field->key);
    }
    return read;
}

bool fields_read(const Field *fields, void *record, const json_t *object, GError **error)
{
    if (!json_is_object(object)) {
        return must_be(error, "an object");
    }
    for (const Field *field = fields; field->key; field++) {
        if (!read_field(field, record, json_object_get(object, field->key), error)) {
            return false;
        }
    }
    return true;
}
