/* The CSV files. Every row says whether it is simulated, because rows get copied. */
#include <math.h>

#include "reports/csv.h"
#include "reports/lot/reports.h"
#include "reports/lot/words.h"

static void start_row(GString *out, const Lot *lot)
{
    csv_add_text(out, lot->id);
    csv_add_text(out, lot->panel);
    csv_add_text(out, lot->simulated ? "true" : "false");
}

/* Scripts count these columns, so any other trait goes last, and only if a unit has it. */
static const Trait leading_traits[] = {TRAIT_PANEL_ID, TRAIT_WAVEFORM_VERSION, TRAIT_USER_ID,
                                       TRAIT_RIG, TRAIT_SUITE};

static bool has_otp_hashes(const Lot *lot)
{
    guint kinds = 0;
    g_free(listing_trait_shares(lot, TRAIT_OTP_HASH, &kinds));
    return kinds > 0;
}

static void add_unit(GString *out, const Lot *lot, const Unit *unit, const GPtrArray *columns,
                     bool split)
{
    g_autofree char *findings = words_findings(unit);
    start_row(out, lot);
    csv_add_text(out, unit->serial);
    csv_add_text(out, words_unit_verdict(unit));
    csv_add_number(out, unit->runs);
    csv_add_text(out, findings);
    for (size_t i = 0; i < G_N_ELEMENTS(leading_traits); i++) {
        csv_add_text(out, unit_trait(unit, leading_traits[i]));
    }
    SerialFields fields;
    bool has_fields = split && serial_split(unit->serial, &fields);
    for (SerialField field = 0; split && field < SERIAL_FIELD_COUNT; field++) {
        csv_add_text(out, has_fields ? fields.text[field] : NULL);
    }
    for (guint i = 0; i < columns->len; i++) {
        double value = NAN;
        for (guint j = 0; j < unit->measures->len; j++) {
            const Measure *measure = unit->measures->pdata[j];
            value = measure->figure.id == columns->pdata[i] ? measure->worst : value;
        }
        csv_add_number(out, value);
    }
}

char *lot_units_csv(const Lot *lot)
{
    GString *out = g_string_new(NULL);
    csv_add_heads(out, "lot,panel,simulated,serial,verdict,runs,findings");
    for (size_t i = 0; i < G_N_ELEMENTS(leading_traits); i++) {
        csv_add_text(out, trait_key(leading_traits[i]));
    }
    guint models = 0;
    g_free(listing_serial_shares(lot, SERIAL_MODEL, &models));
    for (SerialField field = 0; models > 0 && field < SERIAL_FIELD_COUNT; field++) {
        csv_add_text(out, serial_field_key(field));
    }
    g_autoptr(GPtrArray) columns = g_ptr_array_new();
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        const Figure *figure = &check->figure;
        if (check->statistics.n > 0) {
            g_autofree char *head = g_strdup_printf("%s [%s]", figure->id, figure->unit);
            csv_add_text(out, *figure->unit ? head : figure->id);
            g_ptr_array_add(columns, (char *)figure->id);
        }
    }
    bool has_hashes = has_otp_hashes(lot);
    if (has_hashes) {
        csv_add_text(out, trait_key(TRAIT_OTP_HASH));
    }
    csv_end_row(out);
    for (guint i = 0; i < lot->units->len; i++) {
        add_unit(out, lot, lot->units->pdata[i], columns, models > 0);
        if (has_hashes) {
            csv_add_text(out, unit_trait(lot->units->pdata[i], TRAIT_OTP_HASH));
        }
        csv_end_row(out);
    }
    return g_string_free(out, FALSE);
}

static void add_attempts(GString *out, const Lot *lot, const GPtrArray *attempts)
{
    for (guint i = 0; i < attempts->len; i++) {
        const Attempt *attempt = attempts->pdata[i];
        start_row(out, lot);
        csv_add_text(out, attempt->serial);
        csv_add_text(out, attempt->by_person ? NULL : attempt->started);
        csv_add_text(out, attempt->traits[TRAIT_RIG]);
        csv_add_text(out, verdict_name(attempt->verdict));
        csv_add_text(out, attempt->reason);
        csv_add_text(out, attempt->path);
        csv_add_text(out, attempt->judged_again);
        csv_end_row(out);
    }
}

char *lot_attempts_csv(const Lot *lot)
{
    GString *out = g_string_new(NULL);
    csv_add_heads(out, "lot,panel,simulated,serial,started,rig,verdict,reason,path,judged_again");
    csv_end_row(out);
    for (guint i = 0; i < lot->units->len; i++) {
        add_attempts(out, lot, ((const Unit *)lot->units->pdata[i])->attempts);
    }
    add_attempts(out, lot, lot->unnamed);
    return g_string_free(out, FALSE);
}

char *lot_checks_csv(const Lot *lot)
{
    GString *out = g_string_new(NULL);
    csv_add_heads(out,
                  "lot,panel,simulated,id,unit,min,max,typical,n,failed,inconclusive,mean,sd,least,"
                  "most,ppk,ppk_lower,outliers,shift,source");
    csv_end_row(out);
    for (guint i = 0; i < lot->checks->len; i++) {
        const LotCheck *check = lot->checks->pdata[i];
        const Figure *figure = &check->figure;
        const Statistics *found = &check->statistics;
        const double numbers[] = {
            figure->min,     figure->max,
            figure->typical, check->samples->len,
            check->failed,   check->undecided,
            found->mean,     found->sd,
            found->least,    found->most,
            found->ppk,      found->ppk_lower,
            check->outliers, check->reference ? check->shift.difference : NAN};
        g_autofree char *source = wording_source(figure);
        start_row(out, lot);
        csv_add_text(out, figure->id);
        csv_add_text(out, figure->unit);
        for (size_t j = 0; j < G_N_ELEMENTS(numbers); j++) {
            csv_add_number(out, numbers[j]);
        }
        csv_add_text(out, source);
        csv_end_row(out);
    }
    return g_string_free(out, FALSE);
}
