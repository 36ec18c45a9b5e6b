/* Saleae Logic 2 sessions: a zip with meta.json, and each channel as chunks of run lengths.
 *
 * Saleae does not publish the layout. It was worked out from files, so whatever is not exactly as
 * those were is refused. */
#include <jansson.h>
#include <math.h>

#include "harness/capture/bytes.h"
#include "harness/capture/formats/formats.h"
#include "harness/capture/formats/tracks.h"

enum { MAX_CHANNELS = 64, TYPE_DIGITAL = 100, INDEX_ENTRY_BYTES = 20 };
/* A chunk of version 1 gives its level only after its runs, which are therefore held in memory. */
enum { MAX_HELD_RUN_BYTES = 1 << 20 };

typedef struct {
    Archive *archive;
    int numbers[MAX_CHANNELS]; /* of each channel on the analyser */
} Session;

typedef struct {
    Track track;
    uint64_t version;
    uint64_t chunks_left;
    int64_t chunk_end;
    uint64_t run_bytes_left;
    const uint8_t *next_held;
    uint8_t held[MAX_HELD_RUN_BYTES];
} RunTrack;

static void free_session(void *state)
{
    Session *session = state;
    archive_free(session->archive);
    g_free(session);
}

static bool expect(ByteReader *bytes, bool is_so, const char *what)
{
    if (!is_so) {
        byte_reader_refuse(
            bytes, "%s, so it is damaged or of a layout that is not known; " SALEAE_HOW_TO_EXPORT,
            what);
    }
    return !bytes->error;
}

/* Returns the sample rate. */
static double read_header(RunTrack *runs)
{
    Track *track = &runs->track;
    ByteReader *bytes = &track->bytes;
    const Session *session = track->recording->state;
    g_autofree char *name = g_strdup_printf("digital-%d.bin", session->numbers[track->channel]);
    byte_reader_open_member(bytes, session->archive, track->recording->path, name);
    expect(bytes, byte_reader_number(bytes, 8) == bytes_number(SALEAE_MAGIC, 8),
           "it does not start as Saleae's data does");
    runs->version = byte_reader_number(bytes, 4);
    if (runs->version != 1 && runs->version != 2) {
        byte_reader_refuse(bytes, "Saleae's data of version %u is not known; " SALEAE_HOW_TO_EXPORT,
                           (unsigned)runs->version);
    }
    expect(bytes, byte_reader_number(bytes, 4) == TYPE_DIGITAL, "its type is not the digital one");
    expect(bytes, byte_reader_number(bytes, 1) == 1, "it has no sample rate");
    double rate = byte_reader_double(bytes);
    expect(bytes, rate >= 1 && rate <= RECORDING_MAX_RATE_HZ, "its sample rate is impossible");
    byte_reader_skip(bytes, 16); /* the date */
    expect(bytes, byte_reader_number(bytes, 2) == 0, "it has flags set");
    runs->chunks_left = byte_reader_number(bytes, 8);
    expect(bytes, runs->chunks_left > 0, "it has no data");
    return rate;
}

static uint64_t read_indexed_runs(RunTrack *runs)
{
    ByteReader *bytes = &runs->track.bytes;
    byte_reader_skip(bytes, 16); /* the length and the rate, again */
    expect(bytes, byte_reader_number(bytes, 8) == 1, "a chunk has a divided rate");
    runs->run_bytes_left = byte_reader_number(bytes, 8);
    expect(bytes, runs->run_bytes_left <= MAX_HELD_RUN_BYTES, "a chunk is over 1 MiB");
    for (uint64_t i = 0; i < runs->run_bytes_left && !bytes->error; i++) {
        runs->held[i] = byte_reader_number(bytes, 1);
    }
    runs->next_held = runs->held;
    uint64_t entries = byte_reader_number(bytes, 8);
    expect(bytes, entries > 0 && entries <= UINT32_MAX, "a chunk has no index");
    byte_reader_skip(bytes, 16);
    uint64_t level = byte_reader_number(bytes, 4);
    byte_reader_skip(bytes, (entries - 1) * INDEX_ENTRY_BYTES);
    return level;
}

static bool start_chunk(RunTrack *runs, bool is_first)
{
    Track *track = &runs->track;
    ByteReader *bytes = &track->bytes;
    uint64_t first = byte_reader_number(bytes, 8);
    uint64_t end = byte_reader_number(bytes, 8);
    if (!expect(bytes,
                first < end && end <= RECORDING_MAX_TICK &&
                    (is_first || first == (uint64_t)runs->chunk_end),
                "its chunks do not follow each other")) {
        return false;
    }
    uint64_t level = 0;
    if (runs->version == 1) {
        level = read_indexed_runs(runs);
    } else {
        level = byte_reader_number(bytes, 2);
        runs->run_bytes_left = byte_reader_number(bytes, 8);
    }
    runs->chunks_left--;
    runs->chunk_end = (int64_t)end;
    track->tick = (int64_t)first;
    track->level = level;
    return expect(bytes, level <= 1, "a level is neither 0 nor 1");
}

static void start_track(Track *track)
{
    RunTrack *runs = (RunTrack *)track;
    double rate = read_header(runs);
    expect(&track->bytes, round(rate) == (double)track->recording->samplerate_hz,
           "its channels differ in rate");
    start_chunk(runs, true);
}

static unsigned run_byte(RunTrack *runs)
{
    if (!expect(&runs->track.bytes, runs->run_bytes_left > 0, "a run is cut short")) {
        return 0;
    }
    runs->run_bytes_left--;
    return runs->next_held ? *runs->next_held++ : byte_reader_number(&runs->track.bytes, 1);
}

/* Most significant group first: 6 bits, and then 7 at a time. The bit above says that more follow.
 */
static uint64_t run_length(RunTrack *runs)
{
    unsigned byte = run_byte(runs);
    expect(&runs->track.bytes, byte < 0x80, "a run starts wrongly");
    uint64_t value = byte & 0x3F;
    for (bool has_more = byte & 0x40; has_more; has_more = byte & 0x80) {
        expect(&runs->track.bytes, value >> 55 == 0, "a run is too long");
        byte = run_byte(runs);
        value = value << 7 | (byte & 0x7F);
    }
    return value + 1;
}

static bool advance_track(Track *track)
{
    RunTrack *runs = (RunTrack *)track;
    uint64_t length = run_length(runs);
    uint64_t room = runs->chunk_end - track->tick;
    if (!expect(&track->bytes, runs->run_bytes_left > 0 ? length < room : length == room,
                "its runs do not add up to their chunk")) {
        return false;
    }
    track->tick += (int64_t)length;
    if (runs->run_bytes_left > 0) {
        track->level = !track->level;
        return true;
    }
    if (runs->chunks_left > 0) {
        return start_chunk(runs, false);
    }
    expect(&track->bytes, byte_reader_left(&track->bytes) == 0, "there is more after its end");
    return false;
}

static bool read_session(Recording *recording, const Selection *selection, ChangeSink sink,
                         int64_t *end_tick, GError **error)
{
    static const TrackFormat format = {sizeof(RunTrack), start_track, advance_track};
    return tracks_read(recording, &format, selection, sink, end_tick, error);
}

static const char *name_in(const json_t *rows, int number)
{
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const char *name = NULL;
        const char *type = NULL;
        int channel = 0;
        if (json_unpack(json_array_get(rows, i), "{s:s, s:{s:s, s:i}}", "name", &name, "channel",
                        "type", &type, "deviceChannel", &channel) == 0 &&
            channel == number && g_str_equal(type, "Digital")) {
            return name;
        }
    }
    return NULL;
}

/* The value of an analyser's setting, or -1 if it is not set. */
static json_int_t setting_of(const json_t *analyser, const char *title)
{
    const json_t *settings = json_object_get(analyser, "settings");
    for (size_t i = 0; i < json_array_size(settings); i++) {
        const char *found = NULL;
        json_int_t value = 0;
        if (json_unpack(json_array_get(settings, i), "{s:s, s:{s:I}}", "title", &found, "setting",
                        "value", &value) == 0 &&
            g_str_equal(found, title)) {
            return value;
        }
    }
    return -1;
}

static int channel_numbered(const Recording *recording, json_int_t number)
{
    const Session *session = recording->state;
    for (int channel = 0; channel < (int)recording->names->len; channel++) {
        if (session->numbers[channel] == number) {
            return channel;
        }
    }
    return NO_CHANNEL;
}

static void read_analysers(Recording *recording, const json_t *analysers)
{
    enum { ACTIVE_HIGH = 1 };
    for (size_t i = 0; i < MIN(json_array_size(analysers), MAX_CHANNELS); i++) {
        const json_t *analyser = json_array_get(analysers, i);
        if (g_strcmp0(json_string_value(json_object_get(analyser, "type")), "SPI") != 0) {
            continue;
        }
        /* No panel's CS is active high: that is D/C, set so as to list only the data. */
        bool has_select = setting_of(analyser, "Enable Line") != ACTIVE_HIGH;
        SpiDecoder decoder = {{
            [LINE_SCL] = channel_numbered(recording, setting_of(analyser, "Clock")),
            [LINE_SDA] = channel_numbered(recording, setting_of(analyser, "MOSI")),
            [LINE_CS] =
                channel_numbered(recording, has_select ? setting_of(analyser, "Enable") : -1),
        }};
        g_array_append_val(recording->decoders, decoder);
        if (json_array_size(analysers) == 1 && setting_of(analyser, "Bits per Transfer") == 9) {
            recording->wires = 3;
        }
    }
}

static bool read_rate(Recording *recording, GError **error)
{
    g_autofree RunTrack *runs = g_new0(RunTrack, 1);
    runs->track.recording = recording;
    double rate = read_header(runs);
    bool is_known = byte_reader_check(&runs->track.bytes, error);
    byte_reader_close(&runs->track.bytes);
    recording->samplerate_hz = is_known ? (uint64_t)llround(rate) : 0;
    recording->format =
        g_strdup_printf("Saleae Logic 2 session, data version %u", (unsigned)runs->version);
    return is_known;
}

bool sal_open(Recording *recording, Archive *archive, GError **error)
{
    Session *session = g_new0(Session, 1);
    session->archive = archive;
    recording->state = session;
    recording->free_state = free_session;
    recording->read = read_session;

    g_autofree char *text = archive_text(archive, "meta.json", error);
    if (!text) {
        return false;
    }
    json_auto_t *meta = json_loads(text, 0, NULL);
    const json_t *data = json_object_get(meta, "data");
    if (!data) {
        return recording_refuse(
            recording, error,
            "its meta.json is damaged or of a layout that is not known; " SALEAE_HOW_TO_EXPORT);
    }
    for (int number = 0; number < MAX_CHANNELS; number++) {
        g_autofree char *member = g_strdup_printf("digital-%d.bin", number);
        if (archive_has(archive, member)) {
            g_autofree char *unnamed = g_strdup_printf("Channel %d", number);
            const char *name = name_in(json_object_get(data, "rowsSettings"), number);
            session->numbers[recording->names->len] = number;
            recording_add_channel(recording, name ? name : unnamed);
        }
    }
    if (recording->names->len == 0) {
        return recording_refuse(recording, error,
                                "no digital channels were found in it; " SALEAE_HOW_TO_EXPORT);
    }
    read_analysers(recording, json_object_get(data, "analyzers"));
    return read_rate(recording, error);
}
