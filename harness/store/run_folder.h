/* The folder that holds the record of one run: whole or absent, and never overwritten.
 *
 * Files gather in a hidden staging folder, which never holds a result.json. A folder with a
 * result.json is therefore complete. */
#pragma once

#include "harness/base/error.h"

#define RUN_FOLDER_RESULT "result.json"
#define RUN_FOLDER_JUNIT "junit.xml"
#define RUN_FOLDER_PARENT "results"

typedef struct RunFolder RunFolder;

/* Claims `path`, which must be absent or an empty folder, and creates its parents. With NULL it
 * claims a free name results/<UTC time>-<panel>[-<serial>]. `serial` may be NULL. Call it before
 * measuring: a name that another run holds is refused at once. */
RunFolder *run_folder_begin(const char *path, const char *panel, const char *serial,
                            GError **error);

/* The same, with a free name under `parent`. */
RunFolder *run_folder_begin_under(const char *parent, const char *panel, const char *serial,
                                  GError **error);

/* Discards what was staged, unless a commit was tried. */
void run_folder_free(RunFolder *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RunFolder, run_folder_free)

/* Where the folder is once committed. Owned by `folder`. */
const char *run_folder_path(const RunFolder *folder);

/* The path at which to write the file `name` before the commit. The caller frees it. */
char *run_folder_file(const RunFolder *folder, const char *name);

/* Writes the file `name`, or leaves none of it. A length of -1 takes `content` as a string. */
bool run_folder_write(RunFolder *folder, const char *name, const void *content, gssize length,
                      GError **error);

/* Makes the folder appear, result.json last. If that fails, the files stay where the error says. */
bool run_folder_commit(RunFolder *folder, GError **error);

/* The run folders at or below the NULL-terminated `paths`, each once and in no order. Hidden
 * folders are passed over, and a path that is a file is taken for a result.json. */
GPtrArray *run_folders_find(const char *const *paths, GError **error);

/* The same, and adds to `remnants` the folders that have a run's other files but no result.json. */
GPtrArray *run_folders_find_with_remnants(const char *const *paths, GPtrArray *remnants,
                                          GError **error);
