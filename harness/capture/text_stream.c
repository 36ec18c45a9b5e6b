#include "harness/capture/text_stream.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <zlib.h>

#include "harness/base/text.h"

enum { BLOCK_BYTES = 128 << 10, BUFFER_BYTES = TEXT_MAX_LINE_BYTES + 2 * BLOCK_BYTES };
enum { SAMPLE_BYTES = 4096 };

struct TextStream {
    char *path;
    gzFile file;
    bool has_started, has_ended;
    bool ends_lines_with_cr, has_seen_line_end;
    GIConv from_utf16; /* NULL for any other encoding */
    char *wide;        /* UTF-16 that is not yet converted */
    size_t wide_size;
    char *buffer, *filled; /* past the cursor's end lies the start of a line */
    TextCursor cursor;
    const char *code_page; /* of the lines that are not UTF-8; NULL until there is one */
    char *recoded_line;
};

TextStream *text_stream_open(const char *path, GError **error)
{
    gzFile file = gzopen(path, "rbe");
    if (!file) {
        error_set(error, ERROR_INPUT, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    gzbuffer(file, BLOCK_BYTES / 4); /* zlib copies only the reads that are shorter than this */
    TextStream *stream = g_new(TextStream, 1);
    char *buffer = g_malloc(BUFFER_BYTES + 1 + TEXT_PADDING_BYTES);
    *stream = (TextStream){.path = g_strdup(path),
                           .file = file,
                           .buffer = buffer,
                           .filled = buffer,
                           .cursor = {.next = buffer, .end = buffer}};
    return stream;
}

void text_stream_free(TextStream *stream)
{
    if (stream) {
        gzclose(stream->file);
        g_clear_pointer(&stream->from_utf16, g_iconv_close);
        g_free(stream->wide);
        g_free(stream->buffer);
        g_free(stream->recoded_line);
        g_free(stream->path);
        g_free(stream);
    }
}

TextCursor *text_stream_cursor(TextStream *stream)
{
    return &stream->cursor;
}

bool text_stream_refuse(const TextStream *stream, int64_t line, GError **error, const char *format,
                        ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(cause, -1);
    return error_set(error, ERROR_INPUT, "%s, line %" PRId64 ": %s", stream->path, line, valid);
}

static bool read_bytes(TextStream *stream, char *bytes, size_t *size, GError **error)
{
    int count = gzread(stream->file, bytes, BLOCK_BYTES);
    int failure = errno;
    int code = Z_OK;
    gzerror(stream->file, &code);
    if (code == Z_ERRNO) {
        return error_set(error, ERROR_INPUT, "%s: %s", stream->path, g_strerror(failure));
    }
    if (count < 0 || code != Z_OK) {
        return error_set(error, ERROR_INPUT, "%s is %s; compress or copy it again", stream->path,
                         code == Z_BUF_ERROR ? "cut short" : "damaged");
    }
    *size = count;
    stream->has_ended = count < BLOCK_BYTES;
    return true;
}

static bool convert_wide(TextStream *stream, GError **error)
{
    char *next = stream->wide;
    gsize room = stream->buffer + BUFFER_BYTES - stream->filled;
    gsize done = g_iconv(stream->from_utf16, &next, &stream->wide_size, &stream->filled, &room);
    if (done == (gsize)-1 && (errno != EINVAL || stream->has_ended)) {
        return error_set(error, ERROR_INPUT,
                         "%s is not text, or is UTF-16 that is damaged or cut short", stream->path);
    }
    memmove(stream->wide, next, stream->wide_size);
    return true;
}

static bool read_first_block(TextStream *stream, GError **error)
{
    size_t size = 0;
    if (!read_bytes(stream, stream->buffer, &size, error)) {
        return false;
    }
    const char *wide_encoding = text_wide_encoding(stream->buffer, size);
    if (wide_encoding) {
        stream->from_utf16 = g_iconv_open("UTF-8", wide_encoding);
        stream->wide = memcpy(g_malloc(BLOCK_BYTES + 4), stream->buffer, size);
        stream->wide_size = size;
        if (!convert_wide(stream, error)) {
            return false;
        }
    } else {
        stream->filled += size;
    }
    if (stream->filled - stream->buffer >= 3 && memcmp(stream->buffer, "\ufeff", 3) == 0) {
        stream->filled -= 3;
        memmove(stream->buffer, stream->buffer + 3, stream->filled - stream->buffer);
    }
    return true;
}

static bool read_block(TextStream *stream, GError **error)
{
    if (!stream->has_started) {
        stream->has_started = true;
        return read_first_block(stream, error);
    }
    size_t size = 0;
    if (stream->from_utf16) {
        bool was_read = read_bytes(stream, stream->wide + stream->wide_size, &size, error);
        stream->wide_size += size;
        return was_read && convert_wide(stream, error);
    }
    bool was_read = read_bytes(stream, stream->filled, &size, error);
    stream->filled += size;
    return was_read;
}

static void translate_line_ends(TextStream *stream)
{
    size_t size = stream->filled - stream->buffer;
    if (!stream->has_seen_line_end && size > 0) {
        bool has_lf = memchr(stream->buffer, '\n', size);
        stream->ends_lines_with_cr = !has_lf && memchr(stream->buffer, '\r', size - 1);
        stream->has_seen_line_end = has_lf || stream->ends_lines_with_cr;
    }
    for (size_t i = 0; stream->ends_lines_with_cr && i < size; i++) {
        stream->buffer[i] = stream->buffer[i] == '\r' ? '\n' : stream->buffer[i];
    }
}

TextStatus text_stream_fill(TextStream *stream, GError **error)
{
    TextCursor *cursor = &stream->cursor;
    while (cursor->next == cursor->end) {
        size_t kept = stream->filled - cursor->end;
        memmove(stream->buffer, cursor->end, kept);
        cursor->next = cursor->end = stream->buffer;
        stream->filled = stream->buffer + kept;
        if (kept > TEXT_MAX_LINE_BYTES) {
            text_stream_refuse(stream, cursor->lines_read + 1, error,
                               "longer than the %d KiB allowed", TEXT_MAX_LINE_BYTES >> 10);
            return TEXT_FAILED;
        }
        if (stream->has_ended && kept == 0) {
            return TEXT_END;
        }
        if (stream->has_ended) {
            *stream->filled++ = '\n';
            cursor->lacks_last_newline = true;
        } else if (!read_block(stream, error)) {
            return TEXT_FAILED;
        }
        translate_line_ends(stream);
        memset(stream->filled, 0, TEXT_PADDING_BYTES);
        char *last = memrchr(stream->buffer, '\n', stream->filled - stream->buffer);
        cursor->end = last ? last + 1 : stream->buffer;
    }
    return TEXT_READY;
}

/* One line may be too short to tell by, so those like it that follow in the block count too. */
static const char *guess_code_page(const TextCursor *cursor, const char *line)
{
    g_autoptr(GString) sample = g_string_new(line);
    for (const char *next = cursor->next; next < cursor->end && sample->len < SAMPLE_BYTES;) {
        size_t size = (const char *)memchr(next, '\n', cursor->end - next) - next;
        if (!g_utf8_validate_len(next, size, NULL)) {
            g_string_append_len(g_string_append_c(sample, '\n'), next, (gssize)size);
        }
        next += size + 1;
    }
    const char *page = text_code_page(sample->str, sample->len);
    return page ? page : TEXT_WESTERN;
}

static char *recode(TextStream *stream, const char *line)
{
    if (!stream->code_page) {
        stream->code_page = guess_code_page(&stream->cursor, line);
    }
    char *recoded = g_convert(line, -1, "UTF-8", stream->code_page, NULL, NULL, NULL);
    return recoded ? recoded : g_utf8_make_valid(line, -1);
}

TextStatus text_stream_line(TextStream *stream, char **line, GError **error)
{
    TextStatus status = text_stream_fill(stream, error);
    if (status != TEXT_READY) {
        return status;
    }
    TextCursor *cursor = &stream->cursor;
    char *start = cursor->next;
    char *end = memchr(start, '\n', cursor->end - start);
    cursor->next = end + 1;
    cursor->lines_read++;
    while (end > start && end[-1] == '\r') {
        end--;
    }
    *end = '\0';
    *line = start;
    if (!g_utf8_validate_len(start, end - start, NULL)) {
        if (strlen(start) != (size_t)(end - start)) {
            text_stream_refuse(stream, cursor->lines_read, error,
                               "it holds zero bytes, so the file is damaged or is not text");
            return TEXT_FAILED;
        }
        g_free(stream->recoded_line);
        *line = stream->recoded_line = recode(stream, start);
    }
    return TEXT_READY;
}
