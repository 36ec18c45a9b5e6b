/* Finds run folders and reads them, on all processors. */
#include <string.h>

#include "harness/lot/lot.h"
#include "harness/store/store.h"

typedef struct {
    const char *path;
    Lot *lot; /* NULL if the run belongs to neither */
    Attempt *attempt;
    char *problem;
} Job;

typedef struct {
    Lot *lots[2];
    char *keys[2];
} Wanted;

static void read_job(void *element, void *context)
{
    Job *job = element;
    const Wanted *wanted = context;
    g_autoptr(GError) error = NULL;
    g_autoptr(Result) result = result_load_summary(job->path, &error);
    if (!result) {
        job->problem = g_strdup(error->message);
        return;
    }
    g_autofree char *key = lot_name_key(result->lot);
    for (size_t i = 0; i < G_N_ELEMENTS(wanted->lots) && !job->lot; i++) {
        if (wanted->lots[i] && g_str_equal(key, wanted->keys[i])) {
            job->lot = wanted->lots[i];
            job->attempt = attempt_new(result, job->path);
        }
    }
}

static int oldest_first(const void *left, const void *right)
{
    const Job *a = left;
    const Job *b = right;
    int order =
        g_strcmp0(a->attempt ? a->attempt->started : NULL, b->attempt ? b->attempt->started : NULL);
    return order ? order : strcmp(a->path, b->path);
}

/* A run that ended in a rig fault says nothing of the panel, not even which it is. */
static bool check_alike(const Job *jobs, guint count, Lot *lot, GError **error)
{
    const Attempt *first = NULL;
    const Attempt *fallback = NULL;
    for (guint i = 0; i < count; i++) {
        const Attempt *attempt = jobs[i].attempt;
        fallback = fallback ? fallback : attempt;
        if (!attempt || attempt->verdict == VERDICT_ERROR) {
            continue;
        }
        first = first ? first : attempt;
        if (attempt->panel != first->panel) {
            return error_set(error, ERROR_INPUT,
                             "a report cannot mix panels: %s is of %s, and %s of %s; move one away",
                             first->path, first->panel, attempt->path, attempt->panel);
        }
        if (attempt->simulated != first->simulated) {
            return error_set(error, ERROR_INPUT,
                             "a report cannot mix simulated runs with real ones: %s is simulated "
                             "and %s is not; move one away",
                             (first->simulated ? first : attempt)->path,
                             (first->simulated ? attempt : first)->path);
        }
    }
    first = first ? first : fallback;
    if (first) {
        lot->panel = first->panel;
        lot->panel_name = first->panel_name;
        lot->simulated = first->simulated;
    }
    return true;
}

bool lot_gather(Lot *lot, const char *const *paths, GError **error)
{
    g_autoptr(GPtrArray) folders = run_folders_find(paths, error);
    if (!folders) {
        return false;
    }
    g_autofree char *key = lot_name_key(lot->id);
    g_autofree char *reference_key = lot_name_key(lot->reference ? lot->reference->id : NULL);
    if (lot->reference && g_str_equal(key, reference_key)) {
        return error_set(error, ERROR_INPUT, "lot %s cannot be its own reference", lot->id);
    }
    Wanted wanted = {{lot, lot->reference}, {key, reference_key}};
    g_autofree Job *jobs = g_new0(Job, folders->len + 1);
    GThreadPool *pool =
        g_thread_pool_new(read_job, &wanted, (int)MIN(g_get_num_processors(), 8), FALSE, NULL);
    for (guint i = 0; i < folders->len; i++) {
        jobs[i].path = folders->pdata[i];
        g_thread_pool_push(pool, &jobs[i], NULL);
    }
    g_thread_pool_free(pool, FALSE, TRUE);
    qsort(jobs, folders->len, sizeof *jobs, oldest_first);

    bool alike = check_alike(jobs, folders->len, lot, error);
    for (guint i = 0; i < folders->len; i++) {
        if (jobs[i].problem) {
            g_ptr_array_add(lot->unreadable, jobs[i].problem);
        } else if (jobs[i].attempt) {
            lot_add(jobs[i].lot, jobs[i].attempt);
        }
    }
    return alike;
}
