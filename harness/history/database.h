/* SQLite with one sticky error: after the first failure every call does nothing. */
#pragma once

#include <sqlite3.h>

#include "harness/base/error.h"

typedef struct {
    sqlite3 *connection;
    GHashTable *statements; /* by the address of their SQL */
    int code;               /* SQLITE_OK, or the first failure */
} Database;

void database_open(Database *database, const char *path);
/* Undoes a transaction that is still open. */
void database_close(Database *database);

/* Any number of statements that take no value. */
void database_execute(Database *database, const char *sql);

/* `sql` must be a constant. Its parameters are bound from the arguments, one for each letter of
 * `types`: t for text or NULL, i for an int64_t, d for a double, of which NAN is NULL. */
sqlite3_stmt *database_query(Database *database, const char *sql, const char *types, ...);

/* Runs the query to its next row. False at its end, or after a failure. */
bool database_step(Database *database, sqlite3_stmt *query);

/* NAN for NULL. */
double database_number(sqlite3_stmt *query, int column);
/* "" for NULL. Valid until the next step. */
const char *database_text(sqlite3_stmt *query, int column);
