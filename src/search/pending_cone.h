// A cone that waits to be visited, and the shapes that it is cut into.
#pragma once

#include <algorithm>
#include <cstddef>

#include "search/bounds/cone.h"
#include "search/bounds/margins.h"
#include "search/frontier.h"
#include "search/tuning.h"

namespace congestion {

static_assert(std::max(tuning::kSmallSlabHalfSide, tuning::kLargeSlabHalfSide) <
              margin::kMaxSlabHalfSide);
static_assert(std::max(tuning::kSmallSlabDepth, tuning::kLargeSlabDepth) < margin::kMaxSlabDepth);

template <class S>
struct PendingCone {
  Cone<S::dims> cone;
  double min_radius;  // smaller regions are accounted for elsewhere, or are not legal
  double bound;
  double pixel;                  // of the finest raster that it has been through
  bool top_is_searched = false;  // its regions of the full radius are accounted for elsewhere
  std::size_t list_begin = 0;    // its parent's list, until it has gathered its own
  std::size_t list_end = 1;

  [[nodiscard]] Slab<S::dims> whole() const { return {cone, min_radius}; }
  [[nodiscard]] Deferred<S::dims> deferred() const { return deferred_cone(whole(), bound); }

  [[nodiscard]] bool has_long_list() const { return list_end - list_begin > tuning::kLongList; }

  [[nodiscard]] Slab<S::dims> slab() const {
    const double depth = has_long_list() ? tuning::kLargeSlabDepth : tuning::kSmallSlabDepth;
    return {cone, std::max(min_radius, cone.radius / depth)};
  }

  // Of a slab's centres.
  [[nodiscard]] double max_half_side() const {
    const double half =
        cone.radius * (has_long_list() ? tuning::kLargeSlabHalfSide : tuning::kSmallSlabHalfSide);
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
