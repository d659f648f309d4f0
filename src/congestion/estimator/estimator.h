// Har-Peled and Zhou's estimator: the congestion within a constant factor in near-linear time.
#pragma once

#include <cstdint>

#include "geometry/chains.h"
#include "geometry/space.h"
#include "support/tracker.h"

namespace congestion {

struct EstimatorSettings {
  std::uint64_t seed = 1;
  int trees = 1;           // random draws of scale and shift, 1 to 32
  int alpha = 2;           // a segment is long for a cell from alpha times its radius, 1 to 64
  bool candidates = true;  // off only in the benchmark that measures what they contribute
};

// `chains` holds at least one segment. With the default settings the bracket is within a factor 42
// for squares. On dense input the upper bound rests on sampling, and is wrong for fewer than one
// seed in 10^15. README.md derives both, and the factors of the other spaces.
template <class S>
Bracket<S::dims> estimate(const Chains<S::dims>& chains, const EstimatorSettings& settings,
                          Tracker& tracker);

}  // namespace congestion
