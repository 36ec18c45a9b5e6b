#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "harness/base/text.h"
#include "harness/cli/cli.h"

static const struct {
    const char *name;
    ExitStatus (*run)(int argc, char **argv, GError **error);
    const char *summary;
} commands[] = {
    {"run", command_run, "Drive a panel on a rig, measure it and judge it"},
    {"watch", command_watch, "Judge your own firmware live, with no stub"},
    {"check", command_check, "Judge a recording of any firmware"},
    {"decode", command_decode, "List the commands or words in a recording"},
    {"convert", command_convert, "Write a recording as a sigrok session or a VCD"},
    {"lot", command_lot, "Qualify a batch of panels"},
    {"shmoo", command_shmoo, "Find the clock and CS times at which a unit really stops"},
    {"temperature", command_temperature, "Measure refresh time and charge against temperature"},
    {"soak", command_soak, "Run the long operating test, and plot the drift"},
    {"stress", command_stress, "Run a row of the datasheet's reliability table"},
    {"show", command_show, "Leave a pattern or a PNG on the glass"},
    {"glass", command_glass, "Judge a photograph of the glass"},
    {"doctor", command_doctor, "Check a rig: its port, instruments and probes"},
    {"report", command_report, "Redraw a run's report, or judge it again under new limits"},
    {"history", command_history, "List the runs in a folder, and plot checks across them"},
    {"compare", command_compare, "Tell what got worse between a baseline and a run"},
    {"baseline", command_baseline, "Reduce a run to one small file to compare with"},
    {"panels", command_panels, "List the panels and their limits"},
    {"suites", command_suites, "List the test procedures that `run` knows"},
};

static void print_usage(FILE *stream)
{
    fputs("Usage: epdhil COMMAND [OPTION...]\n\nTests SPI e-paper panels and their drivers against "
          "the datasheet.\n\n",
          stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        fprintf(stream, "  %-14s%s\n", commands[i].name, commands[i].summary);
    }
    fputs("\n`epdhil COMMAND --help` lists a command's options. To try it with no hardware:\n"
          "  epdhil run --rig virtual --panel ws-2in66b\n\n"
          "Exit status: 0 pass, 1 fail, 2 bad usage, bad input or a rig fault, 3 inconclusive.\n",
          stream);
}

static ExitStatus dispatch(int argc, char **argv, GError **error)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_ERROR;
    }
    const char *name = argv[1];
    if (g_str_equal(name, "--help") || g_str_equal(name, "-h") || g_str_equal(name, "help")) {
        print_usage(stdout);
        return STATUS_PASS;
    }
    if (g_str_equal(name, "--version")) {
        puts("epdhil " EPDHIL_VERSION);
        return STATUS_PASS;
    }
    const char *names[G_N_ELEMENTS(commands) + 1] = {NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(name, commands[i].name)) {
            g_autofree char *program = g_strconcat("epdhil ", name, NULL);
            g_set_prgname(program);
            return commands[i].run(argc - 1, argv + 1, error);
        }
        names[i] = commands[i].name;
    }
    const char *meant = text_closest(name, names);
    error_set(error, ERROR_INPUT, "no command '%s'; try `epdhil %s`", name,
              meant ? meant : "--help");
    return STATUS_ERROR;
}

int main(int argc, char **argv)
{
    /* Only the character set: numbers are written the same everywhere. */
    setlocale(LC_CTYPE, "");
    /* Neither a closed pipe nor a size limit may end a run before the panel is asleep. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    g_autoptr(GError) error = NULL;
    ExitStatus status = dispatch(argc, argv, &error);
    if (fflush(stdout) != 0 && errno != EPIPE && !error) {
        error_set(&error, ERROR_OUTPUT, "standard output: %s", g_strerror(errno));
    }
    if (error) {
        fprintf(stderr, "epdhil: %s\n", error->message);
        return STATUS_ERROR;
    }
    return status;
}
