#include "congestion/estimator/projection.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "geometry/sphere.h"
#include "geometry/trigonometry.h"

namespace congestion::estimator {
namespace {

// A cap of radius kLargestCap, centred over a face of the cube, lands within kFaceReach. The
// projection stretches by sec(t) to sec(t)^2 at an angle t from the point of contact, and t is at
// most 54.74 degrees at the centre, so the distortion is sec(t + 1/8)^2 / sec(t - 1/8).
constexpr double kLargestCap = 1.0 / 8;
constexpr double kFaceReach = 11.0 / 8;
constexpr double kCubeDistortion = 3.05;

// Projecting moves a point by under 2^-47. A cell that has short segments is over 1024 blurs wide,
// so a small allowance covers the move.
constexpr double kBlur = 0x1p-46;
constexpr double kRoundingAllowance = 1.02;

Face face_at(const Point<3>& normal) {
  const Point<3> other = std::abs(normal[2]) < 0.5 ? Point<3>{0, 0, 1} : Point<3>{1, 0, 0};
  const Point<3> first = unit(cross(other, normal));
  return {normal, {first, cross(normal, first)}};
}

// Adds the part of an arc of at most a quarter circle that lands on the face.
void add_arc(const Face& face, const Point<3>& from, const Point<3>& to, std::uint32_t copies,
             Sheet<2>& sheet) {
  const auto in_frame = [&](const Point<3>& point) {
    return Point<3>{dot(point, face.axes[0]), dot(point, face.axes[1]), dot(point, face.normal)};
  };
  const Point<3> a = in_frame(from);
  const Point<3> b = in_frame(to);
  // The chord has the same image as the arc, and the face is the image of a pyramid.
  double enter = 0;
  double leave = 1;
  for (std::size_t k = 0; k < 2; ++k) {
    for (const double sign : {-1.0, 1.0}) {
      const double room_a = kFaceReach * a[2] + sign * a[k];
      const double room_b = kFaceReach * b[2] + sign * b[k];
      if (room_a < 0 && room_b < 0) return;
      if (room_a < 0) enter = std::max(enter, room_a / (room_a - room_b));
      if (room_b < 0) leave = std::min(leave, room_a / (room_a - room_b));
    }
  }
  if (enter >= leave) return;
  const auto image = [&](double t) {
    const Point<3> point = a * (1 - t) + b * t;
    return Point<2>{point[0] / point[2], point[1] / point[2]};
  };
  sheet.add(image(enter), image(leave), copies);
}

}  // namespace

Sheet<2> Face::project(const Chains<3>& chains, Tracker& tracker) const {
  Sheet<2> sheet(chains.vertices.size(), kBlur, tracker);
  chains.for_each_segment(tracker, [&](const Point<3>& a, const Point<3>& b, std::uint32_t copies) {
    if (dot(a, b) >= 0) return add_arc(*this, a, b, copies, sheet);
    // The chord of a longer arc passes near the centre, where its image is ill-conditioned.
    const Point<3> middle = GreatCircle(a, b).at(angle_between(a, b) / 2);
    add_arc(*this, a, middle, copies, sheet);
    add_arc(*this, middle, b, copies, sheet);
  });
  return sheet;
}

Point<3> Face::on_sphere(const Point<2>& point) const {
  return unit(normal + axes[0] * point[0] + axes[1] * point[1]);
}

Atlas choose_atlas(const Chains<3>& chains, Tracker& tracker) {
  constexpr double kPi = std::numbers::pi;
  Box<3> bounds;
  chains.for_each_segment(tracker, [&](const Point<3>& a, const Point<3>& b, std::uint32_t) {
    bounds.add(Box<3>::spanning(a, b));
  });
  Region<3> cover{max_norm(bounds.center()) > kEpsilon ? unit(bounds.center()) : Point<3>{0, 0, 1}};
  chains.for_each_segment(tracker, [&](const Point<3>& a, const Point<3>& b, std::uint32_t) {
    cover.radius = std::max({cover.radius, norm(a - cover.center), norm(b - cover.center)});
  });
  // A cap that holds the vertices holds the arcs too only while it is convex.
  cover.radius = cover.radius < chord_of(kPi / 2) ? 2 * trig::asin(cover.radius / 2) : kPi;

  Atlas atlas{Buffer<Face>(tracker), kRoundingAllowance * kCubeDistortion, kLargestCap, cover};
  if (cover.radius <= kPi / 4) {
    atlas.faces.push_back(face_at(cover.center));
    atlas.distortion = kRoundingAllowance / (trig::cos(cover.radius) * trig::cos(cover.radius));
    atlas.largest_radius = kInfinity;
    return atlas;
  }
  for (std::size_t k = 0; k < 3; ++k) {
    for (const double sign : {-1.0, 1.0}) {
      atlas.faces.push_back(
          face_at(make_point<3>([&](std::size_t i) { return i == k ? sign : 0; })));
    }
  }
  return atlas;
}

}  // namespace congestion::estimator
