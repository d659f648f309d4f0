// The upper end of the bracket.
//
// Every region is either dominated (dominance.h), or in a set whose bound has been passed to the
// Proof. So the greatest bound passed is true, whatever made the search give up each set.
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstddef>

#include "geometry/point.h"

namespace congestion {

template <std::size_t D>
class Proof {
 public:
  // For regions whose bound is low enough.
  void settle(double bound) {
    assert(!std::isnan(bound));  // which std::max would pass over
    settled_ = std::max(settled_, bound);
  }

  // For regions near `center` that are given up whatever their bound.
  void abandon(double bound, const Point<D>& center) {
    assert(!std::isnan(bound));
    if (bound <= abandoned_) return;
    abandoned_ = bound;
    open_at_ = center;
  }

  // For regions that are dominated. That is no part of the bound, but a policy may want to know.
  void pass_over(double bound) { dominated_ = std::max(dominated_, bound); }

  [[nodiscard]] double dominated_bound() const { return dominated_; }
  [[nodiscard]] double upper_bound() const { return std::max(settled_, abandoned_); }
  // Where the highest bound was abandoned.
  [[nodiscard]] const Point<D>& open_at() const { return open_at_; }

 private:
  double settled_ = 0;
  double abandoned_ = 0;
  double dominated_ = 0;
  Point<D> open_at_{};
};

}  // namespace congestion
