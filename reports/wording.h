/* How checks are grouped and put into words, alike in every report. */
#pragma once

#include "harness/result/result.h"

typedef struct {
    char text[112];
} Phrase;

/* For short words of our own: what is too long is cut. */
Phrase phrase(const char *format, ...) G_GNUC_PRINTF(1, 2);

const char *wording_group_title(Group group);

/* These lists point into `result`; the caller unrefs them. */
GPtrArray *wording_checks_in(const Result *result, Group group);
/* Failures, then what is undecided or promised but skipped, then warnings. Empty after a rig
 * fault, which leaves nothing to say about the panel. */
GPtrArray *wording_concerns(const Result *result);
/* The first skipped check of each reason. */
GPtrArray *wording_skip_reasons(const Result *result);

/* How a time was measured, if not by the analyser that streams; else NULL. */
const char *wording_burst_instrument(const Check *check);

const char *wording_skip_reason(const Check *check);
/* Its note, or NULL if that only repeats its first finding. */
const char *wording_note(const Check *check);

/* A check of conduct, which has no figure and no measured value. */
bool wording_is_rule(const Check *check);

/* It has a typical value and no limit. */
bool wording_is_typical(const Check *check);
/* Its verdict, except that a promised check that was skipped is inconclusive. */
Verdict wording_concern(const Check *check);

/* To two digits, and upwards: an uncertainty is never shown smaller than it is. */
double wording_rounded_up(double uncertainty);

/* Each of these is empty where there is nothing to say. */
Phrase wording_range(double min, double max, const char *unit); /* "≥ 60 ns", "2 V to 3 V" */
Phrase wording_limit(const Figure *figure);                     /* the range, or "typ. 15 s" */
Phrase wording_value(double value, const char *unit);           /* "250 ns", "overload" */
Phrase wording_worst(const Check *check);                       /* "250 ± 10 ns", "≥ 11 s" */
Phrase wording_margin(const Check *check);  /* "+190 ns", or from a typical value "+3 %" */
Phrase wording_time(double at);             /* "12.345678 s" */
Phrase wording_date(const char *iso_8601);  /* "2026-10-05 14:03:59 UTC" */
Phrase wording_count(uint64_t count);       /* "12,345" */
Phrase wording_outside(const Check *check); /* "3 of 41" */
Phrase wording_verdict(const Check *check); /* "fail", "pass (typ.)" */
Phrase wording_tally(const Result *result); /* "1 fail, 20 pass, 3 skipped" */

/* The caller frees these. */
/* "Worst 30 ± 10 ns against ≥ 60 ns, margin -30 ns, at 0.012 s; 3 of 41 outside." */
char *wording_measurement(const Check *check);
/* Where the limit comes from: the datasheet, the controller's, or the house's own file. */
char *wording_source(const Figure *figure);
/* "ws-2in66b, 2.66inch e-Paper (B), serial A1, lot 7, simulated" */
char *wording_subject(const Result *result);
/* "Write CS setup, tCSSU" */
char *wording_title(const Figure *figure);
/* The ids or titles of all checks skipped for the reason of `first`; a whole group is "read.*" or
 * "Read timing (all)". */
char *wording_skipped_like(const Result *result, const Check *first, bool titles);
