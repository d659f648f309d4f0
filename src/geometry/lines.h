// The input of a computation: a view of lines that the caller owns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "geometry/sphere.h"

namespace congestion {

// So that the difference of two counts fits 32 bits too.
inline constexpr std::uint32_t kMaxCopies = (1U << 31U) - 1;

struct Line {
  Line() = default;
  // No value has 2^32 vertices.
  Line(const double* coordinates, std::size_t vertex_count, std::uint32_t copies = 1)
      : coordinates(coordinates),
        vertex_count(static_cast<std::uint32_t>(vertex_count)),
        copies(copies) {}

  const double* coordinates;  // vertex after vertex, Lines::stride() numbers each
  std::uint32_t vertex_count;
  std::uint32_t copies;  // how often it is travelled: from 1 to kMaxCopies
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
