/* Holds what the analyser saw against what the target says it did. Where they differ, the rig is
 * at fault and no verdict may stand. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/base/changes.h"
#include "harness/link/link.h"

/* What the target did between one MARK edge and the next. */
typedef enum {
    STRETCH_TRAFFIC,
    STRETCH_REST,    /* it held every line still */
    STRETCH_REFRESH, /* likewise, while it waited for BUSY */
} Stretch;

typedef struct Witness Witness;

Witness *witness_new(const Sampling *sampling);
void witness_free(Witness *witness);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Witness, witness_free)

/* The analyser's side. Both must be given the whole capture. */
void witness_see_changes(Witness *witness, const Change *changes, size_t count);
BusEventSink witness_word_sink(Witness *witness);

/* The target's side: a MARK edge, and what came before it. Returns its number. */
guint witness_hear_mark(Witness *witness, const LinkMark *mark, Stretch before);

/* Whether the analyser has shown every edge that the target made. */
bool witness_caught_up(const Witness *witness);

/* In the capture's time; NAN if the analyser has not shown that edge. */
double witness_mark_time(const Witness *witness, guint mark);

/* Judges the marks that both sides have given so far. */
bool witness_check_marks(Witness *witness, GError **error);

/* Judges the whole, once the capture has ended. */
bool witness_check_end(Witness *witness, const LinkTally *sent, GError **error);
