/* The keys of result.json. A released key keeps its name and its meaning. */
#pragma once

#include "harness/result/result.h"
#include "harness/store/fields.h"

extern const Field schema_head[];   /* of a Result: what comes before the checks */
extern const Field schema_traces[]; /* of a Result: the long lists, which come last */
extern const Field schema_figure[];
extern const Field schema_check[];
extern const Field schema_picture[];
extern const Field schema_fact[];

/* The key of the unlisted checks. A result that lacks it has no stored measurements. */
#define SCHEMA_UNLISTED "unlisted_checks"

/* The whole document, with `pictures` as its list of them. */
json_t *schema_document(const Result *result, json_t *pictures);

extern const Field schema_sight[];
/* The keys of its files, which are also the ends of their names. */
extern const char *const schema_sight_parts[SIGHT_PARTS];
