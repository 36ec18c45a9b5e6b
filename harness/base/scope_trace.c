#include "harness/base/scope_trace.h"

const char *signal_key(Signal signal)
{
    static const char *const keys[SIGNAL_COUNT] = {"scl", "sda", "cs",  "dc",  "vci", "vgh",
                                                   "vgl", "vsh", "vsl", "vdd", "vcom"};
    return keys[signal];
}

void scope_traces_clear(ScopeTraces *traces)
{
    for (Signal signal = 0; signal < SIGNAL_COUNT; signal++) {
        g_clear_pointer(&traces->of[signal].volts, g_free);
    }
}
