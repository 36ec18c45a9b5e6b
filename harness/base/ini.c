#include "harness/base/ini.h"

#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "harness/base/text.h"

enum { MAX_FILE_BYTES = 256 * 1024 };

typedef struct {
    char *name; /* "section.key", or "section" for its heading */
    char *value;
    int line; /* 0 for one that was given to --set */
    bool used;
} Entry;

struct Ini {
    char *name;
    GPtrArray *sections;
    GPtrArray *keys;      /* of Entry, in the file's order */
    GHashTable *by_name;  /* the same entries */
    GHashTable *headings; /* of Entry, by section */
    GPtrArray *asked_for; /* names, to suggest in place of a misspelt one */
};

static void free_entry(void *element)
{
    Entry *entry = element;
    g_free(entry->name);
    g_free(entry->value);
    g_free(entry);
}

void ini_free(Ini *ini)
{
    if (ini) {
        g_free(ini->name);
        g_ptr_array_unref(ini->sections);
        g_ptr_array_unref(ini->keys);
        g_hash_table_unref(ini->by_name);
        g_hash_table_unref(ini->headings);
        g_ptr_array_unref(ini->asked_for);
        g_free(ini);
    }
}

static const char *add_section(Ini *ini, char *text, int line)
{
    g_autofree char *section = g_ascii_strdown(g_strstrip(text), -1);
    Entry *heading = g_hash_table_lookup(ini->headings, section);
    if (!heading) {
        heading = g_new0(Entry, 1);
        *heading = (Entry){.name = g_steal_pointer(&section), .line = line};
        g_hash_table_insert(ini->headings, heading->name, heading);
        g_ptr_array_insert(ini->sections, (gint)ini->sections->len - 1, heading->name);
    }
    return heading->name;
}

static char *full_name(const char *section, char *key)
{
    g_autofree char *lower = g_ascii_strdown(g_strstrip(key), -1);
    return g_strconcat(section, ".", g_strdelimit(lower, "- ", '_'), NULL);
}

static void set_value(Ini *ini, const char *name, const char *value, int line)
{
    Entry *entry = g_hash_table_lookup(ini->by_name, name);
    if (!entry) {
        entry = g_new0(Entry, 1);
        entry->name = g_strdup(name);
        g_ptr_array_add(ini->keys, entry);
        g_hash_table_insert(ini->by_name, entry->name, entry);
    }
    g_free(entry->value);
    entry->value = g_strdup(value);
    entry->line = line;
}

/* A comment needs a space before it, because channel names such as CS# hold the same marks. */
static char *strip_value(char *text)
{
    char *start = text + strspn(text, " \t");
    char *quote = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;
    if (quote && strchr("#;", quote[1 + strspn(quote + 1, " \t")])) {
        *quote = '\0';
        return start + 1;
    }
    for (char *at = text; *at; at++) {
        if (g_ascii_isspace(at[0]) && (at[1] == '#' || at[1] == ';')) {
            *at = '\0';
            break;
        }
    }
    return g_strstrip(text);
}

/* True of "clock = 4 MHz", and not of a title such as "Bench 2 (VDD = 3.3 V)". */
static bool is_assignment(const char *line)
{
    while (g_ascii_isalnum(*line) || *line == '_' || *line == '.') {
        line++;
    }
    return line[strspn(line, " \t")] == '=';
}

static bool parse_line(Ini *ini, char *line, int number, const char **section, GError **error)
{
    if (*line == '\0' || *line == '#' || *line == ';') {
        return true;
    }
    if (*line == '[') {
        char *end = strchr(line, ']');
        if (!end || !strchr("#;", end[1 + strspn(end + 1, " \t")])) {
            return error_set(error, ERROR_INPUT,
                             "%s, line %d: a section is written [name], alone on its line",
                             ini->name, number);
        }
        *end = '\0';
        *section = add_section(ini, line + 1, number);
        return true;
    }
    if (!*section) {
        return !is_assignment(line) ||
               error_set(error, ERROR_INPUT,
                         "%s, line %d: this key stands above the first [section]", ini->name,
                         number);
    }
    char *equals = strchr(line, '=');
    if (!equals || equals == line) {
        return error_set(error, ERROR_INPUT,
                         "%s, line %d: expected KEY = VALUE, or a comment after '#'", ini->name,
                         number);
    }
    *equals = '\0';
    g_autofree char *name = full_name(*section, line);
    const Entry *earlier = g_hash_table_lookup(ini->by_name, name);
    if (earlier) {
        return error_set(error, ERROR_INPUT, "%s, line %d: %s was already set on line %d",
                         ini->name, number, name, earlier->line);
    }
    set_value(ini, name, strip_value(equals + 1), number);
    return true;
}

/* Text pasted from a datasheet or a web page brings no-break spaces with it. */
static char *trim(char *line)
{
    for (char *space = strstr(line, "\u00a0"); space; space = strstr(space, "\u00a0")) {
        *space = ' ';
        memmove(space + 1, space + 2, strlen(space + 2) + 1);
    }
    return g_strstrip(line);
}

Ini *ini_parse(const char *name, const char *text, GError **error)
{
    g_autoptr(Ini) ini = g_new(Ini, 1);
    *ini = (Ini){
        .name = g_strdup(name),
        .sections = g_ptr_array_new(),
        .keys = g_ptr_array_new_with_free_func(free_entry),
        .by_name = g_hash_table_new(g_str_hash, g_str_equal),
        .headings = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_entry),
        .asked_for = g_ptr_array_new_with_free_func(g_free),
    };
    g_ptr_array_add(ini->sections, NULL);
    g_ptr_array_add(ini->asked_for, NULL);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    const char *section = NULL;
    for (int i = 0; lines[i]; i++) {
        if (!parse_line(ini, trim(lines[i]), i + 1, &section, error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&ini);
}

Ini *ini_load(const char *path, GError **error)
{
    g_autofree char *text = text_load(path, MAX_FILE_BYTES, error);
    return text ? ini_parse(path, text, error) : NULL;
}

bool ini_override(Ini *ini, const char *assignment, GError **error)
{
    g_auto(GStrv) sides = g_strsplit(assignment, "=", 2);
    char *dot = sides[0] && sides[1] ? strrchr(sides[0], '.') : NULL;
    if (!dot) {
        return error_set(error, ERROR_INPUT,
                         "--set %s: expected SECTION.KEY=VALUE, such as spi.clock=10MHz",
                         assignment);
    }
    *dot = '\0';
    g_autofree char *name = full_name(add_section(ini, sides[0], 0), dot + 1);
    set_value(ini, name, g_strstrip(sides[1]), 0);
    return true;
}

const char *const *ini_sections(const Ini *ini)
{
    return (const char *const *)ini->sections->pdata;
}

bool ini_has_section(const Ini *ini, const char *section)
{
    return g_hash_table_contains(ini->headings, section);
}

char **ini_keys(const Ini *ini, const char *section)
{
    g_autofree char *prefix = g_strconcat(section, ".", NULL);
    g_autoptr(GStrvBuilder) keys = g_strv_builder_new();
    for (guint i = 0; i < ini->keys->len; i++) {
        const Entry *entry = g_ptr_array_index(ini->keys, i);
        if (g_str_has_prefix(entry->name, prefix)) {
            g_strv_builder_add(keys, entry->name + strlen(prefix));
        }
    }
    return g_strv_builder_end(keys);
}

const char *ini_text(Ini *ini, const char *section, const char *key)
{
    char *name = g_strconcat(section, ".", key, NULL);
    g_ptr_array_insert(ini->asked_for, (gint)ini->asked_for->len - 1, name);
    Entry *entry = g_hash_table_lookup(ini->by_name, name);
    if (!entry) {
        return NULL;
    }
    entry->used = true;
    return *entry->value ? entry->value : NULL;
}

static bool refuse_entry(const Ini *ini, const Entry *entry, const char *name, const char *cause,
                         GError **error)
{
    if (!entry) {
        return error_set(error, ERROR_INPUT, "%s: %s: %s", ini->name, name, cause);
    }
    if (entry->line == 0) {
        return error_set(error, ERROR_INPUT, "--set %s: %s", name, cause);
    }
    return error_set(error, ERROR_INPUT, "%s, line %d: %s: %s", ini->name, entry->line, name,
                     cause);
}

bool ini_refuse(const Ini *ini, const char *section, const char *key, GError **error,
                const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *name = key ? g_strconcat(section, ".", key, NULL) : g_strdup(section);
    return refuse_entry(ini, g_hash_table_lookup(key ? ini->by_name : ini->headings, name), name,
                        cause, error);
}

const char *ini_required(Ini *ini, const char *section, const char *key, GError **error)
{
    const char *text = ini_text(ini, section, key);
    if (!text) {
        ini_refuse(ini, section, key, error, "missing: add '%s = ...' under [%s]", key, section);
    }
    return text;
}

bool ini_quantity(Ini *ini, const char *section, const char *key, const char *unit, double least,
                  double most, double *value, GError **error)
{
    const char *text = ini_text(ini, section, key);
    if (!text) {
        return true;
    }
    g_autoptr(GError) cause = NULL;
    double parsed = 0;
    if (!quantity_parse(text, unit, &parsed, &cause)) {
        return ini_refuse(ini, section, key, error, "%s", cause->message);
    }
    if (parsed < least || parsed > most) {
        return ini_refuse(ini, section, key, error, "'%s' reads as %s, and must be from %s to %s",
                          text, quantity_format(parsed, unit).text,
                          quantity_format(least, unit).text, quantity_format(most, unit).text);
    }
    *value = parsed;
    return true;
}

bool ini_integer(Ini *ini, const char *section, const char *key, int least, int most, int *value,
                 GError **error)
{
    double parsed = *value;
    if (!ini_quantity(ini, section, key, "", least, most, &parsed, error)) {
        return false;
    }
    if (parsed != floor(parsed)) {
        return ini_refuse(ini, section, key, error, "%g is not a whole number", parsed);
    }
    *value = (int)parsed;
    return true;
}

static int index_of(const char *text, const char *const *choices)
{
    for (int i = 0; choices[i]; i++) {
        if (g_ascii_strcasecmp(text, choices[i]) == 0) {
            return i;
        }
    }
    return -1;
}

bool ini_flag(Ini *ini, const char *section, const char *key, bool *value, GError **error)
{
    static const char *const no_and_yes[] = {"no", "yes", "false", "true", "off",
                                             "on", "0",   "1",     NULL};
    const char *text = ini_text(ini, section, key);
    if (!text) {
        return true;
    }
    int index = index_of(text, no_and_yes);
    if (index < 0) {
        return ini_refuse(ini, section, key, error, "'%s' is neither yes nor no", text);
    }
    *value = index % 2 == 1;
    return true;
}

bool ini_choice(Ini *ini, const char *section, const char *key, const char *const *choices,
                int *value, GError **error)
{
    const char *text = ini_text(ini, section, key);
    if (!text) {
        return true;
    }
    int index = index_of(text, choices);
    if (index < 0) {
        g_autofree char *list = g_strjoinv(", ", (char **)choices);
        return ini_refuse(ini, section, key, error, "'%s' is not one of %s", text, list);
    }
    *value = index;
    return true;
}

bool ini_check_all_used(const Ini *ini, GError **error)
{
    for (guint i = 0; i < ini->keys->len; i++) {
        const Entry *entry = g_ptr_array_index(ini->keys, i);
        if (!entry->used) {
            const char *meant =
                text_closest(entry->name, (const char *const *)ini->asked_for->pdata);
            g_autofree char *cause = meant ? g_strdup_printf("no such key; did you mean %s?", meant)
                                           : g_strdup("no such key");
            return refuse_entry(ini, entry, entry->name, cause, error);
        }
    }
    return true;
}
