#include "harness/store/schema.h"

#include "harness/result/result.h"

static const Field sampling[] = {
    {"samplerate", offsetof(Sampling, samplerate_hz), .type = FIELD_COUNT},
    {"skew", offsetof(Sampling, skew_ps), .type = FIELD_PICOSECONDS},
    {"origin", offsetof(Sampling, origin_s), .type = FIELD_NUMBER},
    {"lines", offsetof(Sampling, lines), .type = FIELD_SMALL},
    {"wires", offsetof(Sampling, wires), .type = FIELD_SMALL},
    {"made_up_edges", offsetof(Sampling, has_made_up_edges), .type = FIELD_FLAG},
    {0},
};

static const Field battery[] = {
    {"refresh_time", offsetof(Battery, refresh_s), .type = FIELD_NUMBER},
    {"refresh_charge", offsetof(Battery, charge_c), .type = FIELD_NUMBER},
    {"refresh_charge_uncertainty", offsetof(Battery, charge_uncertainty_c), .type = FIELD_NUMBER},
    {"sleep_current", offsetof(Battery, sleep_a), .type = FIELD_NUMBER},
    {"sleep_current_uncertainty", offsetof(Battery, sleep_uncertainty_a), .type = FIELD_NUMBER},
    {"capacity", offsetof(Battery, capacity_c), .type = FIELD_NUMBER},
    {"interval", offsetof(Battery, interval_s), .type = FIELD_NUMBER},
    {"mean_current", offsetof(Battery, mean_a), .type = FIELD_NUMBER},
    {"life", offsetof(Battery, life_s), .type = FIELD_NUMBER},
    {"least_life", offsetof(Battery, least_life_s), .type = FIELD_NUMBER},
    {0},
};

const Field schema_head[] = {
    {"error", offsetof(Result, error), .type = FIELD_TEXT},
    {"command", offsetof(Result, command), .type = FIELD_TEXT, .required = true},
    {"panel", offsetof(Result, panel), .type = FIELD_TEXT, .required = true},
    {"panel_name", offsetof(Result, panel_name), .type = FIELD_TEXT},
    {"simulated", offsetof(Result, simulated), .type = FIELD_FLAG, .required = true},
    {"suite", offsetof(Result, suite), .type = FIELD_TEXT},
    {"serial", offsetof(Result, serial), .type = FIELD_TEXT},
    {"lot", offsetof(Result, lot), .type = FIELD_TEXT},
    {"started", offsetof(Result, started), .type = FIELD_TEXT, .required = true},
    {"judged_again", offsetof(Result, judged_again), .type = FIELD_TEXT},
    {"currents_only", offsetof(Result, currents_only), .type = FIELD_FLAG},
    {"photograph_only", offsetof(Result, photograph_only), .type = FIELD_FLAG},
    {"off_conditions", offsetof(Result, off_conditions), .type = FIELD_FLAG},
    {"temperature", offsetof(Result, temperature_c), .type = FIELD_NUMBER},
    {"reset_max", offsetof(Result, reset_max_s), .type = FIELD_NUMBER},
    {"sampling", offsetof(Result, sampling), sampling, .type = FIELD_OBJECT},
    {"capture_from", offsetof(Result, capture_from), .type = FIELD_NUMBER},
    {"capture_to", offsetof(Result, capture_to), .type = FIELD_NUMBER},
    {"battery", offsetof(Result, battery), battery, .type = FIELD_OBJECT},
    {"words", offsetof(Result, words), .type = FIELD_COUNT, .required = true},
    {0},
};

static const Field step[] = {
    {"name", offsetof(Step, name), .type = FIELD_TEXT, .required = true},
    {"from", offsetof(Step, from), .type = FIELD_NUMBER},
    {"to", offsetof(Step, to), .type = FIELD_NUMBER},
    {0},
};

static const Field span[] = {
    {"kind", offsetof(Span, kind), .type = FIELD_CHOICE, .names = span_kind_names,
     .required = true},
    {"from", offsetof(Span, from), .type = FIELD_NUMBER},
    {"to", offsetof(Span, to), .type = FIELD_NUMBER},
    {"cut", offsetof(Span, cut), .type = FIELD_FLAG},
    {"doubts", offsetof(Span, doubts), .type = FIELD_DOUBTS},
    {0},
};

static const Field reading[] = {
    {"at", offsetof(Reading, at), .type = FIELD_NUMBER},
    {"amperes", offsetof(Reading, amperes), .type = FIELD_NUMBER},
    {0},
};

static const Field wire_step[] = {
    {"command", offsetof(WireStep, command), .type = FIELD_TEXT, .required = true},
    {"data", offsetof(WireStep, data), .type = FIELD_TEXT, .required = true},
    {"repeats", offsetof(WireStep, repeats), .type = FIELD_COUNT, .required = true},
    {"read", offsetof(WireStep, read), .type = FIELD_FLAG},
    {0},
};

static const Field wire[] = {
    {"upload_time", offsetof(Wire, upload_s), .type = FIELD_NUMBER},
    {"awake_time", offsetof(Wire, awake_s), .type = FIELD_NUMBER},
    {"steps", offsetof(Wire, steps), wire_step, .type = FIELD_ROWS},
    {"left_out", offsetof(Wire, left_out), .type = FIELD_COUNT},
    {0},
};

static const char *const touch_outcomes[] = {"withdrawn", "hit", "missed", "unsensed", NULL};

static const Field touch[] = {
    {"target", offsetof(Touch, target), .type = FIELD_SMALL, .required = true},
    {"outcome", offsetof(Touch, outcome), .type = FIELD_CHOICE, .names = touch_outcomes,
     .required = true},
    {"target_x", offsetof(Touch, target_x), .type = FIELD_NUMBER},
    {"target_y", offsetof(Touch, target_y), .type = FIELD_NUMBER},
    {"x", offsetof(Touch, x), .type = FIELD_NUMBER},
    {"y", offsetof(Touch, y), .type = FIELD_NUMBER},
    {0},
};

static const Field touches[] = {
    {"width", offsetof(Touches, width_m), .type = FIELD_NUMBER},
    {"height", offsetof(Touches, height_m), .type = FIELD_NUMBER},
    {"tries", offsetof(Touches, tries), touch, .type = FIELD_OBJECTS},
    {0},
};

const Field schema_traces[] = {
    {"wire", offsetof(Result, wire), wire, .type = FIELD_OBJECT},
    {"touches", offsetof(Result, touches), touches, .type = FIELD_OBJECT},
    {"steps", offsetof(Result, steps), step, .type = FIELD_OBJECTS},
    {"spans", offsetof(Result, spans), span, .type = FIELD_OBJECTS},
    {"readings", offsetof(Result, readings), reading, .type = FIELD_ROWS},
    {"mean_readings", offsetof(Result, mean_readings), reading, .type = FIELD_ROWS},
    {0},
};

const Field schema_figure[] = {
    {"id", offsetof(Figure, id), .type = FIELD_INTERNED, .required = true},
    {"title", offsetof(Figure, title), .type = FIELD_INTERNED, .required = true},
    {"symbol", offsetof(Figure, symbol), .type = FIELD_INTERNED, .required = true},
    {"unit", offsetof(Figure, unit), .type = FIELD_INTERNED, .required = true},
    {"min", offsetof(Figure, min), .type = FIELD_NUMBER},
    {"max", offsetof(Figure, max), .type = FIELD_NUMBER},
    {"typical", offsetof(Figure, typical), .type = FIELD_NUMBER},
    {"source", offsetof(Figure, source), .type = FIELD_INTERNED, .required = true},
    {"from_controller", offsetof(Figure, from_controller), .type = FIELD_FLAG},
    {"house", offsetof(Figure, house), .type = FIELD_INTERNED},
    {"datasheet_min", offsetof(Figure, datasheet_min), .type = FIELD_NUMBER},
    {"datasheet_max", offsetof(Figure, datasheet_max), .type = FIELD_NUMBER},
    {"house_sets_min", offsetof(Figure, house_sets_min), .type = FIELD_FLAG},
    {"house_sets_max", offsetof(Figure, house_sets_max), .type = FIELD_FLAG},
    {"contradicted_by", offsetof(Figure, contradicted_by), .type = FIELD_INTERNED},
    {"group", offsetof(Figure, group), .type = FIELD_CHOICE, .names = group_names},
    {"severity", offsetof(Figure, severity), .type = FIELD_CHOICE, .names = severity_names},
    {"blame", offsetof(Figure, blame), .type = FIELD_CHOICE, .names = blame_names},
    {0},
};

static const Field finding[] = {
    {"at", offsetof(Finding, at), .type = FIELD_NUMBER},
    {"text", offsetof(Finding, text), .type = FIELD_TEXT, .required = true},
    {"context", offsetof(Finding, context), .type = FIELD_TEXT},
    {0},
};

static const Field bin[] = {
    {"value", offsetof(Bin, value), .type = FIELD_NUMBER},
    {"count", offsetof(Bin, count), .type = FIELD_COUNT, .required = true},
    {0},
};

static const Field wave_point[] = {
    {"at", offsetof(WavePoint, at), .type = FIELD_NUMBER},
    {"levels", offsetof(WavePoint, levels), .type = FIELD_SMALL, .required = true},
    {0},
};

static const Field excerpt[] = {
    {"from", offsetof(Excerpt, from), .type = FIELD_NUMBER},
    {"to", offsetof(Excerpt, to), .type = FIELD_NUMBER},
    {"points", offsetof(Excerpt, points), wave_point, .type = FIELD_ROWS},
    {0},
};

static const Field volt_point[] = {
    {"at", offsetof(VoltPoint, at), .type = FIELD_NUMBER},
    {"volts", offsetof(VoltPoint, volts), .type = FIELD_NUMBER},
    {0},
};

static const Field volt_trace[] = {
    {"signal", offsetof(VoltTrace, signal), .type = FIELD_TEXT},
    {"low", offsetof(VoltTrace, low_v), .type = FIELD_NUMBER},
    {"high", offsetof(VoltTrace, high_v), .type = FIELD_NUMBER},
    {"points", offsetof(VoltTrace, points), volt_point, .type = FIELD_ROWS},
    {0},
};

static const Field measurement[] = {
    {"value", offsetof(Measurement, value), .type = FIELD_NUMBER},
    {"uncertainty", offsetof(Measurement, uncertainty), .type = FIELD_NUMBER},
    {"bound", offsetof(Measurement, bound), .type = FIELD_CHOICE, .names = bound_names,
     .is_sparse = true},
    {"seen", offsetof(Measurement, seen), .type = FIELD_NUMBER, .required = true},
    {"doubts", offsetof(Measurement, doubts), .type = FIELD_DOUBTS},
    {"from", offsetof(Measurement, from), .type = FIELD_NUMBER},
    {"to", offsetof(Measurement, to), .type = FIELD_NUMBER},
    {"count", offsetof(Measurement, count), .type = FIELD_COUNT, .required = true},
    {"occasion", offsetof(Measurement, is_occasion), .type = FIELD_FLAG},
    {"breach", offsetof(Measurement, breach), .type = FIELD_CHOICE, .names = breach_names,
     .is_sparse = true},
    {"least", offsetof(Measurement, least), .type = FIELD_NUMBER},
    {"most", offsetof(Measurement, most), .type = FIELD_NUMBER},
    {"samples", offsetof(Measurement, samples), .type = FIELD_COUNT, .is_sparse = true},
    {"periods", offsetof(Measurement, periods), .type = FIELD_SMALL, .is_sparse = true},
    {"instrument", offsetof(Measurement, instrument), .type = FIELD_CHOICE,
     .names = instrument_names, .is_sparse = true},
    {"samplerate", offsetof(Measurement, samplerate_hz), .type = FIELD_COUNT, .is_sparse = true},
    {"skew", offsetof(Measurement, skew_ps), .type = FIELD_PICOSECONDS, .is_sparse = true},
    {0},
};

const Field schema_check[] = {
    {"verdict", offsetof(Check, verdict), .type = FIELD_VERDICT, .required = true},
    {"worst", offsetof(Check, worst), .type = FIELD_NUMBER},
    {"uncertainty", offsetof(Check, uncertainty), .type = FIELD_NUMBER},
    {"lower_bound", offsetof(Check, is_lower_bound), .type = FIELD_FLAG},
    {"instrument", offsetof(Check, instrument), .type = FIELD_CHOICE, .names = instrument_names,
     .is_sparse = true},
    {"mean", offsetof(Check, mean), .type = FIELD_NUMBER},
    {"sd", offsetof(Check, sd), .type = FIELD_NUMBER},
    {"count", offsetof(Check, count), .type = FIELD_COUNT},
    {"violations", offsetof(Check, violations), .type = FIELD_COUNT},
    {"at", offsetof(Check, at), .type = FIELD_NUMBER},
    {"promised", offsetof(Check, promised), .type = FIELD_FLAG},
    {"note", offsetof(Check, note), .type = FIELD_TEXT},
    {"remedy", offsetof(Check, remedy), .type = FIELD_TEXT},
    {"measurements", offsetof(Check, measurements), measurement, .type = FIELD_OBJECTS},
    {"findings", offsetof(Check, findings), finding, .type = FIELD_OBJECTS},
    {"histogram", offsetof(Check, histogram), bin, .type = FIELD_ROWS},
    {"excerpt", offsetof(Check, excerpt), excerpt, .type = FIELD_OBJECT},
    {"trace", offsetof(Check, trace), volt_trace, .type = FIELD_OBJECT},
    {0},
};

static const Field pixels[] = {
    {"white", COLOUR_WHITE * sizeof(uint64_t), .type = FIELD_COUNT},
    {"black", COLOUR_BLACK * sizeof(uint64_t), .type = FIELD_COUNT},
    {"red", COLOUR_RED * sizeof(uint64_t), .type = FIELD_COUNT},
    {"yellow", COLOUR_YELLOW * sizeof(uint64_t), .type = FIELD_COUNT},
    {"unknown", COLOUR_UNKNOWN * sizeof(uint64_t), .type = FIELD_COUNT},
    {0},
};
G_STATIC_ASSERT(G_N_ELEMENTS(pixels) == COLOUR_COUNT + 1);

const Field schema_picture[] = {
    {"name", offsetof(Shown, name), .type = FIELD_TEXT},
    {"at", offsetof(Shown, at), .type = FIELD_NUMBER},
    {"partial", offsetof(Shown, partial), .type = FIELD_FLAG},
    {"pixels", offsetof(Shown, pixels), pixels, .type = FIELD_OBJECT, .required = true},
    {"wrong_pixels", offsetof(Shown, wrong_pixels), .type = FIELD_COUNT},
    {0},
};

const Field schema_sight[] = {
    {"name", offsetof(Sighting, name), .type = FIELD_TEXT, .required = true},
    {"verdict", offsetof(Sighting, verdict), .type = FIELD_VERDICT, .required = true},
    {"text", offsetof(Sighting, text), .type = FIELD_TEXT, .required = true},
    {0},
};

const char *const schema_sight_parts[SIGHT_PARTS] = {"sent", "seen", "difference"};

const Field schema_fact[] = {
    {"label", offsetof(Fact, label), .type = FIELD_TEXT, .required = true},
    {"value", offsetof(Fact, value), .type = FIELD_TEXT, .required = true},
    {0},
};
