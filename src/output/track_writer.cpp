#include "output/track_writer.h"

#include <cstdint>

#include "output/ewkb_writer.h"

namespace congestion {
namespace {

std::uint32_t like(const Track& input, std::uint32_t type) {
  return type | (input.header.has_z ? ewkb::kHasZ : 0) | (input.header.has_m ? ewkb::kHasM : 0);
}

}  // namespace

Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker) {
  EwkbWriter writer(tracker);
  const bool is_multi = input.header.type == ewkb::kMultiLineString;
  if (is_multi) {
    writer.header(like(input, ewkb::kMultiLineString), input.header.srid);
    writer.count(untangled.vertex_counts.size());
  }
  const double* next = untangled.coordinates.data();
  for (const std::size_t count : untangled.vertex_counts) {
    tracker.tick();
    writer.header(like(input, ewkb::kLineString), is_multi ? 0 : input.header.srid);
    writer.count(count);
    writer.coordinates({next, count * input.parts.stride()});
    next += count * input.parts.stride();
  }
  return writer.finish();
}

Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker) {
  EwkbWriter writer(tracker);
  const std::size_t count = tangle.last_vertex - tangle.first_vertex + 1;
  const std::size_t stride = input.parts.stride();
  writer.header(like(input, count == 1 ? ewkb::kPoint : ewkb::kLineString), input.header.srid);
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
