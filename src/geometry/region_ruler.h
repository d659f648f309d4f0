// Measures whole lines in one region, and clips only the segments near its edge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numbers>
#include <span>
#include <utility>

#include "geometry/clip.h"
#include "geometry/margins.h"

namespace congestion {

template <class S>
class RegionRuler {
  static constexpr std::size_t D = S::dims;

 public:
  explicit RegionRuler(const Region<D>& region)
      : region_(region),
        reach_(S::spherical ? chord_of(std::min(region.radius, std::numbers::pi)) : region.radius),
        is_convex_(!S::spherical || region.radius < 1) {}

  // A vertex with its distance from the centre, which two segments share.
  struct End {
    Point<D> at;
    double away;
  };
  [[nodiscard]] End end_at(const Point<D>& at) const {
    return {at, shape_norm<S>(at - region_.center)};
  }

  // The two ends differ.
  [[nodiscard]] double length_between(const End& a, const End& b) const {
    const double length = distance<S>(a.at, b.at);
    if (is_convex_ && std::max(a.away, b.away) < reach_) return length;
    const bool misses = std::min(a.away, b.away) - length >= reach_ * (1 + margin::kWindow);
    return misses ? 0 : length_inside<S>(a.at, b.at, region_);
  }

  // There is at least one vertex, and none equals the next.
  [[nodiscard]] double length_of(std::span<const Point<D>> vertices) const {
    double inside = 0;
    End last = end_at(vertices[0]);
    for (const Point<D>& vertex : vertices.subspan(1)) {
      const End next = end_at(vertex);
      inside += length_between(std::exchange(last, next), next);
    }
    return inside;
  }

 private:
  Region<D> region_;
  double reach_;  // the radius, in the norm of the shape
  bool is_convex_;
};

}  // namespace congestion
