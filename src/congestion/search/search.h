// Branch and bound over all regions: a bracket as narrow as asked for, and a region that attains
// it. README.md defines the words and gives the arguments.
#pragma once

#include "congestion/search/index/index.h"
#include "congestion/search/state/goal.h"
#include "geometry/cone.h"
#include "support/tracker.h"

namespace congestion {

// Unless effort or the resolution of the coordinates runs out, or stop_above is passed,
// upper_bound <= max(best.congestion(), floor) * (1 + tolerance).
template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker);

// The same, but the bound is only for the regions of `slab` that no other dominates. The best
// region may still be any legal one.
template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, const Slab<S::dims>& slab,
                        Tracker& tracker);

}  // namespace congestion
