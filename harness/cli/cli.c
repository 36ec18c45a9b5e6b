#include "harness/cli/cli.h"

GOptionContext *cli_context(const char *operands, const char *summary)
{
    GOptionContext *context = g_option_context_new(operands);
    g_option_context_set_summary(context, summary);
    return context;
}

char **cli_parse(GOptionContext *context, int argc, char **argv, guint fewest, guint most,
                 GError **error)
{
    g_auto(GStrv) operands = NULL;
    const GOptionEntry remaining[] = {
        {G_OPTION_REMAINING, 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_FILENAME_ARRAY, &operands, NULL,
         NULL},
        {0},
    };
    g_option_context_add_main_entries(context, remaining, NULL);
    g_autoptr(GError) cause = NULL;
    if (g_option_context_parse(context, &argc, &argv, &cause)) {
        guint count = operands ? g_strv_length(operands) : 0;
        if (count >= fewest && count <= most) {
            return operands ? g_steal_pointer(&operands) : g_new0(char *, 1);
        }
        if (count < fewest) {
            error_set(&cause, ERROR_INPUT, "a file or folder to work on is missing");
        } else {
            error_set(&cause, ERROR_INPUT, "unexpected '%s'", operands[most]);
        }
    }
    error_set(error, ERROR_INPUT, "%s; see `%s --help`", cause->message, g_get_prgname());
    return NULL;
}

ExitStatus cli_status_of(Verdict verdict)
{
    switch (verdict) {
    case VERDICT_PASS:
    case VERDICT_WARN:
        return STATUS_PASS;
    case VERDICT_FAIL:
        return STATUS_FAIL;
    case VERDICT_INCONCLUSIVE:
        return STATUS_INCONCLUSIVE;
    default:
        return STATUS_ERROR;
    }
}
