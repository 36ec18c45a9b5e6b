#include "suites/script/interpreter.h"

#include <poll.h>
#include <unistd.h>

#include "harness/base/printable.h"
#include "harness/base/process.h"
#include "harness/base/program.h"
#include "suites/script/frame.h"

enum { WAIT_MS = 1000, MEGABYTE = 1 << 20 };

typedef struct {
    const Source *source;
    GPid pid;
    int input, output;
} Interpreter;

static void interpreter_clear(Interpreter *interpreter)
{
    if (interpreter->pid) {
        close(interpreter->input);
        close(interpreter->output);
        process_reap(interpreter->pid, 0);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Interpreter, interpreter_clear)

static bool name_the_place(const Source *source, int line, GError **error)
{
    g_autofree char *path = g_filename_display_name(source->path);
    if (line > 0) {
        g_prefix_error(error, "%s, line %d: ", path, line);
    } else {
        g_prefix_error(error, "%s: ", path);
    }
    return false;
}

/* For any frame but the one that was awaited. */
static bool fail(const Source *source, const Frame *frame, GError **error)
{
    if (frame->kind == FRAME_FAILED) {
        g_autofree char *text = text_printable(g_variant_get_string(frame->body, NULL), false);
        error_set(error, ERROR_INPUT, "%s", text);
    } else if (frame->kind == FRAME_OUT_OF_TIME) {
        error_set(error, ERROR_INPUT,
                  "the script has computed for its limit of %g s: look for an endless loop",
                  source->most_seconds);
    } else if (frame->kind == FRAME_OUT_OF_MEMORY) {
        error_set(error, ERROR_INPUT, "the script needs more than its limit of %u MB of memory",
                  source->most_bytes / MEGABYTE);
    } else {
        error_set(error, ERROR_INPUT,
                  "epdhil-script, which runs the script, has ended without a word");
    }
    return name_the_place(source, frame->line, error);
}

static bool start(Interpreter *interpreter, GError **error)
{
    const Source *source = interpreter->source;
    g_autofree char *program = program_find_sibling("epdhil-script", error);
    if (!program || !process_start((const char *[]){program, NULL}, &interpreter->pid,
                                   &interpreter->input, &interpreter->output, NULL, error)) {
        return false;
    }
    GVariant *body = g_variant_new("(sdu)", source->text, source->most_seconds, source->most_bytes);
    g_auto(Frame) reply = {0};
    if (frame_send(interpreter->input, (Frame){FRAME_SOURCE, 0, body})) {
        frame_receive(interpreter->output, &reply);
    }
    return reply.kind == FRAME_COMPILED || fail(source, &reply, error);
}

bool interpreter_check(const Source *source, GError **error)
{
    g_auto(Interpreter) interpreter = {.source = source};
    return start(&interpreter, error);
}

static bool await_frame(const Interpreter *interpreter, const Host *host)
{
    while (poll(&(struct pollfd){interpreter->output, .events = POLLIN}, 1, WAIT_MS) <= 0) {
        if (!host->keep_waiting(host->context)) {
            return false;
        }
    }
    return true;
}

static bool answer_call(const Interpreter *interpreter, const Host *host, const Frame *call,
                        GError **error)
{
    const char *verb = NULL;
    g_autoptr(GVariant) arguments = NULL;
    g_variant_get(call->body, "(&s@av)", &verb, &arguments);
    g_auto(Frame) answer = {.kind = FRAME_ANSWER};
    bool goes_on = host->call(host->context, verb, arguments, call->line, &answer.body, error);
    if (answer.body) {
        g_variant_take_ref(answer.body);
    }
    if (goes_on) {
        /* If the child has gone, its next frame will be missing. */
        frame_send(interpreter->input, answer);
    }
    return goes_on;
}

bool interpreter_run(const Source *source, const Host *host, GError **error)
{
    g_auto(Interpreter) interpreter = {.source = source};
    if (!start(&interpreter, error)) {
        return false;
    }
    frame_send(interpreter.input,
               (Frame){FRAME_RIG, 0, g_variant_new("(^as@a{sv})", host->verbs, host->fields)});
    while (await_frame(&interpreter, host)) {
        g_auto(Frame) frame = {0};
        if (!frame_receive(interpreter.output, &frame) || frame.kind != FRAME_CALL) {
            return frame.kind == FRAME_ENDED || fail(source, &frame, error);
        }
        GError *refusal = NULL;
        if (answer_call(&interpreter, host, &frame, &refusal)) {
            continue;
        }
        if (!refusal) {
            break;
        }
        g_propagate_error(error, refusal);
        return name_the_place(source, frame.line, error);
    }
    return true;
}
