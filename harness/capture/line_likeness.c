#include "harness/capture/line_likeness.h"

enum { FEWEST_RAGGED = 3, FEWEST_FRAMES = 2, FEWEST_COMMANDS = 3 };
enum { USUAL_COMMANDS_IN_A_ROW = 3, MOST_COMMANDS_IN_A_ROW = 32 };

static const Likeness UNLIKE = {0, false};

static bool nearly_all(uint64_t part, uint64_t whole)
{
    return whole > 0 && 10 * part >= 9 * whole;
}

static bool frames_words(const Habits *habits, int level)
{
    return nearly_all(MAX(habits->bytes[level], habits->nines[level]), habits->clocked[level]);
}

static bool is_clocked_only_when(const Habits *habits, int level)
{
    return habits->clocks[level] > 50 * habits->clocks[!level];
}

/* Only data moves within a word. */
static Likeness like_data(const Habits *habits)
{
    return (Likeness){habits->ragged, habits->ragged >= FEWEST_RAGGED};
}

/* BUSY also moves at power-up, at a reset and in deep sleep, so some strays are its own. A UART
 * that reports a refresh has many short pulses, and no long one. */
static Likeness like_busy_at(const Habits *habits, int level)
{
    const Answers *answers = &habits->answers[level];
    uint64_t count = answers->prompt + answers->late;
    bool parts_words = habits->short_rests[level] > count + 2;
    if (count == 0 || parts_words || (!answers->has_long && answers->repeats > count)) {
        return UNLIKE;
    }
    bool has_few_strays = answers->strays <= (answers->has_long ? 2 * count + 2 : count);
    if (answers->prompt > 0 && has_few_strays) {
        bool is_clean = answers->has_long || answers->repeats < count;
        return (Likeness){count, is_clean};
    }
    bool holds_off_traffic = answers->has_long && is_clocked_only_when(habits, !level);
    bool is_late = answers->strays <= count;
    bool is_restless = answers->prompt >= 2 && answers->strays <= 10 * count;
    return holds_off_traffic && (is_late || is_restless) ? (Likeness){count, false} : UNLIKE;
}

static Likeness like_busy_alone(const Habits *habits)
{
    Likeness low = like_busy_at(habits, LOW);
    Likeness high = like_busy_at(habits, HIGH);
    return low.is_sure || (!high.is_sure && low.score > high.score) ? low : high;
}

/* An SSD's BUSY is low for whole words too, but it rises only after certain commands. */
static bool rises_only_to_work(const Habits *habits)
{
    const Answers *answers = &habits->answers[HIGH];
    return answers->prompt >= 2 && answers->strays < answers->prompt;
}

static bool frames_traffic(const Habits *habits)
{
    uint64_t frames = habits->clocked[LOW];
    if (rises_only_to_work(habits) || habits->rests[LOW] > frames + 2) {
        return false;
    }
    bool parts_frames = frames >= FEWEST_FRAMES && frames_words(habits, LOW) &&
                        4 * habits->short_rests[HIGH] >= frames;
    if (!is_clocked_only_when(habits, LOW)) {
        /* On a shared bus, the panel's CS is the one that is low for its commands. */
        return parts_frames && habits->commands[LOW] >= FEWEST_COMMANDS &&
               habits->commands[HIGH] == 0;
    }
    uint64_t fewest_tight = habits->first_level == HIGH ? 1 : FEWEST_FRAMES;
    return parts_frames ||
           (habits->tight_frames >= fewest_tight && 2 * habits->tight_frames >= frames);
}

/* In a recording of a frame or two, CS and BUSY may look alike. */
static Likeness like_select(const Habits *habits, uint32_t lines)
{
    if (!frames_traffic(habits)) {
        return UNLIKE;
    }
    bool may_be_busy = !(lines & LINE_BIT(LINE_BUSY)) && like_busy_alone(habits).is_sure;
    return (Likeness){MAX(1, habits->clocked[LOW]), !may_be_busy};
}

/* Most commands come alone. Once CS is known, several at a time are still likely to be D/C's. */
static Likeness like_dc(const Habits *habits, uint32_t lines)
{
    uint64_t runs = habits->clocked[LOW];
    uint64_t rests = habits->rests[LOW] + habits->rests[HIGH];
    if (!frames_words(habits, LOW) || !frames_words(habits, HIGH) ||
        rests > 2 * (runs + habits->clocked[HIGH])) {
        return UNLIKE;
    }
    /* The CS of a shared bus has words at both levels too, but it parts its own frames. */
    if (!(lines & LINE_BIT(LINE_CS)) && habits->short_rests[HIGH] > 2 * habits->clocked[HIGH] + 2) {
        return UNLIKE;
    }
    bool has_short_runs =
        runs >= FEWEST_COMMANDS && habits->clocks[LOW] <= 8 * USUAL_COMMANDS_IN_A_ROW * runs;
    if (2 * habits->one_byte[LOW] >= runs || (has_short_runs && lines & LINE_BIT(LINE_CS))) {
        return (Likeness){runs, !rises_only_to_work(habits)};
    }
    bool fits = lines & LINE_BIT(LINE_CS) && runs >= FEWEST_COMMANDS &&
                habits->clocks[LOW] <= 8 * MOST_COMMANDS_IN_A_ROW * runs;
    return fits ? (Likeness){runs, false} : UNLIKE;
}

static Likeness like_busy(const Habits *habits, uint32_t lines)
{
    Likeness likeness = like_busy_alone(habits);
    likeness.is_sure &= lines & LINE_BIT(LINE_CS) || !frames_traffic(habits);
    return likeness;
}

/* A UC's BUSY is low during a reset too. */
static Likeness like_reset(const Habits *habits)
{
    const Resets *resets = &habits->resets;
    if (!is_clocked_only_when(habits, HIGH) || like_busy_alone(habits).is_sure) {
        return UNLIKE;
    }
    if (resets->opening > 0 && resets->strays <= resets->opening) {
        return (Likeness){resets->opening + resets->later, true};
    }
    return (Likeness){resets->strays == 0 ? resets->later : 0, false};
}

Likeness line_likeness(const Habits *habits, Line line, uint32_t lines)
{
    switch (line) {
    case LINE_SDA:
        return like_data(habits);
    case LINE_CS:
        return like_select(habits, lines);
    case LINE_DC:
        return like_dc(habits, lines);
    case LINE_RST:
        return like_reset(habits);
    case LINE_BUSY:
        return like_busy(habits, lines);
    default:
        return UNLIKE;
    }
}

bool line_may_be_shared_select(const Habits *habits)
{
    return habits->clocked[LOW] >= FEWEST_FRAMES && frames_words(habits, LOW) &&
           habits->clocks[HIGH] > 0 && habits->short_rests[HIGH] + habits->clocked[HIGH] > 8 &&
           2 * habits->tight_frames >= habits->clocked[LOW] &&
           habits->commands[LOW] >= habits->commands[HIGH] && !like_busy_alone(habits).is_sure;
}

bool line_is_i2c_data(const Habits *habits)
{
    return habits->ragged >= FEWEST_RAGGED && 2 * habits->i2c_transfers > habits->transfers;
}
