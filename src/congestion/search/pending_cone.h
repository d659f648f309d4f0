// A cone that waits to be visited, and the shapes that it is cut into.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/cone.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/frontier.h"
#include "congestion/search/tuning.h"

namespace congestion {

static_assert(std::max(tuning::kSmallSlabHalfSide, tuning::kLargeSlabHalfSide) <
              margin::kMaxSlabHalfSide);
static_assert(std::max(tuning::kSmallSlabDepth, tuning::kLargeSlabDepth) < margin::kMaxSlabDepth);

template <class S>
struct PendingCone {
  Cone<S::dims> cone;
  double min_radius;  // smaller regions are accounted for elsewhere, or are not legal
  double bound;
  double pixel;  // of the finest raster that it has been through
  ListRange kept_list;
  ListRange list;                // its parent's, until it has gathered its own
  bool top_is_searched = false;  // its regions of the full radius are accounted for elsewhere
  bool has_large_slabs = false;

  [[nodiscard]] Slab<S::dims> whole() const { return {cone, min_radius}; }
  [[nodiscard]] Deferred<S::dims> deferred() const {
    return deferred_cone(whole(), kept_list, bound);
  }

  [[nodiscard]] Slab<S::dims> slab() const {
    const double depth = has_large_slabs ? tuning::kLargeSlabDepth : tuning::kSmallSlabDepth;
    return {cone, std::max(min_radius, cone.radius / depth)};
  }

  // Of a slab's centres.
  [[nodiscard]] double max_half_side() const {
    const double half =
        cone.radius * (has_large_slabs ? tuning::kLargeSlabHalfSide : tuning::kSmallSlabHalfSide);
    return S::spherical ? std::min(half, margin::kMaxPatch) : half;
  }

  [[nodiscard]] bool is_narrow() const {
    return max_norm(cone.centers.half_sides()) <= max_half_side();
  }

  [[nodiscard]] bool splits_along(std::size_t k) const {
    const Point<S::dims> half = cone.centers.half_sides();
    const double middle = cone.centers.center()[k];
    return half[k] > std::max(max_half_side(), max_norm(half) / 2) &&
           cone.centers.low[k] < middle && middle < cone.centers.high[k];
  }

  [[nodiscard]] bool can_split() const {
    for (std::size_t k = 0; k < S::dims; ++k) {
      if (splits_along(k)) return true;
    }
    return false;
  }
};

}  // namespace congestion
