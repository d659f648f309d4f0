#include "common/reference.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace congestion::test {
namespace {

constexpr Real kPi = std::numbers::pi_v<Real>;
constexpr Real kMeanEarthRadius = (2 * 6378137.0L + 6356752.314245179L) / 3;
constexpr Range kNothing{0, 0};

Vector minus(const Vector& a, const Vector& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
Real inner(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Real size(const Vector& v) { return std::sqrt(inner(v, v)); }
Vector outer(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Real haversine(Real angle) { return std::sin(angle / 2) * std::sin(angle / 2); }
Range within_segment(Real enter, Real leave) {
  const Range part{std::max<Real>(enter, 0), std::min<Real>(leave, 1)};
  return part.low < part.high ? part : kNothing;
}

Range in_cube(const Vector& a, const Vector& step, Real radius) {
  Range part{0, 1};
  for (std::size_t k = 0; k < 3; ++k) {
    if (std::min(a[k], a[k] + step[k]) > radius || std::max(a[k], a[k] + step[k]) < -radius) {
      return kNothing;
    }
    if (step[k] == 0) continue;
    const Real middle = -a[k] / step[k];
    const Real half = radius / std::abs(step[k]);
    part = {std::max(part.low, middle - half), std::min(part.high, middle + half)};
  }
  return within_segment(part.low, part.high);
}

Range in_ball(const Vector& a, const Vector& step, Real radius) {
  const Real squared = inner(step, step);
  const Vector area = outer(a, step);
  const Real discriminant = radius * radius * squared - inner(area, area);
  if (discriminant <= 0) return kNothing;
  const Real root = std::sqrt(discriminant);
  return within_segment((-inner(a, step) - root) / squared, (-inner(a, step) + root) / squared);
}

}  // namespace

Vector along(const Vector& from, const Vector& to, Real t) {
  const Vector step = minus(to, from);
  return {from[0] + t * step[0], from[1] + t * step[1], from[2] + t * step[2]};
}

Vector normalized(const Vector& v) { return along({}, v, 1 / size(v)); }

Scene::Scene(const Drawing& drawing, const Mode& how) : mode(how) {
  for_each_edge(drawing, [&](const Vertex& a, const Vertex& b) {
    const Segment segment{position(a), position(b)};
    // A pole, and a point on the antimeridian, have several names.
    if (!mode.geography || length(segment) > 1e-18L) segments.push_back(segment);
  });
}

Vector Scene::position(const Vertex& vertex) const {
  if (!mode.geography) return {vertex[0], vertex[1], mode.dims == 3 ? vertex[2] : 0};
  const Real longitude = vertex[0] * (kPi / 180);
  const Real latitude = vertex[1] * (kPi / 180);
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

Ball Scene::ball(const Vertex& center, double radius) const {
  return {position(center), radius / unit()};
}

Real Scene::unit() const { return mode.geography ? kMeanEarthRadius : 1; }

Real Scene::distance(const Vector& a, const Vector& b) const {
  const Vector step = minus(b, a);
  if (mode.round) return length({a, b});
  return std::max({std::abs(step[0]), std::abs(step[1]), std::abs(step[2])});
}

Real Scene::length(const Segment& segment) const {
  const auto& [a, b] = segment;
  return mode.geography ? std::atan2(size(outer(a, minus(b, a))), inner(a, b)) : size(minus(b, a));
}

std::array<Range, 2> Scene::parts(const Segment& segment, const Ball& ball) const {
  const Vector a = minus(segment[0], ball.center);
  const Vector step = minus(segment[1], segment[0]);
  if (!mode.round) return {in_cube(a, step, ball.radius), kNothing};
  if (!mode.geography) return {in_ball(a, step, ball.radius), kNothing};

  if (size(a) > ball.radius + 2 * size(step)) return {kNothing, kNothing};
  const Vector pole = normalized(outer(segment[0], step));
  const Real ahead = inner(ball.center, segment[0]);
  const Real aside = -inner(a, outer(pole, segment[0]));
  const Real miss = std::atan2(std::abs(inner(a, pole)), std::hypot(ahead, aside));
  if (miss >= ball.radius) return {kNothing, kNothing};
  if (miss + ball.radius >= kPi) return {Range{0, 1}, kNothing};
  const Real ratio = (haversine(ball.radius) - haversine(miss)) / std::cos(miss);
  const Real half = 2 * std::asin(std::sqrt(std::min<Real>(ratio, 1)));
  const Real foot = std::atan2(aside, ahead);
  const Real angle = length(segment);
  return {within_segment((foot - half) / angle, (foot + half) / angle),
          within_segment((foot + 2 * kPi - half) / angle, (foot + 2 * kPi + half) / angle)};
}

Real Scene::length_inside(const Segment& segment, const Ball& ball) const {
  const auto [first, second] = parts(segment, ball);
  const Real share = first.high - first.low + (second.high - second.low);
  return share > 0 ? share * length(segment) : 0;
}

Real Scene::length_inside(const Ball& ball) const {
  Real total = 0;
  for (const Segment& segment : segments) total += length_inside(segment, ball);
  return total;
}

Range Scene::plausible_length(const Ball& ball) const {
  // Doubles place a point on the sphere to about 2^-52, and worse in the middle of a long arc.
  Range total{0, 0};
  for (const Segment& segment : segments) {
    const Real own =
        16 * std::numeric_limits<Real>::epsilon() * size(minus(segment[0], segment[1]));
    const Real blur =
        own + (mode.geography ? 0x1p-48L / size(along(segment[0], segment[1], 0.5)) : 0);
    const Real slack = blur + 0x1p-40L * ball.radius;
    const Real most = length_inside(segment, {ball.center, ball.radius + slack});
    if (most == 0) continue;
    const Real least =
        length_inside(segment, {ball.center, std::max<Real>(ball.radius - slack, 0)});
    total.low += std::max<Real>(least * (1 - 1e-12L) - blur, 0);
    total.high += most * (1 + 1e-12L) + blur;
  }
  return total;
}

}  // namespace congestion::test
