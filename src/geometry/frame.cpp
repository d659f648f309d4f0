#include "geometry/frame.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "geometry/chains.h"
#include "geometry/trigonometry.h"
#include "support/error.h"

namespace congestion {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

// The cosine and sine, exact at right angles, so that 180 and -180 give one point, as does a pole.
Point<2> direction_of(double degrees) {
  if (std::abs(degrees) > 360) degrees = std::fmod(degrees, 360);
  const int quarters = static_cast<int>(degrees / 90 + 8.5) - 8;
  const trig::Direction way =
      trig::small_direction((degrees - 90 * quarters) * kRadiansPerDegree).turned(quarters);
  return {way.cos, way.sin};
}

Point<3> unit_vector(const Point<2>& longitude, const Point<2>& latitude) {
  return {latitude[0] * longitude[0], latitude[0] * longitude[1], latitude[1]};
}

}  // namespace

Point<3> unit_vector_at(double longitude, double latitude) {
  return unit_vector(direction_of(longitude), direction_of(latitude));
}

Point<3> degrees_of(const Point<3>& vector) {
  const auto [x, y, z] = vector;
  return {trig::atan2(y, x) / kRadiansPerDegree,
          trig::atan2(z, std::sqrt(x * x + y * y)) / kRadiansPerDegree, 0};
}

template <std::size_t D>
FlatFrame<D>::FlatFrame(const Lines& lines, double min_radius, Tracker& tracker) {
  const std::size_t stride = lines.stride();
  double largest = min_radius;
  for (const Line& line : lines.lines) {
    if (line.vertex_count < 2) continue;
    for (std::size_t i = 0; i < line.vertex_count; ++i) {
      tracker.tick();
      const double* vertex = line.coordinates + i * stride;
      largest =
          std::max(largest, max_norm(make_point<D>([&](std::size_t k) { return vertex[k]; })));
    }
  }
  // The shift rounds down, also for a negative exponent.
  if (largest > 0) root_ = std::ldexp(1.0, (kMaxExponent - 1 - std::ilogb(largest)) >> 1);
}

template class FlatFrame<2>;
template class FlatFrame<3>;

SphereFrame::SphereFrame(const Lines& lines, double min_radius, Tracker& tracker)
    : sphere_radius_(lines.sphere_radius) {
  if (import_length(min_radius) > std::numbers::pi) {
    throw Error(ErrorKind::invalid_input,
                R"(option "min_radius" reaches over half way round the body of this SRID)",
                "Radii for geography are in metres.");
  }
  Point<2> pivot{kInfinity, 0};
  for (const Line& line : lines.lines) {
    tracker.tick();
    if (line.vertex_count < 2) continue;
    pivot = std::min(pivot, Point<2>{line.coordinates[0] + 0.0, line.coordinates[1] + 0.0});
  }
  const Point<2> longitude = direction_of(std::isfinite(pivot[0]) ? pivot[0] : 0);
  axes_[0] = {-longitude[1], longitude[0], 0};
  axes_[2] = unit_vector(longitude, direction_of(pivot[1]));
  axes_[1] = cross(axes_[2], axes_[0]);
}

Point<3> SphereFrame::import_point(const double* vertex) const {
  const Point<3> point = unit_vector_at(vertex[0], vertex[1]);
  return make_point<3>([&](std::size_t k) { return dot(axes_[k], point) + 0.0; });
}

Point<3> SphereFrame::export_point(const Point<3>& point) const {
  return degrees_of(axes_[0] * point[0] + axes_[1] * point[1] + axes_[2] * point[2]);
}

}  // namespace congestion
