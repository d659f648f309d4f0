#include <climits>

#include "pg/progress.h"

namespace congestion::pg {
namespace {

int interval_ms = 0;

}  // namespace

void define_progress_interval() {
  DefineCustomIntVariable("congestion.progress_interval",
                          "Sets the time between congestion_audit's notices of progress.",
                          "Zero turns them off.", &interval_ms, 0, 0, INT_MAX, PGC_USERSET,
                          GUC_UNIT_MS, nullptr, nullptr, nullptr);
}

void AuditProgress::add_row(std::int64_t flagged_so_far) {
  ++rows_;
  if (interval_ms == 0) return;
  const TimestampTz now = GetCurrentTimestamp();
  if (!TimestampDifferenceExceeds(last_notice_, now, interval_ms)) return;
  last_notice_ = now;
  ereport(NOTICE, errmsg("congestion_audit: %lld rows read, %lld flagged",
                         static_cast<long long>(rows_), static_cast<long long>(flagged_so_far)));
}

}  // namespace congestion::pg
