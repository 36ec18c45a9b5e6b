/* Text as editors save it. */
#pragma once

#include "harness/base/error.h"

#define TEXT_WESTERN "WINDOWS-1252"

/* "UTF-16LE" or "UTF-16BE" if a file that starts so is, by its mark or its zero bytes; else NULL.
 */
const char *text_wide_encoding(const char *bytes, size_t size);

/* For text that is not UTF-8: the likeliest of the Western, Chinese, Japanese, Korean and Cyrillic
 * code pages, as g_convert() names it. NULL if none reads it. */
const char *text_code_page(const char *bytes, size_t size);

/* The whole file as UTF-8 with LF line ends and no byte-order mark; the caller frees it.
 * UTF-16 is told by its mark or its zero bytes. What is not UTF-8 is read as Windows-1252 if it
 * looks so, and else refused. A file of more than `limit_bytes` is refused without being read
 * through. */
char *text_load(const char *path, size_t limit_bytes, GError **error);

/* The candidate that `word` is most likely a slip for, or NULL if none is close. */
const char *text_closest(const char *word, const char *const *candidates);

/* Appends the bytes of a line such as "2A 0x17, 3Fh". */
bool text_append_hex(const char *line, GByteArray *bytes, GError **error);
