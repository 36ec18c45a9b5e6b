#include <glib/gstdio.h>
#include <sqlite3.h>
#include <unistd.h>

#include "harness/base/tests/testing.h"
#include "harness/history/tests/past.h"

#define SQL_TEXT "x'); DROP TABLE runs; --"

static void overwrite(const char *results, const char *name, const char *content, gssize length)
{
    g_autofree char *path = g_build_filename(results, name, NULL);
    assert_true(g_file_set_contents(path, content, length, NULL));
}

static History *expect(const char *results, HistoryQuery query, const char *folders, guint warnings)
{
    History *history = history_load(results, &query, NULL);
    assert_non_null(history);
    g_autoptr(GString) found = g_string_new(NULL);
    for (guint i = 0; i < history->runs->len; i++) {
        g_string_append_printf(found, "%s%s", i ? " " : "",
                               g_array_index(history->runs, HistoryRun, i).text[RUN_FOLDER]);
    }
    assert_string_equal(found->str, folders);
    assert_int_equal(history->warnings->len, warnings);
    return history;
}

static guint runs_read(const char *results, HistoryQuery query, const char *folders)
{
    g_autoptr(History) history = expect(results, query, folders, 0);
    return history->read;
}

static void the_index_follows_the_folder(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    g_autofree char *link = g_build_filename(results, "0-latest", NULL);
    g_autofree char *loop = g_build_filename(results, "rig-2", "up", NULL);
    assert_true(symlink("rig-2/b", link) == 0 && symlink("..", loop) == 0);
    assert_int_equal(runs_read(results, (HistoryQuery){0}, "c rig-2/b a"), 3);
    assert_int_equal(runs_read(results, (HistoryQuery){0}, "c rig-2/b a"), 0);
    past_save(results, "d", past_run(4, "v11"));
    g_autofree char *gone = g_build_filename(results, "c", "result.json", NULL);
    g_autofree char *text = testing_read(gone);
    assert_int_equal(g_unlink(gone), 0);
    assert_int_equal(runs_read(results, (HistoryQuery){0}, "rig-2/b a d"), 1);
    overwrite(results, "a/result.json", text, -1);
    assert_int_equal(runs_read(results, (HistoryQuery){0}, "a rig-2/b d"), 1);
    assert_int_equal(runs_read(results, (HistoryQuery){.rebuild = true}, "a rig-2/b d"), 3);
}

static void each_filter_narrows_and_text_is_never_sql(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    Result *odd = past_run(4, "%");
    past_replace(&odd->lot, SQL_TEXT);
    past_replace(&odd->serial, "B1");
    past_replace(&odd->suite, "smoke");
    past_replace(&odd->panel, "gdew027w3");
    result_add_fact(odd, "rig", "Rig", "left");
    past_save(results, "o'd", odd);
    const HistoryQuery only_odd[] = {{.lot = SQL_TEXT}, {.serial = "B1"},       {.suite = "smoke"},
                                     {.rig = "left"},   {.panel = "GDEW027W3"}, {.revision = "%"},
                                     {.last = 1},       {.since_s = 1772618400}};
    for (size_t i = 0; i < G_N_ELEMENTS(only_odd); i++) {
        runs_read(results, only_odd[i], "o'd");
    }
    runs_read(results, (HistoryQuery){.revision = "v9", .last = 5}, "c a");
    runs_read(results, (HistoryQuery){.lot = "' OR ''='"}, "");
}

static void damaged_runs_are_named_every_time(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    runs_read(results, (HistoryQuery){0}, "c rig-2/b a");
    overwrite(results, "c/result.json", "{\"format\": 1, ", -1);
    overwrite(results, "rig-2/capture.sr", "", 0);
    Result *timeless = past_run(5, "v9");
    past_replace(&timeless->started, "yesterday");
    past_save(results, "e", timeless);
    for (int time = 0; time < 2; time++) {
        g_autoptr(History) history = expect(results, (HistoryQuery){0}, "rig-2/b a", 3);
        g_ptr_array_add(history->warnings, NULL);
        g_autofree char *warnings = g_strjoinv("\n", (char **)history->warnings->pdata);
        assert_contains(warnings, "c/result.json is damaged");
        assert_contains(warnings, "rig-2 has a capture, but no result.json");
        assert_contains(warnings, "yesterday");
    }
}

static void expect_recovery(const char *results, const char *warning)
{
    g_autoptr(History) history = expect(results, (HistoryQuery){.checks = SETUP}, "c rig-2/b a", 1);
    assert_contains(history->warnings->pdata[0], warning);
    const GArray *values = g_array_index(history->runs, HistoryRun, 2).values;
    assert_near(g_array_index(values, HistoryValue, 0).worst, 3e-9, 1e-18);
}

static void a_damaged_index_is_rebuilt_and_that_is_said(void **state G_GNUC_UNUSED)
{
    g_autofree char *results = past_three_runs();
    g_autofree char *index = g_build_filename(results, HISTORY_INDEX_FILE, NULL);
    overwrite(results, HISTORY_INDEX_FILE, "no database, but long enough to be read as one", -1);
    expect_recovery(results, "was damaged");
    assert_int_equal(truncate(index, 6000), 0);
    expect_recovery(results, "was damaged");
    const char *const edits[][2] = {{"DROP TABLE checks", "was damaged"},
                                    {"UPDATE runs SET verdict = 'fine'", "was damaged"},
                                    {"PRAGMA user_version = 99", "another release's"}};
    for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
        sqlite3 *database = NULL;
        sqlite3_open(index, &database);
        assert_int_equal(sqlite3_exec(database, edits[i][0], NULL, NULL, NULL), SQLITE_OK);
        sqlite3_close(database);
        expect_recovery(results, edits[i][1]);
    }
    assert_int_equal(runs_read(results, (HistoryQuery){0}, "c rig-2/b a"), 0);
    assert_true(g_unlink(index) == 0 && g_mkdir(index, 0700) == 0);
    expect_recovery(results, "cannot be kept");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_index_follows_the_folder),
        cmocka_unit_test(each_filter_narrows_and_text_is_never_sql),
        cmocka_unit_test(damaged_runs_are_named_every_time),
        cmocka_unit_test(a_damaged_index_is_rebuilt_and_that_is_said),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
