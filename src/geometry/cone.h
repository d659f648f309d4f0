// Cones and slabs: sets of regions, as the sieve and the search divide them.
#pragma once

#include <algorithm>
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
