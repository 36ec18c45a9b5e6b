#include "reports/text.h"

void text_append_markup(GString *out, const char *text)
{
    g_autofree char *printable = text_printable(text, true);
    g_autofree char *escaped = g_markup_escape_text(printable, -1);
    g_string_append(out, escaped);
}

void text_append_tags_from(GString *out, const char *pattern, va_list arguments)
{
    for (const char *at = pattern; *at; at++) {
        if (*at == '%' && *++at == 's') {
            text_append_markup(out, va_arg(arguments, const char *));
        } else {
            g_string_append_c(out, *at);
        }
    }
}

void text_append_tags(GString *out, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    text_append_tags_from(out, pattern, arguments);
    va_end(arguments);
}

static int character_width(const char *at)
{
    gunichar character = g_utf8_get_char(at);
    return g_unichar_iszerowidth(character) ? 0 : 1 + g_unichar_iswide(character);
}

int text_width(const char *text)
{
    int width = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        width += character_width(at);
    }
    return width;
}

size_t text_fitting(const char *text, int columns)
{
    const char *at = text;
    while (*at && (columns -= character_width(at)) >= 0) {
        at = g_utf8_next_char(at);
    }
    return at - text;
}

char *text_shortened(const char *text, int columns)
{
    g_autofree char *printable = text_printable(text, false);
    if (text_width(printable) <= columns) {
        return g_steal_pointer(&printable);
    }
    return g_strdup_printf("%.*s…", (int)text_fitting(printable, columns - 1), printable);
}
