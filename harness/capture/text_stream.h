/* Streams a text file of any length as lines, whether it is gzipped or not, in UTF-8 or UTF-16,
 * with or without a byte-order mark, and whatever ends its lines. Every error names the file. */
#pragma once

#include <stdint.h>

#include "harness/base/error.h"

/* A parser may read this many bytes past the end of what is unread. */
enum { TEXT_MAX_LINE_BYTES = 256 << 10, TEXT_PADDING_BYTES = 64 };

typedef struct TextStream TextStream;

/* What is unread of the block in memory: whole lines, each ending in LF or CR LF. A fast parser may
 * work here directly, and moves `next` and `lines_read` on as it goes. */
typedef struct {
    char *next, *end;
    int64_t lines_read;
    bool lacks_last_newline; /* the file did, and one was added */
} TextCursor;

typedef enum { TEXT_FAILED = -1, TEXT_END, TEXT_READY } TextStatus;

TextStream *text_stream_open(const char *path, GError **error);
void text_stream_free(TextStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextStream, text_stream_free)

TextCursor *text_stream_cursor(TextStream *stream);

/* Makes sure that the cursor has something unread. */
TextStatus text_stream_fill(TextStream *stream, GError **error);

/* The next line without its ending, valid until the next call. It is UTF-8: a line that was not is
 * read in the code page that text_code_page() finds. */
TextStatus text_stream_line(TextStream *stream, char **line, GError **error);

/* Sets an error that starts "FILE, line N: ", and returns false. */
bool text_stream_refuse(const TextStream *stream, int64_t line, GError **error, const char *format,
                        ...) G_GNUC_PRINTF(4, 5);
