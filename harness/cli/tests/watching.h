/* What the tests of `epdhil watch` share. */
#pragma once

#include "harness/cli/tests/command.h"

/* A short refresh, which is not the panel's typical one, so that refresh.full warns. */
#define WATCH                                                                                      \
    "watch --rig virtual --panel ws-2in66b --set bench.refresh_time=0.5s --set meter.readings=5 "  \
    "--set analyser.samplerate=12MHz --no-report --out OUT "

/* Watches programs/linux_driver.c with these arguments. */
#define DRIVER EPDHIL_BINARY_DIR "/harness/cli/linux_driver "
#define EXEC(steps) "--exec '" DRIVER steps "' "

#define GOOD_STEPS "wake draw refresh wait sleep"

static inline void assert_ids(const Outcome *run, Verdict verdict, const char *expected)
{
    g_autofree char *ids = outcome_ids(run, verdict);
    assert_string_equal(ids, expected);
}
