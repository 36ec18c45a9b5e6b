#include "harness/capture/formats/scope_survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 10 mV each, from -10 V up. */
enum { BINS = 7000, BINS_PER_VOLT = 100, ZERO_BIN = 1000, SPLITS = 8 };

static const double LEAST_HIGH_V = 0.8;
static const double HIGHEST_LOW_SHARE = 0.3;
static const double NOISY_SHARE = 0.05;

typedef struct {
    const ScopeTable *table;
    ScopeSurvey *survey;
    uint64_t (*counts)[BINS];
    char last_time[48];
} Surveyor;

static double rounding_of(const ScopeTable *table, const char *text)
{
    const char *point = strpbrk(text, ".,");
    const char *exponent = strpbrk(text, "eE");
    double decimals = point ? (double)strspn(point + 1, "0123456789") : 0;
    /* A row's number is exact, and so is a spreadsheet's bare 0. */
    if (!point && !exponent &&
        (table->seconds_per_unit == table->step_s || g_str_equal(text, "0"))) {
        return 0;
    }
    double power = exponent ? (double)strtol(exponent + 1, NULL, 10) : 0;
    return strpbrk(text, "123456789") ? table->seconds_per_unit * pow(10, power - decimals) / 2 : 0;
}

double scope_time_rounding_s(const ScopeTable *table, const ScopeRow *row)
{
    return rounding_of(table, row->time_text);
}

static bool take_row(void *context, const ScopeRow *row, GError **error G_GNUC_UNUSED)
{
    Surveyor *surveyor = context;
    ScopeSurvey *survey = surveyor->survey;
    if (survey->rows++ == 0) {
        survey->first_s = row->time_s;
        survey->first_rounding_s = scope_time_rounding_s(surveyor->table, row);
    }
    survey->last_s = row->time_s;
    g_strlcpy(surveyor->last_time, row->time_text, sizeof surveyor->last_time);
    for (guint i = 0; i < surveyor->table->names->len; i++) {
        float bin = row->volts[i] * BINS_PER_VOLT + ZERO_BIN + 0.5F;
        survey->is_clipped[i] |= isinf(bin);
        surveyor->counts[i][(int)CLAMP(bin, 0, BINS - 1)] += isfinite(bin);
    }
    return true;
}

static uint64_t count_in(const uint64_t *counts, int from, int to)
{
    uint64_t total = 0;
    for (int bin = from; bin < to; bin++) {
        total += counts[bin];
    }
    return total;
}

/* -1 if those bins are empty. */
static int median_bin(const uint64_t *counts, int from, int to)
{
    uint64_t total = count_in(counts, from, to);
    uint64_t seen = 0;
    for (int bin = from; bin < to && total > 0; bin++) {
        seen += counts[bin];
        if (2 * seen >= total) {
            return bin;
        }
    }
    return -1;
}

/* Noise reaches two codes under the low level and never over the high one, which is then the top of
 * the screen. One code would prove nothing, nor would a flat low level: ground is often that quiet.
 */
static bool is_flattened(const uint64_t *counts, int low, int high)
{
    int next_code = low - 1;
    while (next_code > 0 && counts[next_code] == 0) {
        next_code--;
    }
    double lows = (double)count_in(counts, 0, (low + high + 1) / 2);
    return count_in(counts, high + 1, BINS) == 0 &&
           (double)count_in(counts, 0, next_code) >= NOISY_SHARE * lows;
}

/* NAN unless it rests at two levels, one of them near ground. */
static double high_level_v(const uint64_t *counts, bool *is_clipped)
{
    int low = 0;
    int high = BINS - 1;
    while (low < high && counts[low] == 0) {
        low++;
    }
    while (low < high && counts[high] == 0) {
        high--;
    }
    for (int i = 0; i < SPLITS && low >= 0 && low < high; i++) {
        int split = (low + high + 1) / 2;
        low = median_bin(counts, 0, split);
        high = median_bin(counts, split, BINS);
    }
    double low_v = (double)(low - ZERO_BIN) / BINS_PER_VOLT;
    double high_v = (double)(high - ZERO_BIN) / BINS_PER_VOLT;
    if (high_v < LEAST_HIGH_V || fabs(low_v) > HIGHEST_LOW_SHARE * high_v) {
        return NAN;
    }
    *is_clipped |= is_flattened(counts, low, high);
    return high_v;
}

static int compare_volts(const void *a, const void *b)
{
    double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

bool scope_survey(const ScopeTable *table, ScopeSurvey *survey, GError **error)
{
    *survey = (ScopeSurvey){0};
    g_autofree void *counts = g_new0(uint64_t, (size_t)table->names->len * BINS);
    Surveyor surveyor = {table, survey, counts, ""};
    if (!scope_table_read(table, take_row, &surveyor, error)) {
        return false;
    }
    survey->last_rounding_s = rounding_of(table, surveyor.last_time);
    double highs_v[DIGITISER_MAX_CHANNELS];
    size_t count = 0;
    for (guint i = 0; i < table->names->len; i++) {
        highs_v[count] = high_level_v(surveyor.counts[i], &survey->is_clipped[i]);
        count += !isnan(highs_v[count]);
    }
    qsort(highs_v, count, sizeof *highs_v, compare_volts);
    survey->high_v = count ? highs_v[(count - 1) / 2] : NAN;
    return true;
}
