// Temporary files that pass from a partial aggregate to the final one, which may run in another
// process and after the first has exited.
//
// Publishing gives a file a second name, in a folder that is named after the leader. The leader
// removes that folder when its query ends, in whatever way, since it may never hear of the file.
#pragma once

#include "support/disk.h"

#include "pg/postgres_api.h"

namespace congestion::pg {

// Called once, when the library is loaded.
void initialize_published_files();

// `path` is that of an open temporary file.
FileName publish_file(const char* path);
File open_published_file(const FileName& name);

// Keeps all published files until this query's memory goes. A query without workers needs that,
// since other queries may start and end while it is open.
void keep_published_files_for(MemoryContext query_context);

}  // namespace congestion::pg
