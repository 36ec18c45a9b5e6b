#include "harness/store/tests/sample.h"

#include <math.h>

static Check *add(Result *result, const char *id, const char *title, const char *unit,
                  Verdict verdict, double worst)
{
    Figure figure = figure_blank(id, title, unit);
    figure.source = "Sample specification, 6.4.4";
    Check *check = result_add_check(result, &figure);
    check->verdict = verdict;
    check->worst = worst;
    check->mean = worst;
    check->count = verdict != VERDICT_SKIPPED;
    return check;
}

static void add_timing(Result *result)
{
    Check *clock = add(result, "write.clock", "Write clock", "Hz", VERDICT_INCONCLUSIVE, 20e6);
    clock->figure.max = 20e6;
    clock->uncertainty = 5e6;
    const Bin clocks[] = {{1e8 / 6, 90}, {20e6, 240}};
    g_array_append_vals(clock->histogram, clocks, G_N_ELEMENTS(clocks));
    check_set_note(clock, "needs 200 MS/s or more");

    Check *setup = add(result, "write.cs_setup", "Write CS setup", "s", VERDICT_FAIL, 30e-9);
    setup->figure.symbol = "tCSSU";
    setup->figure.min = 60e-9;
    setup->figure.from_controller = true;
    setup->uncertainty = 10e-9;
    setup->mean = 2.4e-7;
    setup->sd = 1e-7 / 3;
    setup->at = 0.0123;
    setup->count = 41;
    setup->violations = 1;
    setup->promised = true;
    check_set_remedy(setup, "Wait longer after CS falls.");
    const Bin setups[] = {{30e-9, 1}, {240e-9, 25}, {250e-9, 15}};
    g_array_append_vals(setup->histogram, setups, G_N_ELEMENTS(setups));
    const WavePoint points[] = {{0.0122999, LINE_BIT(LINE_CS)},
                                {0.0123, LINE_BIT(LINE_SDA)},
                                {0.01230003, LINE_BIT(LINE_SDA) | LINE_BIT(LINE_SCL)},
                                {0.01230008, 0},
                                {0.0123002, 0}};
    g_array_append_vals(setup->excerpt.points, points, G_N_ELEMENTS(points));
    setup->excerpt.from = points[1].at;
    setup->excerpt.to = points[2].at;

    check_set_note(add(result, "read.clock", "Read clock", "Hz", VERDICT_SKIPPED, NAN),
                   "nothing was read");
}

static void add_others(Result *result)
{
    add(result, "refresh.full", "Full refresh", "s", VERDICT_WARN, 21)->figure.typical = 15;

    Check *sleep = add(result, "power.deep_sleep", "Deep-sleep current", "A", VERDICT_PASS, 1.2e-6);
    sleep->uncertainty = 5e-8;
    sleep->figure.max = 3e-6;
    sleep->figure.datasheet_max = 5e-6;
    sleep->figure.house = "tight.ini";
    add(result, "power.update_peak", "Peak update current", "A", VERDICT_INFO, INFINITY);

    Check *rule = add(result, "protocol.busy_respected", "BUSY respected", "", VERDICT_FAIL, NAN);
    rule->violations = 1;
    Finding finding = {2.5, g_strdup("Deep sleep was sent during a refresh."),
                       g_strdup("  1.000000 20 Master activation\n> 2.500000 10 Deep sleep\n")};
    g_array_append_val(rule->findings, finding);
}

static void add_traces(Result *result)
{
    const Span spans[] = {{SPAN_UPLOAD, 0.1, 0.12, false, 0},
                          {SPAN_FULL_REFRESH, 1, 22, false, 0},
                          {SPAN_DEEP_SLEEP, 23, 30, true, 0}};
    g_array_append_vals(result->spans, spans, G_N_ELEMENTS(spans));
    const Step steps[] = {{g_strdup("show bars"), 0, 22.5}, {g_strdup("sleep"), 22.5, 30}};
    g_array_append_vals(result->steps, steps, G_N_ELEMENTS(steps));
    for (int i = 0; i < 60; i++) {
        Reading reading = {i / 2.0, i == 7 ? INFINITY : i == 50 ? -1e-9 : i < 44 ? 3e-3 : 1.2e-6};
        g_array_append_val(result->readings, reading);
    }
    gsize length = 0;
    guchar *pixel = g_base64_decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAA"
                                    "AAAgABSK+kcQAAAABJRU5ErkJggg==",
                                    &length);
    GBytes *png = g_bytes_new_take(pixel, length);
    Shown shown = {1, true, g_strdup("bars"), {40000, 3000, 1992}, png, 17, g_bytes_ref(png)};
    g_array_append_val(result->pictures, shown);
}

Result *sample_result(void)
{
    Result *result = result_new("run", "ws-2in66b", "Waveshare 2.66inch e-Paper (B)");
    result->suite = g_strdup("default");
    result->serial = g_strdup("A17");
    result->lot = g_strdup("L7");
    result->simulated = true;
    result->sampling = (Sampling){100000000, 1500, -0.5, LINE_BIT(LINE_MARK) - 1, 4, true};
    result->capture_to = 30;
    result->words = 11290;
    result_add_fact(result, "analyser", "Analyser", "BeagleLogic at 100 MS/s");
    result_add_note(result, "The supply was 3.0 V, not the sheet's 3.3 V.");
    add_timing(result);
    add_others(result);
    add_traces(result);
    return result;
}

Result *sample_passing_result(void)
{
    Result *result = sample_result();
    for (guint i = result->checks->len; i-- > 0;) {
        if (((const Check *)result->checks->pdata[i])->verdict > VERDICT_PASS) {
            g_ptr_array_remove_index(result->checks, i);
        }
    }
    return result;
}
