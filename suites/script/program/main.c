/* epdhil-script: runs a user's Lua for epdhil, which does all that touches the rig.
 *
 * It is a process of its own because nothing less can stop Lua everywhere: a pattern match or a
 * __gc handler never comes to a hook, and pcall catches any error. */
#include <lualib.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "suites/script/program/program.h"

/* What Lua calls the script in its messages. The parent knows the real name. */
#define CHUNK "script"

/* For the two limits, which strike where Lua's stack cannot be read. */
static volatile sig_atomic_t latest_line;

static noreturn void end_with(Frame frame)
{
    frame_send(STDOUT_FILENO, frame);
    /* Closing the state would run the script's finalisers. */
    _exit(EXIT_SUCCESS);
}

static void note_line(lua_State *lua G_GNUC_UNUSED, lua_Debug *place)
{
    latest_line = place->currentline;
}

int program_line(lua_State *lua)
{
    lua_Debug place;
    for (int level = 0; lua_getstack(lua, level, &place); level++) {
        if (lua_getinfo(lua, "l", &place) && place.currentline > 0) {
            return place.currentline;
        }
    }
    return latest_line;
}

static noreturn void fail_at(int line, const char *text)
{
    enum { MOST_BYTES = 500 };
    char *valid = g_utf8_make_valid(text, (gssize)strnlen(text, MOST_BYTES));
    end_with((Frame){FRAME_FAILED, line, g_variant_new_take_string(valid)});
}

void program_fail(lua_State *lua, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fail_at(program_line(lua), text);
}

/* Lua puts the place first, once for each coroutine that the error has left. */
static int fail_with_lua_error(lua_State *lua)
{
    const char *text = luaL_tolstring(lua, -1, NULL);
    int line = program_line(lua);
    while (g_str_has_prefix(text, CHUNK ":")) {
        char *rest = NULL;
        long named = strtol(text + strlen(CHUNK ":"), &rest, 10);
        if (!g_str_has_prefix(rest, ": ")) {
            break;
        }
        line = (int)named;
        text = rest + strlen(": ");
    }
    /* Lua gives a byte's number, which tells nobody what they pasted. */
    if (strstr(text, "near '<\\")) {
        text = lua_pushfstring(
            lua, "%s: look for a curly quote, a no-break space or an accent outside a text", text);
    }
    fail_at(line, text);
}

static void run_out_of_time(int signal G_GNUC_UNUSED)
{
    end_with((Frame){FRAME_OUT_OF_TIME, latest_line, NULL});
}

static void limit_time(double seconds)
{
    long long microseconds = (long long)(seconds * G_USEC_PER_SEC);
    struct itimerval timer = {
        .it_value = {microseconds / G_USEC_PER_SEC, microseconds % G_USEC_PER_SEC}};
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = run_out_of_time}, NULL);
    setitimer(ITIMER_PROF, &timer, NULL);
}

static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    size_t *room = context;
    *room += block ? old_size : 0;
    if (size > *room) {
        end_with((Frame){FRAME_OUT_OF_MEMORY, latest_line, NULL});
    }
    *room -= size;
    return g_realloc(block, size);
}

static int explain_missing_global(lua_State *lua)
{
    static const char *const absent[] = {"io",   "os",       "debug",  "package", "require",
                                         "load", "loadfile", "dofile", NULL};
    const char *name = lua_type(lua, 2) == LUA_TSTRING ? lua_tostring(lua, 2) : "";
    if (g_strv_contains(absent, name)) {
        return luaL_error(lua,
                          "there is no '%s': a script has no access to files, processes, the "
                          "network or other code",
                          name);
    }
    return 0;
}

static void open_libraries(lua_State *lua)
{
    static const luaL_Reg libraries[] = {
        {LUA_GNAME, luaopen_base},       {LUA_COLIBNAME, luaopen_coroutine},
        {LUA_MATHLIBNAME, luaopen_math}, {LUA_STRLIBNAME, luaopen_string},
        {LUA_TABLIBNAME, luaopen_table}, {LUA_UTF8LIBNAME, luaopen_utf8},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(libraries); i++) {
        luaL_requiref(lua, libraries[i].name, libraries[i].func, true);
    }
    /* A fixed seed gives every unit the same test. */
    if (luaL_dostring(lua, "load, loadfile, dofile = nil; math.randomseed(0)")) {
        fail_with_lua_error(lua);
    }
    lua_pushglobaltable(lua);
    lua_newtable(lua);
    lua_pushcfunction(lua, explain_missing_global);
    lua_setfield(lua, -2, "__index");
    lua_setmetatable(lua, -2);
    lua_settop(lua, 0);
}

int main(void)
{
    Frame source = {0};
    if (isatty(STDIN_FILENO) || !frame_receive(STDIN_FILENO, &source) ||
        source.kind != FRAME_SOURCE) {
        fputs("epdhil-script is started by epdhil: see `epdhil run --suite FILE.lua`\n", stderr);
        return 2;
    }
    const char *text = NULL;
    double seconds = 0;
    guint32 bytes = 0;
    g_variant_get(source.body, "(&sdu)", &text, &seconds, &bytes);
    limit_time(seconds);
    size_t room = bytes;
    lua_State *lua = lua_newstate(allocate, &room);
    open_libraries(lua);

    /* As Lua's own interpreter does, pass over a first line such as #!/usr/bin/env lua. */
    text += *text == '#' ? strcspn(text, "\n") : 0;
    lua_pushcfunction(lua, fail_with_lua_error);
    if (luaL_loadbufferx(lua, text, strlen(text), "=" CHUNK, "t") != LUA_OK) {
        fail_with_lua_error(lua);
    }
    Frame rig = {0};
    if (!frame_send(STDOUT_FILENO, (Frame){.kind = FRAME_COMPILED}) ||
        !frame_receive(STDIN_FILENO, &rig)) {
        _exit(EXIT_SUCCESS);
    }
    values_open(lua);
    rig_table_open(lua, rig.body);
    lua_sethook(lua, note_line, LUA_MASKLINE, 0);
    if (lua_pcall(lua, 0, 0, 1) != LUA_OK) {
        fail_at(latest_line, "the script ended in an error that cannot be put in words");
    }
    end_with((Frame){.kind = FRAME_ENDED});
}
