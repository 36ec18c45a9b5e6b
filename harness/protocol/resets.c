#include "harness/protocol/resets.h"

#include "harness/base/quantity.h"

/* The slowest public driver sends its first word 0.4 s after reset falls. */
static const double USE_WITHIN_S = 2;

Resets resets_new(Findings *findings, const Spans *spans)
{
    return (Resets){
        .findings = findings,
        .use_within = spans_samples(spans, USE_WITHIN_S),
        .fell.sample = NEVER,
        .pulse.sample = NEVER,
        .supply_on.sample = NEVER,
        .rose = NEVER,
        .woke.sample = NEVER,
        .prepared.sample = NEVER,
    };
}

static void report_lost(const Resets *resets, Place place)
{
    findings_breach(resets->findings, RULE_WAKE_BY_RESET, place,
                    "a word was sent in deep sleep, which only a reset ends");
}

static void report_lost_preparation(Resets *resets)
{
    if (resets->prepared.sample != NEVER) {
        report_lost(resets, resets->prepared);
        resets->prepared.sample = NEVER;
    }
}

static void end_sleep(Resets *resets)
{
    report_lost_preparation(resets);
    if (!resets->disturbed_sleep) {
        findings_pass(resets->findings, RULE_WAKE_BY_RESET);
    }
    resets->disturbed_sleep = false;
}

void resets_start(Resets *resets, bool is_high)
{
    resets->low_from_the_start = !is_high;
    resets->words_in_reset = false;
}

void resets_fell(Resets *resets, bool asleep, int64_t now)
{
    resets->fell = findings_here(resets->findings, now);
    resets->words_in_reset = false;
    resets->pulse.sample = resets->rose = NEVER;
    if (asleep) {
        end_sleep(resets);
        resets->woke = resets->fell;
    }
}

void resets_rose(Resets *resets, int64_t now)
{
    resets->low_from_the_start = false;
    resets->is_owed = false;
    resets->rose = now;
    if (resets->fell.sample != NEVER) {
        resets->pulse = resets->fell;
        resets->pulse_samples = now - resets->fell.sample;
        resets->fell.sample = NEVER;
    }
}

void resets_gain_supply(Resets *resets, int64_t now)
{
    resets->supply_on = findings_here(resets->findings, now);
}

void resets_lose_supply(Resets *resets, bool asleep)
{
    if (asleep) {
        end_sleep(resets);
    }
    resets->fell.sample = resets->pulse.sample = resets->woke.sample = NEVER;
    resets->supply_on.sample = resets->rose = NEVER;
    resets->is_owed = true;
}

static bool judge_idle_wake(Resets *resets, int64_t now)
{
    bool idle = now - resets->woke.sample > resets->use_within;
    if (idle) {
        findings_breach(resets->findings, RULE_RESET_IN_SLEEP, resets->woke,
                        "reset went low in deep sleep, and nothing was sent in the next %s",
                        quantity_format(USE_WITHIN_S, "s").text);
    }
    resets->woke.sample = NEVER;
    return idle;
}

/* The panel starts when its last reset ends, so holding reset low is as good as waiting. */
static void measure_waits(Resets *resets, int64_t word_began)
{
    if (resets->supply_on.sample != NEVER) {
        int64_t started = resets->rose != NEVER ? resets->rose : word_began;
        findings_measure(resets->findings, RULE_POWER_UP_WAIT, resets->supply_on,
                         MAX(started - resets->supply_on.sample, 0),
                         "the panel was started when the supply had been on for");
    }
    if (resets->rose != NEVER) {
        findings_measure(
            resets->findings, RULE_RESET_WAIT, findings_here(resets->findings, resets->rose),
            MAX(word_began - resets->rose, 0), "the first word came when reset had been high for");
    }
    resets->supply_on.sample = resets->rose = NEVER;
}

void resets_word(Resets *resets, int64_t began, int64_t now)
{
    measure_waits(resets, began);
    if (resets->is_owed) {
        resets->is_owed = false;
        findings_remark(resets->findings, RULE_RESET_PULSE, BREACH_MINOR,
                        findings_here(resets->findings, now),
                        "the first word after the supply came on had no reset pulse before it");
    }
    bool is_low = resets->fell.sample != NEVER || resets->low_from_the_start;
    if (is_low && !resets->words_in_reset) {
        resets->words_in_reset = true;
        findings_remark(resets->findings, RULE_WAKE_BY_RESET, BREACH_MINOR,
                        findings_here(resets->findings, now),
                        "words were sent while reset was low, when the panel does not listen");
    }
    if (resets->pulse.sample != NEVER) {
        findings_measure(resets->findings, RULE_RESET_PULSE, resets->pulse, resets->pulse_samples,
                         "reset was low for");
        resets->pulse.sample = NEVER;
    }
    if (resets->woke.sample != NEVER && !judge_idle_wake(resets, now)) {
        findings_pass(resets->findings, RULE_RESET_IN_SLEEP);
    }
}

void resets_disturb(Resets *resets, Place place, PowerDown part)
{
    resets->disturbed_sleep = true;
    if (part == POWER_DOWN_NONE) {
        report_lost_preparation(resets);
        report_lost(resets, place);
    } else if (part == POWER_DOWN_ITSELF) {
        resets->prepared.sample = NEVER;
        findings_remark(resets->findings, RULE_WAKE_BY_RESET, BREACH_MINOR, place,
                        "a panel in deep sleep was powered down again, which it does not hear");
    } else if (resets->prepared.sample == NEVER) {
        resets->prepared = place;
    }
}

void resets_finish(Resets *resets, bool asleep, int64_t end_sample)
{
    if (asleep) {
        end_sleep(resets);
        findings_pass(resets->findings, RULE_RESET_IN_SLEEP);
    } else if (resets->woke.sample != NEVER) {
        judge_idle_wake(resets, end_sample);
    }
}
