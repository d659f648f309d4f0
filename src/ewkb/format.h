// The codes of PostGIS's extended well-known binary format.
#pragma once

#include <bit>
#include <cstdint>

namespace congestion::ewkb {

enum Type : std::uint32_t {
  kPoint = 1,
  kLineString = 2,
  kPolygon = 3,
  kMultiPoint = 4,
  kMultiLineString = 5,
  kMultiPolygon = 6,
  kCollection = 7,
  kCircularString = 8,
  kCompoundCurve = 9,
  kCurvePolygon = 10,
  kMultiCurve = 11,
  kMultiSurface = 12,
  kPolyhedralSurface = 15,
  kTin = 16,
  kTriangle = 17,
  kNurbsCurve = 21,  // from PostGIS 3.7; not read
};

inline constexpr std::uint32_t kHasZ = 0x80000000;
inline constexpr std::uint32_t kHasM = 0x40000000;
inline constexpr std::uint32_t kHasSrid = 0x20000000;

// The first byte of a geometry in this machine's byte order.
inline constexpr std::uint8_t kNativeOrder = std::endian::native == std::endian::little ? 1 : 0;

}  // namespace congestion::ewkb
