/* An oscilloscope of four channels, taking single shots. */
#pragma once

#include "harness/base/scope_trace.h"
#include "harness/instruments/instrument.h"
#include "harness/instruments/message.h"

enum { NOT_PROBED = -1 };

typedef struct {
    InstrumentAddress address;
    int channels[SIGNAL_COUNT]; /* from 0, or NOT_PROBED */
    double probe;               /* its attenuation */
    double accuracy;            /* as a share of the screen's height; NAN for the model's */
    double skew_s;
} ScopeSettings;

typedef struct {
    double low_v, high_v; /* the screen's bottom and top; both 0 if the signal is not wanted */
} ScopeWindow;

typedef struct {
    ScopeWindow windows[SIGNAL_COUNT];
    double span_s;  /* 0 for as long as its fastest sampling lasts */
    Signal trigger; /* as it falls through the middle of its window, a tenth into the trace */
} ScopeShot;

typedef struct Scope Scope;

/* Sets it up for these shots. `settings` must outlive it. */
Scope *scope_start(const ScopeSettings *settings, const ScopeShot *shot, GError **error);
void scope_close(Scope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scope, scope_close)

/* Vendor and model, owned by the scope. */
const char *scope_description(const Scope *scope);

/* Returns once it is seen to wait for a trigger, so that no old trace can pass for a new one. */
bool scope_arm(Scope *scope, GError **error);
bool scope_force_trigger(Scope *scope, GError **error);
bool scope_has_stopped(Scope *scope, bool *has_stopped, GError **error);
bool scope_fetch(Scope *scope, ScopeTraces *traces, GError **error);
