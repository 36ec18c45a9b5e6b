#include "harness/analysis/intervals.h"

#include <math.h>
#include <string.h>

void intervals_clear(Intervals *intervals)
{
    memset(intervals, 0, sizeof *intervals);
    intervals->shortest.samples = -1;
    intervals->longest.samples = -1;
}

static size_t coarse_bin(int64_t samples)
{
    int octave = 63 - __builtin_clzll((uint64_t)samples);
    int64_t step = ((int64_t)1 << octave) / INTERVALS_BINS_PER_OCTAVE;
    return (size_t)octave * INTERVALS_BINS_PER_OCTAVE +
           (size_t)(samples / step) % INTERVALS_BINS_PER_OCTAVE;
}

void intervals_add_rare(Intervals *intervals, int64_t samples, int64_t end)
{
    if (!intervals_any(intervals) || samples < intervals->shortest.samples) {
        intervals->shortest.samples = samples;
        intervals->shortest.end = end;
    }
    if (samples > intervals->longest.samples) {
        intervals->longest.samples = samples;
        intervals->longest.end = end;
    }
    if (samples < INTERVALS_EXACT) {
        intervals->exact[samples]++;
        return;
    }
    size_t bin = coarse_bin(samples);
    intervals->coarse[bin].count++;
    intervals->coarse[bin].sum += (double)samples;
    intervals->coarse_squares += (double)samples * (double)samples;
}

/* Of the exact bins, and then the coarse ones. */
static uint64_t count_at(const Intervals *intervals, int place)
{
    return place < INTERVALS_EXACT ? intervals->exact[place]
                                   : intervals->coarse[place - INTERVALS_EXACT].count;
}

int64_t intervals_median(const Intervals *intervals)
{
    uint64_t total = 0;
    for (int place = 0; place < INTERVALS_EXACT + INTERVALS_COARSE_BINS; place++) {
        total += count_at(intervals, place);
    }
    uint64_t seen = 0;
    for (int place = 0; total > 0; place++) {
        uint64_t count = count_at(intervals, place);
        seen += count;
        if (2 * seen >= total) {
            return place < INTERVALS_EXACT
                       ? place
                       : (int64_t)ceil(intervals->coarse[place - INTERVALS_EXACT].sum /
                                       (double)count);
        }
    }
    return -1;
}

static void add_bin(Check *check, double samples, uint64_t count, double rate_hz)
{
    if (g_str_equal(check->figure.unit, "Hz")) {
        Bin bin = {rate_hz / samples, count};
        g_array_prepend_val(check->histogram, bin);
    } else {
        Bin bin = {samples / rate_hz, count};
        g_array_append_val(check->histogram, bin);
    }
    check->count += count;
}

void intervals_summarise(const Intervals *intervals, const Sampling *sampling, Check *check)
{
    double rate_hz = (double)sampling->samplerate_hz;
    double sum = 0;
    double squares = intervals->coarse_squares;

    for (int samples = 0; samples < INTERVALS_EXACT; samples++) {
        uint64_t count = intervals->exact[samples];
        if (count > 0) {
            add_bin(check, samples, count, rate_hz);
            sum += (double)count * samples;
            squares += (double)count * samples * samples;
        }
    }
    for (int bin = 0; bin < INTERVALS_COARSE_BINS; bin++) {
        uint64_t count = intervals->coarse[bin].count;
        if (count > 0) {
            add_bin(check, intervals->coarse[bin].sum / (double)count, count, rate_hz);
            sum += intervals->coarse[bin].sum;
        }
    }
    double count = (double)check->count;
    double mean = sum / count;
    double sd = count > 1 ? sqrt(fmax(squares - sum * mean, 0) / (count - 1)) : NAN;
    bool is_frequency = g_str_equal(check->figure.unit, "Hz");
    check->mean = is_frequency ? rate_hz / mean : mean / rate_hz;
    check->sd = is_frequency ? check->mean * sd / mean : sd / rate_hz;
}
