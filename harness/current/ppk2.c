/* What Nordic's Power Profiler saves: a zip of metadata.json and session.raw. A sample is a
 * little-endian float in µA and two bytes of logic levels. */
#include <inttypes.h>
#include <jansson.h>
#include <string.h>

#include "harness/base/interrupt.h"
#include "harness/capture/archive.h"
#include "harness/current/trace_private.h"

enum { SAMPLE_BYTES = 6, BLOCK_BYTES = SAMPLE_BYTES * 16384, FORMAT_VERSION = 2 };
static const double AMPERES_PER_UNIT = 1e-6;

struct Ppk2 {
    Archive *archive;
    Member samples;
    double rate_hz;
};

static bool read_metadata(Ppk2 *ppk2, const char *path, GError **error)
{
    if (!archive_has(ppk2->archive, "metadata.json") ||
        !archive_has(ppk2->archive, "session.raw")) {
        return error_set(error, ERROR_INPUT,
                         "%s is a zip archive, but no .ppk2 file: those hold metadata.json and "
                         "session.raw. Export the current as CSV",
                         path);
    }
    g_autofree char *text = archive_text(ppk2->archive, "metadata.json", error);
    if (!text) {
        return false;
    }
    json_t *root = json_loads(text, 0, NULL);
    double version = json_number_value(json_object_get(root, "formatVersion"));
    ppk2->rate_hz =
        json_number_value(json_object_get(json_object_get(root, "metadata"), "samplesPerSecond"));
    json_decref(root);
    if (!(ppk2->rate_hz >= 0.01 && ppk2->rate_hz <= 1e7)) {
        return error_set(error, ERROR_INPUT,
                         "%s is damaged: metadata.json gives no usable samplesPerSecond", path);
    }
    return version == FORMAT_VERSION ||
           error_set(error, ERROR_INPUT,
                     "%s is of .ppk2 format %g, and only format %d is known. Export it as CSV",
                     path, version, FORMAT_VERSION);
}

static bool check_samples(const Ppk2 *ppk2, const char *path, GError **error)
{
    if (ppk2->samples.size % SAMPLE_BYTES != 0) {
        return error_set(error, ERROR_INPUT,
                         "%s is cut short: session.raw ends within a sample. Save it again", path);
    }
    return ppk2->samples.size / SAMPLE_BYTES <= TRACE_MAX_READINGS ||
           error_set(error, ERROR_INPUT, "%s holds more than the %" PRIu64 " readings allowed",
                     path, TRACE_MAX_READINGS);
}

Ppk2 *ppk2_open(Trace *trace, const TraceOptions *options, GError **error)
{
    trace->info = (TraceInfo){.format = "Nordic .ppk2", .maker = MAKER_NORDIC};
    Ppk2 ppk2 = {.archive = archive_open(trace->path, error)};
    bool is_usable = ppk2.archive && read_metadata(&ppk2, trace->path, error) &&
                     archive_member(ppk2.archive, "session.raw", &ppk2.samples, error) &&
                     check_samples(&ppk2, trace->path, error);
    if (is_usable && (options->amperes_per_unit > 0 || options->seconds_per_unit > 0 ||
                      options->rate_hz > 0 || options->column || options->time_column)) {
        is_usable = error_set(error, ERROR_INPUT,
                              "%s states its own units and rate: leave out --current-unit, "
                              "--current-time-unit, --current-rate and the names of columns",
                              trace->path);
    }
    if (!is_usable) {
        archive_free(ppk2.archive);
        return NULL;
    }
    return g_memdup2(&ppk2, sizeof ppk2);
}

void ppk2_free(Ppk2 *ppk2)
{
    if (ppk2) {
        archive_free(ppk2->archive);
        g_free(ppk2);
    }
}

static float little_endian_float(const uint8_t *bytes)
{
    uint32_t bits = 0;
    memcpy(&bits, bytes, sizeof bits);
    bits = GUINT32_FROM_LE(bits);
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

bool ppk2_read(Ppk2 *ppk2, Trace *trace, GError **error)
{
    g_autoptr(MemberStream) stream = member_stream_open(ppk2->archive, &ppk2->samples, error);
    if (!stream) {
        return false;
    }
    g_autofree uint8_t *block = g_malloc(BLOCK_BYTES);
    int64_t sample = 0;
    for (uint64_t done = 0; done < ppk2->samples.size; done += BLOCK_BYTES) {
        int64_t size = member_stream_read(stream, block, BLOCK_BYTES, error);
        if (size < 0 || !interrupt_check(error)) {
            return false;
        }
        for (int64_t at = 0; at < size; at += SAMPLE_BYTES) {
            trace_put(trace, (double)sample++ / ppk2->rate_hz,
                      little_endian_float(block + at) * AMPERES_PER_UNIT);
        }
    }
    return true;
}
