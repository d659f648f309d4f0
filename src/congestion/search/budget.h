// How much work a search may do. It counts work and not time, so that results repeat.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "congestion/search/tuning.h"

namespace congestion {

// The unit is one test of an item against sixteen boxes.
class Budget {
 public:
  // `freedom` is the number of directions in which a centre can move.
  Budget(std::size_t segments, std::size_t freedom, double tolerance, double effort) {
    const auto n_log_n = static_cast<double>(segments * std::bit_width(segments));
    const double fineness = std::sqrt(std::sqrt(std::max(1.0, 0.01 / tolerance)));
    limit_ = effort * (tuning::kBaseWork + tuning::kWorkPerSegmentLog * n_log_n) * fineness *
             (freedom == 3 ? tuning::kWorkInSpace : 1);
  }

  void spend(std::size_t work) { spent_ += static_cast<double>(work); }
  void spend_on_tie(std::size_t work) { spent_on_ties_ += static_cast<double>(work); }
  [[nodiscard]] double spent() const { return spent_; }
  [[nodiscard]] double limit() const { return limit_; }
  [[nodiscard]] bool exhausted() const { return spent_ > limit_; }
  [[nodiscard]] bool allows_ties() const {
    return spent_on_ties_ < tuning::kTieWork + spent_ * tuning::kTieWorkShare;
  }

 private:
  double limit_;
  double spent_ = 0;
  double spent_on_ties_ = 0;
};

// For a device that pays hugely on some input and not at all on other. Its failures get a small
// share of the work, and each success earns it more.
class Credit {
 public:
  [[nodiscard]] bool allows(double work, const Budget& budget) const {
    return work <= balance_ + tuning::kFailureShare * budget.spent();
  }
  void record(bool succeeded, double work) { balance_ += succeeded ? work : -work; }

 private:
  double balance_ = 0;
};

}  // namespace congestion
