// From the input's lines to chains.
#pragma once

#include <cstdint>

#include "geometry/chains.h"
#include "geometry/frame.h"
#include "geometry/lines.h"
#include "support/tracker.h"

namespace congestion {

template <std::size_t D>
struct Imported {
  Chains<D> chains;
  std::int64_t segments = 0;  // of non-zero length, with their copies
  // Those of them that are below kMinSegment, and so in no chain. The bound must allow for them.
  std::int64_t vanished = 0;
  Point<D> vanished_at{};  // one of them
};

// Throws Error for an arc between opposite points, and for more vertices than a Chain can number.
template <class S>
Imported<S::dims> import_lines(const Lines& lines, const Frame<S>& frame, Tracker& tracker);

}  // namespace congestion
