#include "harness/compare/tests/moves.h"

#include "harness/result/judge.h"

Result *moves_blank_run(void)
{
    Result *result = result_new("run", "ws-2in66b", "A panel");
    result->suite = g_strdup("default");
    result->sampling = (Sampling){.samplerate_hz = 100000000, .wires = 4};
    result->words = 1;
    result->wire.awake_s = result->wire.upload_s = 1;
    return result;
}

Result *moves_run(const Move *move, double value)
{
    Result *result = moves_blank_run();
    Figure figure = figure_blank(move->id, "A check", move->unit);
    figure.min = move->min;
    figure.max = move->max;
    Check *check = result_add_check(result, &figure);
    if (!isnan(value)) {
        judge_add(result, check, measurement_of_value(value, move->uncertainty, 0, NAN));
    }
    return result;
}
