// The queries that find the days to judge, and judge one.
//
// A track's day is judged with a margin from the days before and after it on which the track has a
// position, however far off those are. Its fingerprint covers those three days and the settings, so
// it changes whenever the result can.
#pragma once

#include "pg/refresh/job.h"

namespace congestion::pg {

// The fields of the rows that open_changed_days gives.
enum DayField : std::uint8_t { kTrack = 1, kDay, kFingerprint, kCount, kSides, kTimes, kPoints };

// A cursor over the days from `since` on that the target lacks or has wrong, in order of day, each
// with its fixes. A day that the source no longer has comes without a fingerprint.
Portal open_changed_days(const Job& job, TimestampTz since);

// Takes kSides, kTimes and kPoints, and gives the target's columns from `invalid` to `problem`.
Statement day_judge(const Job& job);

}  // namespace congestion::pg
