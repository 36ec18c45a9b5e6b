/* A script's verbs, but for the two long ones, and the procedure that serves them. */
#include <math.h>

#include "harness/base/printable.h"
#include "suites/asking.h"
#include "suites/procedures.h"
#include "suites/script/call.h"

enum { LONGEST_WAIT_S = 3600, MOST_RECORDS = 100 };

/* In the order of enum rpc_register. */
static const char *const register_names[] = {"status",      "options",   "user_id", "revision",
                                             "temperature", "low_power", "vcom",    NULL};

static bool verb_step(Call *call, GError **error)
{
    g_autofree char *name = argument_text(call_argument(call, 0), "a step's name", error);
    if (name) {
        rig_step(call->rig, name);
    }
    return name != NULL;
}

static bool verb_wait(Call *call, GError **error)
{
    double seconds = 0;
    if (!argument_quantity(call_argument(call, 0), "the time to wait", "s", &seconds, error)) {
        return false;
    }
    call->state->waited_s += seconds;
    if (seconds < 0 || call->state->waited_s > LONGEST_WAIT_S) {
        return error_set(
            error, ERROR_INPUT,
            "a script may wait from 0 s to 1 h in all; `epdhil soak` repeats one for longer");
    }
    /* High voltage that is left on the glass can damage it. */
    rig_power_off(call->rig);
    rig_wait(call->rig, seconds);
    return true;
}

static bool verb_sleep(Call *call, GError **error)
{
    if (rig_can(call->rig, RPC_LACKS_SLEEP) && !rig_can(call->rig, RPC_SLEEPS_AFTER_REFRESH)) {
        return error_set(error, ERROR_INPUT, "the driver under test has no deep sleep");
    }
    rig_sleep_deepest(call->rig);
    return true;
}

static bool verb_wake(Call *call, GError **error G_GNUC_UNUSED)
{
    rig_wake(call->rig);
    return true;
}

static bool verb_power_off(Call *call, GError **error G_GNUC_UNUSED)
{
    rig_power_off(call->rig);
    return true;
}

static bool verb_current(Call *call, GError **error G_GNUC_UNUSED)
{
    /* The meter's range for a rest would starve a booster. */
    rig_power_off(call->rig);
    call->answer = call_give_value(call, rig_measure_rest(call->rig));
    return true;
}

static GVariant *describe_register(enum rpc_register reg, const LinkBytes *value)
{
    if (reg == RPC_REGISTER_TEMPERATURE) {
        return g_variant_new_int64(link_celsius(value));
    }
    GVariantBuilder bytes = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("av"));
    for (size_t i = 0; i < value->count; i++) {
        g_variant_builder_add(&bytes, "v", g_variant_new_int64(value->bytes[i]));
    }
    return g_variant_builder_end(&bytes);
}

static bool verb_read(Call *call, GError **error)
{
    g_autofree char *name = argument_text(call_argument(call, 0), "a register's name", error);
    if (!name) {
        return false;
    }
    enum rpc_register reg = 0;
    while (register_names[reg] && !g_str_equal(name, register_names[reg])) {
        reg++;
    }
    if (!register_names[reg]) {
        g_autofree char *choices = argument_list_choices(register_names);
        return error_set(error, ERROR_INPUT, "there is no register '%s': name %s", name, choices);
    }
    if (!rig_can(call->rig, RPC_CAN_READ(reg))) {
        return error_set(
            error, ERROR_INPUT,
            "this panel, driver or wiring cannot read %s; rig.panel.registers.%s tells a script so",
            name, name);
    }
    if (rig_is_asleep(call->rig)) {
        rig_wake(call->rig);
    }
    LinkBytes value;
    if (rig_read_register(call->rig, reg, &value)) {
        call->answer = describe_register(reg, &value);
    }
    return true;
}

static bool verb_command(Call *call, GError **error)
{
    g_autoptr(GByteArray) words = g_byte_array_new();
    for (guint i = 0; i < MAX(1, call->arguments->len); i++) {
        int word = 0;
        if (!argument_integer(call_argument(call, i), i ? "a parameter" : "the opcode", 0,
                              UINT8_MAX, &word, error)) {
            return false;
        }
        g_byte_array_append(words, &(uint8_t){(uint8_t)word}, 1);
    }
    return rig_command(call->rig, words->data[0], words->data + 1, words->len - 1, error);
}

static bool verb_bus(Call *call, GError **error)
{
    static const char *const names[] = {"clock",   "read_clock", "cs_setup",
                                        "cs_hold", "cs_high",    NULL};
    enum { CLOCKS = 2 };
    LinkSettings bus = *rig_bus(call->rig);
    uint32_t *const settings[] = {&bus.write.clock_hz, &bus.read.clock_hz, &bus.write.cs_setup_ns,
                                  &bus.write.cs_hold_ns, &bus.write.cs_high_ns};
    g_autoptr(GPtrArray) fields = argument_fields(call_argument(call, 0), "rig.bus", names, error);
    for (guint i = 0; fields && i < fields->len; i++) {
        bool is_clock = i < CLOCKS;
        double value = 0;
        if (!fields->pdata[i]) {
            continue;
        }
        if (!argument_quantity(fields->pdata[i], names[i], is_clock ? "Hz" : "s", &value, error)) {
            return false;
        }
        if (is_clock ? value < 1e4 || value > 5e8 : value < 0 || value > 1e-3) {
            return error_set(error, ERROR_INPUT, "%s must be from %s", names[i],
                             is_clock ? "10 kHz to 500 MHz" : "0 to 1 ms");
        }
        *settings[i] = (uint32_t)llround(is_clock ? value : 1e9 * value);
    }
    /* A high time of the rig's belongs to the rig's clock. */
    bus.write.clock_high_ns *= bus.write.clock_hz == rig_bus(call->rig)->write.clock_hz;
    bus.read.clock_high_ns *= bus.read.clock_hz == rig_bus(call->rig)->read.clock_hz;
    return fields && rig_set_bus(call->rig, &bus, error);
}

static bool record(ScriptState *state, const char *label, const char *text, GError **error)
{
    if (state->records == MOST_RECORDS) {
        return error_set(error, ERROR_INPUT, "a script may record %d lines and answers",
                         MOST_RECORDS);
    }
    g_autofree char *key = g_strdup_printf("script_%u", ++state->records);
    rig_record(state->rig, key, label, text);
    return true;
}

static bool verb_record(Call *call, GError **error)
{
    g_autofree char *label = argument_text(call_argument(call, 0), "the label", error);
    g_autofree char *text =
        label ? argument_text(call_argument(call, 1), "what is recorded", error) : NULL;
    return text && record(call->state, label, text, error);
}

static bool verb_print(Call *call, GError **error)
{
    g_autofree char *text = argument_text(call_argument(call, 0), "what is printed", error);
    if (text) {
        call->state->run->tell(text);
    }
    return text != NULL;
}

/* NULL with no error if the run has ended meanwhile. */
static char *ask(const Call *call, const char *hint, GError **error)
{
    g_autofree char *question = argument_text(call_argument(call, 0), "the question", error);
    if (!question) {
        return NULL;
    }
    g_autofree char *typed = asking_ask(call->rig, question, hint, error);
    if (!typed) {
        return NULL;
    }
    g_autofree char *answer = text_printable(typed, false);
    return record(call->state, question, answer, error) ? g_steal_pointer(&answer) : NULL;
}

static bool verb_ask(Call *call, GError **error)
{
    char *answer = ask(call, " ", error);
    call->answer = answer ? g_variant_new_take_string(answer) : NULL;
    return answer != NULL;
}

static bool verb_confirm(Call *call, GError **error)
{
    while (!call->answer) {
        g_autofree char *answer = ask(call, ASKING_YES_OR_NO, error);
        if (!answer) {
            return false;
        }
        bool is_yes = false;
        if (asking_is_yes_or_no(answer, &is_yes)) {
            call->answer = g_variant_new_boolean(is_yes);
        }
    }
    return true;
}

enum { FEW = 1000, MANY = 10000, ANY = 256 };

/* With each limited, a script that loops through the rig ends too. */
static const struct {
    const char *name;
    Verb *carry_out;
    guint most_arguments, most_calls;
} verbs[] = {
    {"step", verb_step, 1, FEW},
    {"show", verb_show, 2, FEW},
    {"wait", verb_wait, 1, FEW},
    {"sleep", verb_sleep, 0, FEW},
    {"wake", verb_wake, 0, FEW},
    {"power_off", verb_power_off, 0, FEW},
    {"current", verb_current, 0, FEW},
    {"read", verb_read, 1, FEW},
    {"command", verb_command, ANY, FEW},
    {"bus", verb_bus, 1, FEW},
    {"ask", verb_ask, 1, FEW},
    {"confirm", verb_confirm, 1, FEW},
    {"record", verb_record, 2, FEW},
    {"check", verb_check, 1, MANY},
    /* These are not in `rig`. */
    {"print", verb_print, 1, MANY},
    {"+", verb_calculate, 2, MANY},
    {"-", verb_calculate, 2, MANY},
    {"*", verb_calculate, 2, MANY},
    {"/", verb_calculate, 2, MANY},
};
G_STATIC_ASSERT(G_N_ELEMENTS(verbs) <= G_N_ELEMENTS(((ScriptState *)NULL)->calls));

static bool carry_out(Call *call, GError **error)
{
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(verbs) && !g_str_equal(verbs[i].name, call->verb)) {
        i++;
    }
    if (call->arguments->len > verbs[i].most_arguments) {
        return error_set(error, ERROR_INPUT, "rig.%s takes %s%s", call->verb,
                         verbs[i].most_arguments ? "fewer arguments" : "no argument",
                         verbs[i].carry_out == verb_sleep
                             ? ": it puts the panel to sleep, and rig.wait lets time pass"
                             : "");
    }
    if (++call->state->calls[i] > verbs[i].most_calls) {
        return error_set(error, ERROR_INPUT,
                         "a script may use '%s' %u times: look for an endless loop", call->verb,
                         verbs[i].most_calls);
    }
    return verbs[i].carry_out(call, error);
}

static bool keep_waiting(void *context)
{
    const ScriptState *state = context;
    rig_power_off(state->rig);
    return rig_keep_alive(state->rig);
}

static bool serve(void *context, const char *verb, GVariant *list, int line, GVariant **answer,
                  GError **error)
{
    ScriptState *state = context;
    g_autoptr(GPtrArray) arguments = g_ptr_array_new_with_free_func(argument_free);
    for (gsize i = 0; i < g_variant_n_children(list); i++) {
        g_autoptr(GVariant) argument = NULL;
        g_variant_get_child(list, i, "v", &argument);
        g_ptr_array_add(arguments, argument_is(argument, "()") ? NULL : g_steal_pointer(&argument));
    }
    Call call = {state, state->rig, verb, arguments, line, NULL};
    bool is_done = carry_out(&call, error);
    *answer = call.answer;
    return is_done && rig_is_running(state->rig);
}

static GVariant *describe_panel(const Rig *rig)
{
    const Profile *profile = rig_profile(rig);
    GVariantBuilder registers = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    for (enum rpc_register reg = 0; register_names[reg]; reg++) {
        g_variant_builder_add(&registers, "{sv}", register_names[reg],
                              g_variant_new_boolean(rig_can(rig, RPC_CAN_READ(reg))));
    }
    return g_variant_new_parsed("{'id': <%s>, 'controller': <%s>, 'width': <%x>, 'height': <%x>, "
                                "'colours': <%x>, 'partial': <%b>, 'registers': %v}",
                                profile->id, profile->controller, (gint64)profile->width,
                                (gint64)profile->height, (gint64)profile->colours,
                                (gboolean)rig_can(rig, RPC_CAN_PARTIAL_REFRESH),
                                g_variant_builder_end(&registers));
}

static GVariant *text_or_nil(const char *text)
{
    return text ? g_variant_new_take_string(g_utf8_make_valid(text, -1)) : g_variant_new("()");
}

static GVariant *describe_rig(const Rig *rig, const ScriptRun *run)
{
    return g_variant_new_parsed(
        "{'panel': %v, 'has_meter': <%b>, 'serial': %v, 'lot': %v, 'cycle': <%x>}",
        describe_panel(rig), (gboolean)rig_has_meter(rig), text_or_nil(run->serial),
        text_or_nil(run->lot), (gint64)MAX(run->cycle, 1));
}

static void interpret(ScriptState *state)
{
    const char *names[G_N_ELEMENTS(verbs)] = {NULL};
    for (size_t i = 0; verbs[i].carry_out != verb_print; i++) {
        names[i] = verbs[i].name;
    }
    g_autoptr(GVariant) fields = g_variant_ref_sink(describe_rig(state->rig, state->run));
    GError *error = NULL;
    if (!interpreter_run(&state->run->script->source,
                         &(Host){names, fields, serve, keep_waiting, state}, &error)) {
        rig_record(state->rig, FACT_SCRIPT_ERROR, "Ended by", "an error in the script");
        rig_abort(state->rig, error);
    }
}

void suite_script(Rig *rig)
{
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(RigValue));
    g_autoptr(GArray) figures = g_array_new(FALSE, FALSE, sizeof(Figure));
    ScriptState state = {rig, rig_context(rig), .values = values, .figures = figures};
    passage_read_panel(rig);
    rig_promise_group(rig, GROUP_OWN);
    rig_step(rig, script_name(state.run->script));
    if (rig_is_running(rig)) {
        interpret(&state);
    }
    if (rig_is_running(rig) && !state.has_tested) {
        Figure figure = figure_of("script.tests_something");
        rig_check_rule(rig, &figure, false);
    }
    rig_prove_meter(rig);
}
