/* Streams the readings of a current meter's file in constant memory. The format is told by the
 * content. docs/power.md lists the formats and the limits. Every error names the file. */
#pragma once

#include "harness/analysis/power.h"
#include "harness/base/error.h"

#define TRACE_MAX_READINGS UINT64_C(2000000000)

/* What a file may leave unsaid. Start from {0}. */
typedef struct {
    double amperes_per_unit, seconds_per_unit;
    double rate_hz;          /* of a table with no times */
    const char *column;      /* the heading of the current, where a table has several */
    const char *time_column; /* and that of the time */
} TraceOptions;

typedef enum { MAKER_UNKNOWN, MAKER_NORDIC, MAKER_JOULESCOPE, MAKER_OTII } Maker;

/* Takes readings in order of time. Each is finite, or +INFINITY for an overload. */
typedef struct {
    void (*take)(void *context, Reading reading);
    void *context;
} ReadingSink;

typedef struct {
    const char *format;
    Maker maker;
    uint64_t count, overloads; /* the count includes the overloads */
    uint64_t blanks;           /* places where the meter gave no reading */
    double first_at, last_at;
    double mean_a; /* NAN if all are overloads */
    Rounding rounding;
    bool lost_last_line; /* it had no line end, so it may have been cut within a number */
} TraceInfo;

/* Reads no more than the heading: enough to refuse most unusable files, and to know the maker. */
typedef struct Trace Trace;
Trace *trace_open(const char *path, const TraceOptions *options, GError **error);
void trace_free(Trace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trace, trace_free)

/* Call it once. After a failure, nothing that the sink took may be judged. */
bool trace_read(Trace *trace, ReadingSink sink, GError **error);

/* The format and the maker are known from the start, and the rest once it is read. */
const TraceInfo *trace_info(const Trace *trace);
const char *trace_path(const Trace *trace);
