// Strands: long segments, and the joints between them, as straight lines with a thickness.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "geometry/point.h"

namespace congestion {

// A linear function of a region's centre. Only its size beyond `allowance` counts.
template <std::size_t F>
struct Gauge {
  Point<F> gradient;
  double value;  // at the origin
  double allowance;
};

// There are F axes, two on the globe. Lengths are in units of the largest radius.
template <std::size_t F>
struct Strand {
  struct View {
    Gauge<F> gap;  // from the centre to the strand, as seen along one axis
    // In a square or cube, the congestion is at most (depth - gap) * slope.
    double depth;
    double slope;
  };

  Gauge<F> along;  // where this counts, the region is past its ends
  std::array<View, F == 2 ? 1 : 3> views;
  double top;         // the congestion of a region that it runs right through
  std::uint32_t run;  // a region holds no more of a run than of the best of its strands
};

}  // namespace congestion
