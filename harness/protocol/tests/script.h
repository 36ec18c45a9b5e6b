/* Traffic for tests, written as statements with ';' between them:
 *
 *   44 00 12      a command and its data, a frame for each word; FF*5624 repeats a byte
 *   burst 10 ...  the same in one frame       data 92   data words alone
 *   slip 12       a word in which D/C moves   bits 7    a frame that ends mid-word
 *   reset 2ms     a pulse, and 10 ms after it  rst 0     the level of the line
 *   busy 15s      a span, 0.2 ms from now      busy on, busy off
 *   supply off, supply on                      drive     a line is driven with the supply off
 *   supply just on                             without the 10 ms that follow those two
 *   wait 1s       cut                          ends the capture here, and not a second later
 *
 * "start busy" and "start low", as the first statement, give BUSY or RST its other level.
 * A panel that holds BUSY in deep sleep does so by itself, unless a busy statement follows. */
#pragma once

#include "harness/base/tests/testing.h"
#include "harness/protocol/protocol.h"

#define SCRIPT_ALL_LINES ((1U << LINE_MARK) - 1)
#define SCRIPT_SAMPLING                                                                            \
    ((Sampling){.samplerate_hz = 1000000, .lines = SCRIPT_ALL_LINES, .wires = 4})

/* Set-ups and updates that are in order. An update ends with the booster off. */
#define SSD1680_SETUP                                                                              \
    "reset 2ms; 12; busy 2ms; 11 03; 21 00 80; 44 00 12; 45 00 00 27 01; 4E 00; 4F 00 00;"
#define SSD1680_PLANES "24 FF*5624; 26 00*5624;"
#define SSD1680_UPDATE SSD1680_PLANES "22 F7; 20; busy 15s;"
#define SSD1677_SETUP                                                                              \
    "reset 2ms; 12; busy 2ms; 0C AE C7 C3 C0 80; 01 A7 02 00; 11 03; 44 00 00 BF 03; 45 00 00 A7 " \
    "02; 3C 01; 18 80; 4E 00 00; 4F 00 00;"
#define UC8151_SETUP "reset 2ms; 06 17 17 17; 04; busy 40ms; 00 8F; 50 77; 61 68 00 D4;"
#define UC8151_PLANES "10 FF*2756; 13 FF*2756;"
#define UC8151_UPDATE UC8151_PLANES "12; busy 12s; 02; busy 20ms;"
#define IL91874_SETUP "reset 2ms; 06 07 07 17; 04; busy 80ms; 00 1F; 61 00 B0 01 08; 50 97;"
#define JD79661_SETUP "reset 2ms; 4D 78; 00 0F 29; 50 37; 61 00 98 01 28; E9 01;"

Profile *script_profile(const char *panel);

/* Returns the sample at which the capture ends. */
int64_t script_play(const Profile *profile, const Sampling *sampling, const char *script,
                    BusEventSink sink);

Result *script_judge_with(const Profile *profile, Sampling sampling, const char *script);
Result *script_judge(const char *panel, const char *script);

/* The checks of that verdict, without "protocol.": "window plane_size". The caller frees it. */
char *script_checks(const Result *result, Verdict verdict);

/* The test fails if it is missing. "protocol." may be left out. */
const Check *script_check(const Result *result, const char *id);

/* Exactly these checks fail, and exactly these warn. */
void script_expect(const Result *result, const char *failed, const char *warned);
/* Judges, expects, and returns the result. */
Result *script_expecting(const char *panel, const char *script, const char *failed,
                         const char *warned);

const Finding *script_finding(const Result *result, const char *id, guint index);

/* A script, the checks that it must fail and warn of, and the verdict of one check. */
typedef struct {
    const char *name, *panel, *script, *failed, *warned;
    const char *rule;
    Verdict verdict;
} ScriptCase;

/* Runs them as a group of tests, and returns how many failed. */
int script_run_cases(const ScriptCase *cases, size_t count);
