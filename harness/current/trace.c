#include <math.h>
#include <stdio.h>
#include <string.h>

#include "harness/current/trace_private.h"

static const double PPK2_FULL_SCALE_A = 1;

typedef struct {
    char bytes[8];
} Magic;

static Magic read_magic(const char *path)
{
    Magic magic = {{0}};
    /* A pipe cannot be read twice, and can only be text. */
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
    if (file) {
        if (fread(magic.bytes, sizeof magic.bytes, 1, file) != 1) {
            magic = (Magic){{0}};
        }
        fclose(file);
    }
    return magic;
}

Trace *trace_open(const char *path, const TraceOptions *options, GError **error)
{
    g_autoptr(Trace) trace = g_new0(Trace, 1);
    trace->path = g_strdup(path);
    Magic magic = read_magic(path);
    if (memcmp(magic.bytes, "jlsfmt\r\n", 8) == 0) {
        error_set(
            error, ERROR_INPUT,
            "%s is a Joulescope JLS recording: export its current as CSV, as `pyjls csv` does",
            path);
    } else if (memcmp(magic.bytes, "PK\3\4", 4) == 0) {
        trace->ppk2 = ppk2_open(trace, options, error);
    } else {
        trace->table = table_open(trace, options, error);
    }
    return trace->ppk2 || trace->table ? g_steal_pointer(&trace) : NULL;
}

void trace_free(Trace *trace)
{
    if (trace) {
        ppk2_free(trace->ppk2);
        table_free(trace->table);
        g_free(trace->path);
        g_free(trace);
    }
}

void trace_put(Trace *trace, double at, double amperes)
{
    TraceInfo *info = &trace->info;
    if (isnan(amperes)) {
        info->blanks++;
        return;
    }
    if (fabs(amperes) >= (info->maker == MAKER_NORDIC ? PPK2_FULL_SCALE_A : TRACE_OVERLOAD_A)) {
        amperes = INFINITY;
        info->overloads++;
    } else {
        trace->sum_a += amperes;
        precision_add_value(&trace->precision, amperes);
    }
    if (info->count++ == 0) {
        info->first_at = at;
    }
    info->last_at = at;
    trace->sink.take(trace->sink.context, (Reading){at, amperes});
}

bool trace_read(Trace *trace, ReadingSink sink, GError **error)
{
    TraceInfo *info = &trace->info;
    trace->sink = sink;
    if (trace->ppk2 ? !ppk2_read(trace->ppk2, trace, error)
                    : !table_read(trace->table, trace, error)) {
        return false;
    }
    uint64_t finite = info->count - info->overloads;
    info->rounding = precision_rounding(&trace->precision);
    info->mean_a = finite ? trace->sum_a / (double)finite : NAN;
    return info->count > 0 || error_set(error, ERROR_INPUT, "%s holds no reading", trace->path);
}

const TraceInfo *trace_info(const Trace *trace)
{
    return &trace->info;
}

const char *trace_path(const Trace *trace)
{
    return trace->path;
}
