// Reads a relation that the user names, under the user's privileges.
#pragma once

#include "pg/postgis.h"
#include "pg/postgres_api.h"

namespace congestion::pg {

// Returns its quoted name, which the lock keeps as it is, together with its columns.
const char* lock_relation(Oid relation);

// The type under any domains. Raises an error if there is no such column.
Oid column_type(Oid relation, const char* column);

// The same, for a column that must be geometry or geography.
Oid spatial_column_type(Oid relation, const char* column, const PostgisTypes& types);

// Warns if `column` is ctid and the rows come from several tables, each with the same ctids.
void warn_if_ambiguous_id(Oid relation, const char* column);

// Sends the rows of a SELECT to `receiver`. A table that was emptied and filled again since the
// caller's snapshot is never read as empty: it is read afresh, or else that is an error.
void read_rows(const char* query, DestReceiver& receiver);

}  // namespace congestion::pg
