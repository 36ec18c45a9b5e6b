/* Finds run folders and reads them, on all processors. */
#include <string.h>

#include "harness/lot/lot.h"
#include "harness/rejudge/rejudge.h"
#include "harness/store/remnant.h"
#include "harness/store/store.h"

typedef struct {
    const char *path;
    Lot *lot; /* NULL if the run belongs to neither */
    Attempt *attempt;
    char *problem;
    GError *refusal; /* of the limits */
} Job;

typedef struct {
    Lot *lots[2];
    char *keys[2];
} Wanted;

static Attempt *judge_again(Result *result, const Job *job, GError **error)
{
    Attempt *before = attempt_new(result, job->path);
    bool is_changed = false;
    if (!rejudge_over_own(result, job->lot->terms.limits_path, &is_changed, error) || !is_changed) {
        return before;
    }
    Attempt *attempt = attempt_new(result, job->path);
    attempt->is_judged_now = true;
    attempt->was = before->judged_again ? VERDICT_SKIPPED : before->verdict;
    attempt_free(before);
    return attempt;
}

static void read_job(void *element, void *context)
{
    Job *job = element;
    const Wanted *wanted = context;
    g_autoptr(GError) error = NULL;
    const char *limits = wanted->lots[0]->terms.limits_path;
    g_autoptr(Result) result = (limits ? result_load : result_load_summary)(job->path, &error);
    if (!result) {
        job->problem = g_strdup(error->message);
        return;
    }
    g_autofree char *key = lot_name_key(result->lot);
    for (size_t i = 0; i < G_N_ELEMENTS(wanted->lots) && !job->lot; i++) {
        if (wanted->lots[i] && g_str_equal(key, wanted->keys[i])) {
            job->lot = wanted->lots[i];
        }
    }
    if (job->lot) {
        job->attempt = job->lot->terms.limits_path ? judge_again(result, job, &job->refusal)
                                                   : attempt_new(result, job->path);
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

/* A report that was redrawn into another folder has no result.json either, but its run is found. */
static void note_remnant(Lot *lot, const char *path)
{
    g_auto(Remnant) remnant = remnant_read(path);
    g_autofree char *ours = lot_name_key(lot->id);
    g_autofree char *theirs = lot_name_key(remnant.lot);
    if (remnant.is_of_another_tool || (remnant.started && !g_str_equal(ours, theirs))) {
        return;
    }
    const Unit *unit = lot_unit(lot, remnant.serial);
    const GPtrArray *attempts = unit ? unit->attempts : lot->unnamed;
    for (guint i = 0; i < attempts->len; i++) {
        if (g_strcmp0(((const Attempt *)attempts->pdata[i])->started, remnant.started) == 0) {
            return;
        }
    }
    g_ptr_array_add(lot->unreadable, g_strdup_printf("%s%s%s has lost its " RUN_FOLDER_RESULT, path,
                                                     remnant.serial ? ", the run of " : "",
                                                     remnant.serial ? remnant.serial : ""));
}

bool lot_gather(Lot *lot, const char *const *paths, GError **error)
{
    g_autoptr(GPtrArray) remnants = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) folders = run_folders_find_with_remnants(paths, remnants, error);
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
        if (jobs[i].refusal && alike) {
            g_propagate_error(error, g_steal_pointer(&jobs[i].refusal));
            alike = false;
        }
        g_clear_error(&jobs[i].refusal);
        if (jobs[i].problem) {
            g_ptr_array_add(lot->unreadable, jobs[i].problem);
        } else if (jobs[i].attempt) {
            lot_add(jobs[i].lot, jobs[i].attempt);
        }
    }
    for (guint i = 0; i < remnants->len; i++) {
        note_remnant(lot, remnants->pdata[i]);
    }
    return alike;
}
