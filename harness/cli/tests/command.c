#include "harness/cli/tests/command.h"

#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/store/store.h"

static void spawn(Outcome *outcome, char **argv, char **environment, const char *input_path)
{
    outcome->output_path = testing_write("output", "", 0);
    outcome->messages_path = testing_write("messages", "", 0);
    int input = open(input_path, O_RDONLY | O_CLOEXEC);
    int output = open(outcome->output_path, O_WRONLY | O_CLOEXEC);
    int messages = open(outcome->messages_path, O_WRONLY | O_APPEND | O_CLOEXEC);
    g_autofree char *folder = g_path_get_dirname(outcome->folder);
    g_autoptr(GError) error = NULL;
    g_spawn_async_with_fds(folder, argv, environment, G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL,
                           &outcome->pid, input, output, messages, &error);
    assert_no_error(error);
    close(input);
    close(output);
    close(messages);
}

static Outcome *start(const char *line)
{
    Outcome *outcome = g_new0(Outcome, 1);
    outcome->folder = testing_path("out");
    g_auto(GStrv) words = NULL;
    assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    g_auto(GStrv) environment = g_environ_unsetenv(g_get_environ(), "EPDHIL_RIG");
    char **word = words;
    for (; *word && g_ascii_isupper(**word) && strchr(*word, '='); word++) {
        g_auto(GStrv) sides = g_strsplit(*word, "=", 2);
        environment = g_environ_setenv(environment, sides[0], sides[1], TRUE);
    }
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, EPDHIL_BINARY_DIR "/epdhil");
    const char *input_path = "/dev/null";
    for (; *word; word++) {
        if (**word == '<' && !word[1]) {
            input_path = *word + 1;
        } else {
            g_strv_builder_add(builder, g_str_equal(*word, "OUT") ? outcome->folder : *word);
        }
    }
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    spawn(outcome, argv, environment, input_path);
    return outcome;
}

Outcome *command_start(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return start(line);
}

void command_await_message(Outcome *outcome, const char *part)
{
    for (;;) {
        siginfo_t ended = {0};
        waitid(P_PID, (id_t)outcome->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
        g_autofree char *messages = testing_read(outcome->messages_path);
        if (strstr(messages, part) || ended.si_pid) {
            assert_contains(messages, part);
            return;
        }
        g_usleep(2000);
    }
}

void command_finish(Outcome *outcome)
{
    int status = 0;
    assert_int_equal(waitpid(outcome->pid, &status, 0), outcome->pid);
    outcome->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    outcome->output = testing_read(outcome->output_path);
    outcome->messages = testing_read(outcome->messages_path);
    outcome->result = result_load(outcome->folder, NULL);
    /* GLib reports a broken precondition and carries on. */
    assert_null(strstr(outcome->messages, "GLib-CRITICAL"));
}

Outcome *command_expect(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    Outcome *outcome = start(line);
    command_finish(outcome);
    /* A sanitizer's report exits with 1, as a failed panel does. */
    if (outcome->status != status || strstr(outcome->messages, "Sanitizer") ||
        strstr(outcome->messages, "runtime error")) {
        g_printerr("epdhil %s\n%s%s", line, outcome->output, outcome->messages);
        fail_msg("exit status %d; expected %d", outcome->status, status);
    }
    return outcome;
}

void outcome_free(Outcome *outcome)
{
    if (outcome) {
        g_free(outcome->output);
        g_free(outcome->messages);
        g_free(outcome->folder);
        g_free(outcome->output_path);
        g_free(outcome->messages_path);
        result_free(outcome->result);
        g_free(outcome);
    }
}

char *outcome_file(const Outcome *outcome, const char *name)
{
    g_autofree char *path = g_build_filename(outcome->folder, name, NULL);
    return testing_read(path);
}

const Check *outcome_check(const Outcome *outcome, const char *id)
{
    assert_non_null(outcome->result);
    const Check *check = result_check(outcome->result, id);
    assert_non_null(check);
    return check;
}

const char *outcome_fact(const Outcome *outcome, const char *key)
{
    assert_non_null(outcome->result);
    for (guint i = 0; i < outcome->result->facts->len; i++) {
        const Fact *fact = &g_array_index(outcome->result->facts, Fact, i);
        if (g_str_equal(fact->key, key)) {
            return fact->value;
        }
    }
    return NULL;
}

char *outcome_ids(const Outcome *outcome, Verdict verdict)
{
    assert_non_null(outcome->result);
    GString *ids = g_string_new(NULL);
    for (guint i = 0; i < outcome->result->checks->len; i++) {
        const Check *check = g_ptr_array_index(outcome->result->checks, i);
        if (check->verdict == verdict) {
            g_string_append_printf(ids, "%s%s", ids->len ? " " : "", check->figure.id);
        }
    }
    return g_string_free(ids, FALSE);
}

bool bench_state_has(const char *path, const char *line)
{
    g_autofree char *text = testing_read(path);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    return g_strv_contains((const char *const *)lines, line);
}

void assert_unharmed(const char *bench_state)
{
    g_autofree char *text = testing_read(bench_state);
    assert_contains(text, "otp_touched = no\n");
    assert_contains(text, "refreshes_cut = 0\n");
    assert_false(bench_state_has(bench_state, "state = booster on"));
}

void assert_left_asleep(const char *bench_state)
{
    g_autofree char *text = testing_read(bench_state);
    assert_contains(text, "state = asleep\n");
    assert_unharmed(bench_state);
}
