/* Gathers bus events into batches, and holds them back while their frame is in doubt. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "harness/base/bus_event.h"

typedef struct {
    BusEventSink sink;
    BusEvent *events;
    size_t count, capacity;
    bool holding; /* ends by itself when holding more would take too much memory */
} EventQueue;

void event_queue_init(EventQueue *queue, BusEventSink sink);
void event_queue_clear(EventQueue *queue);

void event_queue_make_room(EventQueue *queue);

static inline void event_queue_push(EventQueue *queue, BusEvent event)
{
    if (queue->count == queue->capacity) {
        event_queue_make_room(queue);
    }
    queue->events[queue->count++] = event;
}

/* Passes on what it has, unless it is holding. */
void event_queue_flush(EventQueue *queue);

/* Forgets the words that it holds, and keeps the other events. */
void event_queue_drop_words(EventQueue *queue);
