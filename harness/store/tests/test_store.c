#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#include "harness/base/tests/testing.h"
#include "harness/store/json_text.h"
#include "harness/store/store.h"
#include "harness/store/tests/sample.h"

static char *save(const Result *result)
{
    char *path = testing_path("run");
    GError *error = NULL;
    g_autoptr(RunFolder) folder = run_folder_begin(path, "panel", NULL, &error);
    assert_true(folder && result_save(result, folder, &error) && run_folder_commit(folder, &error));
    return path;
}

static char *read_in(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return testing_read(path);
}

static void assert_same_elements(const GArray *a, const GArray *b)
{
    assert_int_equal(a->len, b->len);
    if (a->len > 0) {
        assert_memory_equal(a->data, b->data, a->len * g_array_get_element_size((GArray *)a));
    }
}

static void assert_same_check(const Check *a, const Check *b)
{
    const Figure *f = &a->figure;
    const Figure *g = &b->figure;
    const double numbers[][2] = {{f->min, g->min},
                                 {f->max, g->max},
                                 {f->typical, g->typical},
                                 {f->datasheet_min, g->datasheet_min},
                                 {f->datasheet_max, g->datasheet_max},
                                 {a->worst, b->worst},
                                 {a->uncertainty, b->uncertainty},
                                 {a->mean, b->mean},
                                 {a->sd, b->sd},
                                 {a->at, b->at},
                                 {a->excerpt.from, b->excerpt.from},
                                 {a->excerpt.to, b->excerpt.to}};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        assert_true(numbers[i][0] == numbers[i][1] ||
                    (isnan(numbers[i][0]) && isnan(numbers[i][1])));
    }
    const char *const texts[][2] = {{f->id, g->id},         {f->title, g->title},
                                    {f->symbol, g->symbol}, {f->unit, g->unit},
                                    {f->source, g->source}, {f->house, g->house},
                                    {a->note, b->note},     {a->remedy, b->remedy}};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        assert_int_equal(g_strcmp0(texts[i][0], texts[i][1]), 0);
    }
    assert_true(a->verdict == b->verdict && a->count == b->count && a->promised == b->promised);
    assert_true(a->violations == b->violations && f->from_controller == g->from_controller);
    assert_same_elements(a->histogram, b->histogram);
    assert_int_equal(a->excerpt.points->len, b->excerpt.points->len);
    assert_int_equal(a->findings->len, b->findings->len);
}

static void a_result_loads_back_equal(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    result_add_note(result, "%s", SAMPLE_AWKWARD_TEXT "\n\001 µ");
    g_autofree char *first = save(result);
    GError *error = NULL;
    g_autoptr(Result) loaded = result_load(first, &error);
    assert_no_error(error);
    assert_int_equal(loaded->checks->len, result->checks->len);
    for (guint i = 0; i < result->checks->len; i++) {
        assert_same_check(result->checks->pdata[i], loaded->checks->pdata[i]);
    }
    assert_same_elements(result->readings, loaded->readings);
    assert_int_equal(loaded->sampling.skew_ps, 1500);
    assert_true(g_array_index(loaded->spans, Span, 2).cut);
    assert_string_equal(loaded->notes->pdata[1], result->notes->pdata[1]);
    assert_true(g_bytes_equal(g_array_index(loaded->pictures, Shown, 0).difference_png,
                              g_array_index(result->pictures, Shown, 0).difference_png));

    g_autofree char *second = save(loaded);
    g_autofree char *first_text = read_in(first, "result.json");
    g_autofree char *second_text = read_in(second, "result.json");
    assert_string_equal(first_text, second_text);
}

static void the_released_keys_stay(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    g_autofree char *folder = save(result);
    g_autofree char *text = read_in(folder, "result.json");
    g_autoptr(json_t) root = json_loads(text, 0, NULL);
    g_autoptr(json_t) expected = json_loads(
        "{\"id\": \"write.cs_setup\", \"symbol\": \"tCSSU\", \"unit\": \"s\", \"min\": 6e-8,"
        " \"verdict\": \"fail\", \"worst\": 3e-8, \"uncertainty\": 1e-8, \"mean\": 2.4e-7,"
        " \"count\": 41, \"violations\": 1, \"at\": 0.0123,"
        " \"source\": \"Sample specification, 6.4.4\"}",
        0, NULL);
    const json_t *check = json_array_get(json_object_get(root, "checks"), 1);
    for (void *at = json_object_iter(expected); at; at = json_object_iter_next(expected, at)) {
        assert_true(json_equal(json_object_iter_value(at),
                               json_object_get(check, json_object_iter_key(at))));
    }
    assert_null(json_object_get(check, "max"));
    assert_contains(text, "\"format\": 1,");
    assert_contains(text, "\"panel\": \"ws-2in66b\",");
    assert_contains(text, "\"simulated\": true,");
    assert_contains(text, "\"file\": \"picture-1.png\"");
    assert_contains(text, "\"white\": 40000, \"black\": 3000, \"red\": 1992");
    g_autofree char *readings = read_in(folder, "readings.csv");
    assert_contains(readings, "time [s],current [A]\n0,0.003\n");
}

static void any_number_reads_back_exactly(void **state)
{
    (void)state;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 2000; i++) {
        double value = g_rand_double(random) * pow(10, g_rand_int_range(random, -30, 30));
        g_autoptr(json_t) list = json_pack("[f]", i % 2 ? value : -round(value));
        g_autofree char *text = json_text(list);
        g_autoptr(json_t) back = json_loads(text, 0, NULL);
        assert_true(json_number_value(json_array_get(back, 0)) == (i % 2 ? value : -round(value)));
    }
}

static void damage_is_named(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"\"format\": 1", "\"format\": 2", "use a newer release"},
        {"\"format\": 1", "\"formal\": 1", "is not a result of epdhil"},
        {"\"format\": 1,", "\"format\": 1", "damaged at line 3"},
        {"\"count\": 41", "\"count\": -41", ".checks[1].count must be a whole number"},
        {"\"verdict\": \"warn\"", "\"verdict\": \"fine\"", "unknown value 'fine'"},
        {"\"verdict\": \"fail\"", "\"verdict\": \"pass\"", "disagrees with the checks"},
        {"\"id\": \"read.clock\"", "\"id\": \"write.clock\"", "repeats the id"},
        {"\"picture-1.png\"", "\"../picture-1.png\"", "must name a file in the run folder"},
        {"\"picture-1.png\"", "\"readings.csv\"", "is not a PNG file"},
        {"\"picture-1.png\"", "\"gone.png\"", "No such file"},
    };
    g_autoptr(Result) result = sample_result();
    g_autofree char *folder = save(result);
    g_autofree char *path = g_build_filename(folder, "result.json", NULL);
    g_autofree char *text = testing_read(path);
    GError *error = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) edited = g_string_new(text);
        assert_int_equal(g_string_replace(edited, cases[i][0], cases[i][1], 1), 1);
        assert_true(g_file_set_contents(path, edited->str, -1, NULL));
        assert_null(result_load(folder, &error));
        assert_error_says(&error, cases[i][2]);
    }
    g_remove(path);
    assert_null(result_load(folder, &error));
    assert_error_says(&error, "is not a run folder");
}

static void a_summary_leaves_out_only_the_bulk(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    result_add_note(result, "%s", "\n  \"steps\": [");
    g_autofree char *folder = save(result);
    g_autofree char *path = g_build_filename(folder, "result.json", NULL);
    g_autoptr(json_t) root = json_load_file(path, 0, NULL);
    /* As saved, and then as other tools would lay it out. */
    const size_t layouts[] = {JSON_COMPACT, JSON_INDENT(2) | JSON_SORT_KEYS, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(layouts); i++) {
        GError *error = NULL;
        g_autoptr(Result) summary = result_load_summary(folder, &error);
        assert_no_error(error);
        const Check *check = result_check(summary, "write.cs_setup");
        assert_true(check->worst == 30e-9 && check->verdict == VERDICT_FAIL);
        assert_int_equal(summary->checks->len, result->checks->len);
        assert_string_equal(summary->notes->pdata[1], result->notes->pdata[1]);
        assert_int_equal(summary->facts->len, 1);
        assert_int_equal(check->histogram->len + summary->readings->len + summary->pictures->len,
                         0);
        assert_int_equal(json_dump_file(root, path, layouts[i]), 0);
    }
}

static void no_cut_or_flipped_file_crashes(void **state)
{
    (void)state;
    g_autoptr(Result) result = sample_result();
    g_autofree char *folder = save(result);
    g_autofree char *path = g_build_filename(folder, "result.json", NULL);
    g_autofree char *text = testing_read(path);
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int i = 0; i < 400; i++) {
        g_autofree char *edited = g_strdup(text);
        int at = g_rand_int_range(random, 0, (int)strlen(text) - 2);
        bool cut = i % 4 < 2;
        edited[at] = cut ? '\0' : "0-\"[]{}e\\x"[g_rand_int_range(random, 0, 10)];
        assert_true(g_remove(path) == 0 && g_file_set_contents(path, edited, -1, NULL));
        g_autoptr(GError) error = NULL;
        g_autoptr(Result) loaded = (i % 2 ? result_load : result_load_summary)(folder, &error);
        assert_true(loaded ? !error && !cut : strstr(error->message, "result.json") != NULL);
    }
}

static void a_file_that_would_fill_the_memory_is_refused_unparsed(void **state G_GNUC_UNUSED)
{
    static const char *const fillers[] = {"{},", "[0,1e-6],", "0,", "\"a\",", "11111111"};
    for (size_t i = 0; i < G_N_ELEMENTS(fillers); i++) {
        g_autoptr(GString) text = g_string_new("{\"format\":1,\"readings\":[");
        while (text->len < 30 << 20) {
            g_string_append(text, fillers[i]);
        }
        g_autofree char *path = testing_write("result.json", g_string_append(text, "0]}")->str, -1);
        GError *error = NULL;
        assert_null(result_load(path, &error));
        assert_error_says(&error, "far more than any result");
    }
}

static void the_fullest_result_still_loads(void **state G_GNUC_UNUSED)
{
    g_autoptr(Result) result = result_new("run", "ws-2in66b", NULL);
    for (int i = 0; i < RESULT_MAX_SPANS; i++) {
        result_add_span(result, (Span){SPAN_FULL_REFRESH, i / 3.0, i / 3.0 + 0.1, false, 0});
    }
    for (int i = 0; i < 100000; i++) {
        g_array_append_val(result->readings, ((Reading){i / 7.0, 1e-6 / 3}));
    }
    g_autofree char *folder = save(result);
    g_autoptr(Result) loaded = result_load(folder, NULL);
    assert_non_null(loaded);
    assert_int_equal(loaded->readings->len, 100000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_loads_back_equal),
        cmocka_unit_test(the_released_keys_stay),
        cmocka_unit_test(any_number_reads_back_exactly),
        cmocka_unit_test(damage_is_named),
        cmocka_unit_test(a_summary_leaves_out_only_the_bulk),
        cmocka_unit_test(no_cut_or_flipped_file_crashes),
        cmocka_unit_test(a_file_that_would_fill_the_memory_is_refused_unparsed),
        cmocka_unit_test(the_fullest_result_still_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
