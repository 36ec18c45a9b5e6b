/* The rules on the reset line: its pulse, and its part in deep sleep. */
#pragma once

#include "harness/protocol/findings.h"
#include "harness/protocol/spans.h"

typedef struct {
    Findings *findings;
    int64_t use_within; /* samples from a wake to its traffic */
    Place fell;         /* NEVER unless the line is low, and was seen to fall */
    int64_t rose;       /* the last time, if no word has followed it; else NEVER */
    bool low_from_the_start, words_in_reset;
    bool is_owed;    /* the supply has come on, and no pulse has followed */
    Place supply_on; /* if no word has followed it; else NEVER */
    Place pulse;     /* the last whole one, if no word has followed it; else NEVER */
    int64_t pulse_samples;
    Place woke; /* the reset that ended deep sleep, if no word has followed it; else NEVER */
    bool disturbed_sleep;
    Place prepared; /* in deep sleep, for a power-down that has not come yet; else NEVER */
} Resets;

Resets resets_new(Findings *findings, const Spans *spans);

/* The level at the start of the capture, or when the supply comes on. */
void resets_start(Resets *resets, bool is_high);

void resets_fell(Resets *resets, bool asleep, int64_t now);
void resets_rose(Resets *resets, int64_t now);

void resets_gain_supply(Resets *resets, int64_t now);

/* Losing the supply ends deep sleep too, and what the line did before no longer matters. */
void resets_lose_supply(Resets *resets, bool asleep);

/* Whether resets_word() has anything to do. */
static inline bool resets_await_word(const Resets *resets)
{
    return resets->fell.sample != NEVER || resets->pulse.sample != NEVER ||
           resets->woke.sample != NEVER || resets->rose != NEVER || resets->low_from_the_start ||
           resets->is_owed || resets->supply_on.sample != NEVER;
}
void resets_word(Resets *resets, int64_t began, int64_t now);

/* A command, or data without one, in deep sleep. */
void resets_disturb(Resets *resets, Place place, PowerDown part);

void resets_finish(Resets *resets, bool asleep, int64_t end_sample);
