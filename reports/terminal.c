#include <string.h>
#include <unistd.h>

#include "reports/reports.h"
#include "reports/text.h"
#include "reports/wording.h"

#define BOLD "1"
#define DIM "2"

enum { WIDTH = 100, FINDINGS_SHOWN = 3 };
enum { ID, SYMBOL, LIMIT, WORST, MARGIN, VERDICT, COLUMNS };

/* With the indent and the gaps these come to WIDTH. */
static const int column_widths[COLUMNS] = {24, 8, 16, 20, 11, 13};

static const char *const verdict_styles[VERDICT_ERROR + 1] = {
    [VERDICT_SKIPPED] = DIM,         [VERDICT_INFO] = "36",   [VERDICT_PASS] = "32",
    [VERDICT_WARN] = "33",           [VERDICT_FAIL] = "1;31", [VERDICT_ERROR] = "1;35",
    [VERDICT_INCONCLUSIVE] = "1;33",
};

typedef struct {
    GString *out;
    bool colour;
} Screen;

static void append_styled(const Screen *screen, const char *style, const char *text)
{
    if (screen->colour && style) {
        g_string_append_printf(screen->out, "\033[%sm%s\033[0m", style, text);
    } else {
        g_string_append(screen->out, text);
    }
}

/* Prints "label text", with the text wrapped and hanging by `hang` columns. */
static void print_wrapped(const Screen *screen, int indent, int hang, const char *style,
                          const char *label, const char *text)
{
    g_autofree char *printable = g_strstrip(text_printable(text, false));
    g_string_append_printf(screen->out, "%*s", indent, "");
    append_styled(screen, style, label);
    int column = indent + text_width(label);
    for (const char *rest = printable; *rest; rest += strspn(rest, " ")) {
        if (rest != printable) {
            column = indent + hang;
            g_string_append_printf(screen->out, "\n%*s", column, "");
        }
        size_t length = text_fitting(rest, WIDTH - column);
        const char *space = rest[length] ? g_strrstr_len(rest, (gssize)length + 1, " ") : NULL;
        length = space ? (size_t)(space - rest) : length;
        g_string_append_len(screen->out, rest, (gssize)length);
        rest += length;
    }
    g_string_append_c(screen->out, '\n');
}

static void print_detail(const Screen *screen, const char *label, const char *text)
{
    if (text && *text) {
        print_wrapped(screen, 2, text_width(label), NULL, label, text);
    }
}

/* A cell may run on into the room that its neighbours leave; none is cut while the line fits. */
static void print_row(const Screen *screen, const char *const *cells, const char *style)
{
    g_autoptr(GString) line = g_string_new(" ");
    int start = 2;
    for (int i = 0; i < VERDICT; start += column_widths[i++] + 1) {
        g_autofree char *cell = text_shortened(cells[i], i == ID ? 34 : i == SYMBOL ? 10 : 30);
        int wanted = start + (i >= LIMIT ? column_widths[i] - text_width(cell) : 0);
        if (*cell) {
            g_string_append_printf(line, "%*s%s", MAX(wanted - text_width(line->str), 1), "", cell);
        }
    }
    int gap = MAX(start + 1 - text_width(line->str), 1);
    if (text_width(line->str) + gap + text_width(cells[VERDICT]) > WIDTH) {
        g_string_append_c(line, '\n');
        gap = start + 1;
    }
    g_string_append_printf(screen->out, "%s%*s", line->str, gap, "");
    append_styled(screen, style, cells[VERDICT]);
    g_string_append_c(screen->out, '\n');
}

static void print_check(const Screen *screen, const Check *check)
{
    const Figure *figure = &check->figure;
    Phrase limit = wording_limit(figure);
    Phrase worst = wording_is_rule(check) ? wording_outside(check) : wording_worst(check);
    Phrase margin = wording_margin(check);
    Phrase verdict = wording_verdict(check);
    g_autofree char *marked = g_strconcat(*figure->house ? "house " : "", limit.text, NULL);
    const char *cells[COLUMNS] = {figure->id, figure->symbol, marked,
                                  worst.text, margin.text,    verdict.text};
    print_row(screen, cells, verdict_styles[check->verdict]);
}

static bool is_kept_rule(const Check *check)
{
    return check->figure.group == GROUP_PROTOCOL && check->verdict == VERDICT_PASS;
}

static void print_instruments(const Screen *screen, const GPtrArray *checks)
{
    const char *how = NULL;
    bool is_of_all = true;
    g_autoptr(GString) ids = g_string_new(NULL);
    for (guint i = 0; i < checks->len; i++) {
        const Check *check = checks->pdata[i];
        if (wording_burst_instrument(check)) {
            how = wording_burst_instrument(check);
            g_string_append_printf(ids, "%s%s", ids->len ? ", " : "", check->figure.id);
        } else {
            is_of_all &= check->verdict == VERDICT_SKIPPED;
        }
    }
    g_autofree char *line =
        how ? g_strdup_printf("(%s: %s)", is_of_all ? "all" : ids->str, how) : NULL;
    print_detail(screen, "", line);
}

static void print_group(const Screen *screen, const Result *result, Group group)
{
    g_autoptr(GPtrArray) checks = wording_checks_in(result, group);
    guint shown = 0;
    guint kept = 0;
    for (guint i = 0; i < checks->len; i++) {
        const Check *check = checks->pdata[i];
        if (check->verdict == VERDICT_SKIPPED) {
            continue;
        }
        if (shown++ == 0) {
            print_wrapped(screen, 0, 0, BOLD, wording_group_title(group), "");
        }
        if (is_kept_rule(check)) {
            kept++;
        } else {
            print_check(screen, check);
        }
    }
    print_instruments(screen, checks);
    if (kept > 0) {
        g_autofree char *rules =
            g_strdup_printf("%u%s rule%s", kept, kept < shown ? " more" : "", kept > 1 ? "s" : "");
        const char *cells[COLUMNS] = {[ID] = rules, [VERDICT] = verdict_name(VERDICT_PASS)};
        print_row(screen, cells, verdict_styles[VERDICT_PASS]);
    }
}

static void print_table(const Screen *screen, const Result *result)
{
    static const char *const heads[COLUMNS] = {"check", "symbol", "limit",
                                               "worst", "margin", "verdict"};
    size_t start = screen->out->len;
    g_string_append_c(screen->out, '\n');
    print_row(screen, heads, NULL);
    size_t body = screen->out->len;
    for (Group group = 0; group < GROUP_COUNT; group++) {
        print_group(screen, result, group);
    }
    if (screen->out->len == body) {
        g_string_truncate(screen->out, start);
    }
}

static void print_skipped(const Screen *screen, const Result *result)
{
    g_autoptr(GPtrArray) firsts = wording_skip_reasons(result);
    if (firsts->len > 0) {
        g_string_append_c(screen->out, '\n');
        print_wrapped(screen, 0, 0, BOLD, "Skipped", "");
    }
    for (guint i = 0; i < firsts->len; i++) {
        g_autofree char *ids = wording_skipped_like(result, firsts->pdata[i], false);
        g_autofree char *line =
            g_strdup_printf("%s: %s", ids, wording_skip_reason(firsts->pdata[i]));
        print_wrapped(screen, 2, 2, NULL, "", line);
    }
}

static void print_findings(const Screen *screen, const GArray *findings)
{
    for (guint i = 0; i < MIN(findings->len, FINDINGS_SHOWN); i++) {
        const Finding *finding = &g_array_index(findings, Finding, i);
        Phrase time = wording_time(finding->at);
        g_autofree char *line =
            g_strdup_printf("%s%s%s", time.text, *time.text ? ": " : "", finding->text);
        print_detail(screen, "- ", line);
        g_auto(GStrv) context =
            g_strsplit(i == 0 && finding->context ? finding->context : "", "\n", 0);
        for (char **command = context; *command; command++) {
            g_autofree char *shortened = text_shortened(*command, WIDTH - 6);
            if (*shortened) {
                g_string_append_printf(screen->out, "      %s\n", shortened);
            }
        }
    }
    if (findings->len > FINDINGS_SHOWN) {
        print_detail(screen, "- ", "and more, in the run folder");
    }
}

static void print_concern(const Screen *screen, const Check *check)
{
    const Figure *figure = &check->figure;
    g_autofree char *label = g_ascii_strup(verdict_name(check->verdict), -1);
    g_autofree char *spaced = g_strconcat(label, " ", NULL);
    g_autofree char *name = wording_title(figure);
    g_autofree char *title = g_strdup_printf("%s: %s", figure->id, name);
    g_autofree char *measurement = wording_measurement(check);
    g_autofree char *source = wording_source(figure);
    g_string_append_c(screen->out, '\n');
    print_wrapped(screen, 0, 2, verdict_styles[check->verdict], spaced, title);
    print_detail(screen, "", measurement);
    print_findings(screen, check->findings);
    print_detail(screen, "Note:   ", wording_note(check));
    print_detail(screen, "Source: ", source);
    print_detail(screen, "Try:    ", check->remedy);
}

static void print_verdict(const Screen *screen, const Result *result)
{
    g_string_append_c(screen->out, '\n');
    for (guint i = 0; i < result->notes->len; i++) {
        print_wrapped(screen, 0, 6, NULL, "Note: ", result->notes->pdata[i]);
    }
    if (result->checks->len > 0) {
        print_wrapped(screen, 0, 0, NULL, "Checks: ", wording_tally(result).text);
    }
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(result, &reason);
    g_autofree char *name = g_ascii_strup(verdict_name(verdict), -1);
    g_autofree char *label = g_strconcat(name, result->simulated ? " (simulated)" : "", "  ", NULL);
    print_wrapped(screen, 0, 2, verdict_styles[verdict], label, reason);
}

char *report_terminal(const Result *result, bool colour)
{
    const Screen screen = {g_string_new(NULL), colour};
    g_autofree char *subject = wording_subject(result);
    print_wrapped(&screen, 0, 2, BOLD, "Panel ", subject);
    print_table(&screen, result);
    print_skipped(&screen, result);
    g_autoptr(GPtrArray) concerns = wording_concerns(result);
    for (guint i = 0; i < concerns->len; i++) {
        const Check *check = concerns->pdata[i];
        if (check->verdict != VERDICT_SKIPPED) {
            print_concern(&screen, check);
        }
    }
    print_verdict(&screen, result);
    return g_string_free(screen.out, FALSE);
}

void report_print(const Result *result, FILE *stream)
{
    const char *no_colour = g_getenv("NO_COLOR");
    bool colour = isatty(fileno(stream)) && !(no_colour && *no_colour) &&
                  g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    g_autofree char *text = report_terminal(result, colour);
    fputs(text, stream);
}
