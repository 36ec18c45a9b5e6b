#include "reports/lot/sections.h"

#include "reports/lot/charts.h"
#include "reports/lot/words.h"

static const double USUAL_PPK = 1.33;
static const Group PANEL_GROUPS[] = {GROUP_POWER, GROUP_REFRESH, GROUP_RAIL, GROUP_OPTICAL,
                                     GROUP_INSPECTION};

/* What tells panels apart comes before what mostly tells of the rig. */
static int place_of(const LotCheck *check)
{
    int place = 0;
    while (place < (int)G_N_ELEMENTS(PANEL_GROUPS) && check->figure.group != PANEL_GROUPS[place]) {
        place++;
    }
    return place;
}

static bool is_of_bus(const LotCheck *check)
{
    return place_of(check) == G_N_ELEMENTS(PANEL_GROUPS);
}

static int panels_first(const void *a, const void *b)
{
    return place_of(*(LotCheck *const *)a) - place_of(*(LotCheck *const *)b);
}

/* The checks that have values. */
static GPtrArray *valued_checks(const Lot *lot)
{
    GPtrArray *checks = g_ptr_array_new();
    for (guint i = 0; i < lot->checks->len; i++) {
        if (((const LotCheck *)lot->checks->pdata[i])->statistics.n > 0) {
            g_ptr_array_add(checks, lot->checks->pdata[i]);
        }
    }
    g_ptr_array_sort(checks, panels_first);
    return checks;
}

static void add_title(Page *page, const LotCheck *check)
{
    g_autofree char *title = wording_title(&check->figure);
    page_cell(page, title);
}

static void add_capability_row(Page *page, const LotCheck *check)
{
    const Figure *figure = &check->figure;
    const Statistics *found = &check->statistics;
    add_title(page, check);
    page_cell_limit(page, figure);
    page_cell(page, wording_count(found->n).text);
    page_cell(page, wording_value(found->mean, figure->unit).text);
    page_cell(page, wording_value(found->sd, figure->unit).text);
    page_cell(page, found->sd == 0 && figure_has_limit(figure) ? "no spread"
                                                               : words_index(found->ppk).text);
    if (found->ppk_lower < USUAL_PPK) {
        page_cell_badge(page, VERDICT_WARN, words_index(found->ppk_lower).text);
    } else {
        page_cell(page, words_index(found->ppk_lower).text);
    }
    if (check->failed > 0) {
        page_cell_badge(page, VERDICT_FAIL, wording_count(check->failed).text);
    } else {
        page_cell(page, figure_has_limit(figure) ? "0" : "");
    }
}

void sections_add_capability(Page *page, const Lot *lot)
{
    g_autoptr(GPtrArray) checks = valued_checks(lot);
    if (checks->len == 0) {
        return;
    }
    page_section(page, "Capability");
    page_table(page, "Check|>Limit|>Units|>Mean|>SD|>Ppk|>Lower bound|>Failed");
    for (guint i = 0; i < checks->len; i++) {
        bool of_bus = is_of_bus(checks->pdata[i]);
        if (i == 0 || of_bus != is_of_bus(checks->pdata[i - 1])) {
            page_table_group(page, of_bus ? "The bus, as the rig drove it" : "The panels");
        }
        add_capability_row(page, checks->pdata[i]);
    }
    page_table_end(page);
    page_markup(page,
                "<p class=\"aside\">Over each unit's worst value. Ppk is the distance from the "
                "mean to the nearer limit, in units of three standard deviations. Its lower "
                "bound is one-sided at 95 %%, assumes normal data, and is marked below 1.33. "
                "Neither enters the decision. A typical figure (typ.) is no limit; a house "
                "limit is the tester's own.</p>\n");
}

void sections_add_unmeasured(Page *page, const Lot *lot)
{
    guint units = lot->units->len - lot->untested;
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    for (guint i = 0; i < lot->checks->len; i++) {
        if (((const LotCheck *)lot->checks->pdata[i])->samples->len < units) {
            g_ptr_array_add(rows, lot->checks->pdata[i]);
        }
    }
    if (rows->len == 0) {
        return;
    }
    page_section(page, "Not measured");
    page_markup(page, "<div class=\"reasons\">\n");
    page_table(page, "Checks|>Missing on|Why");
    while (rows->len > 0) {
        const LotCheck *first = g_ptr_array_remove_index(rows, 0);
        page_cell_begin(page);
        page_check_title(page, &first->figure);
        for (guint i = 0; i < rows->len;) {
            const LotCheck *check = rows->pdata[i];
            if (g_strcmp0(first->skip_note, check->skip_note) == 0 &&
                first->samples->len == check->samples->len) {
                page_markup(page, "; ");
                page_check_title(page, &check->figure);
                g_ptr_array_remove_index(rows, i);
            } else {
                i++;
            }
        }
        page_cell_end(page);
        page_cell(page, phrase("%u of %u", units - first->samples->len, units).text);
        page_cell(page, first->skip_note);
    }
    page_table_end(page);
    page_markup(page, "</div>\n");
}

static char *list_outliers(const LotCheck *check)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < check->samples->len; i++) {
        const Sample *sample = &g_array_index(check->samples, Sample, i);
        double value = sample->measure->worst;
        if (statistics_is_outlier(&check->statistics, value)) {
            g_ptr_array_add(texts, g_strdup_printf("%s (%s)", sample->unit->serial,
                                                   wording_value(value, check->figure.unit).text));
        }
    }
    return listing_of(texts);
}

void sections_add_outliers(Page *page, const Lot *lot)
{
    g_autoptr(GPtrArray) checks = valued_checks(lot);
    guint rows = 0;
    for (guint i = 0; i < checks->len; i++) {
        const LotCheck *check = checks->pdata[i];
        if (check->outliers == 0) {
            continue;
        }
        if (rows++ == 0) {
            page_section(page, "Outliers");
            page_paragraph(page, "Units unlike the rest, whether or not they are within limits.");
            page_table(page, "Check|>Median|Units");
        }
        g_autofree char *outliers = list_outliers(check);
        add_title(page, check);
        page_cell(page, wording_value(check->statistics.median, check->figure.unit).text);
        page_cell(page, outliers);
    }
    if (rows > 0) {
        page_table_end(page);
    }
}

void sections_add_shifts(Page *page, const Lot *lot)
{
    if (!lot->reference) {
        return;
    }
    g_autoptr(GPtrArray) checks = valued_checks(lot);
    g_autofree char *heading = g_strconcat("Against lot ", lot->reference->id, NULL);
    page_section(page, heading);
    page_table(page, "Check|>Its units|>Its mean|>Shift|>95 % interval|>In its SDs|");
    for (guint i = 0; i < checks->len; i++) {
        const LotCheck *check = checks->pdata[i];
        const Shift *shift = &check->shift;
        const char *unit = check->figure.unit;
        if (!check->reference) {
            continue;
        }
        add_title(page, check);
        page_cell(page, wording_count(check->reference->n).text);
        page_cell(page, wording_value(check->reference->mean, unit).text);
        page_cell(page, phrase("%s%s", shift->difference > 0 ? "+" : "",
                               wording_value(shift->difference, unit).text)
                            .text);
        page_cell(page,
                  shift->from < shift->to ? wording_range(shift->from, shift->to, unit).text : "");
        page_cell(page, isfinite(shift->in_sd) ? phrase("%+.1f", shift->in_sd).text : "");
        if (shift->significant) {
            page_cell_badge(page, VERDICT_WARN, "shifted");
        } else {
            page_cell(page, "");
        }
    }
    page_table_end(page);
}

void sections_add_histograms_of(Page *page, const GPtrArray *checks)
{
    guint drawn = 0;
    for (guint i = 0; i < checks->len; i++) {
        const LotCheck *check = checks->pdata[i];
        if (check->statistics.n > 0) {
            if (drawn % 2 == 0) {
                page_markup(page, "<div class=\"pair whole\">\n");
            }
            chart_histogram(page, check);
            if (++drawn % 2 == 0) {
                page_markup(page, "</div>\n");
            }
        }
    }
    if (drawn % 2 != 0) {
        page_markup(page, "</div>\n");
    }
}

void sections_add_histograms(Page *page, const Lot *lot)
{
    g_autoptr(GPtrArray) checks = valued_checks(lot);
    for (guint i = checks->len; i-- > 0;) {
        if (((const LotCheck *)checks->pdata[i])->failed > 0) {
            g_ptr_array_remove_index(checks, i);
        }
    }
    if (checks->len > 0) {
        page_section(page, lot->failed > 0 ? "Other distributions" : "Distributions");
        sections_add_histograms_of(page, checks);
    }
}
