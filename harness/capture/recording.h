/* A capture file as its format presents it: named channels, and changes at the file's own ticks.
 * Nothing here knows of panels. */
#pragma once

#include <stdatomic.h>

#include "harness/base/changes.h"
#include "harness/base/error.h"
#include "harness/capture/digitiser.h"

enum { NO_CHANNEL = -1, SELECTION_BITS = 32, RECORDING_MAX_CHANNELS = 100000 };

#define RECORDING_MAX_RATE_HZ 1e12
#define RECORDING_MAX_SKEW_PS INT64_C(1000000000000)
/* Ticks count from 0 up to this: 26 days of picoseconds, and room to add three spans. */
#define RECORDING_MAX_TICK ((int64_t)1 << 61)

/* Bit i of the levels that are read comes from channels[i], which may be NO_CHANNEL. */
typedef struct {
    int count;
    int channels[SELECTION_BITS];
} Selection;

/* What the user set an SPI decoder to, in the program that saved the file. */
typedef struct {
    int channels[LINE_CS + 1]; /* of SCL, SDA and CS, or NO_CHANNEL */
} SpiDecoder;

typedef struct {
    const EdgeSummary *edges;
    int64_t blur_ps;
    bool is_clipped;
} AnalogueChannel;

/* Of a file of voltages. */
typedef struct {
    double step_s;
    bool is_interpolated; /* a tick is a part of a sample */
    Thresholds thresholds;
    AnalogueChannel channels[DIGITISER_MAX_CHANNELS];
} Analogue;

typedef struct Recording Recording;

struct Recording {
    char *path;
    char *format;     /* "sigrok session, version 2" */
    GPtrArray *names; /* of the channels, in the file's order */
    GPtrArray *notes; /* NULL-terminated */
    GHashTable *taken_names;
    GPtrArray *other_columns; /* the headings of those in a table that hold no levels */
    /* If the names are paths through a design, channels with the same number here are one signal.
     * Otherwise NULL. */
    GArray *signals;
    GArray *decoders; /* of SpiDecoder */

    uint64_t samplerate_hz; /* 0 if the file does not say */
    double ticks_per_s;     /* 0 if a tick is a sample */
    int64_t step_ticks;     /* the file rounds its times to this */
    double origin_s;        /* the time of tick 0 */
    int64_t skew_ps;
    int wires; /* 0 if the file does not say */
    bool simulated, has_made_up_edges;
    const Analogue *analogue; /* NULL for a file of levels, and until `digitise` */

    double from_s, to_s; /* the part that will be used, which must have no gaps */

    /* A sink that has seen enough sets this, and the read soon ends as if the file did. */
    atomic_bool enough;

    /* The format's own part. */
    bool (*read)(Recording *recording, const Selection *selection, ChangeSink sink,
                 int64_t *end_tick, GError **error);
    /* Only for a file of voltages: it finds the time base, and where the edges lie. `stated_hz` may
     * be 0. */
    bool (*digitise)(Recording *recording, const LogicLevels *levels, uint64_t stated_hz,
                     GError **error);
    void *state;
    GDestroyNotify free_state;
};

/* Tells the format by the content, and reads the header. */
Recording *recording_open(const char *path, GError **error);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

/* Reads from the start, as often as is wanted. */
bool recording_read(Recording *recording, const Selection *selection, ChangeSink sink,
                    int64_t *end_tick, GError **error);

/* 0 if a tick is a sample and the rate is not known. */
double recording_ticks_per_s(const Recording *recording);

/* The first SELECTION_BITS channels, in their order. */
Selection recording_all_channels(const Recording *recording);

const char *recording_channel_name(const Recording *recording, int channel);
/* True of a channel and itself, and false if `a` is NO_CHANNEL. */
bool recording_is_same_signal(const Recording *recording, int a, int b);
/* A blank name becomes "Channel N", and one that is taken gets a number. */
void recording_add_channel(Recording *recording, const char *name);

/* Takes "24 MHz" and the like. */
bool recording_set_rate(Recording *recording, const char *text, GError **error);

/* For a span that the analyser did not record. Fails unless it lies outside the part in use. */
bool recording_allow_gap(Recording *recording, int64_t from_tick, int64_t to_tick, GError **error);

/* Adds a sentence for the user, unless it is there already. */
void recording_note(Recording *recording, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets an error that starts with the file's name, and returns false. */
bool recording_refuse(const Recording *recording, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
