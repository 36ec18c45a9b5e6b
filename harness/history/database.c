#include "harness/history/database.h"

#include <math.h>

enum { BUSY_TIMEOUT_MS = 5000 };

static void finalize(void *statement)
{
    sqlite3_finalize(statement);
}

void database_open(Database *database, const char *path)
{
    *database = (Database){.statements = g_hash_table_new_full(NULL, NULL, NULL, finalize)};
    database->code = sqlite3_open_v2(path, &database->connection,
                                     SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL);
    if (database->code == SQLITE_OK) {
        sqlite3_busy_timeout(database->connection, BUSY_TIMEOUT_MS);
    }
}

void database_close(Database *database)
{
    g_hash_table_unref(database->statements);
    sqlite3_close(database->connection);
}

void database_execute(Database *database, const char *sql)
{
    if (database->code == SQLITE_OK) {
        database->code = sqlite3_exec(database->connection, sql, NULL, NULL, NULL);
    }
}

static sqlite3_stmt *prepare(Database *database, const char *sql)
{
    sqlite3_stmt *query = g_hash_table_lookup(database->statements, sql);
    if (query) {
        sqlite3_reset(query);
    } else if (database->code == SQLITE_OK) {
        database->code = sqlite3_prepare_v2(database->connection, sql, -1, &query, NULL);
        g_hash_table_insert(database->statements, (void *)sql, query);
    }
    return query;
}

sqlite3_stmt *database_query(Database *database, const char *sql, const char *types, ...)
{
    sqlite3_stmt *query = prepare(database, sql);
    va_list values;
    va_start(values, types);
    for (int i = 0; types[i] && database->code == SQLITE_OK; i++) {
        if (types[i] == 't') {
            database->code =
                sqlite3_bind_text(query, i + 1, va_arg(values, const char *), -1, SQLITE_TRANSIENT);
        } else if (types[i] == 'i') {
            database->code = sqlite3_bind_int64(query, i + 1, va_arg(values, int64_t));
        } else {
            database->code = sqlite3_bind_double(query, i + 1, va_arg(values, double));
        }
    }
    va_end(values);
    return query;
}

bool database_step(Database *database, sqlite3_stmt *query)
{
    int code = database->code == SQLITE_OK ? sqlite3_step(query) : database->code;
    database->code = code == SQLITE_ROW || code == SQLITE_DONE ? SQLITE_OK : code;
    return code == SQLITE_ROW;
}

double database_number(sqlite3_stmt *query, int column)
{
    return sqlite3_column_type(query, column) == SQLITE_NULL ? NAN
                                                             : sqlite3_column_double(query, column);
}

const char *database_text(sqlite3_stmt *query, int column)
{
    const char *text = (const char *)sqlite3_column_text(query, column);
    return text ? text : "";
}
