#include "harness/base/program.h"

char *program_folder(GError **error)
{
    if (g_getenv("EPDHIL_PROGRAMS")) {
        return g_strdup(g_getenv("EPDHIL_PROGRAMS"));
    }
    g_autofree char *self = g_file_read_link("/proc/self/exe", error);
    return self ? g_path_get_dirname(self) : NULL;
}

char *program_find_sibling(const char *name, GError **error)
{
    g_autofree char *folder = program_folder(error);
    if (!folder) {
        return NULL;
    }
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (!g_file_test(path, G_FILE_TEST_IS_EXECUTABLE)) {
        error_set(error, ERROR_RIG, "%s is missing: it is built with epdhil and must lie beside it",
                  path);
        return NULL;
    }
    return g_steal_pointer(&path);
}

char *program_find_library(const char *name, GError **error)
{
    g_autofree char *folder = program_folder(error);
    const char *const places[] = {".", "../lib/epdhil"};
    for (size_t i = 0; folder && i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = g_build_filename(folder, places[i], name, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS)) {
            return g_canonicalize_filename(path, NULL);
        }
    }
    if (folder) {
        error_set(error, ERROR_RIG, "%s is missing from %s: build or install epdhil again", name,
                  folder);
    }
    return NULL;
}
