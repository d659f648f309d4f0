#include "congestion/outline.h"

#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "congestion/cap_outline.h"
#include "ewkb/format.h"
#include "ewkb/writer.h"
#include "geometry/sphere.h"
#include "geometry/trigonometry.h"

namespace congestion {
namespace {

constexpr std::size_t kDiskSides = 128;
constexpr std::array<Point<2>, 4> kUnitSquare{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};

// The sides touch the unit circle from outside, so lines along a disk's edge stay in its outline.
std::array<Point<2>, kDiskSides> unit_disk() {
  constexpr double kHalfSide = std::numbers::pi / kDiskSides;
  std::array<Point<2>, kDiskSides> corners{};
  for (std::size_t i = 0; i < kDiskSides; ++i) {
    const double angle = kHalfSide * static_cast<double>(2 * i + 1);
    corners[i] = Point<2>{trig::cos(angle), trig::sin(angle)} * (1 / trig::cos(kHalfSide));
  }
  return corners;
}

template <std::size_t N>
void write_polygon(std::array<Point<2>, N> corners, const Place& place, std::int32_t srid,
                   EwkbWriter& writer) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  for (Point<2>& corner : corners) {
    corner = Point<2>{place.center[0], place.center[1]} + corner * place.radius;
    corner = lower(upper(corner, {-kLargest, -kLargest}), {kLargest, kLargest});
  }
  writer.header(ewkb::kPolygon, srid);
  writer.count(1);
  writer.ring(corners);
}

}  // namespace

Buffer<std::byte> center_ewkb(const Place& place, const Options& options, std::int32_t srid,
                              Tracker& tracker) {
  EwkbWriter writer(tracker);
  writer.header(ewkb::kPoint | (options.dims == 3 ? ewkb::kHasZ : 0), srid);
  for (int k = 0; k < options.dims; ++k) writer.coordinate(place.center[k]);
  return writer.finish();
}

Buffer<std::byte> outline_ewkb(const Place& place, const Options& options, std::int32_t srid,
                               bool geography, Tracker& tracker, double sphere_radius) {
  EwkbWriter writer(tracker);
  if (geography) {
    write_cap({place.center[0], place.center[1]}, place.radius / sphere_radius, srid, writer,
              tracker);
  } else if (options.shape == Shape::disk) {
    static const std::array<Point<2>, kDiskSides> kUnitDisk = unit_disk();
    write_polygon(kUnitDisk, place, srid, writer);
  } else {
    write_polygon(kUnitSquare, place, srid, writer);
  }
  return writer.finish();
}

Buffer<std::byte> box_ewkb(const Box<2>& box, std::int32_t srid, Tracker& tracker) {
  const auto& [low, high] = box;
  EwkbWriter writer(tracker);
  writer.header(ewkb::kPolygon, srid);
  writer.count(1);
  writer.ring(std::array<Point<2>, 4>{low, {high[0], low[1]}, high, {low[0], high[1]}});
  return writer.finish();
}

}  // namespace congestion
