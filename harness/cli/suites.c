#include <stdio.h>

#include "harness/cli/cli.h"
#include "suites/suites.h"

ExitStatus command_suites(int argc, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context =
        cli_context("", "Lists the test procedures that `run --suite` takes.");
    g_auto(GStrv) none = cli_parse(context, argc, argv, 0, 0, error);
    for (const Suite *suite = suites; none && suite->name; suite++) {
        printf("%-10s%s\n", suite->name, suite->summary);
    }
    if (none) {
        printf("%-10s%s\n", "FILE.lua", "Your own procedure: see docs/scripts.md");
    }
    return none ? STATUS_PASS : STATUS_ERROR;
}
