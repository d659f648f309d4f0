// The load of dense input, by sampling with exponential search.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/exact_load.h"
#include "congestion/estimator/random.h"
#include "congestion/estimator/tree.h"
#include "support/tracker.h"

namespace congestion::estimator {

// The longest conflict list of any round. It stands for the paper's log n / epsilon^2.
inline constexpr std::size_t kLoadThreshold = 512;

// A round's upper bound is wrong with probability at most exp(-kConfidence), under 1e-19.
inline constexpr double kConfidence = 44;

template <std::size_t D>
struct Load {
  double upper_bound = 0;
  Cell<D> cell;       // the heaviest in the sample
  int halvings = 0;   // the sample held one in 2^halvings; at 0 the bound is the exact load
  double record = 0;  // the most of that sample in one cell
};

// The largest mean that a sum of independent terms in [0, 1] can plausibly have if it came out as
// `sum`. By Chernoff, it falls below mean - sqrt(2 mean t) with probability at most exp(-t).
inline double plausible_mean(double sum) {
  const double root = std::sqrt(sum + kConfidence / 2) + std::sqrt(kConfidence / 2);
  return root * root;
}

// Raises `load` to that of one more batch. The first round counts all segments, and each overflow
// thins the sample by a power of two.
template <std::size_t D>
void add_load(const Tree<D>& tree, Random random, Load<D>& load, Tracker& tracker) {
  // Copies count in units of 2^halvings, rounded up or down at random without bias.
  const auto weight = [&](std::uint32_t segment) {
    const std::uint64_t noise = random.peek(segment) & mask_below(load.halvings, 0);
    return static_cast<double>((tree.grid().sheet().copies[segment] + noise) >> load.halvings);
  };
  ExactLoad<D> round;
  while ((round = exact_load(tree, weight, kLoadThreshold, load.record, tracker)).overflow > 0) {
    load.halvings += static_cast<int>(std::bit_width((round.overflow - 1) / kLoadThreshold));
    load.record = 0;
  }
  load.record = round.load;
  const double bound =
      std::ldexp(load.halvings == 0 ? round.load : plausible_mean(round.load), load.halvings);
  if (bound <= load.upper_bound) return;
  load.upper_bound = bound;
  load.cell = round.cell;
}

}  // namespace congestion::estimator
