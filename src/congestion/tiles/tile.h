// What the two tilings share. A tiling has cells, and round each a window that holds every region
// of up to max_radius with its centre in the cell.
#pragma once

#include <cstdint>

#include "geometry/point.h"

namespace congestion::tiles {

struct Tile {
  std::int32_t i;
  std::int32_t j;

  bool operator==(const Tile&) const = default;
  bool operator<(const Tile& other) const { return i != other.i ? i < other.i : j < other.j; }
};

// Where a segment enters or leaves a window.
struct Crossing {
  double share;  // of the way along it
  Point<2> at;
  bool is_vertex;  // the segment's own end, which is kept as it is
};

// A part of a segment that has all of it that is in a window.
struct Visit {
  Crossing enter;
  Crossing leave;
};

// Windows grow by this share of their size, which is far more than clipping can be off.
inline constexpr double kWindowMargin = 0x1p-30;

}  // namespace congestion::tiles
