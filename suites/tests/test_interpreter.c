/* What a script can and cannot do to the program that runs it. No rig is needed for that. */
#include <string.h>

#include "harness/base/tests/testing.h"
#include "suites/script/interpreter.h"

/* `rig.say` logs its arguments, `rig.refuse` is an error, and `rig.stop` ends the run. */
static bool call(void *log, const char *verb, GVariant *arguments, int line, GVariant **answer,
                 GError **error)
{
    g_autofree char *text = g_variant_print(arguments, FALSE);
    g_string_append_printf(log, "%d %s %s\n", line, verb, text);
    *answer = g_variant_new("(usd)", 7, "s", 0.25);
    return g_str_equal(verb, "refuse") ? error_set(error, ERROR_INPUT, "refused")
                                       : !g_str_equal(verb, "stop");
}

static bool go_on(void *log G_GNUC_UNUSED)
{
    return true;
}

/* The calls, and then the error if there is one. */
static char *run_for(const char *text, double seconds)
{
    g_setenv("EPDHIL_PROGRAMS", EPDHIL_BINARY_DIR, TRUE);
    GString *log = g_string_new(NULL);
    g_autoptr(GVariant) fields =
        g_variant_ref_sink(g_variant_new_parsed("{'serial': <()>, 'cycle': <int64 3>}"));
    Host host = {(const char *const[]){"say", "refuse", "stop", NULL}, fields, call, go_on, log};
    g_autoptr(GError) error = NULL;
    if (!interpreter_run(&(Source){"my.lua", text, seconds, 32 << 20}, &host, &error)) {
        g_string_append(log, error->message);
    }
    return g_string_free(log, FALSE);
}

typedef struct {
    const char *text, *outcome;
} Case;

/* Nothing may be called after the end. */
static void expect_ends(const Case *cases, size_t count, double seconds)
{
    for (size_t i = 0; i < count; i++) {
        g_autofree char *text = g_strconcat("\n", cases[i].text, "\nrig.say('after')", NULL);
        g_autofree char *log = run_for(text, seconds);
        assert_contains(log, "my.lua, line 2: ");
        assert_contains(log, cases[i].outcome);
        assert_null(strstr(log, "after"));
    }
}

static void values_travel_both_ways(void **state G_GNUC_UNUSED)
{
    g_autofree char *log =
        run_for("#!/usr/bin/env lua\n"
                "local time = rig.say(1, 1.5, 'x\\xff', nil, true, { y = rig.cycle }, rig.serial)\n"
                "print(time, time.estimate, time.unit, 'took ' .. time)\n"
                "local _ = -time, '3 V' * time\n",
                30);
    assert_string_equal(
        log, "2 say [<int64 1>, <1.5>, <'x\uFFFD'>, <()>, <true>, <{'y': <int64 3>}>, <()>]\n"
             "3 print [<'about 250 ms  0.25  s  took about 250 ms'>]\n"
             "4 - [<int64 0>, <(uint32 7, 's', 0.25)>]\n"
             "4 * [<'3 V'>, <(uint32 7, 's', 0.25)>]\n");
}

static void random_numbers_are_the_same_for_every_unit(void **state G_GNUC_UNUSED)
{
    g_autofree char *first = run_for("rig.say(math.random(1 << 40))", 30);
    g_autofree char *second = run_for("rig.say(math.random(1 << 40))", 30);
    assert_string_equal(first, second);
}

static void every_error_names_its_line(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"x = = 1", "line 2: unexpected symbol"},
        {"x =\u00A01", "a no-break space"},
        {"error('mine')", "line 2: mine"},
        {"error('bare', 0)", "line 2: bare"},
        {"error({})", "line 2: table: "},
        {"error('\\27[2J')", "line 2: \uFFFD[2J"},
        {"error(setmetatable({}, { __tostring = function() error('again') end }))", "again"},
        {"coroutine.wrap(function() local _ = 1 + {} end)()",
         "line 2: attempt to perform arithmetic"},
        {"local function f() return 1 + f() end f()", "line 2: "},
        {"rig.sau()", "did you mean rig.say?"},
        {"rig:say()", "with a dot"},
        {"rig.say(print)", "a function cannot stand here"},
        {"local t = {} t.t = t rig.say(t)", "a table cannot stand here"},
        {"rig.say{ 1, 2 }", "table.unpack"},
        {"rig.say(('x'):rep(1001))", "may have 1000 bytes"},
        {"local _ = rig.say() < 1", "steer by its .estimate"},
        {"local _ = rig.say().value", "no .value"},
    };
    expect_ends(cases, G_N_ELEMENTS(cases), 30);
}

static void there_is_no_way_out(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"io.open('x')", "no 'io'"},
        {"os.execute('true')", "no 'os'"},
        {"require('io')", "no 'require'"},
        {"dofile('x')", "no 'dofile'"},
        {"loadfile('x')", "no 'loadfile'"},
        {"debug.sethook()", "no 'debug'"},
        {"load(string.dump(function() end))", "no 'load'"},
    };
    expect_ends(cases, G_N_ELEMENTS(cases), 30);
    g_autofree char *globals =
        run_for("local names = {} for name in pairs(_G) do names[#names + 1] = name end\n"
                "table.sort(names) rig.say(table.concat(names, ' '))",
                30);
    assert_contains(
        globals,
        "'_G _VERSION assert collectgarbage coroutine error getmetatable ipairs math next pairs "
        "pcall print rawequal rawget rawlen rawset rig select setmetatable string table "
        "tonumber tostring type utf8 warn xpcall'");
    g_autofree char *compiled = run_for("\033LuaT", 30);
    assert_contains(compiled, "my.lua: attempt to load a binary chunk");
}

static void no_loop_outlasts_the_limit(void **state G_GNUC_UNUSED)
{
    static const char limit[] = "look for an endless loop";
    static const Case cases[] = {
        {"while true do end", limit},
        {"while true do pcall(function() while true do end end) end", limit},
        {"coroutine.wrap(function() while true do end end)()", limit},
        {"setmetatable({}, { __gc = function() while true do end end }) collectgarbage()", limit},
        {"do local _ <close> = setmetatable({}, { __close = function() while true do end end }) "
         "end",
         limit},
        {"string.find(('a'):rep(99), ('a*'):rep(30) .. 'b')", limit},
        {"table.move({}, 1, 1 << 60, 1)", limit},
    };
    expect_ends(cases, G_N_ELEMENTS(cases), 0.1);
}

static void pcall_catches_no_limit_and_no_refusal(void **state G_GNUC_UNUSED)
{
    static const Case cases[] = {
        {"pcall(string.rep, 'x', 1 << 30)", "limit of 32 MB"},
        {"pcall(function() local t = {} for i = 1, 1e9 do t[i] = { i } end end)", "limit of 32 MB"},
        {"pcall(rig.refuse)", "refused"},
        {"local _ <close> = setmetatable({}, { __close = function() rig.say('after') end }) "
         "pcall(rig.refuse)",
         "refused"},
    };
    expect_ends(cases, G_N_ELEMENTS(cases), 30);
    g_autofree char *stopped = run_for("while true do pcall(rig.stop) end", 30);
    assert_string_equal(stopped, "1 stop []\n");
}

static void garbage_is_collected_and_no_finaliser_runs_after_the_end(void **state G_GNUC_UNUSED)
{
    g_autofree char *log =
        run_for("for _ = 1, 100 do local _ = ('x'):rep(1 << 20) end\n"
                "kept = setmetatable({}, { __gc = function() rig.say('after') end })",
                30);
    assert_string_equal(log, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_travel_both_ways),
        cmocka_unit_test(random_numbers_are_the_same_for_every_unit),
        cmocka_unit_test(every_error_names_its_line),
        cmocka_unit_test(there_is_no_way_out),
        cmocka_unit_test(no_loop_outlasts_the_limit),
        cmocka_unit_test(pcall_catches_no_limit_and_no_refusal),
        cmocka_unit_test(garbage_is_collected_and_no_finaliser_runs_after_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
