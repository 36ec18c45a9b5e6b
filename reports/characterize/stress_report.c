#include "reports/characterize/stress_report.h"

#include "harness/store/schema.h"
#include "reports/characterize/characterize.h"
#include "reports/characterize/record.h"
#include "reports/compare/compare.h"
#include "reports/reports.h"
#include "reports/wording.h"

enum { FORMAT = 1, HOUR_S = 3600, MOST_POINTS = 4000 };

static void set_text(json_t *object, const char *key, const char *text)
{
    if (text) {
        json_object_set_new(object, key, json_text_string(text));
    }
}

static void set_number(json_t *object, const char *key, double value)
{
    if (isfinite(value)) {
        json_object_set_new(object, key, json_real(value));
    }
}

static void set_part(json_t *object, const char *key, const char *path, Verdict verdict)
{
    json_object_set_new(object, key,
                        json_pack("{ss ss}", "path", path, "verdict", verdict_name(verdict)));
}

static json_t *write_row(const ReliabilityRow *row)
{
    g_autofree char *conditions = reliability_conditions(row);
    json_t *object = json_object();
    set_text(object, "id", row->id);
    set_text(object, "kind", row_kind_names[row->kind]);
    set_text(object, "conditions", conditions);
    set_number(object, "duration", row->duration_s);
    set_text(object, "source", row->source);
    return object;
}

char *stress_json(const Result *record, const StressEvidence *evidence,
                  const StressOutcome *outcome)
{
    const StressTally *tally = &evidence->tally;
    g_autoptr(json_t) root = json_pack(
        "{si ss sb sb sb sb sb so}", "format", FORMAT, "verdict", verdict_name(outcome->verdict),
        "simulated", record->simulated, "finished", outcome->is_finished, "shortened",
        evidence->planned_s < evidence->row->duration_s, "by_hand", evidence->is_by_hand,
        "glass_seen", outcome->is_glass_seen, "row", write_row(evidence->row));
    set_text(root, "reason", outcome->reason);
    set_text(root, "error", evidence->error);
    set_text(root, "panel", record->panel);
    set_text(root, "serial", record->serial);
    set_text(root, "lot", record->lot);
    set_text(root, "started", record->started);
    set_number(root, "counted", tally->counted_s);
    set_number(root, "temperature_unread", tally->unread_c_s);
    set_number(root, "humidity_unread", tally->unread_rh_s);
    json_object_set_new(root, "refreshes", json_integer(llround(tally->refreshes)));
    if (evidence->before) {
        set_part(root, "before", STRESS_BEFORE, result_verdict(evidence->before, NULL));
    }
    if (evidence->comparison) {
        set_part(root, "after", STRESS_AFTER, result_verdict(evidence->after, NULL));
        set_part(root, "comparison", COMPARE_JSON_FILE, evidence->comparison->verdict);
    }
    json_t *notes = json_array();
    for (guint i = 0; i < outcome->notes->len; i++) {
        json_array_append_new(notes, json_text_string(outcome->notes->pdata[i]));
    }
    json_object_set_new(root, "notes", notes);
    return json_text(root);
}

static void add_part(Page *page, const char *title, const char *link, Verdict verdict,
                     const char *reason)
{
    page_cell_begin(page);
    page_markup(page, "<a href=\"%s\">%s</a>", link, title);
    page_cell_end(page);
    page_cell_badge(page, verdict, NULL);
    page_cell(page, reason);
}

static void add_run(Page *page, const char *title, const char *link, const Result *run)
{
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(run, &reason);
    add_part(page, title, link, verdict, reason);
}

static void add_changes(Page *page, const Comparison *comparison)
{
    page_table(page, "Check|>Limit|>Before|>After|Change");
    for (guint i = 0; i < comparison->checks->len; i++) {
        const CheckChange *change = comparison_check_at(comparison, i);
        const Figure *figure = change->figure;
        bool is_worse = change->trend == TREND_REGRESSED;
        bool is_the_panels = figure->group == GROUP_POWER || figure->group == GROUP_REFRESH;
        if (!is_worse && (!is_the_panels || change->trend == TREND_SKIPPED)) {
            continue;
        }
        page_cell_check(page, figure);
        page_cell_limit(page, figure);
        page_cell(page, wording_value(change->worst.before, figure->unit).text);
        page_cell(page, wording_value(change->worst.after, figure->unit).text);
        page_cell_badge(page, is_worse ? VERDICT_FAIL : VERDICT_PASS, trend_name(change->trend));
    }
    page_table_end(page);
}

static void add_measurements(Page *page, const StressEvidence *evidence)
{
    const Comparison *comparison = evidence->comparison;
    page_section(page, "Before and after");
    page_table(page, "Report|Verdict|");
    add_run(page, "Before the stress", STRESS_BEFORE "/" REPORT_HTML_FILE, evidence->before);
    if (comparison) {
        add_run(page, "After the stress", STRESS_AFTER "/" REPORT_HTML_FILE, evidence->after);
        add_part(page, "Comparison", COMPARE_HTML_FILE, comparison->verdict, comparison->reason);
    }
    page_table_end(page);
    if (comparison && comparison->comparable) {
        add_changes(page, comparison);
    }
}

static double condition(const StressEntry *entry, bool is_humidity, bool is_read)
{
    if (is_humidity) {
        return is_read ? entry->read_rh : entry->wanted_rh;
    }
    return is_read ? entry->read_c : entry->wanted_c;
}

static void add_trace(Plot *plot, const GArray *entries, bool is_humidity, bool is_read)
{
    plot_layer(plot, PLOT_LINE, is_read ? INK_DATA : INK_DOUBT, is_read ? "read" : "asked");
    guint stride = 1 + entries->len / MOST_POINTS;
    double hours = 0;
    for (guint i = 0; i < entries->len; i++) {
        const StressEntry *entry = &g_array_index(entries, StressEntry, i);
        hours += entry->passed_s / HOUR_S;
        /* No excursion is thinned out. */
        if (i % stride == 0 || entry->event != STRESS_HELD) {
            plot_point(plot, hours, condition(entry, is_humidity, is_read));
        }
    }
}

static void draw_condition(Page *page, const GArray *entries, bool is_humidity)
{
    Axis across = axis_new("Hours at the rig", NULL);
    Axis up = axis_new(is_humidity ? "%RH" : "°C", NULL);
    double hours = 0;
    axis_include(&across, 0);
    for (guint i = 0; i < entries->len; i++) {
        const StressEntry *entry = &g_array_index(entries, StressEntry, i);
        hours += entry->passed_s / HOUR_S;
        axis_include(&up, condition(entry, is_humidity, false) - 5);
        axis_include(&up, condition(entry, is_humidity, false) + 5);
        axis_include(&up, condition(entry, is_humidity, true));
    }
    if (isnan(up.from) || hours == 0) {
        return;
    }
    axis_include(&across, 1.02 * hours);
    axis_pad(&up, 0.1);
    Plot *plot =
        page_figure(page, PAGE_WIDE, 220,
                    is_humidity ? "The chamber's humidity." : "The chamber's temperature.");
    plot_axes(plot, across, up);
    add_trace(plot, entries, is_humidity, false);
    add_trace(plot, entries, is_humidity, true);
}

static void add_exposure(Page *page, const StressEvidence *evidence)
{
    const ReliabilityRow *row = evidence->row;
    const StressTally *tally = &evidence->tally;
    g_autofree char *conditions = reliability_conditions(row);
    page_section(page, "The stress");
    page_table(page, "|");
    page_pair(page, "Row", row->title);
    page_pair(page, "Conditions", conditions);
    page_pair(page, "Source", row->source);
    page_pair(page, "Note", row->note);
    if (!isnan(row->duration_s)) {
        page_pair(page, "Counted",
                  phrase("%.2f of %g h", tally->counted_s / HOUR_S, row->duration_s / HOUR_S).text);
    }
    if (tally->refreshes > 0) {
        page_pair(page, "Refreshes", wording_count((uint64_t)tally->refreshes).text);
    }
    page_table_end(page);
    draw_condition(page, evidence->entries, false);
    if (!isnan(row->humidity)) {
        draw_condition(page, evidence->entries, true);
    }
}

char *stress_html(const Result *record, const StressEvidence *evidence,
                  const StressOutcome *outcome, GError **error)
{
    g_autoptr(Page) page =
        record_page_new("Reliability test", record, outcome->verdict, outcome->reason);
    if (record->error) {
        page_paragraph(page, "%s", outcome->reason);
    }
    for (guint i = 0; i < outcome->notes->len; i++) {
        page_paragraph(page, "%s", (const char *)outcome->notes->pdata[i]);
    }
    if (evidence->before) {
        add_measurements(page, evidence);
    }
    add_exposure(page, evidence);
    if (evidence->tally.refreshes > 0) {
        soak_add_cycles(page, record, evidence->cycles);
    }
    return record_page_finish(page, record, error);
}
