// The input of a computation: a view of lines that the caller owns.
#pragma once

#include <cstddef>
#include <span>

#include "geometry/sphere.h"

namespace congestion {

struct Line {
  const double* coordinates;  // vertex after vertex, Lines::stride() numbers each
  std::size_t vertex_count;
};

// Coordinates are finite, except M and those of a track (see tangles.h). Lines may repeat vertices
// or be too short to hold a segment.
struct Lines {
  std::span<const Line> lines;
  std::size_t dims = 2;    // 2: x y; 3: x y z
  bool has_m = false;      // M follows the other coordinates; NaN where a vertex has none
  bool geography = false;  // x and y are longitude and latitude in degrees; dims is 2
  double sphere_radius = kEarthRadius;  // for geography, in metres

  [[nodiscard]] std::size_t stride() const { return dims + (has_m ? 1 : 0); }
};

}  // namespace congestion
