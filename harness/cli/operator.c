#include "harness/cli/operator.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "harness/base/interrupt.h"
#include "harness/cli/progress.h"
#include "reports/text.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { LETTER_ROWS = 5, LETTER_COLUMNS = 3, WAIT_MS = 1000, LONGEST_LINE = 4096 };

/* Byte by byte, so that no buffer holds a line that poll() does not know of. */
static char *read_line(bool (*keep_waiting)(void *context), void *context)
{
    g_autoptr(GString) line = g_string_new(NULL);
    for (char byte = 0; byte != '\n' && line->len < LONGEST_LINE;) {
        bool is_ready = poll(&(struct pollfd){STDIN_FILENO, .events = POLLIN}, 1, WAIT_MS) > 0;
        if (!interrupt_check(NULL) || (!is_ready && keep_waiting && !keep_waiting(context))) {
            return NULL;
        }
        if (!is_ready) {
            continue;
        }
        if (read(STDIN_FILENO, &byte, 1) != 1) {
            break;
        }
        g_string_append_c(line, byte);
    }
    size_t mark = g_str_has_prefix(line->str, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
    return line->len > 0 ? g_strstrip(g_strdup(line->str + mark)) : NULL;
}

static char *ask(const char *prompt, bool (*keep_waiting)(void *context), void *context)
{
    bool is_typed = isatty(STDIN_FILENO);
    if (is_typed) {
        tcflush(STDIN_FILENO, TCIFLUSH);
    }
    fputs(prompt, stderr);
    char *answer = interrupt_check(NULL) ? read_line(keep_waiting, context) : NULL;
    if (*prompt && !(answer && is_typed)) {
        fputc('\n', stderr);
    }
    return answer;
}

char *operator_ask(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *prompt = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return ask(isatty(STDIN_FILENO) ? prompt : "", NULL, NULL);
}

char *operator_ask_while(const char *question, bool (*keep_waiting)(void *context), void *context)
{
    progress_line_clear();
    return ask(question, keep_waiting, context);
}

void operator_tell(const char *text)
{
    progress_line_clear();
    fprintf(stderr, "%s\n", text);
}

/* Each octal digit is a row of three dots, from the top. */
static unsigned dots_of(char letter)
{
    static const unsigned dots[128] = {
        ['A'] = 025755, ['E'] = 074647, ['F'] = 074644, ['G'] = 074557,
        ['I'] = 072227, ['L'] = 044447, ['P'] = 075744, ['R'] = 065655,
        ['S'] = 074717, ['T'] = 072222, ['U'] = 055557,
    };
    return dots[letter & 0x7F];
}

static void print_large(const char *word, int colour)
{
    const char *no_colour = g_getenv("NO_COLOR");
    bool plain = (no_colour && *no_colour) || g_strcmp0(g_getenv("TERM"), "dumb") == 0;
    g_autofree char *dot = plain ? g_strdup("##") : g_strdup_printf("\033[%dm  \033[0m", colour);
    putchar('\n');
    for (int row = LETTER_ROWS - 1; row >= 0; row--) {
        for (const char *letter = word; *letter; letter++) {
            fputs("  ", stdout);
            for (int column = LETTER_COLUMNS - 1; column >= 0; column--) {
                fputs(dots_of(*letter) >> (row * LETTER_COLUMNS + column) & 1 ? dot : "  ", stdout);
            }
        }
        putchar('\n');
    }
    putchar('\n');
}

void operator_show(Verdict verdict, const char *serial, bool simulated, const char *detail)
{
    enum { RED = 41, GREEN, YELLOW, BLUE };
    static const struct {
        const char *word;
        int colour;
    } signs[] = {
        [VERDICT_PASS] = {"PASS", GREEN},
        [VERDICT_INCONCLUSIVE] = {"RETEST", YELLOW},
        [VERDICT_FAIL] = {"FAIL", RED},
        [VERDICT_ERROR] = {"RIG FAULT", BLUE},
    };
    verdict = signs[verdict].word ? verdict : VERDICT_INCONCLUSIVE;
    if (isatty(STDOUT_FILENO)) {
        print_large(signs[verdict].word, signs[verdict].colour);
    }
    g_autofree char *line =
        g_strdup_printf("%s%s  %s%s%s", signs[verdict].word, simulated ? " (simulated)" : "",
                        serial, *detail ? ": " : "", detail);
    g_autofree char *printable = text_printable(line, false);
    puts(printable);
    fflush(stdout);
}
