#include "harness/rig/stream.h"

#include "harness/base/quantity.h"
#include "harness/capture/sr_writer.h"

struct Stream {
    Analyser *analyser;
    GMutex mutex; /* over the three that the analyser's thread feeds */
    StreamTap tap;
    SrWriter *writer;
    Analysis *analysis;
};

static void take_changes(void *context, const Change *changes, size_t count)
{
    Stream *stream = context;
    g_autoptr(GMutexLocker) held = stream_hold(stream);
    size_t admitted = stream->tap.admit(stream->tap.context, changes, count);
    if (admitted == 0) {
        return;
    }
    if (stream->writer) {
        ChangeSink file = sr_writer_sink(stream->writer);
        file.take(file.context, changes, admitted);
    }
    ChangeSink analysis = analysis_sink(stream->analysis);
    analysis.take(analysis.context, changes, admitted);
}

Stream *stream_start(const RigFile *file, const Profile *profile, const char *capture_path,
                     StreamTap tap, Result *result, GError **error)
{
    Sampling sampling = rig_file_sampling(file);
    g_autoptr(Stream) stream = g_new0(Stream, 1);
    g_mutex_init(&stream->mutex);
    stream->tap = tap;
    stream->analysis = analysis_new(profile, &sampling, tap.events, result);
    stream->writer =
        capture_path ? sr_writer_new(capture_path, &sampling, result->simulated, error) : NULL;
    if (capture_path && !stream->writer) {
        return NULL;
    }
    stream->analyser = analyser_start(&file->analyser, (ChangeSink){take_changes, stream}, error);
    if (!stream->analyser) {
        return NULL;
    }
    result_add_fact(result, "analyser", "Analyser", "%s", analyser_description(stream->analyser));
    result_add_fact(result, "samplerate", "Sample rate", "%s",
                    quantity_format((double)sampling.samplerate_hz, "S/s").text);
    return g_steal_pointer(&stream);
}

Analyser *stream_analyser(const Stream *stream)
{
    return stream->analyser;
}

GMutexLocker *stream_hold(Stream *stream)
{
    return g_mutex_locker_new(&stream->mutex);
}

Analysis *stream_analysis(const Stream *stream)
{
    return stream->analysis;
}

bool stream_finish(Stream *stream, int64_t end_sample, GError **error)
{
    analysis_finish(stream->analysis, end_sample);
    return !stream->writer || sr_writer_finish(stream->writer, end_sample, error);
}

void stream_free(Stream *stream)
{
    if (stream) {
        analyser_free(stream->analyser);
        sr_writer_free(stream->writer);
        analysis_free(stream->analysis);
        g_mutex_clear(&stream->mutex);
        g_free(stream);
    }
}
