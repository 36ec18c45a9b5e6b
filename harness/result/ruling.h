/* The verdict on one measurement, with its ground. Private to the judge. */
#pragma once

#include "harness/result/result.h"

typedef enum {
    GROUND_PLAIN,         /* its numbers, or a breach */
    GROUND_DOUBT,         /* see `doubts` */
    GROUND_TOO_CLOSE,     /* to a limit, for its uncertainty */
    GROUND_INCOMPLETE,    /* it is a bound, or lacks a number, and no doubt says why */
    GROUND_CONTRADICTION, /* the datasheet has another figure, which it meets */
} Ground;

typedef struct {
    Verdict verdict;
    Ground ground;
    Doubts doubts; /* those that decided it */
    const Measurement *measurement;
} Ruling;

Ruling ruling_on(const Result *result, const Check *check, const Measurement *measurement);

/* Writes the check's note and remedy for the ruling that decided it. */
void ruling_explain(const Ruling *ruling, const Result *result, Check *check);
