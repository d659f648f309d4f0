// Boxes of regions, in a slab's own coordinates.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "congestion/search/kernel/margins.h"
#include "geometry/cone.h"
#include "geometry/point.h"
#include "geometry/space.h"

namespace congestion {

// Axes 0 to D - 1 are the centre, and axis D is the radius.
template <std::size_t D>
struct RegionBox {
  std::array<double, D + 1> middle;
  std::array<double, D + 1> half;
  double inside;  // length that is in all its regions, and so is no longer in its list
};

// Where a slab's coordinates lie in the index: origin + unit * local.
template <std::size_t D>
struct SlabFrame {
  static constexpr std::size_t kNoAxis = D + 1;

  Point<D> origin;
  double unit;
  std::size_t normal_axis = kNoAxis;  // on the sphere: the axis that follows from the other two

  // The largest half side that a split would cut. The normal axis is never cut, and rounding keeps
  // it from shrinking for ever with the others.
  [[nodiscard]] double size_of(const RegionBox<D>& box) const {
    double most = box.half[D];
    for (std::size_t k = 0; k < D; ++k) most = std::max(most, k == normal_axis ? 0 : box.half[k]);
    return most;
  }

  [[nodiscard]] Region<D> middle_of(const RegionBox<D>& box) const {
    const Point<D> offset = make_point<D>([&](std::size_t k) { return box.middle[k]; });
    return {origin + offset * unit, box.middle[D] * unit};
  }
  // Rounded outwards.
  [[nodiscard]] Box<D> centers_of(const RegionBox<D>& box) const {
    const Point<D> middle = middle_of(box).center;
    const Point<D> half = make_point<D>([&](std::size_t k) {
      return box.half[k] * unit + margin::kShortFormula / 2 * (std::abs(middle[k]) + unit);
    });
    return {middle - half, middle + half};
  }
  [[nodiscard]] double least_radius(const RegionBox<D>& box) const {
    return (box.middle[D] - box.half[D]) * unit;
  }
  [[nodiscard]] double most_radius(const RegionBox<D>& box) const {
    return (box.middle[D] + box.half[D]) * unit;
  }
  // The box's regions, in the index's coordinates.
  [[nodiscard]] Slab<D> slab_of(const RegionBox<D>& box) const {
    return {{centers_of(box), most_radius(box)}, least_radius(box)};
  }
};

}  // namespace congestion
