/* What epdhil-script and its parent say to each other. Both come from one build. They take turns:
 *
 *     parent FRAME_SOURCE, child FRAME_COMPILED, parent FRAME_RIG, and then
 *     child FRAME_CALL, parent FRAME_ANSWER, until the child sends one of the last four.
 *
 * A Lua value travels as a GVariant: nil "()", boolean "b", integer "x", float "d", string "s",
 * list "av", any other table "a{sv}", and a value that the rig holds as FRAME_VALUE_TYPE. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Its number, its unit and its estimate. */
#define FRAME_VALUE_TYPE "(usd)"

typedef enum {
    FRAME_SOURCE, /* "(sdu)": the text, and the limits of processor time and of memory */
    FRAME_COMPILED,
    FRAME_RIG,    /* "(asa{sv})": the verbs, and the other fields of `rig` */
    FRAME_CALL,   /* "(sav)": a verb, "print" or an operator, and its arguments */
    FRAME_ANSWER, /* a value */
    FRAME_ENDED,
    FRAME_FAILED, /* "s": why */
    FRAME_OUT_OF_TIME,
    FRAME_OUT_OF_MEMORY,
} FrameKind;

typedef struct {
    FrameKind kind;
    int line;       /* of the script, from the child; 0 if it is not known */
    GVariant *body; /* or NULL */
} Frame;

void frame_clear(Frame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Frame, frame_clear)

/* Sinks a floating body. With none, it is safe in a signal handler. */
bool frame_send(int pipe, Frame frame);

/* Blocks. False if the other side has gone. */
bool frame_receive(int pipe, Frame *frame);
