// The front door for tangles: a track and settings in, its tangles or the repaired track out.
//
// Unlike in congestion.h, the lines keep their order, Z is only carried along, and any coordinate
// may be NaN or infinite. Each line is judged alone. Errors are as there.
#pragma once

#include <cstddef>
#include <cstdint>

#include "geometry/lines.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "tangles/settings.h"

namespace congestion {

struct Tangle {
  TangleKind kind;
  std::uint32_t part;  // these count from 0
  std::uint32_t first_vertex;
  std::uint32_t last_vertex;
  double m_min;  // NaN without M
  double m_max;
  Point<2> center;  // NaN where no vertex is finite
  double radius;
  double length;
  double false_length;
};

// In order of their first vertex, and of two that start together the longer first.
Buffer<Tangle> find_tangles(const Lines& track, const TangleSettings& settings, Tracker& tracker);

// The same lines with the same coordinates for each vertex, one line after the other.
struct Untangled {
  Buffer<double> coordinates;
  Buffer<std::size_t> vertex_counts;
  bool changed = false;
};

Untangled untangle(const Lines& track, const TangleSettings& settings, Tracker& tracker);

}  // namespace congestion
