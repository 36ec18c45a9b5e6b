#include "harness/store/remnant.h"

#include "harness/store/run_folder.h"
#include "harness/store/stored_file.h"

static bool holds(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

bool remnant_is_in(const char *folder)
{
    return holds(folder, RUN_FOLDER_JUNIT) ||
           (holds(folder, "capture.sr") &&
            (holds(folder, "readings.csv") || holds(folder, "report.html") ||
             holds(folder, "picture-1.png")));
}

static const char *attribute(const char **names, const char **values, const char *wanted)
{
    while (*names && !g_str_equal(*names, wanted)) {
        names++;
        values++;
    }
    return *names ? *values : NULL;
}

static void keep_first(char **kept, const char *value)
{
    *kept = *kept ? *kept : g_strdup(value);
}

static void take_element(GMarkupParseContext *parser, const char *element, const char **names,
                         const char **values, void *context, GError **error G_GNUC_UNUSED)
{
    Remnant *remnant = context;
    const char *name = attribute(names, values, "name");
    if (!g_markup_parse_context_get_element_stack(parser)->next) {
        remnant->is_of_another_tool = g_strcmp0(name, "epdhil") != 0;
    } else if (g_str_equal(element, "testsuite")) {
        keep_first(&remnant->started, attribute(names, values, "timestamp"));
    } else if (g_str_equal(element, "property") && g_strcmp0(name, "lot") == 0) {
        keep_first(&remnant->lot, attribute(names, values, "value"));
    } else if (g_str_equal(element, "property") && g_strcmp0(name, "serial") == 0) {
        keep_first(&remnant->serial, attribute(names, values, "value"));
    }
}

Remnant remnant_read(const char *folder)
{
    static const GMarkupParser handlers = {.start_element = take_element};
    Remnant remnant = {0};
    g_autofree char *path = g_build_filename(folder, RUN_FOLDER_JUNIT, NULL);
    g_autoptr(GBytes) text = stored_file_read(path, NULL);
    g_autoptr(GMarkupParseContext) parser =
        g_markup_parse_context_new(&handlers, 0, &remnant, NULL);
    bool is_whole = text && g_bytes_get_size(text) > 0 &&
                    g_markup_parse_context_parse(parser, g_bytes_get_data(text, NULL),
                                                 (gssize)g_bytes_get_size(text), NULL) &&
                    g_markup_parse_context_end_parse(parser, NULL);
    if (!is_whole) {
        g_clear_pointer(&remnant.started, g_free);
    }
    return remnant;
}

void remnant_clear(Remnant *remnant)
{
    g_free(remnant->lot);
    g_free(remnant->serial);
    g_free(remnant->started);
}
