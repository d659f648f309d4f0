// Axes that are turned against those of the coordinates.
#pragma once

#include <array>
#include <cstddef>

#include "geometry/point.h"

namespace congestion {

// Unit vectors at right angles, the first of them `way`. On the sphere the last points up at
// `place`, and the first as near to `way` as that allows.
template <class S, std::size_t D = S::dims>
std::array<Point<D>, D> axes_at(const Point<D>& place, const Point<D>& way) {
  if constexpr (D == 2) {
    return {{way, {-way[1], way[0]}}};
  } else {
    const bool is_upright = S::spherical && max_norm(place) > 0.1;
    const Point<3> fixed = is_upright ? unit(place) : way;
    Point<3> other = is_upright ? way : Point<3>{0, 0, -1};
    if (norm(cross(fixed, other)) < 0.5) {
      other = {};
      other[(longest_axis(fixed) + 1) % 3] = 1;
    }
    const Point<3> across = unit(cross(fixed, other));
    if (is_upright) return {cross(across, fixed), across, fixed};
    return {fixed, across, cross(fixed, across)};
  }
}

// How far a box with these half sides reaches along `axis`.
template <std::size_t D>
double reach_along(const Point<D>& axis, const Point<D>& half) {
  return dot(upper(axis, axis * -1), half);
}

}  // namespace congestion
