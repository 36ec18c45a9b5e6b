#include "harness/lot/attempt.h"

#include <math.h>
#include <string.h>

#include "harness/result/own_checks.h"

static const struct {
    const char *key, *label;
} traits[TRAIT_COUNT] = {{"panel_id", "Panel ID"},
                         {"waveform_version", "Waveform version"},
                         {"user_id", "User ID"},
                         {"otp_hash", "OTP hash"},
                         {"rig", "Rig"},
                         {"suite", "Suite"},
                         {"analyser", "Analyser"},
                         {"meter", "Meter"},
                         {"supply_voltage", "Supply voltage"}};

const char *trait_key(Trait trait)
{
    return traits[trait].key;
}

const char *trait_label(Trait trait)
{
    return traits[trait].label;
}

static void take_traits(Attempt *attempt, const Result *result)
{
    attempt->traits[TRAIT_SUITE] =
        suite_identity(result->suite, result_fact(result, FACT_SCRIPT_DIGEST));
    for (guint i = 0; i < result->facts->len; i++) {
        const Fact *fact = &g_array_index(result->facts, Fact, i);
        for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
            if (g_str_equal(fact->key, traits[trait].key)) {
                attempt->traits[trait] = g_intern_string(fact->value);
            }
        }
    }
}

bool attempt_is_misdriven(const Result *result)
{
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (check->verdict == VERDICT_FAIL && check->figure.blame == BLAME_DRIVER) {
            return true;
        }
    }
    return false;
}

static void withhold_failures(Attempt *attempt)
{
    g_autofree char *reason = attempt->reason;
    attempt->reason = g_strconcat("The rig drove the panel out of specification. ", reason, NULL);
    attempt->verdict = VERDICT_INCONCLUSIVE;
    for (guint i = 0; i < attempt->measures->len; i++) {
        Measure *measure = &g_array_index(attempt->measures, Measure, i);
        measure->verdict = MIN(measure->verdict, VERDICT_INCONCLUSIVE);
    }
}

/* FNV-1a, over the bytes of one more number. */
static guint64 mix(guint64 hash, double number)
{
    const unsigned char *bytes = (const unsigned char *)&number;
    for (size_t i = 0; i < sizeof number; i++) {
        hash = (hash ^ bytes[i]) * UINT64_C(0x100000001b3);
    }
    return hash;
}

/* Of what no limit, file name or file format changes. A current file may be any unit's own while
 * the capture beside it is not, so currents count only where there is no capture. */
static guint64 fingerprint_of(const Result *result)
{
    if (result->error || (result->words == 0 && !result->currents_only)) {
        return 0;
    }
    guint64 hash = mix(UINT64_C(0xcbf29ce484222325), (double)result->words);
    hash = mix(hash, round((result->capture_to - result->capture_from) * 1e9));
    const char *const *ids =
        result->currents_only
            ? (const char *const[]){"power.update_mean", "power.deep_sleep", NULL}
            : (const char *const[]){"write.clock",      "write.cs_setup", "write.cs_high",
                                    "write.data_setup", "refresh.full",   NULL};
    for (; *ids; ids++) {
        const Check *check = result_check(result, *ids);
        hash = mix(hash, check && isfinite(check->mean) ? check->mean : 0);
    }
    return hash;
}

bool attempt_counts(const Attempt *attempt)
{
    return attempt->verdict != VERDICT_ERROR && !attempt->by_person && !attempt->repeats;
}

bool attempt_was_judged_again(const Attempt *attempt)
{
    return attempt->judged_again || attempt->is_judged_now;
}

Attempt *attempt_new(const Result *result, const char *path)
{
    Attempt *attempt = g_new(Attempt, 1);
    *attempt = (Attempt){
        .path = g_strdup(path),
        .serial = g_strstrip(g_strdup(result->serial ? result->serial : "")),
        .started = g_strdup(result->started),
        .panel = g_intern_string(result->panel),
        .panel_name = g_intern_string(result->panel_name),
        .simulated = result->simulated,
        .misdriven = attempt_is_misdriven(result),
        .judged_again = g_strdup(result->judged_again),
        .capture_to = result->capture_to,
        .is_live = g_strcmp0(result->command, "check") != 0,
        .fingerprint = fingerprint_of(result),
        .heard = (result->words > 0 || result->currents_only) && !result->error,
        .measures = g_array_sized_new(FALSE, FALSE, sizeof(Measure), result->checks->len),
    };
    attempt->verdict = result_verdict(result, &attempt->reason);
    take_traits(attempt, result);
    attempt->off_conditions = result->off_conditions && !result->error;
    for (guint i = 0; i < result->checks->len && !result->error; i++) {
        const Check *check = result->checks->pdata[i];
        bool is_owed = check->verdict == VERDICT_SKIPPED && check->promised;
        Measure measure = {check->figure, is_owed ? VERDICT_INCONCLUSIVE : check->verdict,
                           check->worst, .uncertainty = check->uncertainty,
                           .is_lower_bound = check->is_lower_bound};
        if (check->verdict == VERDICT_SKIPPED) {
            measure.skipped = g_intern_string(check->note ? check->note : "not measured");
        } else if (check->verdict == VERDICT_FAIL && isnan(check->worst)) {
            measure.seen = g_intern_string(check->note);
        }
        g_array_append_val(attempt->measures, measure);
    }
    if (attempt->misdriven) {
        withhold_failures(attempt);
    }
    return attempt;
}

Attempt *attempt_of_readings(const Result *result, const char *path)
{
    Attempt *attempt = attempt_new(result, path);
    attempt->by_person = true;
    if (attempt->verdict != VERDICT_FAIL) {
        attempt->verdict = VERDICT_PASS;
        g_free(attempt->reason);
        attempt->reason = g_strdup("Every reading is within its limit.");
    }
    return attempt;
}

void attempt_free(void *element)
{
    Attempt *attempt = element;
    g_free(attempt->path);
    g_free(attempt->serial);
    g_free(attempt->started);
    g_free(attempt->reason);
    g_free(attempt->judged_again);
    g_array_unref(attempt->measures);
    g_free(attempt);
}

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_findings(const Attempt *a, const Attempt *b)
{
    bool same = g_str_equal(a->reason, b->reason) && a->measures->len == b->measures->len;
    for (guint i = 0; same && i < a->measures->len; i++) {
        const Measure *ours = &g_array_index(a->measures, Measure, i);
        const Measure *theirs = &g_array_index(b->measures, Measure, i);
        same = ours->verdict == theirs->verdict && same_number(ours->worst, theirs->worst);
    }
    return same;
}

static bool same_run(const Attempt *a, const Attempt *b)
{
    return !a->by_person && !b->by_person && g_str_equal(a->started, b->started) &&
           memcmp(a->traits, b->traits, sizeof a->traits) == 0 &&
           same_number(a->capture_to, b->capture_to) &&
           (a->judged_again || b->judged_again || same_findings(a, b));
}

/* Of two judgements within one second, the harsher stands. */
static bool supersedes(const Attempt *a, const Attempt *b)
{
    int order = g_strcmp0(a->judged_again, b->judged_again);
    return order ? order > 0 : a->verdict > b->verdict;
}

void attempts_add(GPtrArray *attempts, Attempt *attempt)
{
    for (guint i = 0; i < attempts->len; i++) {
        Attempt *known = attempts->pdata[i];
        if (same_run(known, attempt)) {
            Attempt *kept = supersedes(attempt, known) ? attempt : known;
            Attempt *dropped = kept == known ? attempt : known;
            kept->was =
                MAX(kept->was, attempt_was_judged_again(dropped) ? dropped->was : dropped->verdict);
            attempts->pdata[i] = kept;
            attempt_free(dropped);
            return;
        }
    }
    g_ptr_array_add(attempts, attempt);
}

char *lot_name_key(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name ? name : "", -1);
    g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_ALL_COMPOSE);
    return g_utf8_casefold(g_strstrip(normal), -1);
}
