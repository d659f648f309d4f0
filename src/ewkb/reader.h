// Turns a PostGIS value, as EWKB, into lines. Any bytes are safe to pass: bad ones throw Error.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ewkb/cursor.h"
#include "ewkb/line_store.h"
#include "ewkb/parts.h"
#include "support/tracker.h"

namespace congestion {

// The deepest that PostGIS's own EWKB parser reads.
inline constexpr int kMaxNesting = 200;

EwkbHeader read_ewkb_header(Bytes ewkb);

// What to keep of each vertex. A missing Z reads as 0, and a missing or infinite M as NaN.
struct VertexFormat {
  bool keep_z = false;
  bool keep_m = false;
  bool skip_nonfinite = false;
  bool is_copy = false;  // Z is only carried along, and there are no options to hint at

  [[nodiscard]] std::size_t stride() const { return 2 + (keep_z ? 1 : 0) + (keep_m ? 1 : 0); }
};

// The vertices that were read, whether they were kept or not.
struct Census {
  std::uint64_t points = 0;
  std::uint64_t line_vertices = 0;

  void add(const Census& other) {
    points += other.points;
    line_vertices += other.line_vertices;
  }
  // The mark of a table of fixes that nobody joined into tracks.
  [[nodiscard]] bool only_points() const { return points > 1 && line_vertices == 0; }
};

// Adds every line, ring and arc to `store`, whose stride is that of `format`. Each is travelled
// `copies` times.
Census read_ewkb(Bytes ewkb, const VertexFormat& format, LineStore& store, Arena& arena,
                 Tracker& tracker, std::uint32_t copies = 1);

}  // namespace congestion
