#include "harness/rig/virtual_bench.h"

#include <glib/gstdio.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/interrupt.h"
#include "harness/base/process.h"
#include "harness/base/program.h"

enum { ANSWER_TIMEOUT_S = 40, LONGEST_ANSWER = 40, STOP_GRACE_S = 5, CRASH_GRACE_S = 2 };

struct VirtualBench {
    char *folder, *rig_file;
    GPid pid;
    int input, output;
};

static bool starts_with(const char *assignment, const char *prefix)
{
    return g_ascii_strncasecmp(assignment, prefix, strlen(prefix)) == 0;
}

bool virtual_bench_owns(const char *assignment)
{
    return starts_with(assignment, "bench.");
}

/* `deed` completes "the virtual bench did not ...". */
static bool await_answer(const VirtualBench *bench, const char *deed, char line[LONGEST_ANSWER],
                         GError **error)
{
    gint64 until = g_get_monotonic_time() + ANSWER_TIMEOUT_S * G_USEC_PER_SEC;
    struct pollfd output = {.fd = bench->output, .events = POLLIN};
    for (size_t length = 0; !strchr(line, '\n');) {
        if (g_get_monotonic_time() > until) {
            return error_set(error, ERROR_RIG, "the virtual bench did not %s within %d s", deed,
                             ANSWER_TIMEOUT_S);
        }
        if (poll(&output, 1, 100) <= 0) {
            continue;
        }
        ssize_t count = read(bench->output, line + length, LONGEST_ANSWER - 1 - length);
        if (count <= 0) {
            return error_set(error, ERROR_RIG, "the virtual bench did not %s", deed);
        }
        length += (size_t)count;
    }
    return true;
}

bool virtual_bench_step(VirtualBench *bench, BenchStep step, double seconds, double *now_s,
                        GError **error)
{
    static const char *const verbs[] = {
        [BENCH_HOLD] = "hold", [BENCH_RUN] = "run", [BENCH_FOLLOW] = "follow"};
    /* A failure to write shows when the answer does not come. */
    dprintf(bench->input, "%s %.6f\n", verbs[step], seconds);
    char line[LONGEST_ANSWER] = "";
    if (!await_answer(bench, "go on", line, error)) {
        return false;
    }
    *now_s = g_ascii_strtod(line, NULL);
    return true;
}

VirtualBench *virtual_bench_start(const char *panel, const char *const *assignments, GError **error)
{
    g_autofree char *program = program_find_sibling("epdhil-bench", error);
    g_autoptr(VirtualBench) bench = g_new0(VirtualBench, 1);
    bench->folder = program ? g_dir_make_tmp("epdhil-bench-XXXXXX", error) : NULL;
    if (!bench->folder) {
        return NULL;
    }
    bench->rig_file = g_build_filename(bench->folder, "virtual.ini", NULL);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, program, "--panel", panel, "--rig-file", bench->rig_file,
                            "--set", "bench.stepped=yes", NULL);
    for (const char *const *assignment = assignments; assignment && *assignment; assignment++) {
        if (virtual_bench_owns(*assignment) || starts_with(*assignment, "spi.wires") ||
            starts_with(*assignment, "target.stub")) {
            g_strv_builder_add_many(words, "--set", *assignment, NULL);
        }
    }
    g_auto(GStrv) argv = g_strv_builder_end(words);
    char line[LONGEST_ANSWER] = "";
    bool started = process_start((const char *const *)argv, &bench->pid, &bench->input,
                                 &bench->output, NULL, error) &&
                   await_answer(bench, "start", line, error) && interrupt_check(error);
    return started ? g_steal_pointer(&bench) : NULL;
}

// NOLINTNEXTLINE(misc-no-recursion): the folders of the bench are few levels deep
static void remove_folder(const char *path)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        if (g_unlink(file) != 0) {
            remove_folder(file);
        }
    }
    g_rmdir(path);
}

void virtual_bench_stop(VirtualBench *bench)
{
    if (!bench) {
        return;
    }
    if (bench->pid) {
        close(bench->input);
        process_reap(bench->pid, STOP_GRACE_S);
        close(bench->output);
    }
    if (bench->folder) {
        remove_folder(bench->folder);
    }
    g_free(bench->folder);
    g_free(bench->rig_file);
    g_free(bench);
}

const char *virtual_bench_rig_file(const VirtualBench *bench)
{
    return bench->rig_file;
}

int virtual_bench_crash_signal(const VirtualBench *bench)
{
    int ended_by = process_ending_signal(bench->pid, CRASH_GRACE_S);
    bool is_fault = ended_by == SIGSEGV || ended_by == SIGBUS || ended_by == SIGFPE ||
                    ended_by == SIGILL || ended_by == SIGABRT || ended_by == SIGTRAP;
    return is_fault ? ended_by : 0;
}
