// Turns a guess at a good region into one that may be measured and returned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numbers>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/state/goal.h"
#include "geometry/space.h"

namespace congestion {

// Two measurements of one length, summed in another order, differ by about this share.
inline constexpr double kSumNoise = 1e-13;

template <class S, std::size_t D = S::dims>
Region<D> nearest_legal(Region<D> region, const Goal<D>& goal) {
  if (S::spherical) region.radius = std::max(region.radius, margin::kLeastUsualCap);
  region.radius = std::clamp(region.radius, goal.min_radius, goal.max_radius);
  if constexpr (S::spherical) {
    region.center = norm(region.center) > 1e-100 ? unit(region.center) : Point<3>{0, 0, 1};
    region.radius = std::min(region.radius, std::numbers::pi);
  } else if constexpr (!S::round) {
    const Region<D> exact = representable(region);
    if (exact.radius <= goal.max_radius) return exact;
  }
  return region;
}

// `region`, grown and moved so that it holds `rails`: along each axis, the span of the segments
// nearby that are at right angles to it.
template <std::size_t D>
Region<D> snapped_to(Region<D> region, const Box<D>& rails) {
  for (std::size_t k = 0; k < D; ++k) {
    region.radius = std::max(region.radius, (rails.high[k] - rails.low[k]) / 2);
  }
  for (std::size_t k = 0; k < D; ++k) {
    region.center[k] = std::max(region.center[k], rails.high[k] - region.radius);
    region.center[k] = std::min(region.center[k], rails.low[k] + region.radius);
  }
  return region;
}

}  // namespace congestion
