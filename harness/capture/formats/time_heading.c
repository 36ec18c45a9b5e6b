#include "harness/capture/formats/time_heading.h"

#include <glib.h>
#include <string.h>

/* All patterns are for lower-case text in Unicode's form KC, where the micro sign is a Greek mu. */
#define SECOND "(s|secs?|seconds?|sek|sekunden?|secondes?|segundos?|с|сек|секунд[аы]?|秒|초)"
#define TIME_WORD                                                                                         \
    "(?<![a-zа-я])(time ?stamps?|time|zeitstempel|zeit|temps|tiempo|tempo|tijd|czas|время|час|" \
    "时间戳?|時間戳?|時刻|시간)"

enum { LONGEST_HEADING = 100 };

static const char *const units[] = {
    SECOND,
    "(m|milli|м|милли|毫|ミリ|밀리)" SECOND "|millis?",
    "(u|μ|micro|mikro|мк|микро|微|マイクロ|마이크로)" SECOND "|micros?",
    "(n|nano|н|нано|纳|納|奈|ナノ|나노)" SECOND "|nanos?",
    "(p|pico|piko|п|пико|皮|ピコ|피코)" SECOND "|picos?",
};

static const char FILLERS[] =
    "time|t|x|in|of|the|since|from|start|trigger|capture|edge|event|value|"
    "elapsed|rel|relative|abs|absolute|utc|unix|epoch|float|double";
static const char OTHER_UNITS[] = "fs|ks|mins?|minutes?|h|hrs?|hours?|days?|ticks?|cycles?|"
                                  "clocks|counts?|мин|分钟?";
static const char SAMPLES[] = "samples?(no|nr|num|number|index|count)?";

static bool is_one_of(const char *patterns, const char *text)
{
    g_autofree char *whole = g_strdup_printf("^(%s)$", patterns);
    return g_regex_match_simple(whole, text, 0, 0);
}

static char *replaced(const char *text, const char *pattern, const char *replacement)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
    return g_regex_replace(regex, text, -1, 0, replacement, 0, NULL);
}

static bool take_unit(const char *word, TimeHeading *heading)
{
    for (int i = 0; i < (int)G_N_ELEMENTS(units); i++) {
        if (is_one_of(units[i], word)) {
            /* "micro seconds" is two words. */
            heading->exponent = MIN(heading->exponent, -3 * i);
            heading->unit = TIME_UNIT_SECONDS;
            return true;
        }
    }
    if (is_one_of(SAMPLES, word)) {
        heading->unit = heading->unit == TIME_UNIT_NONE ? TIME_UNIT_SAMPLES : heading->unit;
        return true;
    }
    return false;
}

typedef struct {
    int words, strange_words;
    bool has_other_unit; /* or a factor, as in "10 ns" */
} Tally;

static void take_words(const char *text, TimeHeading *heading, Tally *tally)
{
    g_auto(GStrv) words = g_strsplit_set(text, " _/,.:;#-", -1);
    for (char **word = words; *word; word++) {
        if (**word == '\0') {
            continue;
        }
        tally->words++;
        if (!take_unit(*word, heading) && !is_one_of(FILLERS, *word)) {
            tally->strange_words++;
            tally->has_other_unit |= is_one_of(OTHER_UNITS, *word) || strpbrk(*word, "0123456789");
        }
    }
}

/* What stands in brackets must be a unit as a whole: "[u s]" is one, and "[10 s]" is not. */
static void take_brackets(const char *text, TimeHeading *heading, Tally *tally)
{
    g_autofree char *joined = replaced(text, "^\\s*in\\s|[\\s._-]", "");
    if (*joined == '\0') {
        return;
    }
    tally->words++;
    if (!take_unit(joined, heading) && !is_one_of(FILLERS, joined)) {
        tally->strange_words++;
        tally->has_other_unit |= heading->unit == TIME_UNIT_NONE;
    }
}

static char *plain_form(const char *text)
{
    g_autofree char *normal = g_utf8_normalize(text, -1, G_NORMALIZE_NFKC);
    return g_utf8_strdown(normal ? normal : "", -1);
}

bool time_heading_names_time(const char *text)
{
    if (strlen(text) > LONGEST_HEADING) {
        return false;
    }
    g_autofree char *lower = plain_form(text);
    return g_regex_match_simple(TIME_WORD "|^\\W*t($|[\\s_/,([])", lower, 0, 0);
}

TimeHeading time_heading_parse(const char *text)
{
    TimeHeading heading = {0};
    if (strlen(text) > LONGEST_HEADING) {
        return (TimeHeading){.unit = TIME_UNIT_UNKNOWN};
    }
    g_autofree char *lower = plain_form(text);
    g_autofree char *spaced = replaced(lower, TIME_WORD, " time ");
    g_auto(GStrv) parts = g_regex_split_simple("[[({<【](.*?)[])}>】]", spaced, 0, 0);
    Tally tally = {0};
    for (int i = 0; parts[i]; i++) {
        (i % 2 ? take_brackets : take_words)(parts[i], &heading, &tally);
    }
    /* "Sample time" is in no stated unit. */
    if (heading.unit == TIME_UNIT_SAMPLES &&
        g_regex_match_simple("^\\W*sample.*time", lower, 0, 0)) {
        heading.unit = TIME_UNIT_NONE;
    }
    /* One strange word alone is a name for the column. Beside others, it may be the unit. */
    bool may_have_unit =
        heading.unit == TIME_UNIT_NONE && tally.strange_words > 0 && tally.words > 1;
    heading.unit = tally.has_other_unit || may_have_unit ? TIME_UNIT_UNKNOWN : heading.unit;
    heading.is_bare_unit = tally.words == 1 && heading.unit == TIME_UNIT_SECONDS;
    heading.names_time = time_heading_names_time(text);
    return heading;
}
