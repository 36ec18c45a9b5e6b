/* Between the trace and the readers of its formats. */
#pragma once

#include "harness/current/precision.h"
#include "harness/current/trace.h"

typedef struct Ppk2 Ppk2;
typedef struct Table Table;

/* SCPI meters write 9.9e37 for an overload; a wrong unit gives far less than this. */
#define TRACE_OVERLOAD_A 1e9

struct Trace {
    char *path;
    TraceInfo info;
    Ppk2 *ppk2;   /* one of */
    Table *table; /* these two */
    ReadingSink sink;
    double sum_a;
    Precision precision;
};

/* NAN is a blank. */
void trace_put(Trace *trace, double at, double amperes);

Ppk2 *ppk2_open(Trace *trace, const TraceOptions *options, GError **error);
bool ppk2_read(Ppk2 *ppk2, Trace *trace, GError **error);
void ppk2_free(Ppk2 *ppk2);

Table *table_open(Trace *trace, const TraceOptions *options, GError **error);
bool table_read(Table *table, Trace *trace, GError **error);
void table_free(Table *table);
