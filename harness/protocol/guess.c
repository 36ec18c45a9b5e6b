/* Plays the traffic to a model of each controller, and keeps those that it troubles least. */
#include "harness/protocol/guess.h"

#include <inttypes.h>

#include "harness/profile/profile.h"
#include "harness/protocol/fit.h"

typedef struct {
    Model *model;
    bool leaves_ram; /* with a window */
} Candidate;

struct Guess {
    Candidate candidates[CONTROLLER_LIMIT];
    Fit fit;
    Sent step; /* its opcode is negative if there is none */
    bool has_reset_line;
    int busy_level;                  /* -1 if it is not recorded */
    uint64_t parameters_at_level[2]; /* drivers poll a busy panel, but set nothing on it */
};

static void note_window(void *context, Topic topic, uint64_t command G_GNUC_UNUSED,
                        const char *breach, bool is_minor)
{
    Candidate *candidate = context;
    candidate->leaves_ram |= topic == TOPIC_WINDOW && breach && !is_minor;
}

Guess *guess_new(const Sampling *sampling)
{
    Guess *guess = g_new0(Guess, 1);
    guess->fit.controller = controller_get(0);
    guess->step.opcode = SENT_LOOSE_DATA;
    guess->has_reset_line = sampling->lines & LINE_BIT(LINE_RST);
    guess->busy_level = -1;
    for (int index = 0; index < controller_count(); index++) {
        const Controller *controller = controller_get(index);
        Candidate *candidate = &guess->candidates[index];
        Geometry whole_ram = {
            .width = controller->sources, .height = controller->gates, .colours = 2};
        candidate->model = model_new(controller, whole_ram);
        model_observe(candidate->model, (ModelObserver){note_window, candidate});
    }
    return guess;
}

void guess_free(Guess *guess)
{
    for (int index = 0; guess && index < controller_count(); index++) {
        model_free(guess->candidates[index].model);
    }
    g_free(guess);
}

static void take_command(Guess *guess, const BusEvent *word)
{
    if (guess->step.opcode >= 0) {
        fit_take(&guess->fit, &guess->step, (Place){0});
    }
    guess->step = (Sent){.opcode = word->value};
    for (int index = 0; index < controller_count(); index++) {
        Model *model = guess->candidates[index].model;
        model_work_done(model);
        if (model_sleep_mode(model) && !guess->has_reset_line) {
            model_reset(model);
        }
        model_command(model, word->value);
    }
}

static void take_data(Guess *guess, const BusEvent *word)
{
    if (guess->step.count++ == 0 && guess->busy_level >= 0) {
        guess->parameters_at_level[guess->busy_level]++;
    }
    for (int index = 0; index < controller_count(); index++) {
        model_data(guess->candidates[index].model, word->value);
    }
}

static void take_events(void *context, const BusEvent *events, size_t count)
{
    Guess *guess = context;
    for (const BusEvent *event = events; event < events + count; event++) {
        if (event->type == BUS_WORD && (event->flags & BUS_DATA)) {
            take_data(guess, event);
        } else if (event->type == BUS_WORD && !(event->flags & BUS_NO_DC)) {
            take_command(guess, event);
        } else if (event->type == BUS_BUSY) {
            guess->busy_level = event->value;
        } else if (event->type == BUS_RST && !event->value) {
            for (int index = 0; index < controller_count(); index++) {
                model_reset(guess->candidates[index].model);
            }
        }
    }
}

BusEventSink guess_sink(Guess *guess)
{
    return (BusEventSink){take_events, guess};
}

/* One for each opcode that it lacks or takes at another length, and for each other misfit. */
static int count_misfits(const Guess *guess, int index)
{
    const Controller *controller = controller_get(index);
    const Candidate *candidate = &guess->candidates[index];
    uint64_t ram_bytes =
        (uint64_t)controller->sources * controller->gates * controller->bits_per_pixel / 8;
    const uint64_t *levels = guess->parameters_at_level;
    return fit_count_misfits(&guess->fit, index) +
           (candidate->leaves_ram || model_largest_upload(candidate->model).bytes > ram_bytes) +
           (levels[controller->busy_level] > levels[!controller->busy_level]);
}

static bool panel_fits(const Profile *profile, const Controller *controller, Upload upload)
{
    int row_bytes = (profile->width * controller->bits_per_pixel + 7) / 8;
    return g_str_equal(profile->controller, controller->id) &&
           upload.bytes == (uint64_t)row_bytes * profile->height &&
           (upload.height == 0 || upload.height == profile->height);
}

static void append_panels(GString *text, const Controller *controller, Upload upload)
{
    g_auto(GStrv) ids = profile_builtin_ids();
    const char *separator = ", as on ";
    for (char **id = ids; *id; id++) {
        g_autoptr(Profile) profile = profile_load(*id, NULL);
        if (profile && panel_fits(profile, controller, upload)) {
            g_string_append_printf(text, "%s%s", separator, *id);
            separator = " or ";
        }
    }
}

static void append_candidate(GString *text, const Guess *guess, int index)
{
    const Controller *controller = controller_get(index);
    Upload upload = model_largest_upload(guess->candidates[index].model);
    g_string_append_printf(text, "  %s: ", controller->name);
    if (upload.bytes == 0) {
        g_string_append(text, "no picture was sent, so the size is not known");
    } else if (upload.width == 0) {
        g_string_append_printf(text, "the largest plane has %" PRIu64 " bytes", upload.bytes);
    } else {
        g_string_append_printf(text, "the largest plane has %d x %d pixels", upload.width,
                               upload.height);
    }
    append_panels(text, controller, upload);
    g_string_append_c(text, '\n');
}

char *guess_finish(Guess *guess)
{
    /* The last command is left out, as the end of the recording may have cut it short. */
    int opcodes = fit_count_opcodes(&guess->fit);
    if (opcodes < FIT_FEWEST_OPCODES) {
        return g_strdup("The recording shows too few commands to tell the controller.\n");
    }
    int fewest = G_MAXINT;
    for (int index = 0; index < controller_count(); index++) {
        model_finish(guess->candidates[index].model, true);
        fewest = MIN(fewest, count_misfits(guess, index));
    }
    if (3 * fewest > opcodes) {
        return g_strdup("The traffic fits no controller that epdhil knows. If the probes and "
                        "--wires are right, a profile "
                        "with `controller = unknown` judges its bus timing.\n");
    }
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "The traffic, with its %d opcodes, %s:\n", opcodes,
                           fewest ? "fits no controller exactly, but comes nearest to" : "fits");
    for (int index = 0; index < controller_count(); index++) {
        if (count_misfits(guess, index) == fewest) {
            append_candidate(text, guess, index);
        }
    }
    g_string_append(text, "Give --panel with an id or a profile to have the commands named.\n");
    return g_string_free(text, FALSE);
}
