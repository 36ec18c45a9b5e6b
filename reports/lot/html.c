/* A lot's report.html, from top to bottom. */
#include "reports/lot/charts.h"
#include "reports/lot/reports.h"
#include "reports/lot/sections.h"
#include "reports/lot/words.h"

enum { MOST_ROWS = 200 };

static void add_summary(Page *page, const Lot *lot)
{
    const Plan *plan = &lot->plan;
    g_autofree char *described = plan_describe(plan);
    g_autofree char *tally = words_tally(lot);
    guint decided = lot->passed + lot->failed;
    page_section(page, "Plan and yield");
    page_markup(page, "<div class=\"pair\"><div class=\"narrow\">\n");
    page_table(page, "|");
    page_pair(page, "Plan", described);
    page_pair(page, "Units", tally);
    if (decided > 0 && (int)decided < plan->size) {
        page_pair(page, "Shown",
                  phrase("With 95 %% confidence, at most %.3g %% of production is bad, if the "
                         "sample was random",
                         100 * statistics_most_bad(lot->failed, decided))
                      .text);
    }
    if (plan->n < plan->size) {
        page_pair(page, "Risk",
                  phrase("Production that is %.3g %% bad is accepted one time in ten",
                         100 * plan_share_accepted(plan, PLAN_CONSUMER_RISK))
                      .text);
    }
    page_pair(page, "Rig faults",
              lot->rig_faults ? phrase("%u, counted against no panel", lot->rig_faults).text : "");
    page_table_end(page);
    page_markup(page, "</div>\n");
    if (plan->n < plan->size) {
        chart_plan(page, plan);
    }
    page_markup(page, "</div>\n");
}

static void end_rows(Page *page, guint rows, const char *file)
{
    page_table_end(page);
    if (rows > MOST_ROWS) {
        page_paragraph(page, "And %u more, in %s.", rows - MOST_ROWS, file);
    }
}

static void add_units_of(Page *page, const Lot *lot, Verdict verdict)
{
    guint rows = 0;
    page_table(page, "Serial|Verdict|Found|Rig");
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict == verdict && rows++ < MOST_ROWS) {
            g_autofree char *findings = words_findings_by_title(unit);
            page_cell(page, unit->serial);
            page_cell_badge(page, unit->verdict, words_unit_verdict(unit));
            page_cell(page, findings);
            page_cell(page, unit_trait(unit, TRAIT_RIG));
        }
    }
    end_rows(page, rows, "units.csv");
}

static void add_concerns(Page *page, const Lot *lot)
{
    if (lot->failed > 0) {
        g_autoptr(GPtrArray) pareto = words_pareto(lot);
        page_section(page, "Failures");
        add_units_of(page, lot, VERDICT_FAIL);
        chart_pareto(page, pareto);
        page_table(page, "Check|Limit|Source");
        for (guint i = 0; i < pareto->len; i++) {
            const Figure *figure = &((const LotCheck *)pareto->pdata[i])->figure;
            g_autofree char *source = wording_source(figure);
            page_cell_check(page, figure);
            page_cell_limit(page, figure);
            page_cell(page, source);
        }
        page_table_end(page);
        sections_add_histograms_of(page, pareto);
    }
    if (lot->inconclusive > 0) {
        page_section(page, "Undecided");
        add_units_of(page, lot, VERDICT_INCONCLUSIVE);
    }
}

static void add_attempt(Page *page, const Attempt *attempt, bool first)
{
    page_cell(page, first ? attempt->serial : NULL);
    page_cell_begin(page);
    page_markup(page, "<span class=\"number\">%s</span>", wording_date(attempt->started).text);
    page_cell_end(page);
    page_cell_badge(page, attempt->verdict, attempt->verdict == VERDICT_ERROR ? "rig fault" : NULL);
    page_cell_begin(page);
    page_markup(page, "%s<div class=\"aside\">%s</div>",
                attempt->verdict == VERDICT_PASS ? "" : attempt->reason, attempt->path);
    page_cell_end(page);
}

static void add_retests(Page *page, const Lot *lot)
{
    if (lot->retested + lot->rig_faults == 0) {
        return;
    }
    page_section(page, "Retests and rig faults");
    page_paragraph(page, "A unit that failed once has failed, however it did afterwards.");
    page_table(page, "Serial|Started|Verdict|Run");
    guint rows = 0;
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        guint runs = 0;
        while (runs < unit->attempts->len && !((Attempt *)unit->attempts->pdata[runs])->by_person) {
            runs++;
        }
        for (guint j = 0; j < runs && (runs > 1 || unit->runs == 0); j++) {
            if (rows++ < MOST_ROWS) {
                add_attempt(page, unit->attempts->pdata[j], j == 0);
            }
        }
    }
    end_rows(page, rows, "attempts.csv");
}

static void add_record(Page *page, const Lot *lot)
{
    guint kinds = 0;
    page_section(page, "Record");
    page_table(page, "|");
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
        g_autofree char *shares = listing_trait_shares(lot, trait, &kinds);
        page_pair(page, trait_label(trait), kinds || trait >= TRAIT_RIG ? shares : "not read");
    }
    for (SerialField field = 0; field < SERIAL_NUMBER; field++) {
        g_autofree char *shares = listing_serial_shares(lot, field, &kinds);
        page_pair(page, serial_field_label(field), shares);
    }
    g_autoptr(GString) passed = g_string_new(NULL);
    guint listed = 0;
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict == VERDICT_PASS && listed++ < MOST_ROWS) {
            g_string_append_printf(passed, "%s%s", passed->len ? ", " : "", unit->serial);
        }
    }
    page_pair(page, "Passed", passed->str);
    end_rows(page, listed, "units.csv");
}

static char *subtitle_of(const Lot *lot)
{
    const char *first = NULL;
    const char *last = NULL;
    for (guint i = 0; i < lot->units->len; i++) {
        const GPtrArray *attempts = ((const Unit *)lot->units->pdata[i])->attempts;
        for (guint j = 0; j < attempts->len; j++) {
            const Attempt *attempt = attempts->pdata[j];
            if (!attempt->by_person) {
                first = first ? first : attempt->started;
                last = g_strcmp0(attempt->started, last) > 0 ? attempt->started : last;
            }
        }
    }
    GString *out = g_string_new(lot->panel_name);
    g_string_append_printf(out, "%s%s · %s", out->len ? " · " : "", lot->panel,
                           listing_count(lot->plan.size, "unit").text);
    if (first) {
        g_string_append_printf(out, " · tested %s to %s", wording_date(first).text,
                               wording_date(last).text);
    }
    return g_string_free(out, FALSE);
}

char *lot_html(const Lot *lot, GError **error)
{
    g_autofree char *title = g_strconcat("Lot ", lot->id, NULL);
    g_autofree char *subtitle = subtitle_of(lot);
    g_autofree char *word = g_ascii_strup(lot_decision_name(lot->decision), -1);
    g_autoptr(Page) page = page_new("Lot qualification report", title, subtitle, lot->simulated);
    page_verdict(page, lot_decision_verdict(lot->decision), word, lot->reason);
    for (guint i = 0; i < lot->flags->len; i++) {
        page_markup(page, "<p><b>Note.</b> %s</p>\n", (const char *)lot->flags->pdata[i]);
    }
    add_concerns(page, lot);
    add_summary(page, lot);
    sections_add_capability(page, lot);
    sections_add_unmeasured(page, lot);
    sections_add_outliers(page, lot);
    sections_add_shifts(page, lot);
    add_retests(page, lot);
    add_record(page, lot);
    sections_add_histograms(page, lot);
    return page_finish(page, error);
}
