/* A user's procedure in Lua, with its pictures. docs/scripts.md is the manual.
 *
 * All its files are read once, so every run of one command is of the same script. */
#pragma once

#include "harness/rig/rig.h"
#include "suites/script/interpreter.h"

/* The key of the fact that a run has if its script ended in an error. */
#define FACT_SCRIPT_ERROR "script_error"

typedef struct {
    char *name;
    GBytes *content;
} ScriptFile;

typedef struct {
    Source source;
    char *folder;
    GArray *files; /* of ScriptFile: the script, and then the PNG files that it names */
    char *digest;  /* SHA-256 of them all, one after another */
} Script;

/* Fails on a syntax error too. */
Script *script_load(const char *path, GError **error);
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

/* Without its folder. */
const char *script_name(const Script *script);

/* Writes a copy of its files, from which it can be run again. */
bool script_save(const Script *script, const char *folder, GError **error);

/* One of its PNG files, for the caller to free. */
Picture *script_picture(const Script *script, const char *name, GError **error);

/* One run of a script. */
typedef struct {
    const Script *script;
    const char *serial, *lot; /* each may be NULL */
    guint cycle;              /* of a soak or a temperature sweep, from 1; 0 counts as 1 */

    void (*tell)(const char *text);
    /* The answer, to be freed. NULL at the end of input, or once `keep_waiting` has returned false.
     */
    char *(*ask)(const char *question, bool (*keep_waiting)(void *context), void *context);
} ScriptRun;

/* The procedure, for a session whose context is a ScriptRun. */
void suite_script(Rig *rig);
