// Writes EWKB in this machine's byte order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "ewkb/format.h"
#include "ewkb/parts.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

class EwkbWriter {
 public:
  explicit EwkbWriter(Tracker& tracker) : tracker_(tracker), bytes_(tracker) {}

  // Starts a geometry or one of its parts. Parts have no SRID.
  void header(std::uint32_t type, std::int32_t srid = 0) {
    put(ewkb::kNativeOrder);
    put(srid == 0 ? type : type | ewkb::kHasSrid);
    if (srid != 0) put(srid);
  }
  void count(std::size_t items) { put(static_cast<std::uint32_t>(items)); }
  void coordinate(double value) { put(value); }
  void coordinates(std::span<const double> values) {
    bytes_.reserve_more(values.size_bytes());
    for (const double value : values) {
      tracker_.tick();
      put(value);
    }
  }
  // Closes the ring by repeating its first vertex.
  void ring(std::span<const Point<2>> vertices) {
    count(vertices.size() + 1);
    for (const Point<2>& vertex : vertices) put(vertex);
    put(vertices.front());
  }

  Buffer<std::byte> finish() { return std::move(bytes_); }

 private:
  template <class T>
  void put(const T& value) {
    bytes_.resize(bytes_.size() + sizeof(T));
    std::memcpy(bytes_.end() - sizeof(T), &value, sizeof(T));
  }

  Tracker& tracker_;
  Buffer<std::byte> bytes_;
};

// `type`, with the Z and M that `input` has.
std::uint32_t type_like(const EwkbHeader& input, std::uint32_t type);

// A multi-line with the SRID, Z and M of `input`, whose vertices follow each other in
// `coordinates`.
Buffer<std::byte> multi_line_ewkb(const EwkbHeader& input, std::span<const double> coordinates,
                                  std::span<const std::size_t> vertex_counts, Tracker& tracker);

}  // namespace congestion
