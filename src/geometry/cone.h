// Cones and slabs: sets of regions, as the sieve and the search divide them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "geometry/margins.h"
#include "geometry/point.h"
#include "geometry/space.h"

namespace congestion {

// All regions with a centre in `centers` and at most `radius`.
template <std::size_t D>
struct Cone {
  Box<D> centers;
  double radius;
};

// The regions of a cone from `min_radius` up.
template <std::size_t D>
struct Slab {
  Cone<D> cone;
  double min_radius;
};

// A box round all regions of the cone.
template <class S>
inline Box<S::dims> reach_of(const Cone<S::dims>& cone) {
  return cone.centers.grown(cone.radius * (1 + margin::kShortFormula) +
                            margin::resolution<S>(cone.centers));
}

// A region round all those of the cone. On the sphere it is a ball in space.
template <class S, std::size_t D = S::dims>
inline Region<D> window_of(const Cone<D>& cone) {
  const Point<D> center = cone.centers.center();
  const double half = shape_norm<S>(cone.centers.farthest_offset(center));
  return {center, (half + cone.radius) * (1 + margin::kWindow)};
}

// Whether for_each_part halves the box along an axis. Doubles may be too coarse for that.
template <std::size_t D>
bool is_halved(const Box<D>& box, double half_side, std::size_t axis) {
  const Point<D> half = box.half_sides();
  const double middle = box.center()[axis];
  return half[axis] > std::max(half_side, max_norm(half) / 2) && box.low[axis] < middle &&
         middle < box.high[axis];
}

template <std::size_t D>
bool can_split(const Box<D>& box, double half_side) {
  for (std::size_t k = 0; k < D; ++k) {
    if (is_halved(box, half_side, k)) return true;
  }
  return false;
}

// Halves a box along each axis on which it is wide, and wider than `half_side`. Calls visit(Box)
// for each part, of which there may be just one.
// NOLINTBEGIN(misc-no-recursion): each caller's recursion has its own limit
template <std::size_t D, class F>
void for_each_part(const Box<D>& box, double half_side, F visit) {
  std::array<Box<D>, std::size_t{1} << D> parts{box};
  std::size_t count = 1;
  for (std::size_t k = 0; k < D; ++k) {
    if (!is_halved(box, half_side, k)) continue;
    for (std::size_t i = 0; i < count; ++i) {
      parts[count + i] = parts[i];
      parts[i].high[k] = parts[count + i].low[k] = box.center()[k];
    }
    count *= 2;
  }
  for (std::size_t i = 0; i < count; ++i) visit(parts[i]);
}
// NOLINTEND(misc-no-recursion)

// Shrinks a box of centres round its part of the unit sphere.
inline Box<3> fit_to_sphere(Box<3> box) {
  for (std::size_t k = 0; k < 3 && !box.empty(); ++k) {
    Point<3> nearest = box.nearest({});
    Point<3> farthest = box.farthest_offset({});
    nearest[k] = farthest[k] = 0;
    const double most = 1 + margin::kShortFormula - dot(nearest, nearest);
    if (most < 0) return {};
    const double least = 1 - margin::kShortFormula - dot(farthest, farthest);
    const double outer = std::sqrt(most);
    const double inner = std::sqrt(std::max(0.0, least));
    box.low[k] = std::max(box.low[k], box.low[k] > -inner ? inner : -outer);
    box.high[k] = std::min(box.high[k], box.high[k] < inner ? -inner : outer);
  }
  return box;
}

}  // namespace congestion
