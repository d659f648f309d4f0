// Directions to look along. Any choice is sound, and a good one makes a bound tight.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "congestion/search/index/index.h"

namespace congestion {

// The way that most of a list runs, as a unit vector.
template <class S, std::size_t D = S::dims>
Point<D> main_direction(const Index<S>& index, std::span<const Ref> list, Tracker& tracker) {
  Point<D> sum{};
  for (const Ref top : list) {
    index.descend(top, tracker, [&](Ref ref) {
      const double copies = index.stretch(ref).copies;
      sum = sum + index.chord(ref) * std::copysign(copies, dot(sum, index.chord(ref)));
      return copies == 0;
    });
  }
  return max_norm(sum) > 0 ? unit(sum * (1 / max_norm(sum))) : Point<D>{1};
}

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
