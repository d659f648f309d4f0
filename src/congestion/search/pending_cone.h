// A cone that waits to be visited, and the shapes that it is cut into.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/deferred.h"
#include "congestion/search/tuning.h"
#include "geometry/cone.h"

namespace congestion {

static_assert(std::max(tuning::kSmallSlabHalfSide, tuning::kLargeSlabHalfSide) <
              margin::kMaxSlabHalfSide);

// What a cone's regions may meet.
template <class S>
struct Sighting {
  std::span<const Ref> list;
  Glance<S::dims> glance;
  Zones<S> zones;

  // Its length, over that of a straight road through it on which every place has `congestion`.
  [[nodiscard]] double filling(double congestion) const {
    return glance.length / (congestion * shape_norm<S>(glance.content.half_sides()));
  }
};

template <class S>
struct PendingCone {
  Cone<S::dims> cone;
  double min_radius;  // smaller regions are accounted for elsewhere, or are not legal
  double bound;
  double pixel;  // of the finest raster that it has been through
  // Where its list lies among those on the way down. It is its parent's until it gathers its own.
  std::size_t list_begin = 0;
  std::size_t list_end = 1;
  bool top_is_searched = false;  // its regions of the full radius are accounted for elsewhere
  bool has_large_slabs = false;

  [[nodiscard]] Slab<S::dims> whole() const { return {cone, min_radius}; }
  [[nodiscard]] Deferred<S::dims> deferred() const { return {whole(), bound, 0, pixel}; }

  [[nodiscard]] Slab<S::dims> slab() const {
    return {cone, std::max(min_radius, cone.radius / (has_large_slabs ? 3 : 2))};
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

  // Appends it to `parts`, halved along each axis on which it is wide, and wider than `half_side`.
  // Returns whether there was one that doubles can halve.
  bool split(double half_side, Buffer<PendingCone>& parts) const {
    const std::size_t first = parts.size();
    parts.push_back(*this);
    const Point<S::dims> half = cone.centers.half_sides();
    const Point<S::dims> middle = cone.centers.center();
    for (std::size_t k = 0; k < S::dims; ++k) {
      if (!(half[k] > std::max(half_side, max_norm(half) / 2) && cone.centers.low[k] < middle[k] &&
            middle[k] < cone.centers.high[k]))
        continue;
      for (std::size_t i = first, end = parts.size(); i < end; ++i) {
        parts.push_back(parts[i]);
        parts[i].cone.centers.high[k] = parts.back().cone.centers.low[k] = middle[k];
      }
    }
    return parts.size() > first + 1;
  }
};

}  // namespace congestion
