/* The script's `rig`, whose functions only pass their arguments to the parent. */
#include <stdlib.h>
#include <unistd.h>

#include "harness/base/text.h"
#include "suites/script/program/program.h"

enum { MOST_ARGUMENTS = 256 };

int rig_table_call(lua_State *lua)
{
    const char *verb = lua_tostring(lua, lua_upvalueindex(1));
    int count = lua_gettop(lua);
    if (count > MOST_ARGUMENTS) {
        program_fail(lua, "rig.%s cannot take %d arguments", verb, count);
    }
    lua_getfield(lua, LUA_REGISTRYINDEX, "rig");
    if (count > 0 && lua_rawequal(lua, 1, -1)) {
        program_fail(lua, "write rig.%s with a dot, not a colon", verb);
    }
    GVariantBuilder arguments = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("av"));
    for (int i = 1; i <= count; i++) {
        g_variant_builder_add(&arguments, "v", values_take(lua, i));
    }
    Frame call = {FRAME_CALL, program_line(lua), g_variant_new("(sav)", verb, &arguments)};
    g_auto(Frame) answer = {0};
    if (!frame_send(STDOUT_FILENO, call) || !frame_receive(STDIN_FILENO, &answer)) {
        _exit(EXIT_SUCCESS);
    }
    if (answer.body) {
        values_push(lua, answer.body);
    }
    return answer.body != NULL;
}

static int print(lua_State *lua)
{
    int count = lua_gettop(lua);
    luaL_Buffer line;
    luaL_buffinit(lua, &line);
    for (int i = 1; i <= count; i++) {
        luaL_addstring(&line, i > 1 ? "  " : "");
        luaL_tolstring(lua, i, NULL);
        luaL_addvalue(&line);
    }
    luaL_pushresult(&line);
    lua_insert(lua, 1);
    lua_settop(lua, 1);
    return rig_table_call(lua);
}

/* Its upvalue is the list of the names that `rig` has. Some of its fields may be nil. */
static int refuse_unknown_name(lua_State *lua)
{
    const char *const *names = lua_touserdata(lua, lua_upvalueindex(1));
    const char *name = luaL_tolstring(lua, 2, NULL);
    if (g_strv_contains(names, name)) {
        return 0;
    }
    const char *meant = text_closest(name, names);
    return meant ? luaL_error(lua, "there is no rig.%s; did you mean rig.%s?", name, meant)
                 : luaL_error(lua, "there is no rig.%s; docs/scripts.md lists what there is", name);
}

void rig_table_open(lua_State *lua, GVariant *description)
{
    g_autofree const char **verbs = NULL;
    g_autoptr(GVariant) fields = NULL;
    g_variant_get(description, "(^a&s@a{sv})", &verbs, &fields);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    values_push(lua, fields);
    for (gsize i = 0; i < g_variant_n_children(fields); i++) {
        const char *name = NULL;
        g_variant_get_child(fields, i, "{&sv}", &name, NULL);
        g_strv_builder_add(names, name);
    }
    for (const char **verb = verbs; *verb; verb++) {
        g_strv_builder_add(names, *verb);
        lua_pushstring(lua, *verb);
        lua_pushcclosure(lua, rig_table_call, 1);
        lua_setfield(lua, -2, *verb);
    }
    lua_newtable(lua);
    lua_pushlightuserdata(lua, g_strv_builder_end(names));
    lua_pushcclosure(lua, refuse_unknown_name, 1);
    lua_setfield(lua, -2, "__index");
    lua_setmetatable(lua, -2);
    lua_pushvalue(lua, -1);
    lua_setfield(lua, LUA_REGISTRYINDEX, "rig");
    lua_setglobal(lua, "rig");

    lua_pushstring(lua, "print");
    lua_pushcclosure(lua, print, 1);
    lua_setglobal(lua, "print");
}
