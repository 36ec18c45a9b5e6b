#include "harness/capture/recording.h"

#include <math.h>

#include "harness/base/quantity.h"
#include "harness/capture/formats/formats.h"

Recording *recording_open(const char *path, GError **error)
{
    g_autoptr(Recording) recording = g_new0(Recording, 1);
    recording->path = g_strdup(path);
    recording->names = g_ptr_array_new_with_free_func(g_free);
    recording->notes = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(recording->notes, NULL);
    recording->taken_names = g_hash_table_new(g_str_hash, g_str_equal);
    recording->decoders = g_array_new(FALSE, FALSE, sizeof(SpiDecoder));
    recording->other_columns = g_ptr_array_new_with_free_func(g_free);
    recording->step_ticks = 1;
    recording->from_s = -INFINITY;
    recording->to_s = INFINITY;
    if (!formats_open(recording, error)) {
        return NULL;
    }
    if (recording->names->len == 0) {
        recording_refuse(recording, error, "it holds no logic channels");
        return NULL;
    }
    return g_steal_pointer(&recording);
}

void recording_free(Recording *recording)
{
    if (recording) {
        if (recording->state) {
            recording->free_state(recording->state);
        }
        g_ptr_array_unref(recording->names);
        g_ptr_array_unref(recording->notes);
        g_ptr_array_unref(recording->other_columns);
        g_hash_table_unref(recording->taken_names);
        g_clear_pointer(&recording->signals, g_array_unref);
        g_array_unref(recording->decoders);
        g_free(recording->format);
        g_free(recording->path);
        g_free(recording);
    }
}

bool recording_read(Recording *recording, const Selection *selection, ChangeSink sink,
                    int64_t *end_tick, GError **error)
{
    recording->enough = false;
    *end_tick = 0;
    return recording->read(recording, selection, sink, end_tick, error);
}

double recording_ticks_per_s(const Recording *recording)
{
    return recording->ticks_per_s > 0 ? recording->ticks_per_s : (double)recording->samplerate_hz;
}

Selection recording_all_channels(const Recording *recording)
{
    Selection selection = {.count = (int)MIN(recording->names->len, SELECTION_BITS)};
    for (int i = 0; i < selection.count; i++) {
        selection.channels[i] = i;
    }
    return selection;
}

const char *recording_channel_name(const Recording *recording, int channel)
{
    return g_ptr_array_index(recording->names, channel);
}

bool recording_is_same_signal(const Recording *recording, int a, int b)
{
    const GArray *signals = recording->signals;
    if (!signals || a == NO_CHANNEL) {
        return a == b;
    }
    return g_array_index(signals, int, a) == g_array_index(signals, int, b);
}

void recording_add_channel(Recording *recording, const char *name)
{
    guint number = recording->names->len;
    g_autofree char *plain = g_utf8_make_valid(name, -1);
    for (char *at = plain; *at; at++) {
        *at = g_ascii_iscntrl(*at) ? ' ' : *at;
    }
    char *unique = *g_strstrip(plain) ? g_strdup(plain) : g_strdup_printf("Channel %u", number);
    while (g_hash_table_contains(recording->taken_names, unique)) {
        g_autofree char *taken = unique;
        unique = g_strdup_printf("%s (%u)", taken, number);
    }
    g_hash_table_add(recording->taken_names, unique);
    g_ptr_array_add(recording->names, unique);
}

bool recording_set_rate(Recording *recording, const char *text, GError **error)
{
    double rate = 0;
    if (!quantity_parse(text, "Hz", &rate, NULL) || rate < 0 || rate > RECORDING_MAX_RATE_HZ) {
        return recording_refuse(recording, error, "'%.40s' is not a sample rate", text);
    }
    recording->samplerate_hz = (uint64_t)llround(rate);
    return true;
}

bool recording_allow_gap(Recording *recording, int64_t from_tick, int64_t to_tick, GError **error)
{
    double ticks_per_s = recording_ticks_per_s(recording);
    double from_s = recording->origin_s + (double)from_tick / ticks_per_s;
    double to_s = recording->origin_s + (double)to_tick / ticks_per_s;
    return to_s <= recording->from_s || from_s >= recording->to_s ||
           recording_refuse(recording, error,
                            "nothing was recorded from %.9f s to %.9f s; choose one side of the "
                            "gap with --to or --from",
                            from_s, to_s);
}

void recording_note(Recording *recording, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    GPtrArray *notes = recording->notes;
    if (!g_strv_contains((const char *const *)notes->pdata, note)) {
        g_ptr_array_insert(notes, (gint)notes->len - 1, g_steal_pointer(&note));
    }
}

bool recording_refuse(const Recording *recording, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(cause, -1);
    return error_set(error, ERROR_INPUT, "%s: %s", recording->path, valid);
}
