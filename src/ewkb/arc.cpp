#include "ewkb/arc.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "geometry/point.h"
#include "geometry/trigonometry.h"

namespace congestion {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

struct Circle {
  Point<2> center;
  bool clockwise;
};

// None where the points lie on a straight line, or so nearly that the centre would be noise.
std::optional<Circle> circle_through(const Point<2>& a, const Point<2>& b, const Point<2>& c) {
  constexpr double kStraight = 1e-8;
  const Point<2> u = b - a;
  const Point<2> v = c - a;
  if (a == c && a != b) return Circle{a + u * 0.5, false};
  const double area = 2 * (u[0] * v[1] - v[0] * u[1]);
  if (std::abs(area) <= kStraight * norm(u) * norm(v)) return std::nullopt;
  const Point<2> offset{(dot(u, u) * v[1] - dot(v, v) * u[1]) / area,
                        (dot(v, v) * u[0] - dot(u, u) * v[0]) / area};
  return Circle{a + offset, area < 0};
}

double interpolate(double from, double to, double fraction) {
  return from + (to - from) * fraction;
}

}  // namespace

LinearArc::LinearArc(const Vertex& start, const Vertex& middle, const Vertex& end) {
  // Scaling by a power of two is exact, and keeps the cubes below within range.
  int exponent = 0;
  std::frexp(max_norm<6>({start[0], start[1], middle[0], middle[1], end[0], end[1]}), &exponent);
  const auto scaled = [&](const Vertex& vertex) {
    return Point<2>{std::ldexp(vertex[0], -exponent), std::ldexp(vertex[1], -exponent)};
  };

  vertices_[size_++] = start;
  if (const auto circle = circle_through(scaled(start), scaled(middle), scaled(end))) {
    const auto angle_of = [&](const Vertex& vertex) {
      const Point<2> spoke = scaled(vertex) - circle->center;
      return trig::atan2(spoke[1], spoke[0]);
    };
    const double direction = circle->clockwise ? -1 : 1;
    const double first = angle_of(start);
    const auto sweep_to = [&](const Vertex& vertex) {
      const double sweep = direction * (angle_of(vertex) - first);
      return sweep > 0 ? sweep : sweep + kTurn;
    };
    const double to_middle = sweep_to(middle);
    const double to_end = sweep_to(end);
    const double radius = norm(scaled(start) - circle->center);
    const double step = to_end > kTurn / kSegmentsInCircle ? kTurn / kSegmentsInCircle : to_end / 2;
    // ST_CurveToLine closes a whole circle with one double step.
    const double segments = scaled(start) == scaled(end)
                                ? kSegmentsInCircle - 1
                                : std::min<double>(std::ceil(to_end / step), kSegmentsInCircle);

    for (; static_cast<double>(size_) < segments; ++size_) {
      const double sweep = step * static_cast<double>(size_);
      const double angle = first + direction * sweep;
      Vertex& vertex = vertices_[size_];
      vertex[0] = std::ldexp(circle->center[0] + radius * trig::cos(angle), exponent);
      vertex[1] = std::ldexp(circle->center[1] + radius * trig::sin(angle), exponent);
      for (std::size_t k = 2; k < vertex.size(); ++k) {
        vertex[k] = sweep <= to_middle ? interpolate(start[k], middle[k], sweep / to_middle)
                                       : interpolate(middle[k], end[k],
                                                     (sweep - to_middle) / (to_end - to_middle));
      }
    }
  } else {
    vertices_[size_++] = middle;
  }
  vertices_[size_++] = end;
}

}  // namespace congestion
