#include "harness/capture/sr_writer.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "harness/capture/formats/sr_layout.h"
#include "harness/capture/zip_writer.h"

/* A long idle span is written as chunks of 4, 2, 1, 1/2 and 1/4 Mi samples, each compressed once.
 */
enum { LONG_IDLE_SAMPLES = 1 << 20, SHORTEST_IDLE_CHUNK = 256 << 10 };
enum { MAX_IDLE_CHUNKS_KEPT = 512, FILL_SLACK_BYTES = 32 };

struct SrWriter {
    ZipWriter *zip;
    Sampling sampling;
    bool simulated;
    size_t sample_bytes;
    uint8_t *chunk;
    size_t chunk_samples;
    uint64_t chunks_written;
    GHashTable *idle_chunks; /* of ZipContent, by length and levels */
    bool started;
    int64_t first_sample;
    Change last;
};

static void add_metadata(SrWriter *writer, const char *const *names)
{
    g_autoptr(GKeyFile) keys = g_key_file_new();
    g_key_file_set_string(keys, "global", "sigrok version", "0.5.2");
    g_key_file_set_string(keys, SR_DEVICE, "capturefile", "logic-1");
    int channels = (int)g_bit_storage(writer->sampling.lines);
    g_key_file_set_integer(keys, SR_DEVICE, "total probes", channels);
    g_key_file_set_uint64(keys, SR_DEVICE, "samplerate", writer->sampling.samplerate_hz);
    g_key_file_set_integer(keys, SR_DEVICE, "total analog", 0);
    for (int bit = 0; bit < channels; bit++) {
        if (writer->sampling.lines >> bit & 1) {
            g_autofree char *key = g_strdup_printf("probe%d", bit + 1);
            g_key_file_set_string(keys, SR_DEVICE, key, names[bit]);
        }
    }
    g_key_file_set_integer(keys, SR_DEVICE, "unitsize", (int)writer->sample_bytes);
    gsize size = 0;
    g_autofree char *text = g_key_file_to_data(keys, &size, NULL);
    zip_writer_add(writer->zip, "version", "2", 1);
    zip_writer_add(writer->zip, "metadata", text, size);
}

static void add_extras(SrWriter *writer, int64_t samples)
{
    g_autoptr(GKeyFile) keys = g_key_file_new();
    if (writer->sampling.wires) {
        g_key_file_set_integer(keys, SR_EXTRAS_GROUP, "wires", writer->sampling.wires);
    }
    g_key_file_set_int64(keys, SR_EXTRAS_GROUP, "skew_ps", writer->sampling.skew_ps);
    g_key_file_set_double(keys, SR_EXTRAS_GROUP, "origin_s",
                          sampling_time(&writer->sampling, writer->first_sample));
    g_key_file_set_int64(keys, SR_EXTRAS_GROUP, "samples", samples);
    g_key_file_set_boolean(keys, SR_EXTRAS_GROUP, "simulated", writer->simulated);
    g_key_file_set_boolean(keys, SR_EXTRAS_GROUP, "made_up_edges",
                           writer->sampling.has_made_up_edges);
    gsize size = 0;
    g_autofree char *text = g_key_file_to_data(keys, &size, NULL);
    zip_writer_add(writer->zip, SR_EXTRAS_MEMBER, text, size);
}

SrWriter *sr_writer_new_named(const char *path, const Sampling *sampling, bool simulated,
                              const char *const *names, GError **error)
{
    ZipWriter *zip = zip_writer_new(path, error);
    if (!zip) {
        return NULL;
    }
    size_t sample_bytes = (g_bit_storage(sampling->lines) + 7) / 8;
    SrWriter *writer = g_new(SrWriter, 1);
    *writer = (SrWriter){
        .zip = zip,
        .sampling = *sampling,
        .simulated = simulated,
        .sample_bytes = sample_bytes,
        .chunk = g_malloc(SR_WRITER_CHUNK_SAMPLES * sample_bytes + FILL_SLACK_BYTES),
        .idle_chunks = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, g_free),
    };
    add_metadata(writer, names);
    return writer;
}

SrWriter *sr_writer_new(const char *path, const Sampling *sampling, bool simulated, GError **error)
{
    const char *names[LINE_COUNT];
    for (Line line = 0; line < LINE_COUNT; line++) {
        names[line] = line_name(line);
    }
    return sr_writer_new_named(path, sampling, simulated, names, error);
}

void sr_writer_free(SrWriter *writer)
{
    if (writer) {
        zip_writer_free(writer->zip);
        g_hash_table_unref(writer->idle_chunks);
        g_free(writer->chunk);
        g_free(writer);
    }
}

static void add_chunk(SrWriter *writer, const ZipContent *content)
{
    char name[32];
    snprintf(name, sizeof name, "logic-1-%" PRIu64, ++writer->chunks_written);
    zip_writer_add_content(writer->zip, name, content);
}

static ZipContent *compress_chunk(SrWriter *writer)
{
    size_t size = writer->chunk_samples * writer->sample_bytes;
    writer->chunk_samples = 0;
    return zip_writer_compress(writer->zip, writer->chunk, size);
}

static void flush_chunk(SrWriter *writer)
{
    if (writer->chunk_samples > 0) {
        g_autofree ZipContent *content = compress_chunk(writer);
        add_chunk(writer, content);
    }
}

static void fill(SrWriter *writer, uint32_t levels, size_t samples)
{
    uint8_t *next = writer->chunk + writer->chunk_samples * writer->sample_bytes;
    writer->chunk_samples += samples;
    if (writer->sample_bytes == 1) {
        memset(next, (int)levels, samples);
        return;
    }
    uint32_t sample = GUINT32_TO_LE(levels);
    for (size_t i = 0; i < samples; i++, next += writer->sample_bytes) {
        memcpy(next, &sample, sizeof sample);
    }
}

static const ZipContent *idle_chunk(SrWriter *writer, uint32_t levels, int64_t samples)
{
    int64_t key = samples << 32 | levels;
    ZipContent *content = g_hash_table_lookup(writer->idle_chunks, &key);
    if (!content) {
        if (g_hash_table_size(writer->idle_chunks) == MAX_IDLE_CHUNKS_KEPT) {
            g_hash_table_remove_all(writer->idle_chunks);
        }
        fill(writer, levels, samples);
        content = compress_chunk(writer);
        g_hash_table_insert(writer->idle_chunks, g_memdup2(&key, sizeof key), content);
    }
    return content;
}

static void write_span(SrWriter *writer, uint32_t levels, int64_t samples)
{
    if (samples >= LONG_IDLE_SAMPLES) {
        flush_chunk(writer);
        for (int64_t size = SR_WRITER_CHUNK_SAMPLES; size >= SHORTEST_IDLE_CHUNK; size /= 2) {
            for (; samples >= size; samples -= size) {
                add_chunk(writer, idle_chunk(writer, levels, size));
            }
        }
    }
    while (samples > 0) {
        size_t part = MIN((size_t)samples, SR_WRITER_CHUNK_SAMPLES - writer->chunk_samples);
        fill(writer, levels, part);
        samples -= (int64_t)part;
        if (writer->chunk_samples == SR_WRITER_CHUNK_SAMPLES) {
            flush_chunk(writer);
        }
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    SrWriter *writer = context;
    for (size_t i = 0; i < count; i++) {
        if (writer->started) {
            write_span(writer, writer->last.levels, changes[i].sample - writer->last.sample);
        } else {
            writer->started = true;
            writer->first_sample = changes[i].sample;
        }
        writer->last = changes[i];
    }
}

ChangeSink sr_writer_sink(SrWriter *writer)
{
    return (ChangeSink){take_changes, writer};
}

bool sr_writer_finish(SrWriter *writer, int64_t end_sample, GError **error)
{
    int64_t samples = 0;
    if (writer->started) {
        end_sample = MAX(end_sample, writer->last.sample + 1);
        write_span(writer, writer->last.levels, end_sample - writer->last.sample);
        flush_chunk(writer);
        samples = end_sample - writer->first_sample;
    }
    add_extras(writer, samples);
    return zip_writer_finish(writer->zip, error);
}
