#include "harness/capture/line_map.h"

#include <string.h>

#include "harness/capture/channel_names.h"

enum { MAX_CHANNELS_LISTED = 40 };

static const char *slot_key(int slot)
{
    return slot == MAP_VDD ? "vdd" : line_key(slot);
}

void line_map_clear(LineMap *map)
{
    g_clear_pointer(&map->suspicion, g_free);
}

bool line_map_refuse(const Recording *recording, GError **error, const char *format, ...)
{
    g_autoptr(GString) text = g_string_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    g_string_vprintf(text, format, arguments);
    va_end(arguments);
    g_string_append(text, ". Its channels are ");
    guint count = recording->names->len;
    for (guint i = 0; i < MIN(count, MAX_CHANNELS_LISTED); i++) {
        g_string_append_printf(text, "%s'%s'", i ? ", " : "", recording_channel_name(recording, i));
    }
    if (count > MAX_CHANNELS_LISTED) {
        g_string_append_printf(text, " and %u more", count - MAX_CHANNELS_LISTED);
    }
    return recording_refuse(recording, error,
                            "%s. Say which is which with --map "
                            "scl=NAME,sda=NAME,cs=NAME,dc=NAME,rst=NAME,busy=NAME",
                            text->str);
}

void line_map_set(LineMap *map, int slot, int channel)
{
    map->selection.channels[slot] = channel;
    map->settled |= LINE_BIT(slot);
}

bool line_map_uses(const LineMap *map, int channel)
{
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        if (map->selection.channels[slot] == channel) {
            return true;
        }
    }
    return false;
}

uint32_t line_map_slots(const LineMap *map)
{
    uint32_t slots = 0;
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        slots |= map->selection.channels[slot] == NO_CHANNEL ? 0 : LINE_BIT(slot);
    }
    return slots;
}

/* Without the scopes that a simulator puts in front. */
static const char *leaf_name(const Recording *recording, int channel)
{
    const char *name = recording_channel_name(recording, channel);
    const char *dot = recording->signals ? strrchr(name, '.') : NULL;
    return dot ? dot + 1 : name;
}

/* The exact name, or else the only signal that has it in another case or under some scope. */
static int channel_called(const Recording *recording, const char *name)
{
    int found = NO_CHANNEL;
    int alike = 0;
    for (int channel = 0; channel < (int)recording->names->len; channel++) {
        const char *candidate = recording_channel_name(recording, channel);
        if (g_str_equal(candidate, name)) {
            return channel;
        }
        if ((g_ascii_strcasecmp(candidate, name) == 0 ||
             g_ascii_strcasecmp(leaf_name(recording, channel), name) == 0) &&
            !recording_is_same_signal(recording, found, channel)) {
            found = channel;
            alike++;
        }
    }
    return alike == 1 ? found : NO_CHANNEL;
}

static bool apply_item(LineMap *map, const Recording *recording, char *item, GError **error)
{
    char *equals = strchr(item, '=');
    int slot = 0;
    if (equals) {
        *equals = '\0';
    }
    g_strstrip(item);
    while (slot < MAP_SLOTS && g_ascii_strcasecmp(item, slot_key(slot)) != 0) {
        slot++;
    }
    if (!equals || slot == MAP_SLOTS) {
        return recording_refuse(recording, error,
                                "--map takes LINE=CHANNEL, where LINE is scl, sda, cs, dc, rst, "
                                "busy or vdd; '%s' is not that",
                                item);
    }
    if (map->settled & LINE_BIT(slot)) {
        return recording_refuse(recording, error, "--map gives %s twice", slot_key(slot));
    }
    const char *name = g_strstrip(equals + 1);
    int channel = channel_called(recording, name);
    if (channel == NO_CHANNEL && g_ascii_strcasecmp(name, "none") != 0) {
        return line_map_refuse(recording, error, "no one channel is called '%s'", name);
    }
    if (channel != NO_CHANNEL && line_map_uses(map, channel)) {
        return recording_refuse(recording, error, "--map gives channel '%s' to two lines", name);
    }
    line_map_set(map, slot, channel);
    return true;
}

static bool apply_text(LineMap *map, const Recording *recording, const char *text, GError **error)
{
    /* A name may hold commas, so an item ends only where another starts. */
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_auto(GStrv) items = g_regex_split_simple(",(?=\\s*(?:\\w+\\s*=|$))", valid, 0, 0);
    for (char **item = items; *item; item++) {
        if (*g_strstrip(*item) && !apply_item(map, recording, *item, error)) {
            return false;
        }
    }
    return true;
}

/* In a design, the outer of two scopes wins a tie, and one bit of a vector is no line. */
static int channel_score(const Recording *recording, int channel, int slot)
{
    enum { DEEPEST = 100 };
    const char *name = recording_channel_name(recording, channel);
    const char *leaf = leaf_name(recording, channel);
    int score =
        recording->signals && g_str_has_suffix(leaf, "]") ? 0 : channel_name_score(leaf, slot);
    int depth = 0;
    for (; name < leaf && depth < DEEPEST - 1; name++) {
        depth += *name == '.';
    }
    return score > 0 ? score * DEEPEST - depth : 0;
}

static bool find_by_name(LineMap *map, const Recording *recording, int slot, GError **error)
{
    int best = NO_CHANNEL;
    int rival = NO_CHANNEL;
    int best_score = 0;
    for (int channel = 0; channel < (int)recording->names->len; channel++) {
        int score = line_map_uses(map, channel) ? 0 : channel_score(recording, channel, slot);
        if (score > best_score) {
            best_score = score;
            best = channel;
            rival = NO_CHANNEL;
        } else if (score > 0 && score == best_score &&
                   !recording_is_same_signal(recording, best, channel)) {
            rival = channel;
        }
    }
    if (rival != NO_CHANNEL) {
        return line_map_refuse(recording, error, "either '%s' or '%s' could be %s",
                               recording_channel_name(recording, best),
                               recording_channel_name(recording, rival), slot_key(slot));
    }
    if (best != NO_CHANNEL) {
        line_map_set(map, slot, best);
    }
    return true;
}

/* Whether the names and --map leave room for what this decoder was set to. */
static bool fits_decoder(const LineMap *map, const SpiDecoder *decoder)
{
    for (Line line = LINE_SCL; line <= LINE_SDA; line++) {
        int channel = decoder->channels[line];
        int named = map->selection.channels[line];
        if (channel == NO_CHANNEL || channel == named) {
            continue;
        }
        if (named != NO_CHANNEL || line_map_uses(map, channel)) {
            return false;
        }
    }
    return true;
}

/* NO_CHANNEL unless all the decoders that fit, and that set this line, agree. */
static int decoders_channel(const LineMap *map, const GArray *decoders, Line line)
{
    int agreed = NO_CHANNEL;
    for (guint i = 0; i < decoders->len; i++) {
        const SpiDecoder *decoder = &g_array_index(decoders, SpiDecoder, i);
        int channel = decoder->channels[line];
        if (!fits_decoder(map, decoder) || channel == NO_CHANNEL) {
            continue;
        }
        if (agreed != NO_CHANNEL && agreed != channel) {
            return NO_CHANNEL;
        }
        agreed = channel;
    }
    return agreed;
}

static void apply_decoders(LineMap *map, Recording *recording)
{
    g_autoptr(GString) taken = g_string_new(NULL);
    for (Line line = LINE_SCL; line <= LINE_CS; line++) {
        int channel = decoders_channel(map, recording->decoders, line);
        if (channel == NO_CHANNEL || map->settled & LINE_BIT(line) || line_map_uses(map, channel)) {
            continue;
        }
        line_map_set(map, (int)line, channel);
        g_string_append_printf(taken, "%s%s=%s", taken->len ? "," : "", line_key(line),
                               recording_channel_name(recording, channel));
    }
    if (taken->len > 0) {
        recording_note(recording, "The file's SPI analyser gives --map '%s'.", taken->str);
    }
}

/* A line that was recorded as volts, say, would be skipped as if it had not been recorded. */
static void suspect_other_columns(LineMap *map, const Recording *recording)
{
    for (guint i = 0; i < recording->other_columns->len; i++) {
        const char *name = g_ptr_array_index(recording->other_columns, i);
        for (Line line = LINE_CS; line <= LINE_BUSY && !map->suspicion; line++) {
            if (!(map->settled & LINE_BIT(line)) && channel_name_score(name, (int)line) > 0) {
                map->suspicion =
                    g_strdup_printf("The column '%s' may be %s, but does not hold levels of 0 and "
                                    "1: export it as a digital channel, or give --map %s=none.",
                                    name, line_name(line), line_key(line));
            }
        }
    }
}

bool line_map_find(LineMap *map, Recording *recording, const char *text, GError **error)
{
    *map = (LineMap){.selection.count = MAP_SLOTS};
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        map->selection.channels[slot] = NO_CHANNEL;
    }
    if (text && !apply_text(map, recording, text, error)) {
        return false;
    }
    /* Backwards, so that "Data/Command" is taken for D/C before it can be taken for SDA. */
    for (int slot = MAP_SLOTS - 1; slot >= 0; slot--) {
        if (!(map->settled & LINE_BIT(slot)) && !find_by_name(map, recording, slot, error)) {
            return false;
        }
    }
    apply_decoders(map, recording);
    suspect_other_columns(map, recording);
    return true;
}

char *line_map_text(const LineMap *map, const Recording *recording)
{
    GString *text = g_string_new(NULL);
    for (int slot = 0; slot < MAP_SLOTS; slot++) {
        int channel = map->selection.channels[slot];
        if (map->settled & LINE_BIT(slot)) {
            g_string_append_printf(
                text, "%s%s=%s", text->len ? "," : "", slot_key(slot),
                channel == NO_CHANNEL ? "none" : recording_channel_name(recording, channel));
        }
    }
    return g_string_free(text, FALSE);
}
