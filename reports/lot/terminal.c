#include "reports/lot/reports.h"
#include "reports/lot/words.h"
#include "reports/text.h"

enum { MOST_UNITS = 20 };

G_GNUC_PRINTF(2, 3) static void add_line(GString *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = g_strchomp(text_printable(line, false));
    g_string_append_printf(out, "%s\n", printable);
}

static void add_row(GString *out, const char *id, const char *const *cells)
{
    static const int widths[] = {16, 6, 11, 11, 8, 8, 7};
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "  %-28s", id);
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        g_string_append_printf(line, " %*s%s", MAX(widths[i] - text_width(cells[i]), 0), "",
                               cells[i]);
    }
    add_line(out, "%s", line->str);
}

static void add_checks(GString *out, const Lot *lot)
{
    g_autoptr(GPtrArray) unmeasured = g_ptr_array_new();
    add_row(out, "check", (const char *[]){"limit", "n", "mean", "sd", "Ppk", "95 % ≥", "failed"});
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        const Figure *figure = &check->figure;
        const Statistics *found = &check->statistics;
        if (check->samples->len == 0) {
            g_ptr_array_add(unmeasured, (char *)figure->id);
        } else if (found->n > 0 || check->failed > 0) {
            const Phrase cells[] = {
                phrase("%s%s", *figure->house ? "house " : "", wording_limit(figure).text),
                wording_count(check->samples->len),
                wording_value(found->mean, figure->unit),
                wording_value(found->sd, figure->unit),
                words_index(found->ppk),
                words_index(found->ppk_lower),
                check->failed ? wording_count(check->failed) : (Phrase){""}};
            const char *texts[G_N_ELEMENTS(cells)];
            for (size_t j = 0; j < G_N_ELEMENTS(cells); j++) {
                texts[j] = cells[j].text;
            }
            add_row(out, figure->id, texts);
        }
    }
    g_string_append_c(out, '\n');
    if (unmeasured->len > 0) {
        g_autofree char *list = listing_of(unmeasured);
        add_line(out, "Not measured: %s.", list);
    }
}

char *lot_terminal(const Lot *lot)
{
    GString *out = g_string_new(NULL);
    g_autofree char *plan = plan_describe(&lot->plan);
    add_line(out, "Lot %s, %s%s", lot->id, lot->panel, lot->simulated ? ", simulated" : "");
    add_line(out, "%s", plan);
    g_string_append_c(out, '\n');
    add_checks(out, lot);
    for (guint i = 0; i < lot->flags->len; i++) {
        add_line(out, "Note: %s", (const char *)lot->flags->pdata[i]);
    }
    guint shown = 0;
    for (Verdict verdict = VERDICT_FAIL; verdict >= VERDICT_INCONCLUSIVE; verdict--) {
        for (guint i = 0; i < lot->units->len && shown < MOST_UNITS; i++) {
            const Unit *unit = lot->units->pdata[i];
            if (unit->verdict == verdict) {
                g_autofree char *findings = words_findings(unit);
                add_line(out, "Unit %s, %s: %s", unit->serial, verdict_name(verdict), findings);
                shown++;
            }
        }
    }
    g_autofree char *tally = words_tally(lot);
    g_autofree char *word = g_ascii_strup(lot_decision_name(lot->decision), -1);
    add_line(out, "Units: %s.", tally);
    add_line(out, "%s%s  %s", word, lot->simulated ? " (simulated)" : "", lot->reason);
    return g_string_free(out, FALSE);
}
