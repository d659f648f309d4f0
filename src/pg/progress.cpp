#include <climits>

#include "pg/progress.h"

namespace congestion::pg {
namespace {

int interval_ms = 0;

}  // namespace

void define_progress_interval() {
  DefineCustomIntVariable(
      "congestion.progress_interval",
      "Sets the time between notices of progress from congestion_audit and congestion_refresh.",
      "Zero turns them off.", &interval_ms, 0, 0, INT_MAX, PGC_USERSET, GUC_UNIT_MS, nullptr,
      nullptr, nullptr);
}

bool ProgressClock::take_turn() {
  if (interval_ms == 0) return false;
  const TimestampTz now = GetCurrentTimestamp();
  if (!TimestampDifferenceExceeds(last_notice_, now, interval_ms)) return false;
  last_notice_ = now;
  return true;
}

}  // namespace congestion::pg
