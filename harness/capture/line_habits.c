#include "harness/capture/line_habits.h"

#include <string.h>

#include "harness/capture/window.h"

enum { RECENT_CLOCKS = 32, MOST_RESETS_IN_A_ROW = 3, DENSE_CLOCKS_PER_MS = 20 };
/* A channel that has moved within so many words is data, and needs no closer look. */
enum { RAGGED_AS_DATA = 1000 };

/* In ticks. */
typedef struct {
    int64_t chatter, brief, pause, late, refresh, reset;
} Spans;

typedef enum { CAUSE_NONE, CAUSE_PROMPT, CAUSE_LATE, CAUSE_DIP } Cause;

typedef struct {
    int64_t since;
    uint64_t clocks_then, bus_clocks_then;
    bool is_whole;      /* it began with an edge */
    bool follows_clock; /* the stay before had a clock */
    bool starts_tight;  /* its first clock came soon */
    Cause cause;
    bool is_answer[2]; /* by level: the last stay, or the one that it resumed, had a command */
    int low_pulses;    /* that may be resets, since the last clock */
    bool has_burst;    /* of pulses close together, since then: chatter, or a UART */
    int64_t last_rose;
} Stay;

struct HabitWatch {
    Viewpoint viewpoint;
    Spans spans;
    uint32_t scl, cs, dc; /* masks, 0 for a line that is not known */
    int data;             /* SDA, or the bit that is most like it so far */
    bool has_started, has_dc_fallen;
    uint32_t levels;
    uint32_t moved_since_clock;
    uint64_t clocks, bus_clocks; /* the panel's, and those for any device */
    int64_t last_clock, last_bus_clock;
    uint32_t recent[RECENT_CLOCKS]; /* the levels at the last clocks */
    uint64_t clocks_at_condition[SELECTION_BITS];
    uint32_t started; /* bits whose last condition was a start */
    Stay stays[SELECTION_BITS];
    Habits habits[SELECTION_BITS];
};

static uint32_t mask_of(int bit)
{
    return bit == NO_CHANNEL ? 0 : 1U << bit;
}

HabitWatch *habit_watch_new(const Viewpoint *viewpoint)
{
    HabitWatch *watch = g_new0(HabitWatch, 1);
    double rate = viewpoint->ticks_per_s;
    watch->viewpoint = *viewpoint;
    watch->spans = (Spans){.chatter = (int64_t)(1e-6 * rate),
                           .brief = MAX(2, (int64_t)(1e-3 * rate)),
                           .pause = (int64_t)(10e-3 * rate),
                           .late = (int64_t)(50e-3 * rate),
                           .refresh = (int64_t)(0.25 * rate),
                           .reset = (int64_t)rate};
    watch->scl = mask_of(viewpoint->bits[LINE_SCL]);
    watch->cs = mask_of(viewpoint->bits[LINE_CS]);
    watch->dc = mask_of(viewpoint->bits[LINE_DC]);
    watch->data = viewpoint->bits[LINE_SDA];
    return watch;
}

void habit_watch_free(HabitWatch *watch)
{
    g_free(watch);
}

static unsigned word_bits(const HabitWatch *watch)
{
    return watch->viewpoint.wires == 3 ? 9 : 8;
}

/* The byte that ended so many clocks ago, or -1 if there is none or D/C shows that it is data. */
static int command_before(const HabitWatch *watch, unsigned clocks_ago)
{
    if (watch->data == NO_CHANNEL || watch->clocks < clocks_ago + 8) {
        return -1;
    }
    uint64_t end = watch->clocks - clocks_ago;
    if (watch->recent[(end - 1) % RECENT_CLOCKS] & watch->dc) {
        return -1;
    }
    int value = 0;
    for (uint64_t clock = end - 8; clock < end; clock++) {
        value = 2 * value + (int)(watch->recent[clock % RECENT_CLOCKS] >> watch->data & 1);
    }
    return value;
}

/* Whether one of the last two words is among the opcodes, and lies within so many clocks. Another
 * word may have begun since. */
static bool was_just_sent(const HabitWatch *watch, const char *opcodes, uint64_t within)
{
    unsigned word = word_bits(watch);
    unsigned begun = watch->clocks % word;
    const unsigned ends[] = {0, word, begun};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        int opcode = command_before(watch, ends[i]);
        if (opcode > 0 && ends[i] + 8 <= within && strchr(opcodes, opcode)) {
            return true;
        }
    }
    return false;
}

/* The panel is not known here, so these are of the SSD and UC families together: software reset or
 * refresh, activation, power on, power off and auto sequence; and deep sleep. */
static const char WORK_OPCODES[] = "\x12\x20\x04\x02\x17", SLEEP_OPCODES[] = "\x10\x07";

static void count_words(HabitWatch *watch, int bit, int level, bool is_whole)
{
    Habits *habits = &watch->habits[bit];
    uint64_t clocks = watch->clocks - watch->stays[bit].clocks_then;
    bool is_ragged = clocks % 8 != 0 && clocks % 9 != 0;
    habits->clocks[level] += clocks;
    if (clocks == 0 || (is_ragged && !is_whole)) {
        return;
    }
    habits->clocked[level]++;
    habits->bytes[level] += clocks % 8 == 0;
    habits->nines[level] += clocks % 9 == 0;
    habits->one_byte[level] += clocks == 8;
    habits->ragged += is_ragged;
    if (is_ragged && watch->viewpoint.bits[LINE_SDA] == NO_CHANNEL &&
        (watch->data == NO_CHANNEL || habits->ragged > watch->habits[watch->data].ragged)) {
        watch->data = bit;
    }
}

static void count_answer(HabitWatch *watch, int bit, int level, int64_t now)
{
    Stay *stay = &watch->stays[bit];
    Answers *answers = &watch->habits[bit].answers[level];
    int64_t length = now - stay->since;
    uint64_t clocks = watch->bus_clocks - stay->bus_clocks_then;
    bool is_long = length >= watch->spans.refresh;
    bool is_chatter = length < watch->spans.chatter;
    /* The host may select another device as soon as it has started a refresh. */
    bool is_dense = clocks >= DENSE_CLOCKS_PER_MS * (uint64_t)(length / watch->spans.brief);
    bool ends_with_clock = now - watch->last_bus_clock < watch->spans.brief;
    bool is_frame = clocks > 0 && ends_with_clock && (is_dense || !is_long);
    if (stay->cause == CAUSE_DIP) {
        answers->repeats++;
    } else if (stay->cause == CAUSE_NONE || is_frame || is_chatter) {
        stay->is_answer[level] = false;
        answers->strays += stay->follows_clock || !is_chatter;
    } else {
        stay->is_answer[level] = true;
        answers->prompt += stay->cause == CAUSE_PROMPT;
        answers->late += stay->cause == CAUSE_LATE;
    }
    answers->has_long |= stay->is_answer[level] && is_long;
}

static void count_low_pulse(HabitWatch *watch, int bit, int64_t now)
{
    Stay *stay = &watch->stays[bit];
    int64_t length = now - stay->since;
    if (length < watch->spans.chatter) {
        return;
    }
    if (stay->cause == CAUSE_DIP) {
        stay->has_burst = true;
    } else if (watch->bus_clocks > stay->bus_clocks_then || length > watch->spans.reset) {
        watch->habits[bit].resets.strays++;
    } else {
        stay->low_pulses = MIN(stay->low_pulses + 1, MOST_RESETS_IN_A_ROW + 1);
        stay->last_rose = now;
    }
}

static void count_stay(HabitWatch *watch, int bit, int level, int64_t now)
{
    const Stay *stay = &watch->stays[bit];
    Habits *habits = &watch->habits[bit];
    int64_t length = now - stay->since;
    if (watch->bus_clocks == stay->bus_clocks_then) {
        habits->rests[level] += length >= watch->spans.chatter;
        habits->short_rests[level] += stay->follows_clock && length < watch->spans.brief;
    } else if (level == LOW && stay->starts_tight) {
        habits->tight_frames += now - watch->last_clock < watch->spans.brief;
    }
    count_answer(watch, bit, level, now);
}

static Cause cause_of_edge(const HabitWatch *watch, int bit, int64_t now)
{
    const Stay *ended = &watch->stays[bit];
    if (watch->moved_since_clock >> bit & 1) {
        bool was_brief = now - ended->since < watch->spans.brief;
        return was_brief && watch->bus_clocks == ended->bus_clocks_then ? CAUSE_DIP : CAUSE_NONE;
    }
    int64_t delay = now - watch->last_clock;
    uint64_t clocks = watch->clocks - ended->clocks_then;
    if (delay >= watch->spans.late || !was_just_sent(watch, WORK_OPCODES, clocks)) {
        return CAUSE_NONE;
    }
    return delay < watch->spans.brief ? CAUSE_PROMPT : CAUSE_LATE;
}

/* On I2C the data moves while the clock is high only to start or stop. */
static void count_condition(HabitWatch *watch, int bit, bool falls)
{
    uint64_t clocks = watch->bus_clocks - watch->clocks_at_condition[bit];
    watch->clocks_at_condition[bit] = watch->bus_clocks;
    watch->habits[bit].transfers += clocks > 0;
    watch->habits[bit].i2c_transfers += watch->started >> bit & 1 && clocks > 9 && clocks % 9 == 1;
    watch->started = (watch->started & ~(1U << bit)) | (uint32_t)falls << bit;
}

static void take_edge(HabitWatch *watch, int bit, Change change)
{
    Stay *stay = &watch->stays[bit];
    int level = watch->levels >> bit & 1;
    int64_t now = change.sample;
    watch->habits[bit].edges++;
    if (watch->levels & change.levels & watch->scl) {
        count_condition(watch, bit, level == HIGH);
    }
    if (watch->habits[bit].ragged >= RAGGED_AS_DATA) {
        uint64_t clocks = watch->clocks - stay->clocks_then;
        watch->habits[bit].ragged += clocks % 8 != 0 && clocks % 9 != 0;
        stay->clocks_then = watch->clocks;
        stay->is_whole = false;
        return;
    }
    count_words(watch, bit, level, stay->is_whole);
    if (stay->is_whole) {
        count_stay(watch, bit, level, now);
    }
    if (stay->is_whole && level == LOW) {
        count_low_pulse(watch, bit, now);
    }
    stay->cause = cause_of_edge(watch, bit, now);
    watch->moved_since_clock |= 1U << bit;
    stay->follows_clock = watch->clocks > stay->clocks_then;
    stay->since = now;
    stay->clocks_then = watch->clocks;
    stay->bus_clocks_then = watch->bus_clocks;
    stay->is_whole = true;
    stay->starts_tight = false;
}

static void traffic_resumes(HabitWatch *watch, int bit, int64_t now)
{
    Stay *stay = &watch->stays[bit];
    Resets *resets = &watch->habits[bit].resets;
    int pulses = stay->low_pulses;
    stay->starts_tight = now - stay->since < watch->spans.brief;
    stay->low_pulses = 0;
    bool had_burst = stay->has_burst;
    stay->has_burst = false;
    if (pulses == 0 || (had_burst && pulses <= MOST_RESETS_IN_A_ROW)) {
        return;
    }
    bool may_be_reset =
        pulses <= MOST_RESETS_IN_A_ROW && now - stay->last_rose <= watch->spans.reset;
    if (may_be_reset && (watch->clocks < 8 || was_just_sent(watch, SLEEP_OPCODES, watch->clocks))) {
        resets->opening++;
    } else if (may_be_reset && now - watch->last_clock >= watch->spans.pause) {
        resets->later++;
    } else {
        resets->strays += pulses;
    }
}

static void take_clock(HabitWatch *watch, Change change)
{
    watch->bus_clocks++;
    watch->last_bus_clock = change.sample;
    if (change.levels & watch->cs) {
        return;
    }
    for (uint32_t left = watch->moved_since_clock; left; left &= left - 1) {
        traffic_resumes(watch, __builtin_ctz(left), change.sample);
    }
    for (uint32_t left = watch->has_dc_fallen ? watch->viewpoint.watched : 0; left;
         left &= left - 1) {
        int bit = __builtin_ctz(left);
        watch->habits[bit].commands[change.levels >> bit & 1]++;
    }
    watch->has_dc_fallen = false;
    watch->moved_since_clock = 0;
    watch->recent[watch->clocks++ % RECENT_CLOCKS] = change.levels;
    watch->last_clock = change.sample;
}

/* A panel may answer within the sample that shows the last clock of the command. */
static void take_edges_at_clock(HabitWatch *watch, uint32_t moved)
{
    for (; moved && watch->clocks % word_bits(watch) == 0; moved &= moved - 1) {
        Stay *stay = &watch->stays[__builtin_ctz(moved)];
        if (stay->cause == CAUSE_NONE && was_just_sent(watch, WORK_OPCODES, 8)) {
            stay->cause = CAUSE_PROMPT;
            watch->moved_since_clock |= moved & -moved;
        }
    }
}

static void start(HabitWatch *watch, Change first)
{
    watch->has_started = true;
    watch->levels = first.levels;
    for (int bit = 0; bit < SELECTION_BITS; bit++) {
        watch->habits[bit].first_level = first.levels >> bit & 1;
        watch->stays[bit].since = first.sample;
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    HabitWatch *watch = context;
    if (!watch->has_started && count > 0) {
        start(watch, changes[0]);
    }
    uint32_t watched = watch->viewpoint.watched & ~watch->scl;
    for (const Change *change = changes; change < changes + count; change++) {
        uint32_t moved = change->levels ^ watch->levels;
        for (uint32_t left = moved & watched; left; left &= left - 1) {
            take_edge(watch, __builtin_ctz(left), *change);
        }
        if (moved & watch->dc) {
            watch->has_dc_fallen = !(change->levels & watch->dc);
        }
        if (moved & change->levels & watch->scl) {
            take_clock(watch, *change);
            take_edges_at_clock(watch, moved & watched);
        }
        watch->levels = change->levels;
    }
}

ChangeSink habit_watch_sink(HabitWatch *watch)
{
    return (ChangeSink){take_changes, watch};
}

const Habits *habit_watch_finish(HabitWatch *watch, int64_t end_tick)
{
    for (uint32_t left = watch->viewpoint.watched & ~watch->scl; left; left &= left - 1) {
        int bit = __builtin_ctz(left);
        int level = watch->levels >> bit & 1;
        const Stay *stay = &watch->stays[bit];
        count_words(watch, bit, level, false);
        if (stay->is_whole) {
            count_stay(watch, bit, level, MAX(end_tick, stay->since));
        }
        bool blinks = stay->low_pulses > (stay->has_burst ? MOST_RESETS_IN_A_ROW : 1);
        watch->habits[bit].resets.strays += blinks ? stay->low_pulses : 0;
    }
    return watch->habits;
}

typedef struct {
    Recording *recording;
    uint64_t *edges;
    uint64_t changes, most_changes;
    uint32_t levels;
} EdgeCount;

static void count_edges(void *context, const Change *changes, size_t count)
{
    EdgeCount *tally = context;
    for (size_t i = 0; i < count; i++) {
        uint32_t moved = tally->changes++ > 0 ? changes[i].levels ^ tally->levels : 0;
        for (; moved; moved &= moved - 1) {
            tally->edges[__builtin_ctz(moved)]++;
        }
        tally->levels = changes[i].levels;
    }
    if (tally->changes > tally->most_changes) {
        tally->recording->enough = true;
    }
}

bool habits_count_edges(Recording *recording, const Selection *selection, uint64_t most_changes,
                        uint64_t edges[SELECTION_BITS], GError **error)
{
    memset(edges, 0, SELECTION_BITS * sizeof *edges);
    EdgeCount tally = {recording, edges, .most_changes = most_changes};
    int64_t end_tick = 0;
    return window_read(recording, selection, (ChangeSink){count_edges, &tally}, &end_tick, error);
}
