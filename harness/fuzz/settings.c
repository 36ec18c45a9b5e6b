/* What people type: profiles, rig files, house limits, tolerances, and the quantities in them. */
#include <math.h>

#include "harness/base/ini.h"
#include "harness/base/quantity.h"
#include "harness/compare/tolerances.h"
#include "harness/current/accuracy.h"
#include "harness/fuzz/fuzz.h"
#include "harness/profile/profile.h"
#include "harness/rig/rig_file.h"

static void parse_as_option(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, MIN(size, 64));
    GError *error = NULL;
    double value = 0;
    if (text && fuzz_outcome(quantity_parse(text, size % 2 ? "Hz" : "A", &value, &error), &error)) {
        g_assert(isfinite(value));
    }
    Accuracy accuracy;
    if (text) {
        fuzz_outcome(accuracy_parse(text, &accuracy, &error), &error);
    }
}

static void run(const uint8_t *data, size_t size)
{
    parse_as_option(data, size);
    const char *path = fuzz_save(data, size, PACKED_TEXT);
    GError *error = NULL;
    g_autoptr(Ini) ini = ini_load(path, &error);
    if (!fuzz_outcome(ini, &error)) {
        return;
    }
    g_autoptr(Profile) profile = profile_load(path, &error);
    fuzz_outcome(profile, &error);
    g_autoptr(RigFile) rig = rig_file_load(path, NULL, &error);
    fuzz_outcome(rig, &error);
    g_autoptr(Tolerances) tolerances = tolerances_load(path, &error);
    fuzz_outcome(tolerances, &error);
    if (ini_has_section(ini, "limits")) {
        g_autoptr(Profile) panel = profile_load("ws-2in13b", NULL);
        fuzz_outcome(profile_apply_house_limits(panel, path, &error), &error);
    }
}

static void seed(GPtrArray *seeds)
{
    static const char *const files[] = {"fixtures/panels/ws-2in13b.ini",
                                        "fixtures/rigs/pico-fx2lafw-34465a.ini"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_build_filename(EPDHIL_SOURCE_DIR, files[i], NULL);
        g_autofree char *text = NULL;
        g_file_get_contents(path, &text, NULL, NULL);
        fuzz_add_seed(seeds, text);
    }
    fuzz_add_seed(seeds, "[limits]\nname = \"Rev. C\" ; ours\n[power.deep_sleep]\nmax = 2,5 µA\n");
    fuzz_add_seed(seeds, "Title\r\n[Tolerances]\r\ndefault = 5 %\r\npower.deep_sleep = 200 nA\r\n");
    fuzz_add_seed(seeds, "0.1% + 50nA");
    fuzz_add_seed(seeds, "2.5e1 MHz");
}

const FuzzTarget fuzz_ini = {"ini", run, seed};
