#include "harness/current/heading.h"

#include <string.h>

#include "harness/base/quantity.h"

static const char *const time_words[] = {"time",    "timestamp", "timestamps", "t",
                                         "elapsed", "datetime",  "utc",        NULL};
static const char *const current_words[] = {"current", "curr", "i", NULL};

/* "milliamps" becomes "mA". */
static char *abbreviate(const char *unit)
{
    static const char *const words[][2] = {
        {" ", ""},       {"milli", "m"}, {"micro", "u"},     {"nano", "n"},    {"amperes", "A"},
        {"ampere", "A"}, {"amps", "A"},  {"amp", "A"},       {"seconds", "s"}, {"second", "s"},
        {"secs", "s"},   {"hours", "h"}, {"minutes", "min"}, {"\u039c", "u"}, /* what µ becomes in
                                                                                 capitals */
    };
    g_autofree char *lower = g_ascii_strdown(unit, -1);
    GString *text = g_string_new(g_strstrip(lower));
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        g_string_replace(text, words[i][0], words[i][1], 1);
    }
    return g_string_free(text, FALSE);
}

double heading_unit(const char *unit, const char *base)
{
    g_autofree char *symbol = abbreviate(unit);
    g_autofree char *one = g_strconcat("1 ", symbol, NULL);
    double scale = 0;
    bool is_unit = *symbol && quantity_parse(one, base, &scale, NULL);
    /* "ks" and "kA" are more likely to be something else. */
    return is_unit && (scale <= 1 || scale == 60 || scale == 3600) ? scale : 0;
}

double heading_current_unit(const char *unit)
{
    size_t length = strlen(unit);
    bool says_dc = length > 2 && g_ascii_strcasecmp(unit + length - 2, "DC") == 0;
    g_autofree char *bare = g_strndup(unit, says_dc ? length - 2 : length);
    return heading_unit(bare, "A");
}

static bool has_word(char **words, const char *const *wanted)
{
    for (char **word = words; *word; word++) {
        if (g_strv_contains(wanted, *word)) {
            return true;
        }
    }
    return false;
}

Heading heading_parse(const char *text)
{
    /* East Asian keyboards give brackets of their own. */
    g_autofree char *plain = g_utf8_normalize(text, -1, G_NORMALIZE_NFKC);
    g_autofree char *name = g_ascii_strdown(plain ? plain : text, -1);
    g_strstrip(g_strdelimit(name, "#", ' '));
    char *bracket = strpbrk(name, "([{");
    if (bracket) {
        *bracket++ = '\0';
        bracket[strcspn(bracket, ")]}")] = '\0';
    }
    g_auto(GStrv) words = g_strsplit_set(name, " _./-:,\n", -1);
    guint count = g_strv_length(words);
    const char *unit = bracket ? bracket : count ? words[count - 1] : "";
    double seconds = heading_unit(unit, "s");
    double amperes = heading_unit(unit, "A");
    bool is_time = has_word(words, time_words);
    bool is_current = has_word(words, current_words);
    /* The A of "Channel A" is no unit, nor is a column that is just called A. */
    bool stands_as_unit = bracket || (count == 1 && strlen(unit) > 1);
    if (seconds > 0 && (is_time || stands_as_unit || (count > 1 && strlen(unit) > 1))) {
        return (Heading){HEADING_TIME, seconds, is_time, false};
    }
    if (amperes > 0 && (is_current || stands_as_unit || (count > 1 && strlen(unit) > 1))) {
        return (Heading){HEADING_CURRENT, amperes, is_current, false};
    }
    HeadingKind kind = is_time ? HEADING_TIME : is_current ? HEADING_CURRENT : HEADING_OTHER;
    return (Heading){kind, 0, kind != HEADING_OTHER, bracket != NULL};
}
