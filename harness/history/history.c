#include "harness/history/history.h"

#include <glib/gstdio.h>

#include "harness/history/index.h"
#include "harness/history/run_search.h"

static void clear_run(void *run)
{
    g_array_unref(((HistoryRun *)run)->values);
}

void history_free(History *history)
{
    if (history) {
        g_array_unref(history->runs);
        g_ptr_array_unref(history->warnings);
        g_string_chunk_free(history->texts);
        g_free(history);
    }
}

static Verdict verdict_in(Database *database, sqlite3_stmt *row, int column)
{
    for (Verdict verdict = 0; verdict <= VERDICT_ERROR; verdict++) {
        if (g_str_equal(database_text(row, column), verdict_name(verdict))) {
            return verdict;
        }
    }
    database->code = SQLITE_CORRUPT;
    return VERDICT_ERROR;
}

static bool is_wanted(const char *const *patterns, const char *id)
{
    while (*patterns && !g_pattern_match_simple(*patterns, id)) {
        patterns++;
    }
    return *patterns;
}

static void read_values(Database *database, int64_t run, const char *const *patterns,
                        GArray *values)
{
    sqlite3_stmt *row = database_query(
        database,
        "SELECT id, title, unit, verdict, worst, uncertainty, mean, count, violations, min, max,"
        " typical, house, datasheet_min, datasheet_max FROM checks WHERE run = ? ORDER BY rowid",
        "i", run);
    while (database_step(database, row)) {
        if (!is_wanted(patterns, database_text(row, 0))) {
            continue;
        }
        HistoryValue value = {
            .figure =
                figure_blank(database_text(row, 0), database_text(row, 1), database_text(row, 2)),
            .verdict = verdict_in(database, row, 3),
            .worst = database_number(row, 4),
            .uncertainty = database_number(row, 5),
            .mean = database_number(row, 6),
            .count = sqlite3_column_int64(row, 7),
            .violations = sqlite3_column_int64(row, 8),
        };
        value.figure.min = database_number(row, 9);
        value.figure.max = database_number(row, 10);
        value.figure.typical = database_number(row, 11);
        value.figure.house = g_intern_string(database_text(row, 12));
        value.figure.datasheet_min = database_number(row, 13);
        value.figure.datasheet_max = database_number(row, 14);
        g_array_append_val(values, value);
    }
}

static void read_runs(Database *database, const HistoryQuery *query, History *history)
{
    enum { FIRST_TEXT = 4 };
    sqlite3_stmt *row = database_query(
        database,
        "SELECT * FROM (SELECT run, time, simulated, verdict, " HISTORY_FIELD_NAMES " FROM runs"
        " WHERE (?1 IS NULL OR panel = ?1 COLLATE NOCASE) AND (?2 IS NULL OR suite = ?2)"
        " AND (?3 IS NULL OR serial = ?3) AND (?4 IS NULL OR lot = ?4)"
        " AND (?5 IS NULL OR rig = ?5) AND (?6 IS NULL OR instr(revision, ?6) = 1)"
        " AND (?7 = 0 OR time >= ?7)"
        " ORDER BY time DESC, judged_again DESC, folder DESC LIMIT ?8)"
        " ORDER BY time, judged_again, folder",
        "ttttttii", query->panel, query->suite, query->serial, query->lot, query->rig,
        query->revision, query->since_s, (int64_t)(query->last > 0 ? query->last : -1));
    while (database_step(database, row)) {
        HistoryRun run = {
            .time_s = sqlite3_column_int64(row, 1),
            .simulated = sqlite3_column_int(row, 2),
            .verdict = verdict_in(database, row, 3),
            .values = g_array_new(FALSE, FALSE, sizeof(HistoryValue)),
        };
        for (int field = 0; field < RUN_FIELD_COUNT; field++) {
            run.text[field] =
                g_string_chunk_insert_const(history->texts, database_text(row, FIRST_TEXT + field));
        }
        if (query->checks) {
            read_values(database, sqlite3_column_int64(row, 0), query->checks, run.values);
        }
        g_array_append_val(history->runs, run);
    }
}

/* Runs of one time stand together, with the originals first. */
static void mark_repeats(GArray *runs)
{
    HistoryRun *all = (void *)runs->data;
    for (guint i = 0; i < runs->len; i++) {
        for (guint earlier = i; *all[i].text[RUN_JUDGED_AGAIN] && earlier-- > 0 &&
                                all[earlier].time_s == all[i].time_s;) {
            bool same = true;
            for (RunField field = RUN_STARTED; field <= RUN_METER; field++) {
                same &= g_str_equal(all[earlier].text[field], all[i].text[field]);
            }
            all[i].repeats |= same;
        }
    }
}

typedef struct {
    const char *results;
    const GPtrArray *folders;
    const HistoryQuery *query;
    History *history;
} Loading;

/* Returns SQLite's code. After a failure the history is as it was. */
static int load_through(const Loading *loading, const char *index_path)
{
    History *history = loading->history;
    gint warned = (gint)history->warnings->len;
    Database database;
    database_open(&database, index_path);
    database_execute(&database, "BEGIN IMMEDIATE");
    index_prepare(&database);
    history->read = index_update(&database, loading->results, loading->folders, history->warnings);
    read_runs(&database, loading->query, history);
    database_execute(&database, "COMMIT");
    database_close(&database);
    if (database.code != SQLITE_OK) {
        g_array_set_size(history->runs, 0);
        g_ptr_array_set_size(history->warnings, warned);
    }
    return database.code;
}

static bool is_damage(int code)
{
    return code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_SCHEMA ||
           code == SQLITE_ERROR || code == SQLITE_CONSTRAINT;
}

static int load(const Loading *loading)
{
    GPtrArray *warnings = loading->history->warnings;
    g_autofree char *name = g_build_filename(loading->results, HISTORY_INDEX_FILE, NULL);
    /* SQLite would read a name that starts with "file:" as a URI. */
    g_autofree char *path =
        g_path_is_absolute(name) ? g_strdup(name) : g_strconcat("./", name, NULL);
    int code = SQLITE_READONLY;
    if (g_file_test(path, G_FILE_TEST_IS_SYMLINK)) {
        code = SQLITE_CANTOPEN;
    } else if (!loading->query->rebuild || !g_file_test(path, G_FILE_TEST_EXISTS) ||
               g_unlink(path) == 0) {
        code = load_through(loading, path);
    }
    if (is_damage(code) && g_unlink(path) == 0) {
        g_ptr_array_add(warnings,
                        g_strdup_printf("The index %s was %s, and is rebuilt from the run folders.",
                                        name,
                                        code == SQLITE_SCHEMA ? "another release's" : "damaged"));
        code = load_through(loading, path);
    }
    if (code != SQLITE_OK) {
        g_ptr_array_add(warnings,
                        g_strdup_printf("The index %s cannot be kept (%s), so every run was read.",
                                        name, sqlite3_errstr(code)));
        code = load_through(loading, ":memory:");
    }
    return code;
}

History *history_load(const char *results, const HistoryQuery *query, GError **error)
{
    g_autoptr(History) history = g_new0(History, 1);
    history->runs = g_array_new(FALSE, FALSE, sizeof(HistoryRun));
    g_array_set_clear_func(history->runs, clear_run);
    history->warnings = g_ptr_array_new_with_free_func(g_free);
    history->texts = g_string_chunk_new(4096);
    g_autoptr(GPtrArray) folders = run_search(results, history->warnings, error);
    if (!folders) {
        return NULL;
    }
    /* A folder named by mistake gets no index. */
    int code = folders->len ? load(&(Loading){results, folders, query, history}) : SQLITE_OK;
    if (code != SQLITE_OK) {
        error_set(error, ERROR_OUTPUT, "cannot index %s: %s", results, sqlite3_errstr(code));
        return NULL;
    }
    mark_repeats(history->runs);
    return g_steal_pointer(&history);
}
