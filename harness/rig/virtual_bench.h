/* Starts and stops epdhil-bench. Beyond its rig file, the harness knows nothing of it. */
#pragma once

#include "harness/base/error.h"

typedef struct VirtualBench VirtualBench;

/* Whether a --set assignment is the bench's own, and so no key of a rig file. */
bool virtual_bench_owns(const char *assignment);

/* Returns once it serves. It takes what concerns it from `assignments`, which may be NULL. */
VirtualBench *virtual_bench_start(const char *panel, const char *const *assignments,
                                  GError **error);
void virtual_bench_stop(VirtualBench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VirtualBench, virtual_bench_stop)

const char *virtual_bench_rig_file(const VirtualBench *bench);

typedef enum {
    BENCH_HOLD,   /* a sketch stays in reset */
    BENCH_RUN,    /* it runs */
    BENCH_FOLLOW, /* likewise, and a command that runs on the Linux board sets the pace */
} BenchStep;

/* For a bench with no stub: lets up to `seconds` of its time pass, and gives its time then. */
bool virtual_bench_step(VirtualBench *bench, BenchStep step, double seconds, double *now_s,
                        GError **error);

/* The signal of a fault in the program, such as SIGSEGV, if one has ended the bench; otherwise 0.
 */
int virtual_bench_crash_signal(const VirtualBench *bench);
