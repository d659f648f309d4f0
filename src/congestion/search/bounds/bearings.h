// A direction to look along. Any choice is sound, and a good one makes a bound tight.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>

#include "congestion/search/index/index.h"

namespace congestion {

// The way that most of a list runs, as a unit vector.
template <class S, std::size_t D = S::dims>
Point<D> main_direction(const Index<S>& index, std::span<const Ref> list, Tracker& tracker) {
  Point<D> sum{};
  for (const Ref top : list) {
    index.descend(top, tracker, [&](Ref ref) {
      const double copies = index.stretch(ref).copies;
      sum = sum + index.chord(ref) * std::copysign(copies, dot(sum, index.chord(ref)));
      return copies == 0;
    });
  }
  return max_norm(sum) > 0 ? unit(sum * (1 / max_norm(sum))) : Point<D>{1};
}

}  // namespace congestion
