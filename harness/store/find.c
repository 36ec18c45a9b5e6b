#include <errno.h>
#include <stdint.h>
#include <sys/stat.h>

#include "harness/store/remnant.h"
#include "harness/store/run_folder.h"

typedef struct {
    GPtrArray *found, *remnants; /* the second may be NULL */
    GHashTable *seen;            /* so that links and overlapping paths lead to a folder once */
} Search;

static bool search_path(Search *search, const char *path, bool given, GError **error)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        /* A link to nowhere, or a file that has gone since it was listed. */
        return (!given && errno == ENOENT) ||
               error_set(error, ERROR_INPUT, "cannot read %s: %s", path, g_strerror(errno));
    }
    if ((!given && !S_ISDIR(status.st_mode)) ||
        !g_hash_table_add(search->seen, g_strdup_printf("%jx:%jx", (uintmax_t)status.st_dev,
                                                        (uintmax_t)status.st_ino))) {
        return true;
    }
    g_autofree char *result = g_build_filename(path, RUN_FOLDER_RESULT, NULL);
    if (!S_ISDIR(status.st_mode) || g_file_test(result, G_FILE_TEST_EXISTS)) {
        g_ptr_array_add(search->found, g_strdup(path));
    } else if (search->remnants && remnant_is_in(path)) {
        g_ptr_array_add(search->remnants, g_strdup(path));
    }
    if (!S_ISDIR(status.st_mode)) {
        return true;
    }
    g_autoptr(GDir) folder = g_dir_open(path, 0, error);
    for (const char *name = NULL; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *below = g_build_filename(path, name, NULL);
        if (*name != '.' && !search_path(search, below, false, error)) {
            return false;
        }
    }
    return folder != NULL;
}

GPtrArray *run_folders_find(const char *const *paths, GError **error)
{
    return run_folders_find_with_remnants(paths, NULL, error);
}

GPtrArray *run_folders_find_with_remnants(const char *const *paths, GPtrArray *remnants,
                                          GError **error)
{
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (; *paths; paths++) {
        if (!search_path(&(Search){found, remnants, seen}, *paths, true, error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&found);
}
