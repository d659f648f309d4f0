// Says when a long task owes a notice, by congestion.progress_interval.
#pragma once

#include "pg/postgres_api.h"

namespace congestion::pg {

// Called once, when the library is loaded.
void define_progress_interval();

class ProgressClock {
 public:
  // True once for each interval that has passed.
  bool take_turn();

 private:
  TimestampTz last_notice_ = GetCurrentTimestamp();
};

}  // namespace congestion::pg
