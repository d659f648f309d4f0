// Reads a line or a multi-line from EWKB with every vertex as it is, in order. Any bytes are safe
// to pass: bad ones throw Error.
#pragma once

#include <cstddef>

#include "ewkb/line_store.h"
#include "ewkb/parts.h"
#include "geometry/lines.h"
#include "support/tracker.h"

namespace congestion {

struct Track {
  EwkbHeader header;
  Lines parts;        // none for a point, or for an empty value of another type
  std::size_t bytes;  // taken from the arena
  Box<2> box;         // of the parts' finite vertices
  bool m_could_be_milliseconds;
  bool m_mostly_falls = false;  // along some part
  const Line* point = nullptr;  // one that is not empty, as a line of one vertex
};

// Throws Error for other types, and without `allow_nonfinite` for a NaN or infinite X or Y.
Track read_track(Bytes ewkb, bool allow_nonfinite, Arena& arena, Tracker& tracker);

struct PointValue {
  EwkbHeader header;
  Vertex vertex;  // X is NaN for an empty value of any type
};

// Throws Error for other types.
PointValue read_point(Bytes ewkb);

}  // namespace congestion
