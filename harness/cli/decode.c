#include <signal.h>
#include <stdio.h>

#include "harness/analysis/bus.h"
#include "harness/cli/capture_options.h"
#include "harness/cli/cli.h"
#include "harness/profile/derived.h"
#include "harness/profile/profile.h"
#include "harness/protocol/guess.h"
#include "harness/protocol/transcript.h"

typedef struct {
    const Sampling *sampling;
    Guess *guess; /* or NULL */
} WordList;

static void print_words(void *context, const BusEvent *events, size_t count)
{
    const WordList *list = context;
    const Sampling *sampling = list->sampling;
    if (list->guess) {
        BusEventSink sink = guess_sink(list->guess);
        sink.take(sink.context, events, count);
    }
    for (const BusEvent *event = events; event < events + count; event++) {
        if (event->type == BUS_WORD) {
            char kind = event->flags & BUS_NO_DC ? '?' : event->flags & BUS_DATA ? 'D' : 'C';
            printf("%.9f %c %02X\n", sampling_time(sampling, event->sample), kind, event->value);
        }
    }
}

static void print_warnings(const Capture *capture, const BusMeasures *measures)
{
    for (const char *const *note = capture_notes(capture); *note; note++) {
        fprintf(stderr, "%s\n", *note);
    }
    if (capture_info(capture)->suspicion) {
        fprintf(stderr, "%s\n", capture_info(capture)->suspicion);
    }
    if (measures->words == 0) {
        fprintf(stderr, "No whole SPI word was found with %s.\n", capture_info(capture)->map);
    } else if (measures->broken_frames > 0) {
        fprintf(stderr,
                "%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
                " frames end mid-word. If that is most, check --wires.\n",
                measures->broken_frames, measures->frames);
    }
}

/* Without a controller it lists bare words. */
static bool list(Capture *capture, const Controller *controller, bool guesses, GError **error)
{
    Sampling sampling = *capture_sampling(capture);
    g_autoptr(Transcript) transcript =
        controller ? transcript_new(controller, &sampling, stdout) : NULL;
    g_autoptr(Guess) guess = guesses ? guess_new(&sampling) : NULL;
    WordList words = {&sampling, guess};
    BusEventSink sink =
        transcript ? transcript_sink(transcript) : (BusEventSink){print_words, &words};
    g_autoptr(Bus) bus = bus_new(&sampling, controller, sink);
    int64_t end_sample = 0;
    if (!capture_read(capture, bus_sink(bus), &end_sample, error)) {
        return false;
    }
    bus_finish(bus);
    if (transcript) {
        transcript_finish(transcript, end_sample);
    }
    fflush(stdout);
    print_warnings(capture, bus_measures(bus));
    if (guess && bus_measures(bus)->words > 0) {
        g_autofree char *text = guess_finish(guess);
        fputs(text, stderr);
    }
    return true;
}

ExitStatus command_decode(int argc, char **argv, GError **error)
{
    g_autofree char *panel = NULL;
    gboolean words = FALSE;
    g_auto(CaptureFlags) reading = {0};
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &panel, "Name the commands of this panel's controller", "ID"},
        {"words", 0, 0, G_OPTION_ARG_NONE, &words, "Print SECONDS C|D|? HEX for every word", NULL},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("CAPTURE", "Lists the commands in a recording by name. With no panel it lists "
                               "the words, and says which controllers and sizes fit them.");
    g_option_context_add_main_entries(context, entries, NULL);
    capture_flags_add(&reading, context);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 1, 1, error);
    g_autoptr(Profile) profile = paths && panel ? profile_load(panel, error) : NULL;
    if (!paths || (panel && !profile)) {
        return STATUS_ERROR;
    }
    /* Here there is no panel to protect, and `| head` should end the work. */
    signal(SIGPIPE, SIG_DFL);
    derived_thresholds(profile, &reading.levels.low_share, &reading.levels.high_share);
    g_autoptr(Capture) capture = capture_flags_open(&reading, paths[0], error);
    const Controller *controller = profile && !words ? controller_find(profile->controller) : NULL;
    return capture && list(capture, controller, !profile && !words, error) ? STATUS_PASS
                                                                           : STATUS_ERROR;
}
