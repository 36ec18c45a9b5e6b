/* The reports of a comparison. docs/regression.md describes them. */
#pragma once

#include "harness/compare/comparison.h"
#include "harness/store/run_folder.h"

#define COMPARE_JSON_FILE "compare.json"
#define COMPARE_JUNIT_FILE "compare.xml"
#define COMPARE_MARKDOWN_FILE "compare.md"
#define COMPARE_HTML_FILE "compare.html"

/* Raised only when an older reader would misread compare.json. */
enum { COMPARE_FORMAT = 1 };

/* Stages the files, the HTML last and only with `html`. The caller commits. */
bool compare_stage(const Comparison *comparison, RunFolder *folder, bool html, GError **error);

/* Each returns a whole document for the caller to free. */
char *compare_terminal(const Comparison *comparison);
char *compare_json(const Comparison *comparison);
char *compare_junit(const Comparison *comparison);
char *compare_markdown(const Comparison *comparison);
/* NULL if gnuplot is missing or fails. */
char *compare_html(const Comparison *comparison, GError **error);
