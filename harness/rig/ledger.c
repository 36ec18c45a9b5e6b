/* A procedure's own values and checks: noted while it runs, and measured and judged afterwards. */
#include "harness/rig/ledger.h"

#include <math.h>

#include "harness/result/judge.h"
#include "harness/rig/rig_private.h"

typedef enum { ENTRY_GIVEN, ENTRY_REFRESH, ENTRY_MEAN, ENTRY_PEAK, ENTRY_CALCULATED } EntryKind;

typedef struct {
    EntryKind kind;
    Measurement measurement; /* given, or found once the capture has ended */
    MarkedSpan marks;        /* of a refresh */
    GQuark kin;              /* equal for partial refreshes that should take equally long; else 0 */
    guint window;            /* of a current */
    Operation operation;
    guint left, right; /* earlier entries; of a refresh's current, `left` is its time */
} Entry;

typedef struct {
    Figure figure;
    guint entry;
    guint mark;
    bool is_overdriven;
    bool is_unmeasured; /* and so has no entry */
    char *text;         /* or NULL */
} Call;

struct Ledger {
    GArray *entries, *calls;
};

static void clear_call(void *call)
{
    g_free(((Call *)call)->text);
}

Ledger *ledger_new(void)
{
    Ledger *ledger = g_new(Ledger, 1);
    *ledger =
        (Ledger){g_array_new(FALSE, FALSE, sizeof(Entry)), g_array_new(FALSE, FALSE, sizeof(Call))};
    g_array_set_clear_func(ledger->calls, clear_call);
    return ledger;
}

void ledger_free(Ledger *ledger)
{
    g_array_unref(ledger->entries);
    g_array_unref(ledger->calls);
    g_free(ledger);
}

static RigValue enter(Rig *rig, Entry entry, const char *unit, double estimate)
{
    g_array_append_val(rig->ledger->entries, entry);
    return (RigValue){unit, estimate, rig->ledger->entries->len - 1};
}

static Measurement unmeasured(Doubt doubt)
{
    Measurement nothing = measurement_of_value(NAN, NAN, NAN, NAN);
    nothing.doubts = DOUBT_BIT(doubt);
    return nothing;
}

RigValue rig_constant(Rig *rig, double value, double uncertainty, const char *unit)
{
    Entry entry = {ENTRY_GIVEN, .measurement = measurement_of_value(value, uncertainty, NAN, NAN)};
    return enter(rig, entry, unit, value);
}

static RigValue enter_current(Rig *rig, Entry entry)
{
    if (entry.window == rig->windows->len) {
        return enter(rig, (Entry){ENTRY_GIVEN, .measurement = unmeasured(DOUBT_NOT_METERED)}, "A",
                     NAN);
    }
    double mean_a = g_array_index(rig->windows, MarkedWindow, entry.window).estimate_a;
    return enter(rig, entry, "A", entry.kind == ENTRY_PEAK ? NAN : mean_a);
}

RigValue rig_value_of_rest(Rig *rig, guint window)
{
    return enter_current(rig, (Entry){ENTRY_MEAN, .window = window});
}

RigRefresh rig_values_of_refresh(Rig *rig, const RigShowing *showing, guint from, guint window)
{
    g_autofree char *kin = g_strdup_printf("%u x %u after %u", showing->window.width,
                                           showing->window.height, rig->commands);
    Entry time = {ENTRY_REFRESH, .marks = {from, rig->mark.number},
                  .kin = showing->is_partial ? g_quark_from_string(kin) : 0};
    RigRefresh values = {.time = enter(rig, time, "s", rig->busy_s)};
    values.current =
        enter_current(rig, (Entry){ENTRY_MEAN, .window = window, .left = values.time.index});
    values.peak =
        enter_current(rig, (Entry){ENTRY_PEAK, .window = window, .left = values.time.index});
    return values;
}

RigValue rig_calculate(Rig *rig, Operation operation, RigValue left, RigValue right)
{
    Entry entry = {ENTRY_CALCULATED, .operation = operation, .left = left.index,
                   .right = right.index};
    return enter(rig, entry, arithmetic_unit(operation, left.unit, right.unit),
                 arithmetic_of_numbers(operation, left.estimate, right.estimate));
}

void rig_check_value(Rig *rig, const Figure *figure, RigValue value)
{
    Call call = {*figure, value.index, rig->mark.number, .is_overdriven = rig->has_overdriven};
    g_array_append_val(rig->ledger->calls, call);
}

void rig_check_rule(Rig *rig, const Figure *figure, bool is_kept)
{
    Measurement occasion = measurement_of_occasion(is_kept ? BREACH_NONE : BREACH_FULL, NAN);
    occasion.instrument = INSTRUMENT_UNSTATED;
    rig_check_value(rig, figure,
                    enter(rig, (Entry){ENTRY_GIVEN, .measurement = occasion}, "", NAN));
}

void rig_check_measured(Rig *rig, const char *id, Measurement measurement, const char *text)
{
    RigValue value = enter(rig, (Entry){ENTRY_GIVEN, .measurement = measurement}, "", NAN);
    Call call = {figure_of(id), value.index, rig->mark.number, .text = g_strdup(text)};
    g_array_append_val(rig->ledger->calls, call);
}

void rig_check_unmeasured(Rig *rig, const char *id, const char *reason)
{
    Call call = {figure_of(id), .is_unmeasured = true, .text = g_strdup(reason)};
    g_array_append_val(rig->ledger->calls, call);
}

/* The last, since a driver that blocks is metered in a second refresh. */
static const Span *find_refresh(const Rig *rig, MarkedSpan marks)
{
    double from = live_mark_time(rig->live, marks.from);
    double to = live_mark_time(rig->live, marks.to);
    const GArray *spans = rig->result->spans;
    for (guint i = spans->len; i-- > 0;) {
        const Span *span = &g_array_index(spans, Span, i);
        bool is_refresh = span->kind == SPAN_FULL_REFRESH || span->kind == SPAN_PARTIAL_REFRESH;
        if (is_refresh && span->from >= from && span->from <= to) {
            return span;
        }
    }
    return NULL;
}

/* Our own check of these refreshes knows what the span does not. */
static Doubts doubts_of_refresh(Result *result, const Span *span, uint64_t samples)
{
    const char *id = span->kind == SPAN_FULL_REFRESH ? "refresh.full" : "refresh.partial";
    const GArray *alike = result_check_to_measure(result, id)->measurements;
    Doubts doubts = span->doubts;
    for (guint i = 0; i < alike->len; i++) {
        const Measurement *other = &g_array_index(alike, Measurement, i);
        doubts |= other->doubts & DOUBT_BIT(DOUBT_ALIASED);
        if (other->breach == BREACH_FULL && samples <= other->samples) {
            doubts |= DOUBT_BIT(DOUBT_NOT_CARRIED_OUT);
        }
    }
    return doubts;
}

static Measurement measure_refresh(const Rig *rig, MarkedSpan marks)
{
    const Span *span = find_refresh(rig, marks);
    if (!span) {
        return unmeasured(DOUBT_REFRESH_UNSEEN);
    }
    const Sampling *sampling = &rig->result->sampling;
    int64_t samples = llround((span->to - span->from) * (double)sampling->samplerate_hz);
    Measurement time = measurement_of_interval(sampling, "s", samples, 1, span->from);
    time.doubts = doubts_of_refresh(rig->result, span, time.samples);
    return time;
}

static Entry *entry_at(const Rig *rig, guint index)
{
    return &g_array_index(rig->ledger->entries, Entry, index);
}

/* A recording does not show which partial refreshes should take equally long, but the procedure
 * does. */
static void doubt_if_short(Rig *rig, Entry *partial)
{
    Measurement *time = &partial->measurement;
    bool is_short = false;
    for (guint i = 0; i < rig->ledger->entries->len && !is_short; i++) {
        const Entry *other = entry_at(rig, i);
        is_short = other->kin == partial->kin && !other->measurement.doubts &&
                   2 * time->value < other->measurement.value;
    }
    Check *match = result_check(rig->result, "picture.match");
    if (is_short && match) {
        time->doubts |= DOUBT_BIT(DOUBT_NOT_CARRIED_OUT);
        Measurement unshown = measurement_of_occasion(BREACH_FULL, time->from);
        unshown.doubts = time->doubts;
        judge_add(rig->result, match, unshown);
    }
}

static void measure_refreshes(Rig *rig)
{
    for (guint i = 0; i < rig->ledger->entries->len; i++) {
        Entry *entry = entry_at(rig, i);
        if (entry->kind == ENTRY_REFRESH) {
            entry->measurement = measure_refresh(rig, entry->marks);
        }
    }
    for (guint i = 0; i < rig->ledger->entries->len; i++) {
        if (entry_at(rig, i)->kin) {
            doubt_if_short(rig, entry_at(rig, i));
        }
    }
}

static Measurement measure_current(const Rig *rig, const Entry *entry)
{
    const GArray *windows = rig->power_windows;
    const PowerWindow *window =
        entry->window < windows->len ? &g_array_index(windows, PowerWindow, entry->window) : NULL;
    if (!window || window->mean.count == 0) {
        return unmeasured(DOUBT_NOT_METERED);
    }
    Measurement current = entry->kind == ENTRY_PEAK ? window->peak : window->mean;
    if (!window->is_rest) {
        current.doubts |= entry_at(rig, entry->left)->measurement.doubts;
    } else if (rig->unanswered) {
        /* The refresh that proves the meter may be the one that the panel did not carry out. */
        current.doubts |= DOUBT_BIT(DOUBT_NOT_IN_SERIES);
    }
    /* What a procedure asks for is never passed over. */
    Doubts aside = doubts_with(current.doubts, EFFECT_SET_ASIDE);
    current.doubts = aside ? (current.doubts & ~aside) | DOUBT_BIT(DOUBT_TOO_FEW) : current.doubts;
    return current;
}

static Measurement measure(const Rig *rig, const Entry *entry)
{
    switch (entry->kind) {
    case ENTRY_MEAN:
    case ENTRY_PEAK:
        return measure_current(rig, entry);
    case ENTRY_CALCULATED:
        return arithmetic_of_measurements(entry->operation,
                                          &entry_at(rig, entry->left)->measurement,
                                          &entry_at(rig, entry->right)->measurement);
    default:
        return entry->measurement;
    }
}

static void take_call(Rig *rig, const Call *call)
{
    Check *check = result_add_derived_check(rig->result, &call->figure);
    check->promised = true;
    if (call->is_unmeasured) {
        return;
    }
    Measurement measurement = entry_at(rig, call->entry)->measurement;
    if (isnan(measurement.from)) {
        measurement.from = live_mark_time(rig->live, call->mark);
    }
    if (call->is_overdriven &&
        judge_measurement(rig->result, check, &measurement) == VERDICT_FAIL) {
        measurement.doubts |= DOUBT_BIT(DOUBT_MISDRIVEN);
    }
    check_add_measurement(check, measurement);
    if (call->text && measurement.breach && check->findings->len < RESULT_MAX_FINDINGS) {
        Finding finding = {measurement.from, g_strdup(call->text), NULL};
        g_array_append_val(check->findings, finding);
    }
}

/* The judge's own note comes first, and then the last of the procedure's that fits the verdict. */
static void judge_built_in(Rig *rig, const Call *call)
{
    Check *check = result_check(rig->result, call->figure.id);
    if (check->verdict == VERDICT_SKIPPED) {
        judge_check(rig->result, check);
    }
    bool fits = call->is_unmeasured
                    ? check->measurements->len == 0
                    : judge_measurement(rig->result, check,
                                        &entry_at(rig, call->entry)->measurement) == check->verdict;
    if (call->text && fits && !check->note) {
        check_set_note(check, "%s", call->text);
    }
}

void rig_judge_own_checks(Rig *rig)
{
    const Ledger *ledger = rig->ledger;
    measure_refreshes(rig);
    for (guint i = 0; i < ledger->entries->len; i++) {
        entry_at(rig, i)->measurement = measure(rig, entry_at(rig, i));
    }
    for (guint i = 0; i < ledger->calls->len; i++) {
        take_call(rig, &g_array_index(ledger->calls, Call, i));
    }
    for (guint i = ledger->calls->len; i-- > 0;) {
        const Call *call = &g_array_index(ledger->calls, Call, i);
        if (call->figure.group != GROUP_OWN) {
            judge_built_in(rig, call);
        }
    }
    for (guint i = 0; i < rig->result->checks->len; i++) {
        Check *check = rig->result->checks->pdata[i];
        if (check->figure.group == GROUP_OWN) {
            check_set_note(check, "the house limits name it, but the suite made no such check");
            judge_check(rig->result, check);
        }
    }
}
