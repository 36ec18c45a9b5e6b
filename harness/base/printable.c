#include "harness/base/printable.h"

static bool is_harmful(gunichar character)
{
    bool reorders = (character >= 0x202a && character <= 0x202e) ||
                    (character >= 0x2066 && character <= 0x2069);
    bool outside_xml = character == 0xfffe || character == 0xffff;
    return g_unichar_iscntrl(character) || reorders || outside_xml;
}

char *text_printable(const char *text, bool keep_lines)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    GString *out = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        if (character == '\n' && keep_lines) {
            g_string_append_c(out, '\n');
        } else if (character == '\n' || character == '\r' || character == '\t') {
            g_string_append_c(out, ' ');
        } else {
            g_string_append_unichar(out, is_harmful(character) ? 0xfffd : character);
        }
    }
    return g_string_free(out, FALSE);
}
