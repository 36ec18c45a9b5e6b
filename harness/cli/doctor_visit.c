#include "harness/cli/doctor_visit.h"

#include <stdio.h>

void visit_say(Visit *visit, Verdict verdict, const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    visit->faults += verdict == VERDICT_ERROR;
    visit->doubts += verdict == VERDICT_INCONCLUSIVE;
    const char *word = verdict == VERDICT_PASS      ? "ok"
                       : verdict == VERDICT_ERROR   ? "FAULT"
                       : verdict == VERDICT_SKIPPED ? "-"
                                                    : "doubt";
    printf("%-6s%-20s%s\n", word, subject, text);
    fflush(stdout);
}

bool visit_is_well(Visit *visit, const char *subject, GError **error)
{
    g_autoptr(GError) fault = g_steal_pointer(error);
    if (fault) {
        visit_say(visit, VERDICT_ERROR, subject, "%s", fault->message);
    }
    return !fault;
}
