#include "harness/capture/line_guess.h"

#include "harness/capture/line_likeness.h"
#include "harness/capture/window.h"

enum { CHANGES_TO_COUNT = 1 << 20, FEWEST_CLOCK_EDGES = 48, FEWEST_I2C_EDGES = 18 };
enum { BUS_LINES = LINE_BIT(LINE_SCL) | LINE_BIT(LINE_SDA) };

typedef struct {
    LineMap *map;
    Recording *recording;
    int wires;
    bool needs_bus;      /* names and --map did not give both SCL and SDA */
    Selection selection; /* the channels that are looked at: the known lines, and then the others */
    uint32_t spare;      /* the bits of that selection which are no line yet */
    int unreadable;      /* a spare channel that holds more than levels, or NO_CHANNEL */
    HabitWatch *watch;
    const Habits *habits; /* by bit */
} Guess;

static void guess_clear(Guess *guess)
{
    habit_watch_free(guess->watch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Guess, guess_clear)

typedef struct {
    int best, second; /* bits, or NO_CHANNEL if there are too few */
    Likeness best_likeness, second_likeness;
} Ranking;

static const Ranking NO_RANKING = {.best = NO_CHANNEL, .second = NO_CHANNEL};

static bool is_better(Likeness a, Likeness b)
{
    return a.score > 0 && (a.is_sure != b.is_sure ? a.is_sure : a.score > b.score);
}

static void enter(Ranking *ranking, int bit, Likeness likeness)
{
    if (is_better(likeness, ranking->best_likeness)) {
        *ranking = (Ranking){bit, ranking->best, likeness, ranking->best_likeness};
    } else if (is_better(likeness, ranking->second_likeness)) {
        ranking->second = bit;
        ranking->second_likeness = likeness;
    }
}

static Ranking rank(const Guess *guess, Line line)
{
    Ranking ranking = NO_RANKING;
    uint32_t lines = line_map_slots(guess->map);
    for (uint32_t left = guess->spare; left; left &= left - 1) {
        int bit = __builtin_ctz(left);
        enter(&ranking, bit, line_likeness(&guess->habits[bit], line, lines));
    }
    return ranking;
}

/* Whether the best channel fails to beat the second by the factor `lead`. */
static bool is_tied(const Ranking *ranking, double lead)
{
    return ranking->best_likeness.is_sure == ranking->second_likeness.is_sure &&
           (double)ranking->best_likeness.score < lead * (double)ranking->second_likeness.score;
}

static bool is_settled(const Guess *guess, Line line)
{
    return guess->map->settled & LINE_BIT(line);
}

static const char *name_of(const Guess *guess, int bit)
{
    return recording_channel_name(guess->recording, guess->selection.channels[bit]);
}

static int bit_of(const Guess *guess, Line line)
{
    int channel = guess->map->selection.channels[line];
    for (int bit = 0; channel != NO_CHANNEL && bit < guess->selection.count; bit++) {
        if (guess->selection.channels[bit] == channel) {
            return bit;
        }
    }
    return NO_CHANNEL;
}

static void take(Guess *guess, Line line, int bit)
{
    line_map_set(guess->map, line, guess->selection.channels[bit]);
    guess->spare &= ~(1U << bit);
}

static bool is_selected(const Guess *guess, int channel)
{
    for (int bit = 0; bit < guess->selection.count; bit++) {
        if (recording_is_same_signal(guess->recording, guess->selection.channels[bit], channel)) {
            return true;
        }
    }
    return false;
}

/* Returns false if there are too many channels to look at them all. */
static bool select_channels(Guess *guess)
{
    Selection *selection = &guess->selection;
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        if (guess->map->selection.channels[slot] != NO_CHANNEL) {
            selection->channels[selection->count++] = guess->map->selection.channels[slot];
        }
    }
    for (int channel = 0; channel < (int)guess->recording->names->len; channel++) {
        if (is_selected(guess, channel)) {
            continue;
        }
        if (selection->count == SELECTION_BITS) {
            return false;
        }
        guess->spare |= 1U << selection->count;
        selection->channels[selection->count++] = channel;
    }
    return true;
}

static bool watch_habits(Guess *guess, uint32_t watched, GError **error)
{
    Viewpoint viewpoint = {.watched = watched,
                           .wires = guess->wires,
                           .ticks_per_s = recording_ticks_per_s(guess->recording)};
    for (Line line = 0; line < LINE_COUNT; line++) {
        viewpoint.bits[line] = bit_of(guess, line);
    }
    habit_watch_free(guess->watch);
    guess->watch = habit_watch_new(&viewpoint);
    int64_t end_tick = 0;
    bool was_read = window_read(guess->recording, &guess->selection, habit_watch_sink(guess->watch),
                                &end_tick, error);
    guess->habits = habit_watch_finish(guess->watch, end_tick);
    return was_read;
}

static bool refuse_as_no_spi(const Guess *guess, GError **error)
{
    return line_map_refuse(guess->recording, error,
                           "neither the channels' names nor their behaviour tell the SPI lines");
}

static bool refuse_tie(const Guess *guess, const Ranking *ranking, Line line, GError **error)
{
    bool looks_like_flash =
        line == LINE_SDA && !is_settled(guess, LINE_DC) &&
        rank(guess, LINE_DC).best == NO_CHANNEL &&
        guess->habits[ranking->best].edges != guess->habits[ranking->second].edges;
    return line_map_refuse(
        guess->recording, error, "either '%s' or '%s' could be %s%s", name_of(guess, ranking->best),
        name_of(guess, ranking->second), line_name(line),
        looks_like_flash ? ": with two data lines and no D/C, this looks like "
                           "the bus of an SPI flash or another device, not of a panel"
                         : "");
}

static bool require_no_i2c(const Guess *guess, int clock, GError **error)
{
    int data = is_settled(guess, LINE_SDA) ? bit_of(guess, LINE_SDA) : rank(guess, LINE_SDA).best;
    if (data == NO_CHANNEL || !line_is_i2c_data(&guess->habits[data])) {
        return true;
    }
    return recording_refuse(guess->recording, error,
                            "this looks like I2C, not a panel's SPI: with '%s' as the clock, '%s' "
                            "has start and stop conditions and groups of 9 bits. Record the "
                            "panel's lines or, if they are among the others, name them with --map",
                            name_of(guess, clock), name_of(guess, data));
}

/* The clock has by far the most edges. Its habits are watched even if it has not, since they may
 * tell what bus this is. */
static bool guess_clock(Guess *guess, GError **error)
{
    Ranking ranking = NO_RANKING;
    if (!is_settled(guess, LINE_SCL)) {
        uint64_t edges[SELECTION_BITS];
        if (!habits_count_edges(guess->recording, &guess->selection, CHANGES_TO_COUNT, edges,
                                error)) {
            return false;
        }
        for (uint32_t left = guess->spare; left; left &= left - 1) {
            enter(&ranking, __builtin_ctz(left), (Likeness){edges[__builtin_ctz(left)], true});
        }
        if (ranking.best != NO_CHANNEL && ranking.best_likeness.score >= FEWEST_I2C_EDGES) {
            take(guess, LINE_SCL, ranking.best);
        }
    }
    int clock = bit_of(guess, LINE_SCL);
    if (clock == NO_CHANNEL) {
        return refuse_as_no_spi(guess, error);
    }
    if (!watch_habits(guess, UINT32_MAX, error) || !require_no_i2c(guess, clock, error)) {
        return false;
    }
    if (ranking.best != NO_CHANNEL && ranking.best_likeness.score < FEWEST_CLOCK_EDGES) {
        return refuse_as_no_spi(guess, error);
    }
    return !is_tied(&ranking, 1.5) || refuse_tie(guess, &ranking, LINE_SCL, error);
}

static bool guess_data(Guess *guess, GError **error)
{
    Ranking ranking = rank(guess, LINE_SDA);
    if (!is_settled(guess, LINE_SDA) && ranking.best != NO_CHANNEL) {
        if (is_tied(&ranking, 8)) {
            return refuse_tie(guess, &ranking, LINE_SDA, error);
        }
        take(guess, LINE_SDA, ranking.best);
    }
    int data = bit_of(guess, LINE_SDA);
    if (data == NO_CHANNEL || !line_likeness(&guess->habits[data], LINE_SDA, 0).is_sure) {
        return refuse_as_no_spi(guess, error);
    }
    return true;
}

static void suspect(Guess *guess, Line line, int bit, int rival)
{
    const char *name = name_of(guess, bit);
    const char *key = line_key(line);
    if (guess->map->suspicion) {
        return;
    }
    if (rival == NO_CHANNEL) {
        guess->map->suspicion = g_strdup_printf(
            "The unused channel '%s' may be %s: give --map '%s=%s' if it is, or --map %s=none.",
            name, line_name(line), key, name, key);
        return;
    }
    const char *other = name_of(guess, rival);
    guess->map->suspicion = g_strdup_printf(
        "Either of the unused channels '%s' and '%s' may be %s: give --map '%s=%s', --map '%s=%s' "
        "or --map %s=none.",
        name, other, line_name(line), key, name, key, other, key);
}

/* Until CS is known, the CS of each device on a shared bus may look like D/C, only more so. */
static bool has_rival(const Guess *guess, const Ranking *ranking, Line line)
{
    bool may_be_select = line == LINE_DC && bit_of(guess, LINE_CS) == NO_CHANNEL;
    return is_tied(ranking, may_be_select ? 1000 : 2);
}

static bool is_wanted(const Guess *guess, Line line)
{
    return !is_settled(guess, line) && (line != LINE_DC || guess->wires != 3);
}

static bool guess_line(Guess *guess, Line line, GError **error)
{
    Ranking ranking = rank(guess, line);
    if (!is_wanted(guess, line) || ranking.best == NO_CHANNEL) {
        return true;
    }
    /* With no names at all, a refusal is the only alternative to the likeliest framing. */
    bool must_choose = guess->needs_bus && (line == LINE_CS || line == LINE_DC);
    if (has_rival(guess, &ranking, line)) {
        return !must_choose || refuse_tie(guess, &ranking, line, error);
    }
    if (ranking.best_likeness.is_sure || (must_choose && line == LINE_DC)) {
        take(guess, line, ranking.best);
    }
    return true;
}

static int shared_select(const Guess *guess)
{
    for (uint32_t left = is_settled(guess, LINE_CS) ? 0 : guess->spare; left; left &= left - 1) {
        if (line_may_be_shared_select(&guess->habits[__builtin_ctz(left)])) {
            return __builtin_ctz(left);
        }
    }
    return NO_CHANNEL;
}

static bool guess_select(Guess *guess, GError **error)
{
    bool was_settled = is_settled(guess, LINE_CS);
    if (!guess_line(guess, LINE_CS, error)) {
        return false;
    }
    int select = bit_of(guess, LINE_CS);
    if (select == NO_CHANNEL || (was_settled && !guess->needs_bus)) {
        return true;
    }
    const Habits *habits = &guess->habits[select];
    if (guess->wires == 0 && habits->nines[LOW] > habits->bytes[LOW]) {
        guess->wires = 3;
    }
    /* The words of other devices were counted as the panel's, and would hide its other lines. */
    bool is_shared = !was_settled && habits->clocks[HIGH] > habits->clocks[LOW] / 50;
    return !is_shared || watch_habits(guess, guess->spare, error);
}

static bool require_framing(const Guess *guess, GError **error)
{
    int shared = shared_select(guess);
    if (shared != NO_CHANNEL) {
        return line_map_refuse(guess->recording, error,
                               "'%s' may be CS, but the clock also runs while it is high",
                               name_of(guess, shared));
    }
    /* Without a line that marks off words, the clock and the data may be anything. */
    return is_settled(guess, LINE_CS) || is_settled(guess, LINE_DC) ||
           refuse_as_no_spi(guess, error);
}

static const Line control_lines[] = {LINE_CS, LINE_DC, LINE_BUSY, LINE_RST};

static void suspect_the_rest(Guess *guess)
{
    for (size_t i = 0; i < G_N_ELEMENTS(control_lines); i++) {
        Ranking ranking = rank(guess, control_lines[i]);
        if (is_wanted(guess, control_lines[i]) && ranking.best != NO_CHANNEL) {
            suspect(guess, control_lines[i], ranking.best,
                    has_rival(guess, &ranking, control_lines[i]) ? ranking.second : NO_CHANNEL);
        }
    }
    int shared = shared_select(guess);
    if (shared != NO_CHANNEL) {
        suspect(guess, LINE_CS, shared, NO_CHANNEL);
    }
}

static bool guess_controls(Guess *guess, GError **error)
{
    if (!guess_select(guess, error) || !guess_line(guess, LINE_DC, error)) {
        return false;
    }
    if (guess->needs_bus && !require_framing(guess, error)) {
        return false;
    }
    if (!guess_line(guess, LINE_BUSY, error) || !guess_line(guess, LINE_RST, error)) {
        return false;
    }
    suspect_the_rest(guess);
    return true;
}

static bool guess_all(Guess *guess, GError **error)
{
    if (!select_channels(guess)) {
        return line_map_refuse(guess->recording, error,
                               "the names do not tell the clock and the data");
    }
    return guess_clock(guess, error) && guess_data(guess, error) && guess_controls(guess, error);
}

/* Reads only these bits, and only as far as `most_changes`. */
static bool count_edges_of(const Guess *guess, uint32_t bits, uint64_t most_changes,
                           uint64_t *total, GError **error)
{
    Selection some = {0};
    for (; bits; bits &= bits - 1) {
        some.channels[some.count++] = guess->selection.channels[__builtin_ctz(bits)];
    }
    uint64_t edges[SELECTION_BITS];
    bool was_read = habits_count_edges(guess->recording, &some, most_changes, edges, error);
    *total = 0;
    for (int bit = 0; bit < some.count; bit++) {
        *total += edges[bit];
    }
    return was_read;
}

static bool watch_spare_channels(Guess *guess, GError **error)
{
    uint64_t edges = 0;
    if (guess->spare && !count_edges_of(guess, guess->spare, 1, &edges, error)) {
        return false;
    }
    guess->spare = edges > 0 ? guess->spare : 0;
    return guess->spare == 0 || watch_habits(guess, guess->spare, error);
}

/* A column that nobody asked for, such as an analog one that starts at 0, must not stop the job. */
static bool drop_unreadable_channels(Guess *guess, GError **error)
{
    uint32_t known = (uint32_t)((UINT64_C(1) << guess->selection.count) - 1) & ~guess->spare;
    uint64_t edges = 0;
    if (!count_edges_of(guess, known, UINT64_MAX, &edges, error)) {
        return false;
    }
    for (uint32_t left = guess->spare; left; left &= left - 1) {
        int bit = __builtin_ctz(left);
        if (!count_edges_of(guess, known | 1U << bit, UINT64_MAX, &edges, NULL)) {
            guess->unreadable = guess->selection.channels[bit];
            guess->selection.channels[bit] = NO_CHANNEL;
            guess->spare &= ~(1U << bit);
        }
    }
    return true;
}

static bool guess_missing(Guess *guess, GError **error)
{
    bool has_all = select_channels(guess);
    guint notes = guess->recording->notes->len;
    if (!watch_spare_channels(guess, NULL) &&
        (!drop_unreadable_channels(guess, error) || !watch_spare_channels(guess, error))) {
        return false;
    }
    /* A reader's remarks on channels that stay unused are of no interest. */
    g_ptr_array_remove_range(guess->recording->notes, notes - 1,
                             guess->recording->notes->len - notes);
    if (!has_all) {
        recording_note(guess->recording, "Only %d channels were searched for the missing lines.",
                       SELECTION_BITS);
    }
    if (guess->unreadable != NO_CHANNEL) {
        recording_note(guess->recording,
                       "'%s' does not hold levels throughout, so it was not searched for the "
                       "missing lines.",
                       recording_channel_name(guess->recording, guess->unreadable));
    }
    return guess->spare == 0 || guess_controls(guess, error);
}

static void explain(const Guess *guess, bool found_wires)
{
    g_autofree char *text = line_map_text(guess->map, guess->recording);
    g_autoptr(GString) unused = g_string_new(NULL);
    for (uint32_t left = guess->spare; left; left &= left - 1) {
        if (guess->habits[__builtin_ctz(left)].edges > 0) {
            g_string_append_printf(unused, "%s'%s'", unused->len ? ", " : " Active and not used: ",
                                   name_of(guess, __builtin_ctz(left)));
        }
    }
    recording_note(guess->recording, "%s were told by their behaviour: --map '%s'%s.%s%s",
                   guess->needs_bus ? "The lines" : "Lines with no usual name", text,
                   found_wires ? " --wires 3" : "", unused->str, unused->len ? "." : "");
}

bool line_guess(LineMap *map, Recording *recording, int *wires, GError **error)
{
    uint32_t named = line_map_slots(map);
    g_auto(Guess) guess = {map, recording, .wires = *wires, .unreadable = NO_CHANNEL,
                           .needs_bus = (named & BUS_LINES) != BUS_LINES};
    bool lacks_a_line = guess.needs_bus;
    for (size_t i = 0; i < G_N_ELEMENTS(control_lines); i++) {
        lacks_a_line |= is_wanted(&guess, control_lines[i]);
    }
    if (!lacks_a_line) {
        return true;
    }
    if (!(guess.needs_bus ? guess_all : guess_missing)(&guess, error)) {
        return false;
    }
    if (line_map_slots(map) != named) {
        explain(&guess, guess.wires != *wires);
    }
    *wires = guess.wires;
    return true;
}
