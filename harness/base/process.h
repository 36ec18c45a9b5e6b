/* Child processes that a Ctrl-C does not reach and that end with this one. */
#pragma once

#include "harness/base/error.h"

/* Starts `argv`, leading a process group of its own. Each of the three that is not NULL receives
 * a pipe; without one, input is empty and output goes to our standard error. */
bool process_start(const char *const *argv, GPid *pid, int *input, int *output, int *messages,
                   GError **error);

/* Waits for the child to end, and kills its group if it has not within `grace_s`. Returns its
 * wait status. */
int process_reap(GPid pid, double grace_s);

/* Never waits. The child is still to be reaped. */
bool process_has_ended(GPid pid);

/* The signal that ended the child, or 0 if none has within `grace_s`. It is still to be reaped. */
int process_ending_signal(GPid pid, double grace_s);

/* Runs a command of the user's with /bin/sh. Fails unless it exits with 0 in time. `purpose`
 * completes "the command that ...". */
bool process_run_shell(const char *command, const char *purpose, double timeout_s, GError **error);

/* The same, for a command that must run even after SIGINT or SIGTERM. */
bool process_run_shell_to_end(const char *command, const char *purpose, double timeout_s,
                              GError **error);

/* The same as process_run_shell(), and calls `keep_waiting` twice a second while the command runs.
 */
bool process_run_shell_while(const char *command, const char *purpose, double timeout_s,
                             void (*keep_waiting)(void *context), void *context, GError **error);

/* Runs it likewise, and returns the start of its standard output as UTF-8, or NULL if it fails. */
char *process_read_shell(const char *command, const char *purpose, double timeout_s,
                         GError **error);
