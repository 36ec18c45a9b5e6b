/* Holds what the analyser saw against what the target says it did. Where they differ, the rig is
 * at fault and no verdict may stand. */
#pragma once

#include "harness/base/bus_event.h"
#include "harness/base/changes.h"
#include "harness/link/link.h"

/* What the target did between one MARK edge and the next. */
typedef enum {
    INTERVAL_TRAFFIC,
    INTERVAL_REST,    /* it held every line still */
    INTERVAL_REFRESH, /* likewise, while it waited for BUSY */
} MarkInterval;

typedef struct CrossCheck CrossCheck;

CrossCheck *cross_check_new(const Sampling *sampling);
void cross_check_free(CrossCheck *cross_check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CrossCheck, cross_check_free)

/* The analyser's side. Both must be given the whole capture. */
void cross_check_see_changes(CrossCheck *cross_check, const Change *changes, size_t count);
BusEventSink cross_check_word_sink(CrossCheck *cross_check);

/* The target's side: a MARK edge, and what came before it. Returns its number. */
guint cross_check_hear_mark(CrossCheck *cross_check, const LinkMark *mark, MarkInterval before);

/* Whether the analyser has shown every edge that the target made. */
bool cross_check_caught_up(const CrossCheck *cross_check);

/* In the capture's time; NAN if the analyser has not shown that edge. */
double cross_check_mark_time(const CrossCheck *cross_check, guint mark);

/* Judges the marks that both sides have given so far. */
bool cross_check_marks(CrossCheck *cross_check, GError **error);

/* Judges the whole, once the capture has ended. */
bool cross_check_end(CrossCheck *cross_check, const LinkTally *sent, GError **error);
