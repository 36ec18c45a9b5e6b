/* Runs a script's text in epdhil-script, and hands its calls to the caller. Errors name the file
 * and the line. */
#pragma once

#include "harness/base/error.h"

typedef struct {
    const char *path; /* for messages */
    const char *text;
    double most_seconds; /* of processor time */
    guint32 most_bytes;
} Source;

typedef struct {
    const char *const *verbs; /* the functions of `rig`, NULL-terminated */
    GVariant *fields;         /* its other fields, as "a{sv}" */

    /* Carries out a call; frame.h gives the types. It may set *answer, which is then sunk. False
     * stops the script at once, with an error or without. */
    bool (*call)(void *context, const char *verb, GVariant *arguments, int line, GVariant **answer,
                 GError **error);
    /* Each second in which the script only computes, and after a signal. False stops it. */
    bool (*keep_waiting)(void *context);
    void *context;
} Host;

/* Only compiles it. */
bool interpreter_check(const Source *source, GError **error);

/* It is no error if the host stops the script without one. */
bool interpreter_run(const Source *source, const Host *host, GError **error);
