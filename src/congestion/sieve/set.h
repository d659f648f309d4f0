// A set of regions in the sieve, and its parts.
#pragma once

#include <cstddef>

#include "congestion/search/bounds/margins.h"
#include "geometry/cone.h"
#include "support/buffer.h"

namespace congestion {

template <std::size_t D>
struct Set {
  Slab<D> slab;
  double bound = kInfinity;   // only the set of all regions has none
  double length = kInfinity;  // a bound on that in any of its regions
  double blur = kInfinity;    // how far off the finest raster was that it has been through
  std::size_t pile = 0;       // holds all lines that it may meet
  bool was_dealt = false;     // that pile is as small as dealing makes it

  [[nodiscard]] bool is_first() const { return bound == kInfinity; }

  [[nodiscard]] Set with_radii(double least, double most) const {
    Set part = *this;
    part.slab = {{slab.cone.centers, most}, least};
    return part;
  }
};

// Cuts each long side of the centres in three. Halves would cut through the middle, where most
// lines tend to be.
template <class S, std::size_t D = S::dims>
Buffer<Set<D>> thirds_of(const Set<D>& set, Tracker& tracker) {
  const Box<D>& centers = set.slab.cone.centers;
  Point<D> sides = centers.high - centers.low;
  if (S::spherical && max_norm(sides) < 2 * margin::kMaxPatch) {
    sides[longest_axis(centers.center())] = 0;  // this coordinate follows from the other two
  }
  Buffer<Set<D>> parts(tracker);
  parts.push_back(set);
  for (std::size_t k = 0; k < D; ++k) {
    if (sides[k] <= max_norm(sides) / 2) continue;
    for (std::size_t i = 0, count = parts.size(); i < count; ++i) {
      for (const double share : {2.0 / 3, 1.0 / 3}) {
        const double cut = centers.low[k] + sides[k] * share;
        parts.push_back(parts[i]);
        parts[i].slab.cone.centers.high[k] = cut;
        parts.back().slab.cone.centers.low[k] = cut;
      }
    }
  }
  return parts;
}

}  // namespace congestion
