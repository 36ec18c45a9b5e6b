/* A port with a panel on its pins, in simulated time. The harness's model of the controller gives
 * the words their meaning; a test scripts the rest through the fields below. */
#pragma once

#include "epd/driver.h"
#include "harness/base/tests/testing.h"
#include "harness/controllers/model.h"
#include "harness/profile/profile.h"

#define MS 1000000ULL

typedef struct {
    struct epd_port port;
    struct epd epd;
    Profile *profile;
    const Controller *controller;
    Model *model;

    /* The script. */
    int wires;
    uint64_t step_ns, refresh_ns; /* how long BUSY stays active */
    bool busy_dead, busy_stuck;   /* BUSY is always idle, or always active */
    bool shortest_wanted;         /* timing is measured; it slows large planes down */
    int forced_answer;            /* every read gives this, unless it is -1 */
    unsigned ram_dummies;         /* before the first byte of a RAM read */
    bool ram_advances;
    uint8_t revision[3]; /* of a JD79661 */

    /* What was seen. */
    uint64_t now_ns;
    GString *log;         /* " C12 D00 R03 reset", since fake_log() */
    GString *breaches;    /* of the model's rules, and two drivers on SDA */
    GHashTable *shortest; /* "write.cs_setup" and so on, to nanoseconds */
    struct epd_tally tally;
    int most_words_in_write_frame;
    uint64_t reset_low_ns;

    /* Private. */
    Profile *named;
    struct epd_panel described;
    struct epd_glass glass;
    bool pins[EPD_PIN_BUSY];
    bool driving, panel_bit, panel_drives, frame_reads, reading;
    uint64_t busy_until, rose, fell, cs_fell, cs_rose, sda_moved, dc_moved, reset_fell;
    uint64_t frame_high, frame_setup;
    unsigned word, bits, edges, words, answered;
    uint8_t answer;
} Fake;

/* The panel of this id, or of the profile at this path, is on the pins, and `epd` is open with
 * nothing selected. */
Fake *fake_new(const char *id, int wires);
void fake_free(Fake *fake);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fake, fake_free)

/* Likewise, but selected, identified and set up, with the log empty. */
Fake *fake_ready(const char *id, int wires);

/* Selects this panel, whichever is on the pins, and returns what epd_identify() does. */
enum epd_error fake_identify(Fake *fake, const char *id, bool readable);

/* Takes what was logged since the last call. Valid until the next. */
const char *fake_log(Fake *fake);

/* -1 if there was no such interval. */
int64_t fake_shortest(const Fake *fake, const char *id);

#define assert_ok(call) assert_int_equal(call, EPD_OK)

/* The call gives this error, and nothing crosses the bus. */
#define assert_refused(fake, call, error)                                                          \
    do {                                                                                           \
        fake_log(fake);                                                                            \
        assert_int_equal(call, error);                                                             \
        assert_string_equal(fake_log(fake), "");                                                   \
    } while (0)
