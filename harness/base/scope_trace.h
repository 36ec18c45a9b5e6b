/* The voltages that an oscilloscope gives. */
#pragma once

#include <glib.h>

/* The first four are the Lines of the same name. */
typedef enum {
    SIGNAL_SCL,
    SIGNAL_SDA,
    SIGNAL_CS,
    SIGNAL_DC,
    SIGNAL_VCI,
    SIGNAL_VGH,
    SIGNAL_VGL,
    SIGNAL_VSH,
    SIGNAL_VSL,
    SIGNAL_VDD,
    SIGNAL_VCOM,
    SIGNAL_COUNT
} Signal;

enum { BUS_SIGNALS = SIGNAL_VCI };

/* As a rig file names it: "vgh". */
const char *signal_key(Signal signal);

typedef struct {
    float *volts; /* NULL if it was not taken */
    size_t count;
    double step_s;
    double error_v;           /* beside SCOPE_READING_ERROR of the reading */
    float floor_v, ceiling_v; /* a sample at either is clipped */
} ScopeTrace;

/* For the probe and the offset. */
#define SCOPE_READING_ERROR 0.01

typedef struct {
    ScopeTrace of[SIGNAL_COUNT];
} ScopeTraces;

void scope_traces_clear(ScopeTraces *traces);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ScopeTraces, scope_traces_clear)
