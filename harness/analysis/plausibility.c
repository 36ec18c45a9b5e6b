#include "harness/analysis/plausibility.h"

#include <inttypes.h>
#include <math.h>

#include "harness/analysis/flash_traffic.h"
#include "harness/result/judge.h"

enum {
    CHANGES_TO_WATCH = 1 << 15, /* swapped probes show in the first words */
    FEWEST_EDGES = 32,
    FEWEST_WORDS = 4,
    FEWEST_SIGNS = 3,
    MOST_COMMANDS_IN_A_ROW = 64,
};

struct Plausibility {
    const Controller *controller; /* NULL if it is unknown */
    Result *result;
    Check *check;
    bool is_wrong_bus;

    uint64_t changes;
    uint32_t levels;
    uint64_t clock_edges, data_edges;

    uint64_t words, words_in_reset;
    uint8_t bits_seen_high, bits_seen_low;
    bool is_in_reset;

    uint64_t status_reads; /* which a driver may repeat without end; they are no `commands` */
    uint64_t commands, unknown_commands, commands_needing_data;
    uint64_t commands_in_a_row, most_commands_in_a_row;
    uint64_t words_before_command; /* the count of words when the last command came */
    uint8_t last_opcode;
    bool has_sent[256];

    BusyTally busy;

    FlashTraffic flash;
};

Plausibility *plausibility_new(const Controller *controller, Result *result)
{
    Figure figure = figure_of("recording.plausible");
    figure.source =
        g_intern_string(controller ? controller->command_table : "How an SPI bus behaves");
    Plausibility *plausibility = g_new0(Plausibility, 1);
    plausibility->controller = controller;
    plausibility->result = result;
    plausibility->check = result_add_check(result, &figure);
    return plausibility;
}

void plausibility_free(Plausibility *plausibility)
{
    g_free(plausibility);
}

void plausibility_take_changes(Plausibility *seen, const Change *changes, size_t count)
{
    for (size_t i = 0; i < count && seen->changes < CHANGES_TO_WATCH; i++) {
        uint32_t moved = seen->changes++ > 0 ? changes[i].levels ^ seen->levels : 0;
        seen->levels = changes[i].levels;
        /* On a shared bus, the lines are another device's while CS is high. */
        if (!(seen->levels & LINE_BIT(LINE_CS))) {
            seen->clock_edges += moved >> LINE_SCL & 1;
            seen->data_edges += moved >> LINE_SDA & 1;
        }
    }
}

static void take_command(Plausibility *seen, uint8_t opcode)
{
    const Command *command = seen->controller ? controller_command(seen->controller, opcode) : NULL;
    bool follows_command = seen->words == seen->words_before_command + 1;
    /* On an unknown controller, any opcode that comes twice in a row may be a poll. */
    bool is_poll = seen->controller ? command && (command->flags & COMMAND_WHILE_BUSY)
                                    : follows_command && opcode == seen->last_opcode;
    seen->words_before_command = seen->words;
    seen->last_opcode = opcode;
    if (is_poll) {
        seen->status_reads++;
        return;
    }
    seen->has_sent[opcode] = true;
    seen->commands++;
    seen->unknown_commands += seen->controller && !command;
    seen->commands_needing_data +=
        command && command->least > 0 && !(command->flags & COMMAND_READ);
    seen->commands_in_a_row = follows_command ? seen->commands_in_a_row + 1 : 1;
    seen->most_commands_in_a_row = MAX(seen->most_commands_in_a_row, seen->commands_in_a_row);
}

static void take_word(Plausibility *seen, const BusEvent *word)
{
    if (!(word->flags & (BUS_DATA | BUS_NO_DC))) {
        take_command(seen, word->value);
    }
    seen->words++;
    seen->words_in_reset += seen->is_in_reset;
    seen->bits_seen_high |= word->value;
    seen->bits_seen_low |= ~word->value;
    flash_traffic_take_word(&seen->flash, word->value);
}

void plausibility_take_events(Plausibility *seen, const BusEvent *events, size_t count)
{
    for (const BusEvent *event = events; event < events + count; event++) {
        if (event->type == BUS_WORD) {
            take_word(seen, event);
        } else if (event->type == BUS_FRAME_END) {
            flash_traffic_end_frame(&seen->flash);
        } else if (event->type == BUS_RST) {
            seen->is_in_reset = !event->value;
        }
    }
}

void plausibility_suspect(Plausibility *plausibility, const char *suspicion, bool is_wrong_bus)
{
    Finding finding = {NAN, g_strdup(suspicion), NULL};
    g_array_append_val(plausibility->check->findings, finding);
    check_add_measurement(plausibility->check, measurement_of_occasion(BREACH_FULL, NAN));
    plausibility->is_wrong_bus |= is_wrong_bus;
}

static bool has_line(const Plausibility *seen, Line line)
{
    return seen->result->sampling.lines & LINE_BIT(line);
}

static bool tells_commands(const Plausibility *seen)
{
    return seen->result->sampling.wires == 3 || has_line(seen, LINE_DC);
}

static uint64_t data_words(const Plausibility *seen)
{
    return seen->words - seen->commands - seen->status_reads;
}

/* Each sign returns a sentence to free, or NULL. */

static char *clock_swapped_with_data(const Plausibility *seen)
{
    /* Data moves at most once in two clock edges. */
    if (seen->data_edges < FEWEST_EDGES || 2 * seen->data_edges < 3 * seen->clock_edges) {
        return NULL;
    }
    return g_strdup("SDA moves more often than SCL: their probes may be swapped, or the one on SCL "
                    "may be loose.");
}

static char *flash_memory(const Plausibility *seen)
{
    bool dc_divides = tells_commands(seen) && seen->commands > 0 && data_words(seen) > 0 &&
                      2 * seen->unknown_commands <= seen->commands;
    return dc_divides ? NULL : flash_traffic_describe(&seen->flash);
}

static char *still_data_line(const Plausibility *seen)
{
    if (seen->words < FEWEST_WORDS || (seen->bits_seen_high && seen->bits_seen_low)) {
        return NULL;
    }
    return g_strdup_printf("SDA is %s in all %" PRIu64 " words: check its probe.",
                           seen->bits_seen_high ? "high" : "low", seen->words);
}

static char *no_data(const Plausibility *seen)
{
    if (seen->most_commands_in_a_row > MOST_COMMANDS_IN_A_ROW) {
        return g_strdup_printf("%" PRIu64 " commands come in a row with no data: D/C may be stuck "
                               "low or inverted. Check its probe, and --wires.",
                               seen->most_commands_in_a_row);
    }
    if (seen->commands_needing_data < FEWEST_SIGNS || data_words(seen) > 0) {
        return NULL;
    }
    return g_strdup("No word is data, though the commands need some: the probe on D/C may be "
                    "loose, or swapped with that on CS.");
}

static char *unknown_opcodes(const Plausibility *seen)
{
    if (!seen->controller) {
        return NULL;
    }
    int sent = 0;
    int unknown = 0;
    for (int opcode = 0; opcode < 256; opcode++) {
        sent += seen->has_sent[opcode];
        unknown += seen->has_sent[opcode] && !controller_command(seen->controller, opcode);
    }
    if (unknown < FEWEST_SIGNS - 1 || 2 * unknown <= sent) {
        return NULL;
    }
    return g_strdup_printf(
        "%d of the %d opcodes are unknown to the %s: this may be another "
        "device's traffic. Check --panel, --wires and the probes on SDA and D/C.",
        unknown, sent, seen->controller->name);
}

static char *busy_follows_words(const Plausibility *seen)
{
    if (!tells_commands(seen) || seen->busy.stray < FEWEST_SIGNS ||
        2 * seen->busy.stray <= seen->busy.spans) {
        return NULL;
    }
    return g_strdup_printf("BUSY went active %" PRIu64 " times after words that start no work, as "
                           "CS or D/C would: its probe may be on another line.",
                           seen->busy.stray);
}

static char *no_command(const Plausibility *seen)
{
    bool has_none =
        tells_commands(seen) && seen->words > 0 && seen->commands + seen->status_reads == 0;
    return has_none ? g_strdup("No word is a command: the probe on D/C may be loose. If the "
                               "capture lies within an upload, give --map dc=none.")
                    : NULL;
}

static char *held_in_reset(const Plausibility *seen)
{
    if (2 * seen->words_in_reset <= seen->words) {
        return NULL;
    }
    return g_strdup_printf("RST is low for %" PRIu64 " of %" PRIu64
                           " words, when no panel listens: "
                           "check its probe, and the driver's reset.",
                           seen->words_in_reset, seen->words);
}

static const struct {
    char *(*find)(const Plausibility *seen);
    bool reads_words;  /* so a slow analyser may be the cause */
    bool is_wrong_bus; /* nothing that was decoded can be trusted */
} signs[] = {
    {clock_swapped_with_data, true, true},
    {flash_memory, true, true},
    {still_data_line, true, true},
    {no_data, true, true},
    {unknown_opcodes, true, true},
    {busy_follows_words, true, true},
    {no_command, true, false},
    {held_in_reset, false, false},
};

static void cast_doubt_on(const Plausibility *plausibility, const GPtrArray *checks)
{
    for (guint i = 0; i < checks->len; i++) {
        Check *check = checks->pdata[i];
        if (check != plausibility->check) {
            check_cast_doubt(check, DOUBT_NOT_THIS_BUS);
            g_array_set_size(check->findings, 0);
            judge_check(plausibility->result, check);
        }
    }
}

static void cast_doubt_on_spans(GArray *spans)
{
    for (guint i = 0; i < spans->len; i++) {
        g_array_index(spans, Span, i).doubts |= DOUBT_BIT(DOUBT_NOT_THIS_BUS);
    }
}

void plausibility_finish(Plausibility *plausibility, BusyTally busy, bool aliased)
{
    plausibility->busy = busy;
    Result *result = plausibility->result;
    Check *check = plausibility->check;
    for (size_t i = 0; i < G_N_ELEMENTS(signs) && !plausibility->is_wrong_bus; i++) {
        g_autofree char *text =
            aliased && signs[i].reads_words ? NULL : signs[i].find(plausibility);
        if (text) {
            plausibility_suspect(plausibility, text, signs[i].is_wrong_bus);
        }
    }
    if (check->findings->len == 0 && plausibility->commands >= FEWEST_SIGNS && !aliased) {
        check_add_measurement(check, measurement_of_occasion(BREACH_NONE, NAN));
    }
    check_set_note(check, "the capture shows too few commands to tell");
    judge_check(result, check);
    if (!plausibility->is_wrong_bus) {
        return;
    }
    cast_doubt_on(plausibility, result->checks);
    cast_doubt_on(plausibility, result->unlisted);
    cast_doubt_on_spans(result->spans);
    cast_doubt_on_spans(result->later_spans);
}
