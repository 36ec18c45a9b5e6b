/* Lua's values as they travel, and the type of those that the rig holds. */
#include <math.h>
#include <string.h>

#include "harness/base/quantity.h"
#include "suites/script/program/program.h"

#define MEASURED "measured value"

enum { MOST_TEXT_BYTES = 1000, MOST_ENTRIES = 256 };

typedef struct {
    guint32 number;
    const char *unit; /* interned */
    double estimate;
} Measured;

static int describe(lua_State *lua)
{
    const Measured *value = luaL_checkudata(lua, 1, MEASURED);
    if (isfinite(value->estimate)) {
        lua_pushfstring(lua, "about %s", quantity_format(value->estimate, value->unit).text);
    } else {
        lua_pushstring(lua, "not known yet");
    }
    return 1;
}

static int concatenate(lua_State *lua)
{
    luaL_tolstring(lua, 1, NULL);
    luaL_tolstring(lua, 2, NULL);
    lua_concat(lua, 2);
    return 1;
}

static int get_field(lua_State *lua)
{
    static const char *const names[] = {"estimate", "unit", NULL};
    const Measured *value = luaL_checkudata(lua, 1, MEASURED);
    const char *name = luaL_tolstring(lua, 2, NULL);
    if (!g_strv_contains(names, name)) {
        return luaL_error(lua, "a measured value has .estimate and .unit, and no .%s", name);
    }
    if (g_str_equal(name, "unit")) {
        lua_pushstring(lua, value->unit);
    } else if (isfinite(value->estimate)) {
        lua_pushnumber(lua, value->estimate);
    } else {
        lua_pushnil(lua);
    }
    return 1;
}

static int refuse_comparison(lua_State *lua)
{
    return luaL_error(lua,
                      "a measured value is known only when the capture has ended: judge it with "
                      "rig.check, or steer by its .estimate");
}

static int negate(lua_State *lua)
{
    lua_pushinteger(lua, 0);
    lua_replace(lua, 1);
    return rig_table_call(lua);
}

void values_open(lua_State *lua)
{
    static const luaL_Reg methods[] = {
        {"__tostring", describe},
        {"__concat", concatenate},
        {"__index", get_field},
        {"__lt", refuse_comparison},
        {"__le", refuse_comparison},
        {"__eq", refuse_comparison},
        {NULL, NULL},
    };
    static const struct {
        const char *name, *verb;
        lua_CFunction function;
    } operators[] = {
        {"__add", "+", rig_table_call}, {"__sub", "-", rig_table_call},
        {"__mul", "*", rig_table_call}, {"__div", "/", rig_table_call},
        {"__unm", "-", negate},
    };
    luaL_newmetatable(lua, MEASURED);
    luaL_setfuncs(lua, methods, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(operators); i++) {
        lua_pushstring(lua, operators[i].verb);
        lua_pushcclosure(lua, operators[i].function, 1);
        lua_setfield(lua, -2, operators[i].name);
    }
    lua_pop(lua, 1);
}

static GVariant *take_string(lua_State *lua, int index)
{
    size_t length = 0;
    const char *text = lua_tolstring(lua, index, &length);
    if (length > MOST_TEXT_BYTES) {
        program_fail(lua, "a text may have %d bytes, and this has %zu", MOST_TEXT_BYTES, length);
    }
    return g_variant_new_take_string(g_utf8_make_valid(text, (gssize)length));
}

static GVariant *take_plain(lua_State *lua, int index)
{
    const Measured *measured = luaL_testudata(lua, index, MEASURED);
    if (measured) {
        return g_variant_new(FRAME_VALUE_TYPE, measured->number, measured->unit,
                             measured->estimate);
    }
    switch (lua_type(lua, index)) {
    case LUA_TNIL:
        return g_variant_new("()");
    case LUA_TBOOLEAN:
        return g_variant_new_boolean(lua_toboolean(lua, index));
    case LUA_TNUMBER:
        return lua_isinteger(lua, index) ? g_variant_new_int64(lua_tointeger(lua, index))
                                         : g_variant_new_double(lua_tonumber(lua, index));
    case LUA_TSTRING:
        return take_string(lua, index);
    default:
        program_fail(lua,
                     "a %s cannot stand here: give a number, a text or a measured value, such as "
                     "refresh.time",
                     luaL_typename(lua, index));
    }
}

/* Only its own fields: no metamethod runs while a call is put together. */
static GVariant *take_table(lua_State *lua, int index)
{
    GVariantBuilder fields = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    lua_pushnil(lua);
    for (int count = 1; lua_next(lua, index); count++) {
        if (lua_type(lua, -2) != LUA_TSTRING || count > MOST_ENTRIES) {
            program_fail(lua, "this table must hold only named fields, as in { x = 8 }. For a "
                              "list, use table.unpack");
        }
        GVariant *name = take_string(lua, -2);
        g_variant_builder_add(&fields, "{@sv}", name, take_plain(lua, -1));
        lua_pop(lua, 1);
    }
    return g_variant_builder_end(&fields);
}

GVariant *values_take(lua_State *lua, int index)
{
    return lua_istable(lua, index) ? take_table(lua, index) : take_plain(lua, index);
}

static void push_table(lua_State *lua, GVariant *table, bool is_list)
{
    lua_newtable(lua);
    for (gsize i = 0; i < g_variant_n_children(table); i++) {
        g_autoptr(GVariant) entry = NULL;
        if (is_list) {
            g_variant_get_child(table, i, "v", &entry);
            lua_pushinteger(lua, (lua_Integer)i + 1);
        } else {
            const char *name = NULL;
            g_variant_get_child(table, i, "{&sv}", &name, &entry);
            lua_pushstring(lua, name);
        }
        values_push(lua, entry);
        lua_rawset(lua, -3);
    }
}

static void push_measured(lua_State *lua, GVariant *value)
{
    Measured *measured = lua_newuserdatauv(lua, sizeof *measured, 0);
    g_variant_get(value, "(u&sd)", &measured->number, &measured->unit, &measured->estimate);
    measured->unit = g_intern_string(measured->unit);
    luaL_setmetatable(lua, MEASURED);
}

void values_push(lua_State *lua, GVariant *value)
{
    const char *type = g_variant_get_type_string(value);
    if (*type == 'b') {
        lua_pushboolean(lua, g_variant_get_boolean(value));
    } else if (*type == 'x') {
        lua_pushinteger(lua, g_variant_get_int64(value));
    } else if (*type == 'd') {
        lua_pushnumber(lua, g_variant_get_double(value));
    } else if (*type == 's') {
        lua_pushstring(lua, g_variant_get_string(value, NULL));
    } else if (*type == 'a') {
        push_table(lua, value, g_str_equal(type, "av"));
    } else if (g_str_equal(type, FRAME_VALUE_TYPE)) {
        push_measured(lua, value);
    } else {
        lua_pushnil(lua);
    }
}
