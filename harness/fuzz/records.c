/* What a lab keeps and brings back: results, baselines, and people's readings of a lot. */
#include "harness/fuzz/fuzz.h"
#include "harness/lot/readings.h"
#include "harness/lot/serial_list.h"
#include "harness/profile/profile.h"
#include "harness/store/baseline.h"
#include "harness/store/store.h"
#include "harness/store/tests/sample.h"
#include "reports/reports.h"

static void load_result(const char *path)
{
    GError *error = NULL;
    g_autoptr(Result) summary = result_load_summary(path, &error);
    fuzz_outcome(summary, &error);
    g_autoptr(Result) baseline = baseline_load(path, &error);
    if (fuzz_outcome(baseline, &error)) {
        g_free(report_terminal(baseline, false));
        g_free(report_junit(baseline));
    }
}

static void run(const uint8_t *data, size_t size)
{
    static Profile *profile;
    profile = profile ? profile : profile_load("ws-2in66b", NULL);
    const char *path = fuzz_save(data, size, PACKED_TEXT);
    if (size > 0 && data[0] == '{') {
        load_result(path);
        return;
    }
    GError *error = NULL;
    g_autoptr(Lot) lot = lot_new("L1", NULL);
    fuzz_outcome(lot_read_readings(lot, path, profile, &error), &error);
    g_auto(GStrv) serials = serial_list_load(path, "L1", &error);
    fuzz_outcome(serials, &error);
}

static void seed(GPtrArray *seeds)
{
    g_autoptr(Result) result = sample_result();
    g_autofree char *baseline = baseline_text(result);
    fuzz_add_seed(seeds, baseline);
    fuzz_add_seed(seeds,
                  "Serial;white_l;red_a;contrast;spots;lines;bubbles;other\n"
                  "A-1;64,8;41;19:1;0,2 0,3;none;0;none\n\"A 2\";65;39;20;;0.8x0.2;0.3;crack\n");
}

const FuzzTarget fuzz_record = {"record", run, seed};
