#include "harness/store/json_skim.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* `at` is the opening quote. */
static const char *after_string(const char *at, const char *end)
{
    for (at++; at < end && *at != '"'; at++) {
        at += *at == '\\' && at + 1 < end;
    }
    return at < end ? at + 1 : end;
}

/* The bracket that closes the list opened just before `at`, or `end`. */
static const char *closing_bracket(const char *at, const char *end)
{
    for (int depth = 1; at < end;) {
        depth += (*at == '[') - (*at == ']');
        if (depth == 0) {
            break;
        }
        at = *at == '"' ? after_string(at, end) : at + 1;
    }
    return at;
}

/* Whether the text so far ends with "key":[ */
static bool opens_listed(const char *start, const char *end, const char *const *keys)
{
    for (; *keys; keys++) {
        size_t length = strlen(*keys);
        if ((size_t)(end - start) > length + 4 && memcmp(end - 3, "\":[", 3) == 0 &&
            memcmp(end - 3 - length, *keys, length) == 0 && *(end - 4 - length) == '"') {
            return true;
        }
    }
    return false;
}

size_t json_skim(char *text, size_t length, const char *const *keys)
{
    const char *end = text + length;
    char *out = text;
    for (const char *at = text; at < end;) {
        if (*at == '"') {
            size_t size = after_string(at, end) - at;
            memmove(out, at, size);
            out += size;
            at += size;
        } else if (g_ascii_isspace(*at) && (out == text || !g_ascii_isalnum(out[-1]))) {
            at++;
        } else {
            *out++ = *at++;
            at = out[-1] == '[' && opens_listed(text, out, keys) ? closing_bracket(at, end) : at;
        }
    }
    return out - text;
}

size_t json_skim_cost(const char *text, size_t length)
{
    /* With the allocator's overhead. A string is buffered, with room to grow, and then copied. */
    enum { OBJECT = 240, LIST = 160, MEMBER = 96, VALUE = 48, STRING = 64, PER_CHARACTER = 4 };
    const char *end = text + length;
    size_t cost = 0;
    for (const char *at = text; at < end;) {
        if (*at == '"') {
            const char *after = after_string(at, end);
            cost += STRING + PER_CHARACTER * (size_t)(after - at);
            at = after;
            continue;
        }
        cost += *at == '{'   ? OBJECT
                : *at == '[' ? LIST
                : *at == ':' ? MEMBER
                : *at == ',' ? VALUE
                             : 0;
        cost += g_ascii_isalnum(*at) ? 2 : 0; /* a number is buffered too */
        at++;
    }
    return cost;
}
