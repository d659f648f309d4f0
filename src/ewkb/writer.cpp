#include "ewkb/writer.h"

namespace congestion {

std::uint32_t type_like(const EwkbHeader& input, std::uint32_t type) {
  return type | (input.has_z ? ewkb::kHasZ : 0) | (input.has_m ? ewkb::kHasM : 0);
}

Buffer<std::byte> multi_line_ewkb(const EwkbHeader& input, std::span<const double> coordinates,
                                  std::span<const std::size_t> vertex_counts, Tracker& tracker) {
  const std::size_t stride = 2 + (input.has_z ? 1 : 0) + (input.has_m ? 1 : 0);
  EwkbWriter writer(tracker);
  writer.header(type_like(input, ewkb::kMultiLineString), input.srid);
  writer.count(vertex_counts.size());
  for (const std::size_t count : vertex_counts) {
    tracker.tick();
    writer.header(type_like(input, ewkb::kLineString));
    writer.count(count);
    writer.coordinates(coordinates.first(count * stride));
    coordinates = coordinates.subspan(count * stride);
  }
  return writer.finish();
}

}  // namespace congestion
