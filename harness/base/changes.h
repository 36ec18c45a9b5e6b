/* The one form in which every capture, live or from a file, reaches the analysis. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The panel's lines, as bit numbers. MARK is a spare output of the target. */
typedef enum {
    LINE_SCL,
    LINE_SDA,
    LINE_CS,
    LINE_DC,
    LINE_RST,
    LINE_BUSY,
    LINE_MARK,
    LINE_COUNT
} Line;

#define LINE_BIT(line) (1U << (line))

/* In the levels of a capture with a VDD channel. While it is set, no line moves. */
#define SUPPLY_OFF LINE_BIT(LINE_COUNT)
/* Beside SUPPLY_OFF, from when the host is seen to drive a line until the supply is back. */
#define UNPOWERED_DRIVE LINE_BIT(LINE_COUNT + 1)

/* "SCL", "SDA", "CS", "DC", "RST", "BUSY", "MARK". */
const char *line_name(Line line);
/* As a rig file and the bench's faults name it: "scl". */
const char *line_key(Line line);

/* The first change of a stream gives the levels at its start. Samples rise strictly. */
typedef struct {
    int64_t sample;
    uint32_t levels; /* lines that were not recorded read 0 */
} Change;

/* Takes a batch, which is valid only during the call. */
typedef struct {
    void (*take)(void *context, const Change *changes, size_t count);
    void *context;
} ChangeSink;

/* What the samples of a stream mean. */
typedef struct {
    uint64_t samplerate_hz;
    int64_t skew_ps; /* between any two channels */
    double origin_s; /* the time of sample 0 in the recording's own time */
    uint32_t lines;  /* LINE_BIT of each line that was recorded */
    int wires;       /* 3 or 4 */
    /* The virtual bench drew the edges for bytes that a program sent, so no bus time is real. */
    bool has_made_up_edges;
} Sampling;

static inline double sampling_time(const Sampling *sampling, int64_t sample)
{
    return sampling->origin_s + (double)sample / (double)sampling->samplerate_hz;
}
