// What PostgreSQL looks for when it loads the library.
#include "pg/boundary.h"
#include "pg/progress.h"

extern "C" {

PG_MODULE_MAGIC;

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): PostgreSQL's name
PGDLLEXPORT void _PG_init() {
  congestion::pg::define_progress_interval();
  congestion::pg::initialize_boundary();
}

}  // extern "C"
