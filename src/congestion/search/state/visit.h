// A set of regions that the search is at work on, and what they may meet.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "congestion/raster/chart.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/state/deferred.h"
#include "geometry/cone.h"

namespace congestion {

template <class S>
struct Visit {
  static constexpr std::size_t D = S::dims;

  Cone<D> cone;
  double min_radius;  // smaller regions are accounted for elsewhere, or are not legal
  double bound;
  double pixel;                  // of the finest raster that it has been through
  bool top_is_searched = false;  // its regions of the full radius are accounted for elsewhere
  double looseness = 0;          // of this pass
  double estimate = 0;           // the best that was seen there

  std::span<const Ref> list{};
  Glance<D> glance{};
  Turn<D> turn{};  // how a raster of it is best laid

  [[nodiscard]] Slab<D> whole() const { return {cone, min_radius}; }
  [[nodiscard]] Deferred<D> deferred() const { return {whole(), bound, estimate, pixel}; }
  // Its largest regions.
  [[nodiscard]] Slab<D> top() const { return {cone, std::max(min_radius, cone.radius / 2)}; }
  // Of the centres of a slab with its radius.
  [[nodiscard]] double max_half_side() const {
    return S::spherical ? std::min(2 * cone.radius, margin::kMaxPatch) : 2 * cone.radius;
  }
};

}  // namespace congestion
