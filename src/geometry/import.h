// From the input's lines to chains.
#pragma once

#include <algorithm>
#include <cstdint>

#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/frame.h"
#include "geometry/headings.h"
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

// What segments that were too small to import may add to any region.
template <class S>
double bound_of_vanished(std::int64_t count) {
  return kSegmentBound<S> * static_cast<double>(count);
}

[[noreturn]] void refuse_antipodal_edge(const double* from, const double* to);

// Such an edge has no direction. `from` and `to` are its ends in degrees, for the Error.
inline void refuse_if_antipodal(const Point<3>& start, const Point<3>& end, const double* from,
                                const double* to) {
  if (max_norm(start + end) < 1e-12) refuse_antipodal_edge(from, to);
}

enum class Step { segment, repeat, vanished };

// What the step is from the last point that was kept to the next. `from` and `to` are the last two
// vertices of the input.
template <class S, std::size_t D = S::dims>
inline Step step_to(const Point<D>& last, const Point<D>& next, const double* from,
                    const double* to) {
  if (max_norm(next - last) >= (S::spherical ? kSphereResolution : kMinSegment)) {
    if constexpr (S::spherical) refuse_if_antipodal(last, next, from, to);
    return Step::segment;
  }
  return S::spherical || std::equal(to, to + D, from) ? Step::repeat : Step::vanished;
}

// Throws Error for an arc between opposite points, and for more vertices than a Chain can number.
template <class S>
Imported<S::dims> import_lines(const Lines& lines, const Frame<S>& frame, Tracker& tracker);

// The same for lines whose vertices are imported points, with a segment at each step.
template <class S>
Chains<S::dims> chain_imported_lines(const Lines& lines, Tracker& tracker);

}  // namespace congestion
