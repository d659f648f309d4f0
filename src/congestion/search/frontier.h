// Sets of regions that are put aside: until a later pass, or until a later rank of hotspots.
#pragma once

#include <cstddef>

#include "congestion/search/bounds/cone.h"
#include "congestion/search/bounds/zones.h"
#include "congestion/search/index/index.h"
#include "geometry/space.h"
#include "support/buffer.h"

namespace congestion {

// Where a list lies among others.
struct ListRange {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - begin; }
};

template <std::size_t D>
struct Deferred {
  Slab<D> slab;
  bool is_cone;         // of any depth and width, where a slab is ready to be cut into boxes
  ListRange kept_list;  // of a cone round it, if any
  double bound;
  Point<D> open_at;            // near the regions with that bound
  double estimate = 0;         // the best that was seen
  double dominated_bound = 0;  // of the regions that `bound` leaves out
  double pixel = kInfinity;    // of the finest raster that it has been through
};

template <std::size_t D>
Deferred<D> deferred_cone(const Slab<D>& slab, ListRange kept_list, double bound) {
  return {slab, true, kept_list, bound, slab.cone.centers.center()};
}

// All regions that may yet be a hotspot. A further zone only takes regions away, so each bound
// stays true. But a dominated region may lose what dominated it.
template <class S>
struct Frontier {
  static constexpr std::size_t D = S::dims;

  void add_zone(const Zone<D>& zone, Tracker& tracker) {
    const Zones<S> added({&zone, 1});
    for (Deferred<D>& set : sets) {
      tracker.tick();
      const Cone<D>& cone = set.slab.cone;
      if (set.dominated_bound > set.bound &&
          added.may_touch(reach_of<S>(cone), cone.radius + margin::resolution<S>(cone.centers))) {
        set.bound = set.dominated_bound;
      }
    }
  }

  Buffer<Deferred<D>> sets;
  Buffer<Ref> lists;
  bool is_started = false;
};

}  // namespace congestion
