// How much work a search may do. It counts work and not time, so that results repeat.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "congestion/search/index/index.h"
#include "congestion/search/state/goal.h"
#include "congestion/search/state/tuning.h"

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

  template <class S>
  Budget(const Index<S>& index, const Goal<S::dims>& goal)
      : Budget(index.segment_count(), S::spherical ? 2 : S::dims, goal.tolerance, goal.effort) {}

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

// What a device may spend, where it pays hugely on some input and not at all on other. That is a
// small share of the search's work, less the work of its failures, plus that of its successes.
class Credit {
 public:
  // Until its first failure, an attempt may also take `head_start`.
  explicit Credit(double head_start = 0) : head_start_(head_start) {}

  [[nodiscard]] bool covers(double cost, const Budget& budget) const {
    return cost <= head_start_ + std::max(0.0, balance_ + tuning::kFailureShare * budget.spent());
  }
  void record(bool succeeded, double work) {
    balance_ += succeeded ? work : -work;
    if (!succeeded) head_start_ = 0;
  }

 private:
  double head_start_;
  double balance_ = 0;
};

}  // namespace congestion
