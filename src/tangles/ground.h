// One part of a track as it was recorded, and the plane or sphere that it lies on.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "geometry/frame.h"
#include "geometry/lines.h"
#include "geometry/sphere.h"
#include "support/tracker.h"
#include "tangles/fix.h"
#include "tangles/settings.h"

namespace congestion::tangles {

class Ground {
 public:
  Ground(const Lines& track, std::size_t part) : track_(track), line_(track.lines[part]) {}

  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(line_.vertex_count);
  }
  [[nodiscard]] const double* vertex(std::uint32_t i) const {
    return line_.coordinates + i * track_.stride();
  }
  [[nodiscard]] bool is_finite(std::uint32_t i) const {
    return std::isfinite(vertex(i)[0]) && std::isfinite(vertex(i)[1]);
  }
  // Whether it has the X, Y and M of the vertex before it.
  [[nodiscard]] bool repeats_previous(std::uint32_t i) const {
    return i > 0 && m(i) == m(i - 1) && vertex(i)[0] == vertex(i - 1)[0] &&
           vertex(i)[1] == vertex(i - 1)[1];
  }
  // NaN where it has none, or an infinite one.
  [[nodiscard]] double m(std::uint32_t i) const {
    return track_.has_m && std::isfinite(vertex(i)[track_.dims])
               ? vertex(i)[track_.dims]
               : std::numeric_limits<double>::quiet_NaN();
  }

  // 0 for the plane.
  [[nodiscard]] double sphere_radius() const { return track_.geography ? track_.sphere_radius : 0; }

  // Of a finite vertex: a unit vector, or a point of the plane.
  [[nodiscard]] Point<3> position(std::uint32_t i) const {
    const double* v = vertex(i);
    return track_.geography ? unit_vector_at(v[0], v[1]) : Point<3>{v[0], v[1], 0};
  }
  // X and Y of a position.
  [[nodiscard]] Point<3> coordinates(const Point<3>& position) const {
    return track_.geography ? degrees_of(position) : position;
  }
  // Between positions, in the input's units.
  [[nodiscard]] double distance(const Point<3>& a, const Point<3>& b) const {
    return track_.geography ? track_.sphere_radius * angle_between(a, b) : norm(b - a);
  }

 private:
  const Lines& track_;
  const Line& line_;
};

// Turns vertices into fixes, whose unit is min_radius.
class Scale {
 public:
  Scale(const Ground& ground, const TangleSettings& settings);

  [[nodiscard]] double length(double in_input_units) const { return in_input_units * unit_; }
  // 0 for the plane.
  [[nodiscard]] double sphere_radius() const { return length(ground_.sphere_radius()); }
  // Of a finite vertex, with no clock yet.
  [[nodiscard]] Fix fix(std::uint32_t vertex) const;
  // The ground's position of a point near the fixes.
  [[nodiscard]] Point<3> position(const Point<3>& at) const {
    return sphere_radius() > 0 ? unit(at) : at * (1 / unit_);
  }

  // Positions and times are cut to this, so that squares and sums of them stay finite.
  static constexpr double kFarthest = 1e60;

 private:
  const Ground& ground_;
  double unit_;
  bool m_is_time_;
};

// Lays fixes on a sphere of `radius` out in a plane, by rolling the sphere along them. Each step
// keeps its length and each turn its angle, so that nearby fixes keep their distances wherever on
// the globe they are.
void unroll(std::span<Fix> fixes, double radius, Tracker& tracker);

}  // namespace congestion::tangles
