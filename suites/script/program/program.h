/* What the files of epdhil-script share. */
#pragma once

#include <lauxlib.h>
#include <lua.h>
#include <stdnoreturn.h>

#include "suites/script/frame.h"

/* That of the innermost Lua function. */
int program_line(lua_State *lua);

/* Ends the script with an error that no pcall can catch. */
noreturn void program_fail(lua_State *lua, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets the globals `rig` and `print`, from the body of a FRAME_RIG. */
void rig_table_open(lua_State *lua, GVariant *description);

/* Has the parent carry out the verb in the first upvalue, with the arguments on the stack. */
int rig_table_call(lua_State *lua);

/* Sets up the type of the values that the rig holds. */
void values_open(lua_State *lua);

/* The result is floating. */
GVariant *values_take(lua_State *lua, int index);
void values_push(lua_State *lua, GVariant *value);
