/* The SPI decoder: turns changes into words and measures every interval on the way.
 *
 * Bits are taken at rising edges, from the sample in which the edge shows. The clock may idle at
 * either level. Without a CS line the whole capture is one frame. */
#pragma once

#include "harness/analysis/bus_measures.h"
#include "harness/base/bus_event.h"
#include "harness/controllers/controller.h"

typedef struct Bus Bus;

/* `controller` tells which commands are reads; with NULL none is. */
Bus *bus_new(const Sampling *sampling, const Controller *controller, BusEventSink sink);
void bus_free(Bus *bus);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bus, bus_free)

ChangeSink bus_sink(Bus *bus);

/* Passes on the last events. Call it once, when the stream has ended. */
void bus_finish(Bus *bus);

/* Owned by the bus. The counts are whole only after bus_finish(). */
BusMeasures *bus_measures(Bus *bus);
