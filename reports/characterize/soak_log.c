#include "reports/characterize/soak_log.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "harness/result/own_checks.h"
#include "reports/characterize/cycle_table.h"

struct SoakLog {
    char *path;
    char *terms_file; /* "soak.ini" */
    int lock;
    bool simulated;
};

/* What must not change between the parts of one soak. */
static GKeyFile *terms_of(const Result *record)
{
    const char *const terms[][2] = {
        {"format", "1"},
        {"panel", record->panel},
        {"serial", record->serial},
        {"lot", record->lot},
        {"simulated", record->simulated ? "yes" : "no"},
        {"row", result_fact(record, "row")},
        {"conditions", result_fact(record, "conditions")},
        {"method", result_fact(record, "method")},
        {"duration", result_fact(record, "duration")},
        {"interval", result_fact(record, "interval")},
        {"profile_sha256", result_fact(record, "profile_sha256")},
        {"limits_sha256", result_fact(record, "limits_sha256")},
        {"suite", record->suite},
        {FACT_SCRIPT_DIGEST, result_fact(record, FACT_SCRIPT_DIGEST)},
    };
    GKeyFile *file = g_key_file_new();
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++) {
        g_key_file_set_string(file, record->command, terms[i][0], terms[i][1] ? terms[i][1] : "");
    }
    return file;
}

static bool begin(const SoakLog *log, const Result *record, GError **error)
{
    g_autoptr(GDir) folder = g_dir_open(log->path, 0, NULL);
    const char *name = folder ? g_dir_read_name(folder) : NULL;
    /* A power cut may have left the temporary file of an earlier beginning. */
    while (name && g_str_has_prefix(name, log->terms_file)) {
        name = g_dir_read_name(folder);
    }
    if (!folder || name) {
        return error_set(error, ERROR_OUTPUT,
                         "%s is neither empty nor a %s's folder: give another path", log->path,
                         record->command);
    }
    g_autoptr(GKeyFile) terms = terms_of(record);
    g_key_file_set_string(terms, record->command, "started", record->started);
    g_autofree char *text = g_key_file_to_data(terms, NULL, NULL);
    return soak_log_write(log, log->terms_file, text, error);
}

static bool resume(const SoakLog *log, const char *terms_path, Result *record, GError **error)
{
    g_autoptr(GKeyFile) stored = g_key_file_new();
    if (!g_key_file_load_from_file(stored, terms_path, G_KEY_FILE_NONE, error)) {
        g_prefix_error(error, "%s: ", terms_path);
        return false;
    }
    g_autoptr(GKeyFile) wanted = terms_of(record);
    g_auto(GStrv) keys = g_key_file_get_keys(wanted, record->command, NULL, NULL);
    for (char **key = keys; *key; key++) {
        g_autofree char *then = g_key_file_get_string(stored, record->command, *key, NULL);
        g_autofree char *now = g_key_file_get_string(wanted, record->command, *key, NULL);
        /* An older soak lacks the later keys. */
        if (!g_str_equal(then ? then : "", now)) {
            return error_set(error, ERROR_INPUT,
                             "%s holds a %s whose %s is '%s', not '%s': resume it as it began, "
                             "or give another path",
                             log->path, record->command, *key, then ? then : "", now);
        }
    }
    char *started = g_key_file_get_string(stored, record->command, "started", NULL);
    if (started) {
        g_free(record->started);
        record->started = started;
    }
    return true;
}

SoakLog *soak_log_open(const char *path, Result *record, GError **error)
{
    g_autoptr(SoakLog) log = g_new(SoakLog, 1);
    *log = (SoakLog){g_strdup(path), g_strconcat(record->command, ".ini", NULL), -1,
                     record->simulated};
    if (g_mkdir_with_parents(path, 0777) == 0) {
        log->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    }
    if (log->lock < 0) {
        error_set(error, ERROR_OUTPUT, "cannot create %s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (flock(log->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        error_set(error, ERROR_OUTPUT, "another %s is writing %s", record->command, path);
        return NULL;
    }
    g_autofree char *terms_path = g_build_filename(path, log->terms_file, NULL);
    bool ready = g_file_test(terms_path, G_FILE_TEST_EXISTS)
                     ? resume(log, terms_path, record, error)
                     : begin(log, record, error);
    return ready ? g_steal_pointer(&log) : NULL;
}

void soak_log_close(SoakLog *log)
{
    if (log) {
        if (log->lock >= 0) {
            close(log->lock);
        }
        g_free(log->path);
        g_free(log->terms_file);
        g_free(log);
    }
}

char *soak_log_path(const SoakLog *log, const char *name)
{
    return g_build_filename(log->path, name, NULL);
}

GArray *soak_log_load(const SoakLog *log, GError **error)
{
    g_autofree char *path = soak_log_path(log, SOAK_TABLE_FILE);
    return g_file_test(path, G_FILE_TEST_EXISTS) ? cycle_table_load(path, error) : cycles_new();
}

bool soak_log_save(const SoakLog *log, const GArray *cycles, GError **error)
{
    g_autofree char *table = cycle_table_format(cycles, log->simulated);
    return soak_log_write(log, SOAK_TABLE_FILE, table, error);
}

bool soak_log_write(const SoakLog *log, const char *name, const char *text, GError **error)
{
    g_autofree char *path = soak_log_path(log, name);
    return g_file_set_contents_full(
        path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666, error);
}
