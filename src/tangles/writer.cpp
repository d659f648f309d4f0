#include "tangles/writer.h"

#include "ewkb/writer.h"

namespace congestion {
Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker) {
  if (input.header.type == ewkb::kMultiLineString) {
    return multi_line_ewkb(input.header, untangled.coordinates, untangled.vertex_counts, tracker);
  }
  EwkbWriter writer(tracker);
  writer.header(type_like(input.header, ewkb::kLineString), input.header.srid);
  writer.count(untangled.vertex_counts[0]);
  writer.coordinates(untangled.coordinates);
  return writer.finish();
}

Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker) {
  EwkbWriter writer(tracker);
  const std::size_t count = tangle.last_vertex - tangle.first_vertex + 1;
  const std::size_t stride = input.parts.stride();
  writer.header(type_like(input.header, count == 1 ? ewkb::kPoint : ewkb::kLineString),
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

Buffer<std::byte> rows_ewkb(std::span<const FixRow> rows, std::int32_t srid, Tracker& tracker) {
  const EwkbHeader header{0, srid, rows.front().has_z && rows.back().has_z,
                          rows.front().has_m && rows.back().has_m};
  EwkbWriter writer(tracker);
  writer.header(type_like(header, rows.size() == 1 ? ewkb::kPoint : ewkb::kLineString), srid);
  if (rows.size() > 1) writer.count(rows.size());
  for (const FixRow& row : rows) {
    writer.coordinates(std::span(row.at).first(header.has_z ? 3 : 2));
    if (header.has_m) writer.coordinate(row.m);
  }
  return writer.finish();
}

}  // namespace congestion
