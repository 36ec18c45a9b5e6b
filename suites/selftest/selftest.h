/* What the parts of the self-tests share. They run once the capture has ended, because some break a
 * rule on purpose. Each returns false on a rig fault. */
#pragma once

#include "harness/rig/lab.h"

#define SELFTEST_NOT_OFFERED "this controller does not offer it"

typedef struct {
    Link *link;
    const Profile *profile;
    const Controller *controller;
    Result *result;
} Selftest;

/* Each starts on a panel that has been reset and set up, with the booster off. */
typedef bool SelftestPart(const Selftest *test, GError **error);

typedef struct {
    SelftestPart *const *parts; /* NULL-terminated */
    /* With the detector at its highest threshold. */
    bool (*detect_low_supply)(const Selftest *test, bool *is_low, GError **error);
    double threshold_v;
} SelftestFamily;

extern const SelftestFamily selftest_solomon, selftest_ultrachip;

/* `id` is without "selftest.". The sentence is kept if the rule was broken. */
void selftest_judge(const Selftest *test, const char *id, bool is_kept, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* The check does not apply to this controller or rig, so the run can pass without it. */
void selftest_excuse(const Selftest *test, const char *id, const char *why);

/* The check should have been shown and was not, so the run is inconclusive. */
void selftest_leave_open(const Selftest *test, const char *id, const char *why);

/* Resets the panel and sets it up, and leaves the booster off. */
bool selftest_start_afresh(const Selftest *test, GError **error);

bool selftest_wait(const Selftest *test, GError **error);

/* Sends a command, and waits for any work that it starts. */
bool selftest_send(const Selftest *test, uint8_t opcode, const uint8_t *data, size_t count,
                   GError **error);

/* One word and one bit of zeros on SCL, with CS high. */
bool selftest_clock_unselected(const Selftest *test, GError **error);

/* Judges two reads of the OTP, and records its hash. */
void selftest_judge_otp(const Selftest *test, const uint8_t *first, const uint8_t *second,
                        size_t count);
