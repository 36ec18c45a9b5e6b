/* report.html, from top to bottom. */
#include "harness/base/quantity.h"
#include "reports/reports.h"
#include "reports/run/checks.h"
#include "reports/run/figures.h"
#include "reports/run/touch.h"
#include "reports/wording.h"

static char *subtitle_of(const Result *result)
{
    GString *out = g_string_new(result->panel);
    Phrase date = wording_date(result->started);
    const char *const parts[][2] = {{"serial ", result->serial},
                                    {"lot ", result->lot},
                                    {"suite ", result->suite},
                                    {"", date.text}};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i][1] && *parts[i][1]) {
            g_string_append_printf(out, " · %s%s", parts[i][0], parts[i][1]);
        }
    }
    return g_string_free(out, FALSE);
}

static void add_verdict(Page *page, const Result *result)
{
    static const char *const words[VERDICT_ERROR + 1] = {
        [VERDICT_PASS] = "PASS",
        [VERDICT_INCONCLUSIVE] = "INCONCLUSIVE",
        [VERDICT_FAIL] = "FAIL",
        [VERDICT_ERROR] = "NO VERDICT ON THE PANEL",
    };
    g_autofree char *reason = NULL;
    Verdict verdict = result_verdict(result, &reason);
    g_autofree char *text =
        verdict == VERDICT_ERROR
            ? g_strconcat("The run ended in an error: ", reason, NULL)
            : g_strdup_printf("%s Checks: %s.", reason, wording_tally(result).text);
    page_verdict(page, verdict, words[verdict], text);
    if (verdict == VERDICT_ERROR) {
        page_paragraph(page, "Nothing below counts for or against the panel. Mend the rig and run "
                             "the test again.");
    }
    for (guint i = 0; i < result->notes->len; i++) {
        page_markup(page, "<p><b>Note.</b> %s</p>\n", (const char *)result->notes->pdata[i]);
    }
}

static void add_margins(Page *page, const Result *result)
{
    for (guint i = 0; i < result->checks->len && !result->error; i++) {
        if (figure_has_margin(result->checks->pdata[i])) {
            page_section(page, "Margins");
            figure_margins(page, result);
            return;
        }
    }
}

static void add_timeline(Page *page, const Result *result)
{
    if ((result->spans->len > 0 && !result->currents_only) || result->steps->len > 0) {
        page_section(page, "Timeline");
        figure_timeline(page, result);
    }
    if (result->steps->len > 0) {
        page_markup(page, "<p class=\"aside\">Steps:");
        for (guint i = 0; i < result->steps->len; i++) {
            const Step *step = &g_array_index(result->steps, Step, i);
            page_markup(page, "%s <b>%s</b>\u00a0%s (%s)", i ? "," : "", wording_count(i + 1).text,
                        step->name, quantity_format(step->to - step->from, "s").text);
        }
        page_markup(page, ".</p>\n");
    }
    if (result->readings->len > 0) {
        page_section(page, "Current");
        figure_current(page, result);
    }
}

static void add_picture(Page *page, const Shown *shown, guint index)
{
    g_autoptr(GString) caption = g_string_new(NULL);
    g_string_printf(caption, "%s refresh at %.3f s. Pixels:", shown->partial ? "Partial" : "Full",
                    shown->at);
    for (Colour colour = 0; colour < COLOUR_COUNT; colour++) {
        if (shown->pixels[colour] > 0) {
            g_string_append_printf(caption, " %s %s,", wording_count(shown->pixels[colour]).text,
                                   colour_name(colour));
        }
    }
    caption->str[caption->len - 1] = '.';
    Phrase number = wording_count(index + 1);
    if (shown->png) {
        page_markup(page, "<figure>");
        page_image(page, shown->png, "The picture");
        page_markup(page, "<figcaption><b>%s. %s</b><br/>%s</figcaption></figure>\n", number.text,
                    shown->name, caption->str);
    }
    if (shown->difference_png) {
        page_markup(page, "<figure>");
        page_image(page, shown->difference_png, "Where it differs");
        page_markup(page,
                    "<figcaption><b>Difference of %s.</b> %s pixels are not what the suite "
                    "meant.</figcaption></figure>\n",
                    number.text, wording_count(shown->wrong_pixels).text);
    }
}

static void add_pictures(Page *page, const Result *result)
{
    if (result->pictures->len == 0) {
        return;
    }
    page_section(page, "Pictures");
    page_paragraph(page, "Rebuilt from the words on the bus: what the panel was told to show, not "
                         "a photograph of it.");
    page_markup(page, "<div class=\"pictures\">\n");
    for (guint i = 0; i < result->pictures->len; i++) {
        add_picture(page, &g_array_index(result->pictures, Shown, i), i);
    }
    page_markup(page, "</div>\n");
}

static void add_sight(Page *page, const Sighting *sight)
{
    static const char *const captions[SIGHT_PARTS] = {"Sent", "Seen", "Difference"};
    page_markup(page,
                "<div class=\"sight whole\"><p><b>%s: %s.</b> %s.</p>\n<div class=\"pictures\">",
                sight->name, verdict_name(sight->verdict), sight->text);
    for (SightPart part = 0; part < SIGHT_PARTS; part++) {
        if (sight->png[part]) {
            page_markup(page, "<figure>");
            page_image(page, sight->png[part], captions[part]);
            page_markup(page, "<figcaption>%s</figcaption></figure>\n", captions[part]);
        }
    }
    page_markup(page, "</div></div>\n");
}

static void add_glass(Page *page, const Result *result)
{
    if (result->sights->len == 0) {
        return;
    }
    page_section(page, "The glass");
    page_paragraph(
        page, "Each photograph is squared up and its light evened out. Wrong pixels are magenta. "
              "A camera gives no absolute L* or contrast.");
    for (guint i = 0; i < result->sights->len; i++) {
        add_sight(page, &g_array_index(result->sights, Sighting, i));
    }
}

static char *describe_capture(const Result *result)
{
    const Sampling *sampling = &result->sampling;
    if (sampling->samplerate_hz == 0) {
        return g_strdup("Nothing was captured.");
    }
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%s at %s, channel skew %s; %s words on a %d-wire bus; lines",
                    quantity_format(result->capture_to - result->capture_from, "s").text,
                    quantity_format((double)sampling->samplerate_hz, "S/s").text,
                    quantity_format((double)sampling->skew_ps * 1e-12, "s").text,
                    wording_count(result->words).text, sampling->wires);
    for (Line line = 0; line < LINE_COUNT; line++) {
        if (sampling->lines & LINE_BIT(line)) {
            g_string_append_printf(out, " %s", line_name(line));
        }
    }
    return g_string_free(out, FALSE);
}

static void add_record(Page *page, const Result *result)
{
    g_autofree char *capture = describe_capture(result);
    g_autofree char *subject = wording_subject(result);
    page_section(page, "Record");
    page_table(page, "|");
    page_pair(page, "Panel", subject);
    page_pair(page, "Command", result->command);
    page_pair(page, "Suite", result->suite);
    page_pair(page, "Started", wording_date(result->started).text);
    page_pair(page, "Traffic", capture);
    for (guint i = 0; i < result->facts->len; i++) {
        const Fact *fact = &g_array_index(result->facts, Fact, i);
        page_pair(page, fact->label, fact->value);
    }
    page_table_end(page);
}

static void add_method(Page *page)
{
    page_section(page, "How verdicts are reached");
    page_table(page, "|");
    page_pair(page, "pass, fail",
              "The worst value is inside, or outside, its limit by at least its uncertainty. An "
              "interval's uncertainty is one sample period plus the skew between channels.");
    page_pair(page, "inconclusive",
              "The instrument cannot tell, as when the value lies in the guard band: closer to "
              "the limit than its uncertainty.");
    page_pair(page, "typ.",
              "The datasheet gives only a typical figure, which is no limit. More than 25 % from "
              "it, or 10 % for a regulated rail, is a warning, and never a failure.");
    page_pair(page, "house", "A limit of the tester's own, in place of the datasheet's.");
    page_pair(page, "controller",
              "A figure from the controller's datasheet, where the panel's gives none.");
    page_pair(page, "info", "Measured, but not judged.");
    page_table_end(page);
}

char *report_html(const Result *result, GError **error)
{
    g_autofree char *subtitle = subtitle_of(result);
    g_autoptr(Page) page =
        page_new("Panel test report", result->panel_name ? result->panel_name : result->panel,
                 subtitle, result->simulated);
    add_verdict(page, result);
    checks_add_concerns(page, result);
    add_margins(page, result);
    checks_add_table(page, result);
    checks_add_skipped(page, result);
    touch_add_section(page, result);
    add_timeline(page, result);
    add_pictures(page, result);
    add_glass(page, result);
    add_record(page, result);
    add_method(page);
    checks_add_evidence(page, result);
    return page_finish(page, error);
}
