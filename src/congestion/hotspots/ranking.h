// The worst places, each reported once.
#pragma once

#include <cstddef>

#include "congestion/search/index/index.h"
#include "congestion/search/search.h"
#include "support/buffer.h"

namespace congestion {

// One outcome for each rank, worst first. Its bracket is for the regions that are clear of the
// earlier places' zones.
template <std::size_t D>
struct Ranking {
  // If the places ran out before the ranks did, the last outcome is the search that showed it.
  Buffer<Outcome<D>> ranks;
  std::size_t place_count = 0;
  double least = 0;  // the congestion that a further place would have needed
};

// `goal` has no floor. Places stay `spacing` apart, which may be infinite.
template <class S>
Ranking<S::dims> rank_places(const Index<S>& index, Goal<S::dims> goal, std::size_t max_count,
                             double min_congestion, double spacing, Tracker& tracker);

}  // namespace congestion
