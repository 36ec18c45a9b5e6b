/* The reports of one Result. docs/results.md describes them. */
#pragma once

#include <stdio.h>

#include "harness/store/store.h"
#include "reports/gnuplot.h"

#define REPORT_HTML_FILE "report.html"

/* Writes result.json, the pictures, readings.csv, junit.xml and, with `html`, report.html, and
 * commits the folder. If only report.html fails, the rest is committed, and the error says so. */
bool report_save(const Result *result, RunFolder *folder, bool html, GError **error);

/* For any report: adds `html`, unless it is NULL, and commits the folder. If drawing it gave
 * `html_error`, that is reported after the commit. */
bool report_commit(RunFolder *folder, const char *html, const GError *html_error, GError **error);

/* Prints the table, what went wrong and the verdict. In colour if `stream` is a terminal and
 * NO_COLOR is unset. */
void report_print(const Result *result, FILE *stream);

/* Each returns a whole document for the caller to free. */
char *report_terminal(const Result *result, bool colour);
char *report_junit(const Result *result);
/* NULL if gnuplot is missing or fails. */
char *report_html(const Result *result, GError **error);
