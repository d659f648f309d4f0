#include "ewkb/reader.h"

#include <cmath>

#include "ewkb/walker.h"

namespace congestion {

EwkbHeader read_ewkb_header(Bytes ewkb) {
  Cursor cursor(ewkb, "EWKB");
  return ewkb::read_part(cursor);
}

Census read_ewkb(Bytes ewkb, const VertexFormat& format, LineStore& store, Arena& arena,
                 Tracker& tracker, std::uint32_t copies) {
  const auto store_line = [&](const auto& vertices, std::size_t first, std::size_t end) {
    double* out = store.add_line({static_cast<std::uint32_t>(end - first), copies}, arena, tracker);
    for (std::size_t i = first; i < end; ++i) {
      tracker.tick();
      const Vertex vertex = vertices[i];
      *out++ = vertex[0];
      *out++ = vertex[1];
      if (format.keep_z) *out++ = vertex[2];
      if (format.keep_m) *out++ = std::isfinite(vertex[3]) ? vertex[3] : ewkb::kNoM;
    }
  };
  return ewkb::walk_lines(ewkb, format, tracker, store_line);
}

}  // namespace congestion
