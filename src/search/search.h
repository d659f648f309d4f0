// Branch and bound over all regions: a bracket as narrow as asked for, and a region that attains
// it.
#pragma once

#include <cstddef>
#include <span>

#include "geometry/point.h"
#include "geometry/space.h"
#include "search/index/index.h"
#include "support/tracker.h"

namespace congestion {

template <std::size_t D>
struct Goal {
  double tolerance = 0.01;
  double effort = 1;
  double min_radius = 0;
  double max_radius = kInfinity;
  double floor = 0;               // bounds are narrowed only down to floor * (1 + tolerance)
  double stop_above = kInfinity;  // a finite value ends the search at the first region above it
  std::span<const Region<D>> zones{};  // regions must stay clear of these; needs a positive floor

  // Only whether anything is above the floor matters, not which region is best.
  [[nodiscard]] bool is_decision() const { return stop_above < kInfinity; }
};

template <std::size_t D>
struct Outcome {
  Bracket<D> bracket;  // true however the search ended
  bool out_of_effort = false;
};

// Unless effort or the resolution of the coordinates runs out, or stop_above is passed,
// upper_bound <= max(best.congestion(), floor) * (1 + tolerance).
template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker);

}  // namespace congestion
