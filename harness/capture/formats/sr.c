/* sigrok sessions: a zip with INI metadata, and raw samples in one member or in numbered chunks. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "harness/capture/formats/formats.h"
#include "harness/capture/formats/sr_layout.h"
#include "harness/capture/formats/sr_samples.h"

typedef struct {
    SrSamples samples;
    int bits[SCANNER_MAX_BITS]; /* of each channel in a sample */
} Session;

static void free_session(void *state)
{
    Session *session = state;
    archive_free(session->samples.archive);
    g_array_unref(session->samples.chunks);
    g_free(session);
}

static bool read_session(Recording *recording, const Selection *selection, ChangeSink sink,
                         int64_t *end_tick, GError **error)
{
    const Session *session = recording->state;
    int bits[SELECTION_BITS];
    for (int i = 0; i < selection->count; i++) {
        int channel = selection->channels[i];
        bits[i] = channel == NO_CHANNEL ? SCANNER_NO_CHANNEL : session->bits[channel];
    }
    g_autoptr(Scanner) scanner =
        scanner_new_wide(session->samples.sample_bytes, bits, selection->count, sink);
    bool is_whole = sr_samples_scan(&session->samples, recording, scanner, error);
    *end_tick = scanner_samples(scanner);
    return is_whole;
}

static bool list_chunks(Session *session, const char *stem, GError **error)
{
    g_autofree char *prefix = g_strconcat(stem, "-", NULL);
    int64_t count = 0;
    for (int64_t i = 0; i < archive_count(session->samples.archive); i++) {
        count += g_str_has_prefix(archive_name(session->samples.archive, i), prefix);
    }
    /* With a gap in the numbers, one of 1 to `count` is missing. */
    bool is_single = count == 0 && archive_has(session->samples.archive, stem);
    for (int64_t number = 1; number <= count + is_single; number++) {
        g_autofree char *name =
            is_single ? g_strdup(stem) : g_strdup_printf("%s%" PRId64, prefix, number);
        Member chunk;
        if (!archive_member(session->samples.archive, name, &chunk, error)) {
            return false;
        }
        g_array_append_val(session->samples.chunks, chunk);
        session->samples.size += chunk.size;
    }
    return true;
}

static bool read_channels(Recording *recording, GKeyFile *keys, GError **error)
{
    Session *session = recording->state;
    session->samples.sample_bytes = g_key_file_get_integer(keys, SR_DEVICE, "unitsize", NULL);
    if (session->samples.sample_bytes < 1 ||
        session->samples.sample_bytes > SCANNER_MAX_SAMPLE_BYTES) {
        return recording_refuse(recording, error,
                                "its samples are of %d bytes, and 1 to %d can be read; save it "
                                "with 32 channels or fewer, or export it as VCD",
                                session->samples.sample_bytes, SCANNER_MAX_SAMPLE_BYTES);
    }
    for (int bit = 0; bit < 8 * session->samples.sample_bytes; bit++) {
        g_autofree char *key = g_strdup_printf("probe%d", bit + 1);
        g_autofree char *name = g_key_file_get_string(keys, SR_DEVICE, key, NULL);
        if (name) {
            session->bits[recording->names->len] = bit;
            recording_add_channel(recording, name);
        }
    }
    return true;
}

static bool read_extras(Recording *recording, uint64_t samples, GError **error)
{
    Session *session = recording->state;
    g_autoptr(GKeyFile) keys = archive_keys(session->samples.archive, SR_EXTRAS_MEMBER, error);
    if (!keys) {
        return false;
    }
    recording->wires = g_key_file_get_integer(keys, SR_EXTRAS_GROUP, "wires", NULL);
    recording->skew_ps = g_key_file_get_int64(keys, SR_EXTRAS_GROUP, "skew_ps", NULL);
    recording->origin_s = g_key_file_get_double(keys, SR_EXTRAS_GROUP, "origin_s", NULL);
    recording->simulated = g_key_file_get_boolean(keys, SR_EXTRAS_GROUP, "simulated", NULL);
    recording->has_made_up_edges =
        g_key_file_get_boolean(keys, SR_EXTRAS_GROUP, "made_up_edges", NULL);
    if (!(fabs(recording->origin_s) < 1e15)) {
        return recording_refuse(recording, error, "its starting time is damaged; copy it again");
    }
    uint64_t saved = g_key_file_get_uint64(keys, SR_EXTRAS_GROUP, "samples", NULL);
    return saved == samples ||
           recording_refuse(recording, error,
                            "it holds %" PRIu64 " samples, and was saved with %" PRIu64
                            "; copy the capture again",
                            samples, saved);
}

static bool check_length(Recording *recording, GError **error)
{
    Session *session = recording->state;
    uint64_t size = session->samples.size;
    if (size % session->samples.sample_bytes != 0) {
        return recording_refuse(recording, error,
                                "it is cut short in the middle of a sample; save it again");
    }
    return !archive_has(session->samples.archive, SR_EXTRAS_MEMBER) ||
           read_extras(recording, size / session->samples.sample_bytes, error);
}

bool sr_open(Recording *recording, Archive *archive, GError **error)
{
    Session *session = g_new(Session, 1);
    *session = (Session){.samples = {archive, .chunks = g_array_new(FALSE, FALSE, sizeof(Member))}};
    recording->state = session;
    recording->free_state = free_session;
    recording->read = read_session;

    g_autofree char *version = archive_text(archive, "version", error);
    if (!version) {
        return false;
    }
    if (!g_str_equal(g_strstrip(version), "1") && !g_str_equal(version, "2")) {
        return recording_refuse(recording, error,
                                "sigrok sessions of version %.8s are not known; export it as VCD",
                                version);
    }
    recording->format = g_strconcat("sigrok session, version ", version, NULL);
    g_autoptr(GKeyFile) keys = archive_keys(archive, "metadata", error);
    if (!keys) {
        return false;
    }
    g_autofree char *stem = g_key_file_get_string(keys, SR_DEVICE, "capturefile", NULL);
    if (!stem) {
        return recording_refuse(recording, error, "it holds no logic channels");
    }
    g_autofree char *rate = g_key_file_get_string(keys, SR_DEVICE, "samplerate", NULL);
    return (!rate || recording_set_rate(recording, rate, error)) &&
           read_channels(recording, keys, error) && list_chunks(session, g_strstrip(stem), error) &&
           check_length(recording, error);
}
