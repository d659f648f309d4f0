// The congestion of more lines than fit in memory. Rasters rule out nearly all regions, and the
// search gets the small windows that are left. README.md gives the arguments.
#pragma once

#include <cstddef>
#include <cstdint>

#include "congestion/search/search.h"
#include "congestion/search/state/goal.h"
#include "congestion/sieve/sizes.h"
#include "geometry/frame.h"
#include "geometry/stored_lines.h"
#include "support/tracker.h"

namespace congestion {

template <std::size_t D>
struct Sifted {
  Outcome<D> outcome;
  std::int64_t segments = 0;
};

// S is Squares, Disks or Caps. It promises what search() does, for a goal that has no floor and is
// no decision. The same lines give the same bits, in any order and wherever they are kept.
template <class S>
Sifted<S::dims> sift(const StoredLines& lines, const Frame<S>& frame, const Goal<S::dims>& goal,
                     const SieveSizes& sizes, Tracker& tracker);

}  // namespace congestion
