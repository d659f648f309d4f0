// The headers and vertices of EWKB, as both of its readers see them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>

#include "ewkb/arc.h"
#include "ewkb/cursor.h"
#include "ewkb/format.h"

namespace congestion {

struct EwkbHeader {
  std::uint32_t type = 0;
  std::int32_t srid = 0;
  bool has_z = false;
  bool has_m = false;
};

namespace ewkb {

inline constexpr double kNoM = std::numeric_limits<double>::quiet_NaN();

// The header of a geometry or of one of its parts, each of which has its own byte order.
struct Part : EwkbHeader {
  bool swapped = false;

  [[nodiscard]] std::size_t vertex_bytes() const {
    return sizeof(double) * (2 + (has_z ? 1 : 0) + (has_m ? 1 : 0));
  }
};

[[gnu::always_inline]] inline Part read_part(Cursor& cursor) {
  const auto order = cursor.read<std::uint8_t>();
  cursor.require(order <= 1, "unknown byte order");
  Part part;
  part.swapped = order != kNativeOrder;
  const auto code = cursor.read<std::uint32_t>(part.swapped);
  part.type = code & ~(kHasZ | kHasM | kHasSrid);
  part.has_z = (code & kHasZ) != 0;
  part.has_m = (code & kHasM) != 0;
  if ((code & kHasSrid) != 0) part.srid = cursor.read<std::int32_t>(part.swapped);
  return part;
}

// Vertices as they lie in the EWKB.
class VertexArray {
 public:
  VertexArray(Cursor& cursor, const Part& part, std::size_t size)
      : part_(part), data_(cursor.take(size, part.vertex_bytes()).data()), size_(size) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  // Inlined, it loads only the coordinates that the caller uses.
  [[gnu::always_inline]] Vertex operator[](std::size_t i) const {
    const auto number = [&](std::size_t k) {
      return load<double>(data_ + i * part_.vertex_bytes() + k * sizeof(double), part_.swapped);
    };
    return {number(0), number(1), part_.has_z ? number(2) : 0,
            part_.has_m ? number(part_.has_z ? 3 : 2) : kNoM};
  }

 private:
  Part part_;
  const std::byte* data_;
  std::size_t size_;
};

// Throws the Error for a NaN or infinite vertex. `subject` names it.
[[noreturn]] void refuse_nonfinite(const std::string& subject, const Vertex& vertex, bool with_z,
                                   const char* hint);

}  // namespace ewkb
}  // namespace congestion
