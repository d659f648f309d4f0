// What a search is asked for, and what it returns.
#pragma once

#include <cstddef>

#include "congestion/search/state/devices.h"
#include "geometry/point.h"
#include "geometry/space.h"

namespace congestion {

template <std::size_t D>
struct Goal {
  double tolerance = 0.01;
  double effort = 1;
  double min_radius = 0;
  double max_radius = kInfinity;
  double floor = 0;               // bounds are narrowed only down to floor * (1 + tolerance)
  double stop_above = kInfinity;  // a finite value ends the search at the first region above it
  Devices devices{};

  // Only whether anything is above the floor matters, not which region is best.
  [[nodiscard]] bool is_decision() const { return stop_above < kInfinity; }
};

template <std::size_t D>
struct Outcome {
  Bracket<D> bracket;  // true however the search ended
  Point<D> open_at{};  // where the bracket is too wide: near the regions with the highest bound
  bool out_of_effort = false;
  double work = 0;  // as a Budget counts it
};

}  // namespace congestion
