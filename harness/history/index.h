/* The index's tables, and keeping them true to the run folders. */
#pragma once

#include "harness/history/database.h"
#include "harness/history/history.h"

/* Makes the tables of a new index, and tests an old one. Another release's is SQLITE_SCHEMA. */
void index_prepare(Database *database);

/* `folders` are all that there are now in `results`. Returns how many had to be read. */
guint index_update(Database *database, const char *results, const GPtrArray *folders,
                   GPtrArray *warnings);
