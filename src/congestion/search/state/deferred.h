// Sets of regions that are handed to the policy, for good or until a later pass.
#pragma once

#include <cstddef>

#include "congestion/search/index/index.h"
#include "geometry/cone.h"

namespace congestion {

template <std::size_t D>
struct Deferred {
  Slab<D> slab;
  double bound;
  double estimate = 0;         // the best that was seen there, or round it
  double pixel = kInfinity;    // of the finest raster that it has been through
  double dominated_bound = 0;  // of the regions that `bound` leaves out
  bool is_slab = false;        // it is ready to be cut into boxes, and no cone of any shape
  Point<D> open_at = slab.cone.centers.center();  // near the regions with that bound
};

template <class S>
double bound_of_all(const Index<S>& index) {
  const Ref root = index.root();
  const double bound = root.is_segment() ? kSegmentBound<S> * root.copies : index.node(root).bound;
  return bound * (1 + margin::kSum);
}

}  // namespace congestion
