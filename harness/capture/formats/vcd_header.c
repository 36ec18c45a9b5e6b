#include "harness/capture/formats/vcd_header.h"

#include <math.h>
#include <string.h>

/* A wider vector is a memory or the like: its changes are read, but its bits are no channels. */
enum { WIDEST_VECTOR = 64, LONGEST_CODE = 31, LONGEST_NAME = 512, LONGEST_SECTION = 64 << 10 };

typedef struct {
    TextStream *stream;
    Recording *recording;
    VcdHeader *header;
    GString *scope;      /* "top.dut." */
    GArray *scope_sizes; /* its length before each level was added */
    int scopes_seen;
    GPtrArray *names;
    size_t outer_scope_size;
} Parser;

TextStatus vcd_next_word(TextStream *stream, VcdWord *word, GError **error)
{
    TextStatus status = TEXT_READY;
    while (status == TEXT_READY && !vcd_take_word(text_stream_cursor(stream), word)) {
        status = text_stream_fill(stream, error);
    }
    return status;
}

bool vcd_word_is(VcdWord word, const char *text)
{
    return word.length == strlen(text) && memcmp(word.text, text, word.length) == 0;
}

static bool refuse(TextStream *stream, const char *cause, GError **error)
{
    return text_stream_refuse(stream, text_stream_cursor(stream)->lines_read + 1, error, "%s",
                              cause);
}

static bool need_word(TextStream *stream, VcdWord *word, GError **error)
{
    TextStatus status = vcd_next_word(stream, word, error);
    if (status == TEXT_END) {
        refuse(stream, "the file is cut short; export it again", error);
    }
    return status == TEXT_READY;
}

bool vcd_read_section(TextStream *stream, GString *words, GError **error)
{
    VcdWord word;
    while (need_word(stream, &word, error)) {
        if (vcd_word_is(word, "$end")) {
            return true;
        }
        if (words && words->len < LONGEST_SECTION) {
            g_string_append(words, words->len ? " " : "");
            g_string_append_len(words, word.text, (gssize)word.length);
        }
    }
    return false;
}

bool vcd_header_skip(TextStream *stream, GError **error)
{
    VcdWord word;
    while (need_word(stream, &word, error)) {
        bool is_last = vcd_word_is(word, "$enddefinitions");
        if (word.text[0] == '$' && !vcd_word_is(word, "$end") &&
            !vcd_read_section(stream, NULL, error)) {
            return false;
        }
        if (is_last) {
            return true;
        }
    }
    return false;
}

static int short_code_index(VcdWord code)
{
    unsigned first = (unsigned char)code.text[0] - VCD_FIRST_CODE;
    unsigned second = code.length == 2 ? (unsigned char)code.text[1] - VCD_FIRST_CODE : 0;
    if (code.length - 1 > 1 || first >= VCD_CODES || second >= VCD_CODES) {
        return -1;
    }
    return (int)(first + (code.length == 2 ? VCD_CODES * (second + 1) : 0));
}

int vcd_header_find(const VcdHeader *header, VcdWord code)
{
    int index = short_code_index(code);
    if (index >= 0) {
        return header->short_codes[index] - 1;
    }
    char text[LONGEST_CODE + 1] = {0};
    if (code.length > LONGEST_CODE) {
        return -1;
    }
    memcpy(text, code.text, code.length);
    return GPOINTER_TO_INT(g_hash_table_lookup(header->codes, text)) - 1;
}

static int declare_code(VcdHeader *header, const char *text)
{
    VcdWord code = {text, strlen(text)};
    int variable = vcd_header_find(header, code);
    if (variable < 0) {
        variable = (int)g_hash_table_size(header->codes);
        g_hash_table_insert(header->codes, g_strdup(text), GINT_TO_POINTER(variable + 1));
        if (short_code_index(code) >= 0) {
            header->short_codes[short_code_index(code)] = variable + 1;
        }
    }
    return variable;
}

/* "data [7:0]" gives data[7] to data[0]; a plain name counts from 0. */
static void add_channels(Parser *parser, char *name, int variable, int width)
{
    char *range = strrchr(name, '[');
    char *colon = range ? strchr(range, ':') : NULL;
    int64_t last = colon ? (int32_t)g_ascii_strtoll(colon + 1, NULL, 10) : 0;
    int direction = colon && g_ascii_strtoll(range + 1, NULL, 10) < last ? -1 : 1;
    if (colon) {
        *range = '\0';
        g_strchomp(name);
    } else if (range && range > name && range[-1] == ' ') {
        memmove(range - 1, range, strlen(range) + 1);
    }
    const char *scope = parser->scope->str;
    for (int bit = 0; bit < width; bit++) {
        VcdChannel channel = {variable, bit};
        g_array_append_val(parser->header->channels, channel);
        g_ptr_array_add(parser->names, width == 1
                                           ? g_strconcat(scope, name, NULL)
                                           : g_strdup_printf("%s%s[%" G_GINT64_FORMAT "]", scope,
                                                             name, last + direction * bit));
    }
}

static bool declare_variable(Parser *parser, const char *words, GError **error)
{
    static const char *const not_logic[] = {"real",  "realtime",  "shortreal", "string",
                                            "event", "parameter", NULL};
    g_auto(GStrv) parts = g_strsplit(words, " ", 4);
    guint64 width = 0;
    if (g_strv_length(parts) < 4 || strlen(parts[2]) > LONGEST_CODE ||
        !g_ascii_string_to_unsigned(parts[1], 10, 0, INT_MAX, &width, NULL)) {
        return refuse(parser->stream, "expected $var TYPE WIDTH CODE NAME $end", error);
    }
    if (parser->scope->len + strlen(parts[3]) > LONGEST_NAME) {
        return refuse(parser->stream, "a name is longer than the 512 characters allowed", error);
    }
    int variable = declare_code(parser->header, parts[2]);
    if (width <= WIDEST_VECTOR && !g_strv_contains(not_logic, parts[0])) {
        add_channels(parser, parts[3], variable, (int)width);
    }
    return (variable < RECORDING_MAX_CHANNELS && parser->names->len <= RECORDING_MAX_CHANNELS) ||
           refuse(parser->stream,
                  "more than the 100000 signals allowed; dump only the panel's lines", error);
}

static bool enter_scope(Parser *parser, const char *words, GError **error)
{
    const char *space = strchr(words, ' ');
    g_array_append_val(parser->scope_sizes, parser->scope->len);
    g_string_append_printf(parser->scope, "%s.", space ? space + 1 : words);
    parser->outer_scope_size =
        parser->scopes_seen++ == 0 && parser->names->len == 0 ? parser->scope->len : 0;
    return parser->scope->len <= LONGEST_NAME ||
           refuse(parser->stream, "scopes make a name longer than the 512 characters allowed",
                  error);
}

static void leave_scope(Parser *parser)
{
    GArray *sizes = parser->scope_sizes;
    if (sizes->len > 0) {
        g_string_truncate(parser->scope, g_array_index(sizes, gsize, sizes->len - 1));
        g_array_set_size(sizes, sizes->len - 1);
    }
}

static bool set_timescale(Parser *parser, const char *words, GError **error)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    char *unit = NULL;
    double number = g_ascii_strtod(words, &unit);
    double per_s = 1;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++, per_s *= 1000) {
        if (number >= 1e-3 && number <= MIN(per_s, 1e6) &&
            !g_ascii_strcasecmp(unit + (*unit == ' '), units[i])) {
            parser->recording->ticks_per_s = per_s / number;
            return true;
        }
    }
    return refuse(parser->stream, "expected a $timescale such as 1 ns, of 1 s at most", error);
}

static double extra(const char *words, const char *key)
{
    const char *found = strstr(words, key);
    double value = found ? g_ascii_strtod(found + strlen(key), NULL) : 0;
    return fabs(value) < 1e15 ? value : 0;
}

static bool read_comment(Parser *parser, const char *words, GError **error)
{
    Recording *recording = parser->recording;
    if (g_str_has_prefix(words, VCD_EXTRAS_MARK)) {
        parser->header->is_ours = true;
        recording->wires = extra(words, " wires=") == 3 ? 3 : 4;
        recording->skew_ps = (int64_t)extra(words, " skew_ps=");
        recording->origin_s = extra(words, " origin_s=");
        recording->simulated = extra(words, " simulated=") != 0;
        recording->has_made_up_edges = extra(words, " made_up_edges=") != 0;
    }
    const char *rate = g_str_has_prefix(words, "Acquisition with") ? strstr(words, " at ") : NULL;
    return !rate || recording_set_rate(recording, rate + 4, error);
}

static bool read_declaration(Parser *parser, const char *keyword, GError **error)
{
    g_autoptr(GString) words = g_string_new(NULL);
    if (!vcd_read_section(parser->stream, words, error)) {
        return false;
    }
    if (g_str_equal(keyword, "$var")) {
        return declare_variable(parser, words->str, error);
    }
    if (g_str_equal(keyword, "$scope")) {
        return enter_scope(parser, words->str, error);
    }
    if (g_str_equal(keyword, "$upscope")) {
        leave_scope(parser);
    }
    if (g_str_equal(keyword, "$timescale")) {
        return set_timescale(parser, words->str, error);
    }
    return !g_str_equal(keyword, "$comment") || read_comment(parser, words->str, error);
}

/* An analyser puts its channels in one scope, whose name would only be in the way. */
static void name_channels(const Parser *parser)
{
    Recording *recording = parser->recording;
    size_t skipped = parser->outer_scope_size;
    for (guint i = 0; i < parser->names->len; i++) {
        const char *name = g_ptr_array_index(parser->names, i);
        skipped = strlen(name) >= skipped && skipped > 0 && name[skipped - 1] == '.' ? skipped : 0;
    }
    recording->signals = g_array_new(FALSE, FALSE, sizeof(int));
    for (guint i = 0; i < parser->names->len; i++) {
        VcdChannel channel = g_array_index(parser->header->channels, VcdChannel, i);
        int signal = channel.variable * WIDEST_VECTOR + channel.bit;
        g_array_append_val(recording->signals, signal);
        recording_add_channel(recording, (char *)g_ptr_array_index(parser->names, i) + skipped);
    }
}

VcdHeader *vcd_header_read(TextStream *stream, Recording *recording, GError **error)
{
    g_autoptr(VcdHeader) header = g_new0(VcdHeader, 1);
    header->channels = g_array_new(FALSE, FALSE, sizeof(VcdChannel));
    header->codes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) scope = g_string_new(NULL);
    g_autoptr(GArray) scope_sizes = g_array_new(FALSE, FALSE, sizeof(gsize));
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    Parser parser = {stream, recording, header, scope, scope_sizes, .names = names};
    VcdWord word;
    while (need_word(stream, &word, error)) {
        g_autofree char *keyword = g_strndup(word.text, word.length);
        /* Other words are a title, such as the one that sigrok-cli puts first. */
        if (keyword[0] == '$' && !vcd_word_is(word, "$end") &&
            !read_declaration(&parser, keyword, error)) {
            return NULL;
        }
        if (g_str_equal(keyword, "$enddefinitions") && strlen(keyword) == word.length) {
            name_channels(&parser);
            return g_steal_pointer(&header);
        }
    }
    return NULL;
}

void vcd_header_free(VcdHeader *header)
{
    if (header) {
        g_array_unref(header->channels);
        g_hash_table_unref(header->codes);
        g_free(header);
    }
}
