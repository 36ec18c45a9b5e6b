/* What each channel does in relation to the panel's clock: the evidence for line_likeness.h. */
#pragma once

#include "harness/capture/recording.h"

enum { LOW, HIGH };

/* A channel's stays at one level, taken as BUSY's active one. */
typedef struct {
    uint64_t prompt;  /* begun within 1 ms of a command that sets a panel to work */
    uint64_t late;    /* within 50 ms */
    uint64_t strays;  /* after no such command */
    uint64_t repeats; /* after a brief return: a dip, or the next bit of a UART */
    bool has_long;    /* a prompt or late one was as long as a refresh */
} Answers;

/* A channel's low pulses, taken as resets. */
typedef struct {
    uint64_t opening; /* before the first word, or the first after a sleep command */
    uint64_t later;   /* in another pause of the traffic */
    uint64_t strays;
} Resets;

/* A stay is the time between two edges of a channel. Arrays are by its level. */
typedef struct {
    uint64_t edges;
    int first_level;
    uint64_t clocks[2];      /* rising edges of the clock, while CS is low if that is known */
    uint64_t commands[2];    /* those that are the first after D/C fell, if that is known */
    uint64_t clocked[2];     /* stays with a clock */
    uint64_t bytes[2];       /* those that hold a multiple of 8 clocks */
    uint64_t nines[2];       /* of 9 */
    uint64_t one_byte[2];    /* exactly 8 */
    uint64_t ragged;         /* neither */
    uint64_t tight_frames;   /* low stays with a clock near each end */
    uint64_t rests[2];       /* stays with no clock, but for chatter */
    uint64_t short_rests[2]; /* stays under 1 ms with no clock, straight after a clocked one */
    uint64_t transfers;     /* runs of clocks between two edges that come while the clock is high */
    uint64_t i2c_transfers; /* those of 9 clocks a byte, and one for the stop or the next start */
    Answers answers[2];
    Resets resets;
} Habits;

/* Which bit of the levels each known line is, or NO_CHANNEL. SCL must be known. */
typedef struct {
    int bits[LINE_COUNT];
    uint32_t watched; /* the bits whose habits are wanted */
    int wires;
    double ticks_per_s;
} Viewpoint;

typedef struct HabitWatch HabitWatch;

HabitWatch *habit_watch_new(const Viewpoint *viewpoint);
void habit_watch_free(HabitWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HabitWatch, habit_watch_free)

ChangeSink habit_watch_sink(HabitWatch *watch);

/* Returns the habits by bit, which the watch owns. */
const Habits *habit_watch_finish(HabitWatch *watch, int64_t end_tick);

/* Counts the edges of each selected channel, and stops soon after `most_changes`. */
bool habits_count_edges(Recording *recording, const Selection *selection, uint64_t most_changes,
                        uint64_t edges[SELECTION_BITS], GError **error);
