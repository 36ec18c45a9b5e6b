#include "harness/history/index.h"

#include <sys/stat.h>

#include "harness/store/store.h"

#define INDEX_FORMAT 1

static int64_t ask_number(Database *database, const char *sql)
{
    sqlite3_stmt *query = database_query(database, sql, "");
    int64_t number = database_step(database, query) ? sqlite3_column_int64(query, 0) : 0;
    sqlite3_reset(query);
    return number;
}

void index_prepare(Database *database)
{
    int64_t format = ask_number(database, "PRAGMA user_version");
    if (format == 0) {
        database_execute(
            database,
            "CREATE TABLE runs (run INTEGER PRIMARY KEY, stamp, time, simulated, "
            "verdict, " HISTORY_FIELD_NAMES ", UNIQUE (folder));"
            "CREATE TABLE checks (run INTEGER, id, title, unit, verdict, worst, uncertainty, mean,"
            " count, violations, min, max, typical, house, datasheet_min, datasheet_max);"
            "CREATE INDEX checks_of_run ON checks (run);"
            "PRAGMA user_version = " G_STRINGIFY(INDEX_FORMAT));
    } else if (format != INDEX_FORMAT) {
        database->code = SQLITE_SCHEMA;
    } else if (ask_number(database, "SELECT count(*) FROM pragma_quick_check"
                                    " WHERE quick_check != 'ok'") > 0) {
        database->code = SQLITE_CORRUPT;
    }
}

/* The time of the last change catches even an edit that keeps the size and restores the date. */
static char *stamp_of(const char *path)
{
    struct stat status = {0};
    stat(path, &status);
    return g_strdup_printf("%jd %ju %jd.%ld", (intmax_t)status.st_size, (uintmax_t)status.st_ino,
                           (intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

static void forget(Database *database, int64_t run)
{
    database_step(database, database_query(database, "DELETE FROM checks WHERE run = ?", "i", run));
    database_step(database, database_query(database, "DELETE FROM runs WHERE run = ?", "i", run));
}

static void insert_check(Database *database, int64_t run, const Check *check)
{
    const Figure *figure = &check->figure;
    database_step(database,
                  database_query(database,
                                 "INSERT INTO checks VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
                                 "ittttdddiidddtdd", run, figure->id, figure->title, figure->unit,
                                 verdict_name(check->verdict), check->worst, check->uncertainty,
                                 check->mean, (int64_t)check->count, (int64_t)check->violations,
                                 figure->min, figure->max, figure->typical, figure->house,
                                 figure->datasheet_min, figure->datasheet_max));
}

static void insert_run(Database *database, const char *folder, const char *stamp,
                       const Result *result, int64_t time_s)
{
    database_step(
        database,
        database_query(database,
                       "INSERT INTO runs VALUES (NULL,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
                       "tiitttttttttttttttttt", stamp, time_s, (int64_t)result->simulated,
                       verdict_name(result_verdict(result, NULL)), folder, result->started,
                       result->panel, result->panel_name, result->command, result->suite,
                       result->serial, result->lot, result_fact(result, "revision"),
                       result_fact(result, "firmware"), result_fact(result, "rig"),
                       result_fact(result, "board"), result_fact(result, "analyser"),
                       result_fact(result, "meter"), result_fact(result, "limits"),
                       result_fact(result, "tool"), result_fact(result, "judged_again")));
    int64_t run = sqlite3_last_insert_rowid(database->connection);
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (check->verdict != VERDICT_SKIPPED) {
            insert_check(database, run, check);
        }
    }
}

/* A damaged run stays out of the index, so that it is named each time. */
static void add(Database *database, const char *results, const char *folder, const char *stamp,
                GPtrArray *warnings)
{
    g_autofree char *path = g_build_filename(results, folder, NULL);
    g_autoptr(GError) cause = NULL;
    g_autoptr(Result) result = result_load_summary(path, &cause);
    g_autoptr(GDateTime) started =
        result ? g_date_time_new_from_iso8601(result->started, NULL) : NULL;
    if (started) {
        insert_run(database, folder, stamp, result, g_date_time_to_unix(started));
    } else if (result) {
        g_ptr_array_add(warnings, g_strdup_printf("Left out: %s started at '%s', which is no time.",
                                                  path, result->started));
    } else {
        g_ptr_array_add(warnings, g_strdup_printf("Left out: %s.", cause->message));
    }
}

/* Takes those that the index has right out of `stamps`, and forgets all others. */
static void forget_changed(Database *database, GHashTable *stamps)
{
    g_autoptr(GArray) stale = g_array_new(FALSE, FALSE, sizeof(int64_t));
    sqlite3_stmt *query = database_query(database, "SELECT run, folder, stamp FROM runs", "");
    while (database_step(database, query)) {
        const char *folder = database_text(query, 1);
        int64_t run = sqlite3_column_int64(query, 0);
        if (g_strcmp0(g_hash_table_lookup(stamps, folder), database_text(query, 2)) == 0) {
            g_hash_table_remove(stamps, folder);
        } else {
            g_array_append_val(stale, run);
        }
    }
    for (guint i = 0; i < stale->len; i++) {
        forget(database, g_array_index(stale, int64_t, i));
    }
}

guint index_update(Database *database, const char *results, const GPtrArray *folders,
                   GPtrArray *warnings)
{
    g_autoptr(GHashTable) stamps = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    for (guint i = 0; i < folders->len; i++) {
        g_autofree char *path =
            g_build_filename(results, folders->pdata[i], RUN_FOLDER_RESULT, NULL);
        g_hash_table_insert(stamps, folders->pdata[i], stamp_of(path));
    }
    forget_changed(database, stamps);
    for (guint i = 0; i < folders->len && database->code == SQLITE_OK; i++) {
        const char *stamp = g_hash_table_lookup(stamps, folders->pdata[i]);
        if (stamp) {
            add(database, results, folders->pdata[i], stamp, warnings);
        }
    }
    return g_hash_table_size(stamps);
}
