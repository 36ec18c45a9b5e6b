/* What the commands of the command line share. */
#pragma once

#include "harness/base/error.h"
#include "harness/result/result.h"

typedef enum {
    STATUS_PASS = 0,
    STATUS_FAIL = 1,
    STATUS_ERROR = 2, /* bad usage, bad input or a rig fault */
    STATUS_INCONCLUSIVE = 3,
} ExitStatus;

/* argv[0] is the command's name. An error that is set is printed by the caller. */
ExitStatus command_baseline(int argc, char **argv, GError **error);
ExitStatus command_check(int argc, char **argv, GError **error);
ExitStatus command_compare(int argc, char **argv, GError **error);
ExitStatus command_convert(int argc, char **argv, GError **error);
ExitStatus command_decode(int argc, char **argv, GError **error);
ExitStatus command_lot(int argc, char **argv, GError **error);
ExitStatus command_doctor(int argc, char **argv, GError **error);
ExitStatus command_glass(int argc, char **argv, GError **error);
ExitStatus command_history(int argc, char **argv, GError **error);
ExitStatus command_panels(int argc, char **argv, GError **error);
ExitStatus command_report(int argc, char **argv, GError **error);
ExitStatus command_run(int argc, char **argv, GError **error);
ExitStatus command_shmoo(int argc, char **argv, GError **error);
ExitStatus command_show(int argc, char **argv, GError **error);
ExitStatus command_soak(int argc, char **argv, GError **error);
ExitStatus command_stress(int argc, char **argv, GError **error);
ExitStatus command_suites(int argc, char **argv, GError **error);
ExitStatus command_temperature(int argc, char **argv, GError **error);
ExitStatus command_watch(int argc, char **argv, GError **error);

/* Text options are declared as file names, which GLib passes on whatever the locale. */
#define CLI_TEXT G_OPTION_ARG_FILENAME

/* `operands` is shown in the usage line: "CAPTURE". */
GOptionContext *cli_context(const char *operands, const char *summary);

/* Returns the operands, NULL-terminated, for the caller to free. Prints the help and exits if
 * asked. */
char **cli_parse(GOptionContext *context, int argc, char **argv, guint fewest, guint most,
                 GError **error);

ExitStatus cli_status_of(Verdict verdict);
