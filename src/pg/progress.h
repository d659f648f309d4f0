// The notices of a long audit, as often as congestion.progress_interval says.
#pragma once

#include <cstdint>

#include "pg/postgres_api.h"

namespace congestion::pg {

// Called once, when the library is loaded.
void define_progress_interval();

class AuditProgress {
 public:
  // Counts one more row as read.
  void add_row(std::int64_t flagged_so_far);

 private:
  std::int64_t rows_ = 0;
  TimestampTz last_notice_ = GetCurrentTimestamp();
};

}  // namespace congestion::pg
