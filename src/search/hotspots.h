// The worst places, each reported once.
#pragma once

#include <cstddef>

#include "search/index/index.h"
#include "search/search.h"
#include "support/buffer.h"

namespace congestion {

template <std::size_t D>
struct Ranking {
  Buffer<MeasuredRegion<D>> places;  // worst first
  bool converged = true;
};

// Each place is, within tolerance, the best region that is clear of the earlier ones doubled in
// size. `goal` has no floor and no zones.
template <class S>
Ranking<S::dims> rank_places(const Index<S>& index, Goal<S::dims> goal, std::size_t max_count,
                             double min_congestion, Tracker& tracker);

}  // namespace congestion
