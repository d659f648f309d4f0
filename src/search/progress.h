// What the search of cones and the searches of slabs share.
#pragma once

#include <cstddef>

#include "search/bounds/proof.h"
#include "search/budget.h"
#include "search/goal.h"
#include "search/incumbent.h"
#include "search/index/index.h"
#include "support/tracker.h"

namespace congestion {

template <class S>
struct Progress {
  static constexpr std::size_t D = S::dims;

  Progress(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : budget(index.segment_count(), S::spherical ? 2 : D, goal.tolerance, goal.effort),
        incumbent(index, goal, budget, tracker) {}

  // Settles regions of up to `radius` if `bound` shows that they do not matter, and says whether.
  bool try_settle(double bound, double radius) {
    if (!(bound <= incumbent.cutoff(radius))) return false;
    proof.settle(bound);
    return true;
  }

  [[nodiscard]] bool must_stop() const { return incumbent.has_decided() || budget.exhausted(); }

  Budget budget;
  Incumbent<S> incumbent;
  Proof<D> proof;
};

}  // namespace congestion
