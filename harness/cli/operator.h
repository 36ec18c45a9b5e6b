/* The person at the rig during `lot run` or a script: prompts go to standard error, verdicts to the
 * output. */
#pragma once

#include "harness/base/error.h"
#include "harness/result/result.h"

/* The next line of input without the space round it, for the caller to free. NULL at the end of
 * input, and on a signal. What was typed before the prompt is dropped, since it was not meant for
 * the panel that is about to be fitted. */
char *operator_ask(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* The same during a run. The question is put even to a pipe, and `keep_waiting` is called each
 * second until it returns false. */
char *operator_ask_while(const char *question, bool (*keep_waiting)(void *context), void *context);

/* A line of a script's. */
void operator_tell(const char *text);

/* One line, and on a terminal first a word that can be read from across the room. */
void operator_show(Verdict verdict, const char *serial, bool simulated, const char *detail);
