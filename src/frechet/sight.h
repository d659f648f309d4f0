// How a segment looks from a point. Lengths are in the frame's units, and angles on the sphere.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "geometry/point.h"

namespace congestion::frechet {

// The segment from `start` to `start + step`, with the point at the origin.
template <std::size_t D>
struct Sight {
  Point<D> start;
  Point<D> step;

  static Sight of(const Point<D>& point, const Point<D>& a, const Point<D>& b) {
    return {a - point, b - a};
  }

  // The chord of a short arc, on the plane that touches the globe at `point`. A place at the angle
  // x is then at sin x, less the share by which the chord lies under the arc. That holds also on
  // the far side of the globe, which the caller must rule out.
  [[nodiscard]] Sight flattened_at(const Point<D>& point) const {
    return {start - point * dot(start, point), step - point * dot(step, point)};
  }

  // The share of the way at which its line comes nearest.
  [[nodiscard]] double foot() const { return -dot(start, step) / (dot(step, step) + kTinySquare); }
  [[nodiscard]] Point<D> at(double share) const { return start + step * share; }
  [[nodiscard]] double distance() const { return norm(at(std::clamp(foot(), 0.0, 1.0))); }

  // Keeps a quotient finite. Segments are far longer than its root.
  static constexpr double kTinySquare = 0x1p-600;
};

// The shares of a segment that are within some distance of a point.
struct Interval {
  double low;
  double high;

  [[nodiscard]] bool empty() const { return !(low <= high); }
  [[nodiscard]] bool whole() const { return low == 0 && high == 1; }
};

template <std::size_t D>
inline Interval within(const Sight<D>& sight, double radius) {
  const double foot = sight.foot();
  const Point<D> aside = sight.at(foot);
  const double room = radius * radius - dot(aside, aside);
  if (room < 0) return {1, 0};
  const double half = std::sqrt(room / (dot(sight.step, sight.step) + Sight<D>::kTinySquare));
  return {std::max(0.0, foot - half), std::min(1.0, foot + half)};
}

}  // namespace congestion::frechet
