// Great-circle arcs on the unit sphere.
#pragma once

#include <cmath>

#include "geometry/point.h"
#include "geometry/trigonometry.h"

namespace congestion {

// The mean radius of WGS 84 in metres, which PostGIS uses for its sphere.
inline constexpr double kEarthRadius = 6371008.771415059;

// The angle between two unit vectors, accurate near 0 and near pi.
inline double angle_between(const Point<3>& a, const Point<3>& b) {
  const double chord = norm(b - a);
  if (chord < 0x1p-4) {  // the usual case, where the series of 2 asin(chord / 2) is exact
    const double square = chord * chord;
    const double tail = 5.0 / 7168 + square * (35.0 / 294912);
    return chord + chord * square * (1.0 / 24 + square * (3.0 / 640 + square * tail));
  }
  return 2 * trig::atan2(chord, norm(a + b));
}

// The straight distance between the ends of an arc of at most a half circle.
inline double chord_of(double angle) { return 2 * trig::sin(angle / 2); }

// The great circle that leaves `start` towards `end`.
struct GreatCircle {
  GreatCircle(const Point<3>& from, const Point<3>& end) : start(from) {
    const Point<3> shorter = dot(start, end) > 0 ? end - start : end + start;
    tangent = unit(shorter - start * dot(shorter, start));
  }

  [[nodiscard]] Point<3> at(double angle) const {
    const trig::Direction way = trig::direction(angle);
    return start * way.cos + tangent * way.sin;
  }

  // The angle from the start to the foot of `point` on the circle, from -pi to pi.
  [[nodiscard]] double position(const Point<3>& point) const {
    return trig::atan2(dot(point - start, tangent), dot(point, start));
  }

  // How far `point` is from the circle's plane.
  [[nodiscard]] double height(const Point<3>& point) const {
    return std::abs(dot(point - start, cross(start, tangent)));
  }

  Point<3> start;
  Point<3> tangent{};
};

}  // namespace congestion
