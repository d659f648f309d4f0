#include "tangles/writer.h"

#include <cstdint>

#include "ewkb/writer.h"

namespace congestion {
namespace {

std::uint32_t like(const EwkbHeader& input, std::uint32_t type) {
  return type | (input.has_z ? ewkb::kHasZ : 0) | (input.has_m ? ewkb::kHasM : 0);
}

}  // namespace

Buffer<std::byte> multi_line_ewkb(const EwkbHeader& input, std::span<const double> coordinates,
                                  std::span<const std::size_t> vertex_counts, Tracker& tracker) {
  const std::size_t stride = 2 + (input.has_z ? 1 : 0) + (input.has_m ? 1 : 0);
  EwkbWriter writer(tracker);
  writer.header(like(input, ewkb::kMultiLineString), input.srid);
  writer.count(vertex_counts.size());
  for (const std::size_t count : vertex_counts) {
    tracker.tick();
    writer.header(like(input, ewkb::kLineString));
    writer.count(count);
    writer.coordinates(coordinates.first(count * stride));
    coordinates = coordinates.subspan(count * stride);
  }
  return writer.finish();
}

Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker) {
  if (input.header.type == ewkb::kMultiLineString) {
    return multi_line_ewkb(input.header, untangled.coordinates, untangled.vertex_counts, tracker);
  }
  EwkbWriter writer(tracker);
  writer.header(like(input.header, ewkb::kLineString), input.header.srid);
  writer.count(untangled.vertex_counts[0]);
  writer.coordinates(untangled.coordinates);
  return writer.finish();
}

Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker) {
  EwkbWriter writer(tracker);
  const std::size_t count = tangle.last_vertex - tangle.first_vertex + 1;
  const std::size_t stride = input.parts.stride();
  writer.header(like(input.header, count == 1 ? ewkb::kPoint : ewkb::kLineString),
                input.header.srid);
  if (count > 1) writer.count(count);
  writer.coordinates(
      {input.parts.lines[tangle.part].coordinates + tangle.first_vertex * stride, count * stride});
  return writer.finish();
}

Buffer<std::byte> center_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker) {
  EwkbWriter writer(tracker);
  writer.header(ewkb::kPoint, input.header.srid);
  writer.coordinates(tangle.center);
  return writer.finish();
}

}  // namespace congestion
