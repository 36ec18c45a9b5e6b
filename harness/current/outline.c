#include "harness/current/outline.h"

static const double FINEST_BIN_S = 0.5e-3;

static void widen(Outline *outline)
{
    for (int i = 0; i < OUTLINE_BINS; i++) {
        bool has_pair = i < OUTLINE_BINS / 2;
        outline->sums[i] = has_pair ? outline->sums[2 * i] + outline->sums[2 * i + 1] : 0;
        outline->counts[i] = has_pair ? outline->counts[2 * i] + outline->counts[2 * i + 1] : 0;
    }
    outline->bin_s *= 2;
}

static void take(void *context, Reading reading)
{
    Outline *outline = context;
    outline->first_at = outline->used ? outline->first_at : reading.at;
    outline->last_at = reading.at;
    while (reading.at - outline->first_at >= OUTLINE_BINS * outline->bin_s) {
        widen(outline);
    }
    int bin = MIN((int)((reading.at - outline->first_at) / outline->bin_s), OUTLINE_BINS - 1);
    outline->sums[bin] += reading.amperes;
    outline->counts[bin]++;
    outline->used = bin + 1;
}

Outline *outline_read(const char *path, const TraceOptions *options, const char *purpose,
                      GError **error)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        error_set(error, ERROR_INPUT, "%s cannot be read twice, as %s needs: save it as a file",
                  path, purpose);
        return NULL;
    }
    g_autoptr(Trace) trace = trace_open(path, options, error);
    g_autofree Outline *outline = g_new0(Outline, 1);
    outline->bin_s = FINEST_BIN_S;
    if (!trace || !trace_read(trace, (ReadingSink){take, outline}, error)) {
        return NULL;
    }
    outline->step_s = (outline->last_at - outline->first_at) / (double)trace_info(trace)->count;
    return g_steal_pointer(&outline);
}
