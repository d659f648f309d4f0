// The part of a segment inside a region.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "geometry/exact.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "geometry/sphere.h"
#include "geometry/trigonometry.h"

namespace congestion {

// Straight segments are clipped from a point at most 256 radii from the centre, in 16 roundings. So
// the result is exact for a radius that is off by this share.
inline constexpr double kClipError = 256 * 8 * kEpsilon;

// How far rounding can move a point on the unit sphere: 16 roundings, or 11 nm on the ground.
inline constexpr double kSphereResolution = 8 * kEpsilon;

template <class S>
inline double distance(const Point<S::dims>& a, const Point<S::dims>& b) {
  if constexpr (S::spherical) {
    return angle_between(a, b);
  } else {
    return norm(b - a);
  }
}

// How far an arc may be from its chord, given the square of that.
inline double most_sagitta(double squared_chord) { return squared_chord / 4 + kSphereResolution; }

template <class S, std::size_t D = S::dims>
inline Box<D> segment_box(const Point<D>& a, const Point<D>& b) {
  const Box<D> ends = Box<D>::spanning(a, b);
  return S::spherical ? ends.grown(most_sagitta(dot(b - a, b - a))) : ends;
}

// The point at `share` of the way from a to b.
template <class S>
inline Point<S::dims> point_along(const Point<S::dims>& a, const Point<S::dims>& b, double share) {
  if constexpr (S::spherical) {
    return GreatCircle(a, b).at(share * angle_between(a, b));
  } else {
    return a + (b - a) * share;
  }
}

// The point of the segment ab that is nearest to `point`. For an arc that is over a quarter circle
// away, it may be the wrong end.
template <class S, std::size_t D = S::dims>
inline Point<D> nearest_on(const Point<D>& a, const Point<D>& b, const Point<D>& point) {
  double share = dot(point - a, b - a) / dot(b - a, b - a);
  if constexpr (S::spherical) share = GreatCircle(a, b).position(point) / angle_between(a, b);
  return point_along<S>(a, b, std::clamp(share, 0.0, 1.0));
}

// A connected part of a segment.
template <std::size_t D>
struct Part {
  Point<D> start;  // relative to the region's centre
  Point<D> end;
  double offset;  // length of the segment before `start`
  double length;
};

namespace clip_detail {

// Narrows [enter, leave] to the t for which anchor + residue + t step is within `radius` of the
// origin. `residue` is what rounding took from `anchor`; it decides for a segment along a side.
template <class S>
inline void narrow(const Point<S::dims>& anchor, const Point<S::dims>& residue,
                   const Point<S::dims>& step, double radius, double& enter, double& leave) {
  if constexpr (S::round) {
    const double squared_step = dot(step, step);
    const double foot = -dot(anchor, step) / squared_step;
    const double miss = norm(anchor + step * foot);
    if (miss >= radius) {
      leave = -kInfinity;
      return;
    }
    const double half = std::sqrt((radius - miss) * (radius + miss)) / std::sqrt(squared_step);
    enter = std::max(enter, foot - half);
    leave = std::min(leave, foot + half);
  } else {
    for (std::size_t k = 0; k < S::dims; ++k) {
      const double to_low = (-radius - anchor[k]) - residue[k];
      const double to_high = (radius - anchor[k]) - residue[k];
      if (step[k] != 0) {
        enter = std::max(enter, std::min(to_low / step[k], to_high / step[k]));
        leave = std::min(leave, std::max(to_low / step[k], to_high / step[k]));
      } else if (to_low > 0 || to_high < 0) {
        leave = -kInfinity;
      }
    }
  }
}

// Measures from a point near the region, or rounding at a distant end would swamp the radius.
template <class S, class F>
inline void clip_straight(const Point<S::dims>& a, const Point<S::dims>& b, double length,
                          const Region<S::dims>& region, F visit) {
  constexpr std::size_t D = S::dims;
  const Point<D>& center = region.center;
  const Point<D> step = b - a;
  const bool from_b = max_norm(b - center) < max_norm(a - center);
  const Point<D>& end = from_b ? b : a;
  Point<D> anchor = end - center;
  Point<D> residue = make_point<D>([&](std::size_t k) { return lost_in_sum(end[k], -center[k]); });
  double enter = from_b ? -1 : 0;
  double leave = enter + 1;
  if (max_norm(anchor) > 256 * region.radius) {
    // Move to where the line is level with the centre on its main axis.
    const std::size_t main = longest_axis(step);
    enter = (a[main] - center[main]) / step[main];
    leave = (b[main] - center[main]) / step[main];
    for (std::size_t k = 0; k < D; ++k) {
      if (step[k] == 0) continue;
      residue[k] = 0;
      anchor[k] = k == main
                      ? 0
                      : exact_cross({a[k], a[main]}, {b[k], b[main]}, {center[k], center[main]}) /
                            step[main];
    }
  }
  const double t_of_a = enter;
  narrow<S>(anchor, residue, step, region.radius, enter, leave);
  if (enter >= leave) return;
  visit(Part<D>{anchor + step * enter, anchor + step * leave, (enter - t_of_a) * length,
                (leave - enter) * length});
}

template <class F>
void clip_arc(const Point<3>& a, const Point<3>& b, double length, const Region<3>& cap, F visit) {
  constexpr double kPi = std::numbers::pi;
  const GreatCircle circle(a, b);
  const double along = dot(cap.center - a, circle.tangent);
  const double ahead = dot(cap.center, a);
  const double cos_miss = std::sqrt(along * along + ahead * ahead);
  const double miss = trig::atan2(circle.height(cap.center), cos_miss);
  if (miss > cap.radius) return;
  const double foot = circle.position(cap.center);
  // cos(radius) = cos(miss) cos(half), in the half-angle form that stays accurate for small caps.
  double half = kPi;
  if (cap.radius + miss < kPi) {
    const double squared_tangent =
        trig::tan((cap.radius + miss) / 2) * trig::tan((cap.radius - miss) / 2);
    half = 2 * trig::atan2(std::sqrt(squared_tangent), 1);
  }
  // A cap larger than a hemisphere can hold both ends of an arc and not its middle.
  for (const double middle : {foot, foot + 2 * kPi}) {
    const double enter = std::max(0.0, middle - half);
    const double leave = std::min(length, middle + half);
    if (enter >= leave) continue;
    visit(Part<3>{(enter > 0 ? circle.at(enter) : a) - cap.center,
                  (leave < length ? circle.at(leave) : b) - cap.center, enter, leave - enter});
  }
}

}  // namespace clip_detail

// Calls visit(Part) for each part of positive length of the segment ab inside `region`: at most
// one, or two for an arc. `length` is distance<S>(a, b). The result is exact for a region whose
// radius is off by kClipError of itself, or by kSphereResolution on the sphere.
template <class S, class F>
inline void clip(const Point<S::dims>& a, const Point<S::dims>& b, double length,
                 const Region<S::dims>& region, F visit) {
  if constexpr (S::spherical) {
    clip_detail::clip_arc(a, b, length, region, visit);
  } else {
    clip_detail::clip_straight<S>(a, b, length, region, visit);
  }
}

template <class S>
inline double length_inside(const Point<S::dims>& a, const Point<S::dims>& b,
                            const Region<S::dims>& region) {
  double inside = 0;
  clip<S>(a, b, distance<S>(a, b), region,
          [&](const Part<S::dims>& part) { inside += part.length; });
  return inside;
}

}  // namespace congestion
