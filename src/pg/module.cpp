// What PostgreSQL looks for when it loads the library.
#include "pg/boundary.h"
#include "pg/progress.h"
#include "pg/published_files.h"
#include "pg/temp_files.h"

extern "C" {

PG_MODULE_MAGIC;

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): PostgreSQL's name
PGDLLEXPORT void _PG_init() {
  congestion::pg::define_progress_interval();
  congestion::pg::initialize_boundary();
  congestion::pg::initialize_temp_files();
  congestion::pg::initialize_published_files();
}

}  // extern "C"
