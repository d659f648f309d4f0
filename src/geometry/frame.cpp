#include "geometry/frame.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "geometry/chains.h"
#include "geometry/trigonometry.h"
#include "geometry/unit_vectors.h"
#include "support/error.h"

namespace congestion {
namespace {

using trig::direction_in_degrees;
using trig::kRadiansPerDegree;

Point<3> unit_vector(const trig::Direction& longitude, const trig::Direction& latitude) {
  return {latitude.cos * longitude.cos, latitude.cos * longitude.sin, latitude.sin};
}

}  // namespace

Point<3> unit_vector_at(double longitude, double latitude) {
  return unit_vector(direction_in_degrees(longitude), direction_in_degrees(latitude));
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
  const trig::Direction longitude = direction_in_degrees(std::isfinite(pivot[0]) ? pivot[0] : 0);
  axes_[0] = {-longitude.sin, longitude.cos, 0};
  axes_[2] = unit_vector(longitude, direction_in_degrees(pivot[1]));
  axes_[1] = cross(axes_[2], axes_[0]);
}

Point<3> SphereFrame::import_point(const double* vertex) const {
  const Point<3> point = unit_vector_at(vertex[0], vertex[1]);
  return make_point<3>([&](std::size_t k) { return dot(axes_[k], point) + 0.0; });
}

void SphereFrame::import_points(const Line& line, std::size_t stride, Point<3>* points) const {
  write_unit_vectors(line, stride, axes_, points);
  for (std::size_t i = 0; i < line.vertex_count; ++i) {
    const double* vertex = line.coordinates + i * stride;
    if (std::max(std::abs(vertex[0]), std::abs(vertex[1])) > 360) points[i] = import_point(vertex);
  }
}

Point<3> SphereFrame::export_point(const Point<3>& point) const {
  return degrees_of(axes_[0] * point[0] + axes_[1] * point[1] + axes_[2] * point[2]);
}

}  // namespace congestion
