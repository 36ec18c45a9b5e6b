#include "harness/protocol/busy_wake.h"

#include "harness/base/quantity.h"

void busy_wake_start(BusyWake *wake, int64_t now)
{
    wake->released = findings_here(wake->findings, now);
    wake->idle_since = now;
    wake->deadline = now + spans_samples(wake->spans, BUSY_LONGEST_CHORE_S);
}

void busy_wake_take_level(BusyWake *wake, bool busy, int64_t now)
{
    if (!busy) {
        wake->idle_since = now;
    } else if (now - wake->idle_since > spans_samples(wake->spans, BUSY_ANSWER_S)) {
        /* That is no answer to the reset: the panel may have lost its supply. */
        busy_wake_stop(wake);
    }
}

void busy_wake_expire(BusyWake *wake, bool busy, int64_t now)
{
    if (now <= wake->deadline) {
        return;
    }
    busy_wake_stop(wake);
    if (busy) {
        findings_breach(wake->findings, RULE_BUSY_ANSWERS, wake->released,
                        "BUSY was still active %s after the reset",
                        quantity_format(BUSY_LONGEST_CHORE_S, "s").text);
    }
}
