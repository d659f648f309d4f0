// The table that congestion_refresh keeps.
#pragma once

#include "pg/refresh/job.h"

namespace congestion::pg {

// Finds the table by `name` on the caller's search_path, or says where to make it. Other first runs
// wait from here to the end of the transaction.
RangeVar* find_target(text* name);

// Makes the table if need be, refuses one that is another's, and sets job.target. Returns it with a
// lock that lets others read and write, but keeps a second run waiting.
Oid claim_target(Job& job, RangeVar* name);

// Writes the results for one track and day.
class TargetWriter {
 public:
  // `track` and `day`, then `fingerprint` and `fixes`, and then what kJudgeDay gives.
  using Row = std::array<Argument, 17>;

  explicit TargetWriter(const Job& job);

  void store(const Row& row) { store_.run(row); }
  void remove(const Row& row) { remove_.run(std::span(row).first(2)); }

 private:
  Statement store_;
  Statement remove_;
};

}  // namespace congestion::pg
