#include "reports/wording.h"

#include <inttypes.h>
#include <math.h>

#include "harness/base/quantity.h"

static const char *const group_titles[GROUP_COUNT] = {
    [GROUP_RECORDING] = "Recording",
    [GROUP_WRITE] = "Write timing",
    [GROUP_READ] = "Read timing",
    [GROUP_REFRESH] = "Refresh",
    [GROUP_POWER] = "Power",
    [GROUP_PROTOCOL] = "Protocol",
    [GROUP_PICTURE] = "Picture",
    [GROUP_PANEL] = "Panel",
    [GROUP_SUPPLY] = "Supply",
    [GROUP_TEMPERATURE] = "Temperature",
    [GROUP_OPTICAL] = "Optical",
    [GROUP_INSPECTION] = "Inspection",
    [GROUP_LIMIT] = "At the timing limits",
    [GROUP_LEVEL] = "Levels",
    [GROUP_RAIL] = "Rails",
    [GROUP_GLASS] = "The glass",
    [GROUP_SELFTEST] = "The controller's self-tests",
    [GROUP_TOUCH] = "Touch screen",
    [GROUP_RATING] = "Ratings",
    [GROUP_OWN] = "The script's own checks",
    [GROUP_OTHER] = "Other",
};

Phrase phrase(const char *format, ...)
{
    Phrase result;
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

const char *wording_group_title(Group group)
{
    return group_titles[group];
}

GPtrArray *wording_checks_in(const Result *result, Group group)
{
    GPtrArray *checks = g_ptr_array_new();
    for (guint i = 0; i < result->checks->len; i++) {
        if (((const Check *)result->checks->pdata[i])->figure.group == group) {
            g_ptr_array_add(checks, result->checks->pdata[i]);
        }
    }
    return checks;
}

GPtrArray *wording_concerns(const Result *result)
{
    GPtrArray *checks = g_ptr_array_new();
    for (Verdict verdict = VERDICT_FAIL; verdict >= VERDICT_WARN && !result->error; verdict--) {
        for (guint i = 0; i < result->checks->len; i++) {
            if (wording_concern(result->checks->pdata[i]) == verdict) {
                g_ptr_array_add(checks, result->checks->pdata[i]);
            }
        }
    }
    return checks;
}

bool wording_is_rule(const Check *check)
{
    return !*check->figure.unit && isnan(check->worst) && !figure_has_limit(&check->figure);
}

bool wording_is_typical(const Check *check)
{
    return !figure_has_limit(&check->figure) && !isnan(check->figure.typical);
}

Verdict wording_concern(const Check *check)
{
    bool broken_promise = check->verdict == VERDICT_SKIPPED && check->promised;
    return broken_promise ? VERDICT_INCONCLUSIVE : check->verdict;
}

Phrase wording_value(double value, const char *unit)
{
    if (isinf(value)) {
        return phrase("%s", g_str_equal(unit, "A") || g_str_equal(unit, "C") ? "overload" : "∞");
    }
    return phrase("%s", isnan(value) ? "" : quantity_format(value, unit).text);
}

Phrase wording_range(double min, double max, const char *unit)
{
    if (!isnan(min) && !isnan(max)) {
        return phrase("%s to %s", quantity_format(min, unit).text, quantity_format(max, unit).text);
    }
    if (isnan(min) && isnan(max)) {
        return (Phrase){""};
    }
    return phrase("%s %s", isnan(max) ? "≥" : "≤", quantity_format(fmin(min, max), unit).text);
}

Phrase wording_limit(const Figure *figure)
{
    if (figure_has_limit(figure) || isnan(figure->typical)) {
        return wording_range(figure->min, figure->max, figure->unit);
    }
    return phrase("typ. %s", quantity_format(figure->typical, figure->unit).text);
}

double wording_rounded_up(double uncertainty)
{
    double step = pow(10, floor(log10(uncertainty)) - 1);
    return ceil(uncertainty / step - 1e-6) * step;
}

Phrase wording_worst(const Check *check)
{
    const char *unit = check->figure.unit;
    if (check->is_lower_bound && isfinite(check->worst)) {
        return phrase("≥ %s", quantity_format(check->worst, unit).text);
    }
    if (!isfinite(check->worst) || !(check->uncertainty > 0)) {
        return wording_value(check->worst, unit);
    }
    QuantityText worst = quantity_format(check->worst, unit);
    if (isinf(check->uncertainty)) {
        return phrase("%s ± ∞", worst.text);
    }
    double uncertainty = wording_rounded_up(check->uncertainty);
    QuantityText scaled_unit;
    double scale = quantity_scale(check->worst ? check->worst : uncertainty, unit, &scaled_unit);
    if (uncertainty / scale < 0.001 || uncertainty / scale >= 1000) {
        return phrase("%s ± %s", worst.text, quantity_format(uncertainty, unit).text);
    }
    return phrase("%.4g ± %.3g%s%s", check->worst / scale, uncertainty / scale, *unit ? " " : "",
                  scaled_unit.text);
}

Phrase wording_margin(const Check *check)
{
    const Figure *figure = &check->figure;
    /* A lower bound leaves no margin to a maximum that anyone could count on. */
    if (check->verdict == VERDICT_INFO ||
        (check->is_lower_bound && check->verdict != VERDICT_FAIL)) {
        return (Phrase){""};
    }
    if (wording_is_typical(check)) {
        double per_cent = (check->worst / figure->typical - 1) * 100;
        return isfinite(per_cent) ? phrase("%+.1f %%", per_cent) : (Phrase){""};
    }
    double margin = check_margin(check);
    if (!isfinite(margin)) {
        return (Phrase){""};
    }
    /* What is left of 6 x 10 ns - 60 ns is rounding, not a margin. */
    margin = fabs(margin) < fabs(check->worst) * 1e-9 ? 0 : margin;
    return phrase("%s%s", margin > 0 ? "+" : "", quantity_format(margin, figure->unit).text);
}

Phrase wording_time(double at)
{
    return isfinite(at) ? phrase("%.6f s", at) : (Phrase){""};
}

Phrase wording_count(uint64_t count)
{
    return count < 1000 ? phrase("%" PRIu64, count)
                        : phrase("%s,%03" PRIu64, wording_count(count / 1000).text, count % 1000);
}

Phrase wording_outside(const Check *check)
{
    if (check->violations == 0) {
        return (Phrase){""};
    }
    if (check->count < check->violations) {
        return wording_count(check->violations);
    }
    return phrase("%s of %s", wording_count(check->violations).text,
                  wording_count(check->count).text);
}

Phrase wording_tally(const Result *result)
{
    guint counts[VERDICT_ERROR + 1] = {0};
    for (guint i = 0; i < result->checks->len; i++) {
        counts[((const Check *)result->checks->pdata[i])->verdict]++;
    }
    Phrase tally = {""};
    for (int verdict = VERDICT_FAIL; verdict >= VERDICT_SKIPPED; verdict--) {
        if (counts[verdict] > 0) {
            tally = phrase("%s%s%u %s", tally.text, *tally.text ? ", " : "", counts[verdict],
                           verdict_name(verdict));
        }
    }
    return tally;
}

static void append_part(GString *out, const char *before, const char *text, const char *after)
{
    if (text && *text) {
        g_string_append_printf(out, "%s%s%s", before, text, after);
    }
}

char *wording_measurement(const Check *check)
{
    GString *out = g_string_new(NULL);
    if (!isnan(check->worst)) {
        append_part(out, check->count == 1 ? "Measured " : "Worst ", wording_worst(check).text, "");
        append_part(out, " against ", wording_limit(&check->figure).text, "");
        append_part(out, wording_is_typical(check) ? ", off by " : ", margin ",
                    wording_margin(check).text, "");
        append_part(out, ", at ", wording_time(check->at).text, "");
        append_part(out, "; ", check->count == 1 ? "" : wording_outside(check).text, " outside");
        g_string_append_c(out, '.');
    } else if (check->violations > 0) {
        g_string_printf(out, "Broken %s.",
                        check->violations == 1
                            ? "once"
                            : phrase("%s times", wording_count(check->violations).text).text);
    } else {
        append_part(out, "No value to set against ", wording_limit(&check->figure).text, ".");
    }
    return g_string_free(out, FALSE);
}

char *wording_source(const Figure *figure)
{
    GString *out = g_string_new(figure->source);
    if (figure->from_controller) {
        g_string_append(out, " (the controller's datasheet)");
    }
    if (*figure->house) {
        Phrase own = wording_range(figure->datasheet_min, figure->datasheet_max, figure->unit);
        g_autofree char *sheet = g_strdup(out->str);
        g_string_printf(out, "House limit from %s; the %s sets %s", figure->house,
                        figure->group == GROUP_OWN ? "script" : "datasheet",
                        *own.text ? own.text : "no limit");
        append_part(out, ": ", sheet, "");
    }
    return g_string_free(out, FALSE);
}

char *wording_subject(const Result *result)
{
    GString *out = g_string_new(result->panel);
    append_part(out, ", ", result->panel_name, "");
    append_part(out, ", serial ", result->serial, "");
    append_part(out, ", lot ", result->lot, "");
    append_part(out, ", ", result->simulated ? "simulated" : NULL, "");
    return g_string_free(out, FALSE);
}

char *wording_title(const Figure *figure)
{
    return g_strconcat(figure->title, *figure->symbol ? ", " : "", figure->symbol, NULL);
}

Phrase wording_verdict(const Check *check)
{
    bool judged = check->verdict == VERDICT_PASS || check->verdict == VERDICT_WARN;
    return phrase("%s%s", verdict_name(check->verdict),
                  judged && wording_is_typical(check) ? " (typ.)" : "");
}

const char *wording_burst_instrument(const Check *check)
{
    bool is_timing = group_is_bus_timing(check->figure.group) || check->figure.group == GROUP_LIMIT;
    static const char *const words[] = {[INSTRUMENT_SELF] = "self-measured",
                                        [INSTRUMENT_BURST_ANALYSER] = "by the burst analyser",
                                        [INSTRUMENT_SCOPE] = "by the oscilloscope"};
    return is_timing ? words[check->instrument] : NULL;
}

const char *wording_skip_reason(const Check *check)
{
    return check->note ? check->note : "not measured";
}

GPtrArray *wording_skip_reasons(const Result *result)
{
    GPtrArray *firsts = g_ptr_array_new();
    g_autoptr(GHashTable) reasons = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < result->checks->len; i++) {
        Check *check = result->checks->pdata[i];
        if (check->verdict == VERDICT_SKIPPED &&
            g_hash_table_add(reasons, (char *)wording_skip_reason(check))) {
            g_ptr_array_add(firsts, check);
        }
    }
    return firsts;
}

static bool skipped_alike(const Check *a, const Check *b)
{
    return b->verdict == VERDICT_SKIPPED &&
           g_str_equal(wording_skip_reason(a), wording_skip_reason(b));
}

char *wording_skipped_like(const Result *result, const Check *first, bool titles)
{
    GString *list = g_string_new(NULL);
    const char *separator = titles ? "; " : ", ";
    for (Group group = 0; group < GROUP_COUNT; group++) {
        g_autoptr(GPtrArray) checks = wording_checks_in(result, group);
        size_t start = list->len;
        guint alike = 0;
        for (guint i = 0; i < checks->len; i++) {
            const Check *check = checks->pdata[i];
            if (skipped_alike(first, check)) {
                g_string_append_printf(list, "%s%s", list->len ? separator : "",
                                       titles ? check->figure.title : check->figure.id);
                alike++;
            }
        }
        if (alike > 1 && alike == checks->len && group < GROUP_OWN) {
            g_string_truncate(list, start);
            g_string_append_printf(list, titles ? "%s%s (all)" : "%s%s.*", start ? separator : "",
                                   titles ? group_titles[group] : group_names[group]);
        }
    }
    return g_string_free(list, FALSE);
}

const char *wording_note(const Check *check)
{
    bool repeats = check->findings->len > 0 &&
                   g_strcmp0(check->note, g_array_index(check->findings, Finding, 0).text) == 0;
    return repeats ? NULL : check->note;
}

Phrase wording_date(const char *iso_8601)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(iso_8601, NULL);
    g_autoptr(GDateTime) utc = time ? g_date_time_to_utc(time) : NULL;
    g_autofree char *text = utc ? g_date_time_format(utc, "%Y-%m-%d %H:%M:%S UTC") : NULL;
    return phrase("%s", text ? text : iso_8601);
}
