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

/* The signal of a fault in the program, such as SIGSEGV, if one has ended the bench; otherwise 0.
 */
int virtual_bench_crash_signal(const VirtualBench *bench);
