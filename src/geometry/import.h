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

[[noreturn]] void refuse_antipodal_edge(const double* from, const double* to);

// Such an edge has no direction. `from` and `to` are its ends in degrees, for the Error.
inline void refuse_if_antipodal(const Point<3>& start, const Point<3>& end, const double* from,
                                const double* to) {
  if (max_norm(start + end) < 1e-12) refuse_antipodal_edge(from, to);
}

// Throws Error for an arc between opposite points, and for more vertices than a Chain can number.
template <class S>
Imported<S::dims> import_lines(const Lines& lines, const Frame<S>& frame, Tracker& tracker);

}  // namespace congestion
