/* An oscilloscope's export as a recording. It is read once for its levels and time base, once for
 * the shape of its edges, and then as often as changes are wanted. */
#include <inttypes.h>
#include <math.h>

#include "harness/base/quantity.h"
#include "harness/capture/formats/formats.h"
#include "harness/capture/formats/scope_survey.h"

static const double USUAL_SUPPLY_V = 3.3;
/* Of the length of a time base that is fitted to the printed times. */
static const double LARGEST_FIT_ERROR = 0.002;
/* How far past the swing an over-range is drawn. */
static const float CLIPPED_SHARE = 1.2F;

typedef struct {
    ScopeTable *table;
    ScopeSurvey survey;
    float supply_v;
    int ticks;
    Digitiser *shapes; /* NULL until the file has been surveyed */
    Analogue analogue;
} Scope;

typedef struct {
    Recording *recording;
    Digitiser *digitiser;
    int64_t rows;
} Pass;

static void free_scope(void *state)
{
    Scope *scope = state;
    scope_table_free(scope->table);
    digitiser_free(scope->shapes);
    g_free(scope);
}

static bool check_time(const Scope *scope, int64_t number, const ScopeRow *row, GError **error)
{
    const ScopeSurvey *survey = &scope->survey;
    double step_s = scope->analogue.step_s;
    double off_s = row->time_s - survey->first_s - (double)number * step_s;
    /* A stated interval is rounded too. */
    double slack_s = step_s / 4 + 1e-6 * (double)number * step_s;
    if (fabs(off_s) <= slack_s ||
        fabs(off_s) <= slack_s + survey->first_rounding_s +
                           scope_time_rounding_s(scope->table, row) +
                           (isnan(scope->table->step_s) ? survey->last_rounding_s : 0)) {
        return true;
    }
    return csv_refuse(row->csv, error,
                      "its time is %s off that of samples %s apart, so rows are missing or out of "
                      "order. Export it again",
                      quantity_format(fabs(off_s), "s").text, quantity_format(step_s, "s").text);
}

static bool take_row(void *context, const ScopeRow *row, GError **error)
{
    Pass *pass = context;
    const Scope *scope = pass->recording->state;
    if (!check_time(scope, pass->rows++, row, error)) {
        return false;
    }
    float volts[DIGITISER_MAX_CHANNELS];
    for (guint i = 0; i < scope->table->names->len; i++) {
        float clipped_v = scope->supply_v * (row->volts[i] > 0 ? CLIPPED_SHARE : 1 - CLIPPED_SHARE);
        volts[i] = isinf(row->volts[i]) ? clipped_v : row->volts[i];
    }
    digitiser_take(pass->digitiser, volts);
    return !pass->recording->enough;
}

static bool find_step(Recording *recording, uint64_t stated_hz, GError **error)
{
    Scope *scope = recording->state;
    const ScopeSurvey *survey = &scope->survey;
    if (survey->rows < 2) {
        return recording_refuse(recording, error, "it holds fewer than two samples");
    }
    if (stated_hz) {
        scope->table->step_s = 1 / (double)stated_hz;
    }
    double span_s = survey->last_s - survey->first_s;
    double step_s = scope->table->step_s;
    if (isnan(step_s) &&
        survey->first_rounding_s + survey->last_rounding_s > LARGEST_FIT_ERROR * span_s) {
        return recording_refuse(recording, error,
                                "its times do not rise, or have too few digits to give the sample "
                                "rate; give --samplerate");
    }
    step_s = isnan(step_s) ? span_s / (double)(survey->rows - 1) : step_s;
    scope->analogue.step_s = step_s;
    return (step_s <= 1 && step_s * RECORDING_MAX_RATE_HZ >= 1) ||
           recording_refuse(recording, error,
                            "its samples are %s apart, which no oscilloscope's are",
                            quantity_format(step_s, "s").text);
}

static void choose_thresholds(Recording *recording, const LogicLevels *levels)
{
    Scope *scope = recording->state;
    double high_v = scope->survey.high_v;
    double supply_v = levels->supply_v > 0 ? levels->supply_v
                      : isnan(high_v)      ? USUAL_SUPPLY_V
                                           : high_v;
    const char *source = levels->supply_v > 0 ? "the stated supply"
                         : isnan(high_v)
                             ? "an assumed supply, as no channel swings like a logic line"
                             : "the lines' own high level";
    Thresholds thresholds = {supply_v * (levels->low_share > 0 ? levels->low_share : 0.3),
                             supply_v * (levels->high_share > 0 ? levels->high_share : 0.7)};
    scope->supply_v = (float)supply_v;
    scope->analogue.thresholds = thresholds;
    recording_note(recording, "Edges run between %s and %s, which are VIL and VIH at %s: %s.",
                   quantity_format(thresholds.low_v, "V").text,
                   quantity_format(thresholds.high_v, "V").text,
                   quantity_format(supply_v, "V").text, source);
}

static void describe_channels(Recording *recording)
{
    Scope *scope = recording->state;
    Analogue *analogue = &scope->analogue;
    bool has_room = analogue->step_s * RECORDING_MAX_RATE_HZ >= DIGITISER_FINE_TICKS;
    scope->ticks = has_room ? digitiser_useful_ticks(scope->shapes) : 1;
    for (guint i = 0; i < scope->table->names->len; i++) {
        const EdgeSummary *edges = digitiser_summary(scope->shapes, (int)i);
        analogue->channels[i] =
            (AnalogueChannel){edges, digitiser_blur_ps(edges, analogue->step_s, scope->ticks),
                              scope->survey.is_clipped[i]};
    }
    analogue->is_interpolated = scope->ticks > 1;
    recording->analogue = analogue;
    recording->samplerate_hz = (uint64_t)llround(scope->ticks / analogue->step_s);
    recording->origin_s = scope->survey.first_s;
    if ((double)scope->survey.rows < scope->table->stated_rows) {
        recording_note(recording, "The file holds %" PRId64 " of the %.0f samples that it states.",
                       scope->survey.rows, scope->table->stated_rows);
    }
}

static bool digitise(Recording *recording, const LogicLevels *levels, uint64_t stated_hz,
                     GError **error)
{
    static const uint32_t no_bits[DIGITISER_MAX_CHANNELS];
    Scope *scope = recording->state;
    if (!scope_survey(scope->table, &scope->survey, error) ||
        !find_step(recording, stated_hz, error)) {
        return false;
    }
    choose_thresholds(recording, levels);
    digitiser_free(scope->shapes);
    scope->shapes = digitiser_new((int)scope->table->names->len, no_bits,
                                  scope->analogue.thresholds, 1, (ChangeSink){0});
    if (!scope_table_read(scope->table, take_row, &(Pass){recording, scope->shapes, 0}, error)) {
        return false;
    }
    digitiser_finish(scope->shapes);
    describe_channels(recording);
    return true;
}

static bool read_changes(Recording *recording, const Selection *selection, ChangeSink sink,
                         int64_t *end_tick, GError **error)
{
    Scope *scope = recording->state;
    if (!recording->analogue && !digitise(recording, &(LogicLevels){0}, 0, error)) {
        return false;
    }
    uint32_t bits[DIGITISER_MAX_CHANNELS] = {0};
    for (int bit = 0; bit < selection->count; bit++) {
        if (selection->channels[bit] != NO_CHANNEL) {
            bits[selection->channels[bit]] |= 1U << bit;
        }
    }
    g_autoptr(Digitiser) digitiser = digitiser_new((int)scope->table->names->len, bits,
                                                   scope->analogue.thresholds, scope->ticks, sink);
    if (!scope_table_read(scope->table, take_row, &(Pass){recording, digitiser, 0}, error)) {
        return false;
    }
    *end_tick = digitiser_finish(digitiser);
    return true;
}

void scope_open(Recording *recording, ScopeTable *table)
{
    Scope *scope = g_new0(Scope, 1);
    scope->table = table;
    recording->state = scope;
    recording->free_state = free_scope;
    recording->digitise = digitise;
    recording->read = read_changes;
    recording->format = g_strdup_printf("%s%soscilloscope's CSV", table->maker ? table->maker : "",
                                        table->maker ? " " : "");
    for (guint i = 0; i < table->names->len; i++) {
        recording_add_channel(recording, g_strstrip(table->names->pdata[i]));
    }
}
