#include "reports/run/checks.h"

#include "reports/run/figures.h"
#include "reports/wording.h"

enum { FINDINGS_WITH_COMMANDS = 3 };

static bool has_card(const Result *result, const Check *check)
{
    return !result->error && check->verdict >= VERDICT_WARN;
}

static void add_heading(Page *page, const Result *result, const Check *check)
{
    g_autofree char *title = wording_title(&check->figure);
    page_markup(page, "<h3 id=\"check-%s\">", check->figure.id);
    if (!result->error) {
        page_badge(page, check->verdict, NULL);
    }
    page_markup(page, " %s <code>%s</code></h3>\n", title, check->figure.id);
}

static void add_commands(Page *page, const char *context)
{
    g_auto(GStrv) lines = g_strsplit(context, "\n", 0);
    page_markup(page, "<pre>");
    for (char **line = lines; *line; line++) {
        if (**line == '>') {
            page_markup(page, "<span><mark>%s</mark></span>", *line);
        } else if (**line) {
            page_markup(page, "<span>%s</span>", *line);
        }
    }
    page_markup(page, "</pre>\n");
}

static void add_findings(Page *page, const Check *check)
{
    for (guint i = 0; i < check->findings->len; i++) {
        const Finding *finding = &g_array_index(check->findings, Finding, i);
        page_markup(page, "<div class=\"whole\"><p><b>%s</b> %s</p>\n",
                    wording_time(finding->at).text, finding->text);
        if (finding->context && *finding->context && i < FINDINGS_WITH_COMMANDS) {
            add_commands(page, finding->context);
        }
        page_markup(page, "</div>\n");
    }
    if (check->findings->len > 0 && check->violations > check->findings->len) {
        page_markup(page, "<p class=\"aside\">And %s more.</p>\n",
                    wording_count(check->violations - check->findings->len).text);
    }
}

/* What a supplier will ask first about a current or a refresh time. */
static char *conditions_of(const Result *result, const Check *check)
{
    static const char *const facts[][2] = {
        {"supply_voltage", "supply"}, {"temperature", "panel's sensor"}, {"meter", "meter"}};
    if (wording_burst_instrument(check)) {
        const char *bursts = result_fact(result, "burst");
        return g_strdup(bursts ? bursts : "");
    }
    Group group = check->figure.group;
    size_t wanted = group == GROUP_POWER ? 3 : group == GROUP_REFRESH ? 2 : 0;
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < wanted; i++) {
        const char *value = result_fact(result, facts[i][0]);
        if (value) {
            g_string_append_printf(out, "%s%s %s", out->len ? "; " : "", facts[i][1], value);
        }
    }
    return g_string_free(out, FALSE);
}

static void add_card(Page *page, const Result *result, const Check *check)
{
    g_autofree char *measurement = wording_measurement(check);
    g_autofree char *source = wording_source(&check->figure);
    g_autofree char *conditions = conditions_of(result, check);
    page_markup(page, "<section class=\"card %s\"><div class=\"whole\">\n",
                verdict_name(check->verdict));
    add_heading(page, result, check);
    page_table(page, "|");
    page_pair(page, "Found", measurement);
    page_pair(page, "Note", wording_note(check));
    page_pair(page, "Taken with", conditions);
    if (check->verdict == VERDICT_FAIL && check->figure.blame == BLAME_DRIVER) {
        page_pair(page, "Concerns", "How the panel was driven. It is no fault of the panel.");
    }
    page_pair(page, "Source", source);
    page_pair(page, "Try", check->remedy);
    page_table_end(page);
    if (figure_has_evidence(check)) {
        figure_evidence(page, result, check);
    } else {
        figure_panel_evidence(page, result, check);
    }
    page_markup(page, "</div>\n");
    add_findings(page, check);
    page_markup(page, "</section>\n");
}

void checks_add_concerns(Page *page, const Result *result)
{
    static const char *const headings[VERDICT_ERROR] = {[VERDICT_WARN] = "Warnings",
                                                        [VERDICT_INCONCLUSIVE] = "Undecided",
                                                        [VERDICT_FAIL] = "Failures"};
    g_autoptr(GPtrArray) concerns = wording_concerns(result);
    Verdict section = VERDICT_SKIPPED;
    for (guint i = 0; i < concerns->len; i++) {
        const Check *check = concerns->pdata[i];
        if (wording_concern(check) != section) {
            section = wording_concern(check);
            page_section(page, headings[section]);
        }
        if (has_card(result, check)) {
            add_card(page, result, check);
        } else {
            page_markup(page,
                        "<p><b>%s</b> <code>%s</code> is promised by the suite, but was not "
                        "measured%s%s</p>\n",
                        check->figure.title, check->figure.id, check->note ? ": " : ".",
                        check->note);
        }
    }
}

/* The number of the figure's source in `sources`, to which it is added if new. */
static Phrase cite(GPtrArray *sources, const Figure *figure)
{
    char *source = wording_source(figure);
    guint index = sources->len;
    if (!*source || g_ptr_array_find_with_equal_func(sources, source, g_str_equal, &index)) {
        Phrase number = *source ? wording_count(index + 1) : (Phrase){""};
        g_free(source);
        return number;
    }
    g_ptr_array_add(sources, source);
    return wording_count(sources->len);
}

static void add_row(Page *page, const Result *result, const Check *check, GPtrArray *sources)
{
    const Figure *figure = &check->figure;
    g_autofree char *title = wording_title(figure);
    page_cell_begin(page);
    if (has_card(result, check) || figure_has_evidence(check)) {
        page_markup(page, "<a href=\"#check-%s\" title=\"%s\">%s</a>", figure->id, figure->id,
                    title);
    } else {
        page_markup(page, "<span title=\"%s\">%s</span>", figure->id, title);
    }
    page_markup(page, " <sup>%s</sup>", cite(sources, figure).text);
    if (wording_burst_instrument(check)) {
        page_markup(page, " <span class=\"aside\">%s</span>", wording_burst_instrument(check));
    }
    if (check->note && !has_card(result, check) && !result->error) {
        page_markup(page, "<div class=\"aside\">%s</div>", check->note);
    }
    page_cell_end(page);
    page_cell_limit(page, figure);
    page_cell(page, wording_worst(check).text);
    page_cell(page, result->error ? "" : wording_margin(check).text);
    page_cell(page, wording_value(check->mean, figure->unit).text);
    page_cell(page, check->count ? wording_count(check->count).text : "");
    if (result->error) {
        page_cell_badge(page, VERDICT_ERROR, "not judged");
    } else {
        page_cell_badge(page, check->verdict, wording_verdict(check).text);
    }
}

static void add_sources(Page *page, const GPtrArray *sources)
{
    page_markup(page, "<ol class=\"aside\">\n");
    for (guint i = 0; i < sources->len; i++) {
        page_markup(page, "<li>%s</li>\n", (const char *)sources->pdata[i]);
    }
    page_markup(page, "</ol>\n");
}

void checks_add_table(Page *page, const Result *result)
{
    g_autoptr(GPtrArray) sources = g_ptr_array_new_with_free_func(g_free);
    guint rows = 0;
    for (Group group = 0; group < GROUP_COUNT; group++) {
        g_autoptr(GPtrArray) checks = wording_checks_in(result, group);
        guint rows_before = rows;
        for (guint i = 0; i < checks->len; i++) {
            const Check *check = checks->pdata[i];
            if (check->verdict == VERDICT_SKIPPED) {
                continue;
            }
            if (rows == 0) {
                page_section(page, result->error ? "Measured before the fault" : "Checks");
                page_table(page, "Check|>Limit|>Worst|>Margin|>Mean|>Count|Verdict");
            }
            if (rows++ == rows_before) {
                page_table_group(page, wording_group_title(group));
            }
            add_row(page, result, check, sources);
        }
    }
    if (rows > 0) {
        page_table_end(page);
        add_sources(page, sources);
    }
}

void checks_add_skipped(Page *page, const Result *result)
{
    g_autoptr(GPtrArray) firsts = wording_skip_reasons(result);
    if (firsts->len == 0) {
        return;
    }
    page_section(page, "Not measured");
    page_markup(page, "<div class=\"reasons\">\n");
    page_table(page, "Checks|Why");
    for (guint i = 0; i < firsts->len; i++) {
        const Check *first = firsts->pdata[i];
        g_autofree char *titles = wording_skipped_like(result, first, true);
        page_cell(page, titles);
        page_cell(page, wording_skip_reason(first));
    }
    page_table_end(page);
    page_markup(page, "</div>\n");
}

void checks_add_evidence(Page *page, const Result *result)
{
    guint shown = 0;
    for (guint i = 0; i < result->checks->len; i++) {
        const Check *check = result->checks->pdata[i];
        if (!figure_has_evidence(check) || has_card(result, check)) {
            continue;
        }
        if (shown++ == 0) {
            page_section(page, "In detail");
        }
        page_markup(page, "<div class=\"whole\">\n");
        add_heading(page, result, check);
        figure_evidence(page, result, check);
        page_markup(page, "</div>\n");
    }
}
