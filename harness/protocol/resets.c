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
        .woke.sample = NEVER,
    };
}

static void end_sleep(Resets *resets)
{
    if (!resets->disturbed_sleep) {
        findings_pass(resets->findings, RULE_WAKE_BY_RESET);
    }
    resets->disturbed_sleep = false;
}

void resets_fell(Resets *resets, bool asleep, int64_t now)
{
    resets->fell = findings_here(resets->findings, now);
    resets->words_in_reset = false;
    resets->pulse.sample = NEVER;
    if (asleep) {
        end_sleep(resets);
        resets->woke = resets->fell;
    }
}

void resets_rose(Resets *resets, int64_t now)
{
    if (resets->fell.sample != NEVER) {
        resets->pulse = resets->fell;
        resets->pulse_samples = now - resets->fell.sample;
        resets->fell.sample = NEVER;
    }
}

void resets_lose_supply(Resets *resets, bool asleep)
{
    if (asleep) {
        end_sleep(resets);
    }
    resets->fell.sample = resets->pulse.sample = resets->woke.sample = NEVER;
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

void resets_word(Resets *resets, int64_t now)
{
    if (resets->fell.sample != NEVER && !resets->words_in_reset) {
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

void resets_disturb(Resets *resets, int64_t now)
{
    Place here = findings_here(resets->findings, now);
    if (!resets->disturbed_sleep || here.step != resets->disturbing_step) {
        findings_breach(resets->findings, RULE_WAKE_BY_RESET, here,
                        "a word was sent in deep sleep, which only a reset ends");
    }
    resets->disturbed_sleep = true;
    resets->disturbing_step = here.step;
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
