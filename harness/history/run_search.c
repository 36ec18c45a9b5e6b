#include "harness/history/run_search.h"

#include <dirent.h>
#include <errno.h>
#include <stdint.h>
#include <sys/stat.h>

#include "harness/store/run_folder.h"

typedef struct {
    const char *results;
    GPtrArray *found, *warnings;
    GHashTable *seen;
    /* Links wait, so that a run keeps its own name and not that of "latest". */
    GQueue folders, links;
} Search;

static bool first_visit(Search *search, DIR *folder)
{
    struct stat status;
    return fstat(dirfd(folder), &status) != 0 ||
           g_hash_table_add(search->seen, g_strdup_printf("%ju:%ju", (uintmax_t)status.st_dev,
                                                          (uintmax_t)status.st_ino));
}

static void visit(Search *search, const char *relative)
{
    g_autofree char *path = g_build_filename(search->results, relative, NULL);
    DIR *folder = opendir(path);
    if (!folder) {
        if (errno != ENOTDIR) {
            g_ptr_array_add(search->warnings,
                            g_strdup_printf("Cannot search %s: %s.", path, g_strerror(errno)));
        }
        return;
    }
    bool is_new = first_visit(search, folder);
    bool has_result = false;
    bool has_capture = false;
    for (const struct dirent *entry = NULL; is_new && (entry = readdir(folder));) {
        bool is_result = g_str_equal(entry->d_name, RUN_FOLDER_RESULT);
        has_result |= is_result;
        has_capture |= g_str_equal(entry->d_name, "capture.sr");
        if (entry->d_name[0] != '.' && entry->d_type != DT_REG && !is_result) {
            g_queue_push_tail(entry->d_type == DT_LNK ? &search->links : &search->folders,
                              g_build_filename(relative, entry->d_name, NULL));
        }
    }
    closedir(folder);
    if (has_result) {
        g_ptr_array_add(search->found, g_strdup(*relative ? relative : "."));
    } else if (has_capture) {
        g_ptr_array_add(
            search->warnings,
            g_strdup_printf("Left out: %s has a capture, but no " RUN_FOLDER_RESULT ".", path));
    }
}

GPtrArray *run_search(const char *results, GPtrArray *warnings, GError **error)
{
    g_autoptr(GDir) top = g_dir_open(results, 0, NULL);
    if (!top) {
        error_set(error, ERROR_INPUT, "cannot read %s: %s; name a folder that holds run folders",
                  results, g_strerror(errno));
        return NULL;
    }
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Search search = {results,      g_ptr_array_new_with_free_func(g_free),
                     warnings,     seen,
                     G_QUEUE_INIT, G_QUEUE_INIT};
    visit(&search, "");
    while (search.folders.length + search.links.length > 0) {
        g_autofree char *next =
            g_queue_pop_head(search.folders.length ? &search.folders : &search.links);
        visit(&search, next);
    }
    return search.found;
}
