#include "suites/asking.h"

#include "suites/script/script.h"

enum { LONGEST_ANSWER_S = 600 };

typedef struct {
    Rig *rig;
    gint64 until_us;
} Patience;

static bool has_patience(void *context)
{
    const Patience *patience = context;
    return g_get_monotonic_time() < patience->until_us && rig_keep_alive(patience->rig);
}

void asking_tell(const Rig *rig, const char *text)
{
    const ScriptRun *run = rig_context(rig);
    run->tell(text);
}

char *asking_ask(Rig *rig, const char *question, const char *hint, GError **error)
{
    const ScriptRun *run = rig_context(rig);
    rig_power_off(rig);
    Patience patience = {rig, g_get_monotonic_time() + (gint64)LONGEST_ANSWER_S * G_USEC_PER_SEC};
    g_autofree char *prompt = g_strconcat(question, hint, NULL);
    char *typed = run->ask(prompt, has_patience, &patience);
    if (!typed && rig_is_running(rig)) {
        error_set(error, ERROR_INPUT, "nobody answered \"%s\": %s", question,
                  g_get_monotonic_time() < patience.until_us ? "the input has ended"
                                                             : "10 minutes have passed");
    }
    return typed;
}

bool asking_is_yes_or_no(const char *answer, bool *is_yes)
{
    *is_yes = g_ascii_tolower(*answer) == 'y';
    return g_regex_match_simple("^(y|yes|n|no)$", answer, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}
