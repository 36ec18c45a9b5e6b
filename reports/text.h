/* Users' text, made harmless for where it is shown. NULL counts as empty. */
#pragma once

#include "harness/base/printable.h"

/* For HTML and XML alike, in an element or a quoted attribute. */
void text_append_markup(GString *out, const char *text);

/* `pattern` is trusted markup, in which each "%s" stands for a text to escape. It takes no other
 * conversion than that and "%%". */
void text_append_tags(GString *out, const char *pattern, ...) G_GNUC_PRINTF(2, 3);
void text_append_tags_from(GString *out, const char *pattern, va_list arguments);

/* The columns that valid UTF-8 takes in a terminal. */
int text_width(const char *text);

/* The bytes of valid UTF-8 that fit in `columns`. */
size_t text_fitting(const char *text, int columns);

/* Printable text on one line, cut with an ellipsis to fit. The caller frees it. */
char *text_shortened(const char *text, int columns);
