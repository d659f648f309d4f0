#include "common/oracles.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>
#include <utility>

namespace congestion::test {
namespace {

// x * p[0] + y * p[1] + r * p[2] = p[3], with the first non-zero coefficient positive.
using Plane = std::array<Real, 4>;

std::vector<Plane> arrangement(const Scene& scene, const Rules& rules) {
  std::set<Plane> planes;
  const auto add_sides = [&](const Vector& point, Real margin) {
    for (const Real sign : {-1, 1}) {
      planes.insert({1, 0, sign, point[0] - sign * margin});
      planes.insert({0, 1, sign, point[1] - sign * margin});
    }
  };
  for (const auto& [a, b] : std::set(scene.segments.begin(), scene.segments.end())) {
    add_sides(a, 0);
    add_sides(b, 0);
    if (a[0] == b[0] || a[1] == b[1]) continue;
    const Real slope = (a[0] - b[0]) / (b[1] - a[1]);
    for (const Real corner : {1 + slope, 1 - slope, slope - 1, -1 - slope}) {
      planes.insert({1, slope, corner, a[0] + slope * a[1]});
    }
  }
  for (const Ball& other : rules.keep_clear) add_sides(other.center, other.radius);
  if (rules.min_radius > 0) planes.insert({0, 0, 1, rules.min_radius});
  if (std::isfinite(rules.max_radius)) planes.insert({0, 0, 1, rules.max_radius});
  return {planes.begin(), planes.end()};
}

// Spares most squares the exact measure: each segment adds at most its length over the stretch of
// either axis that it shares with the square.
class QuickBound {
 public:
  explicit QuickBound(const Scene& scene) {
    for (const auto& [a, b] : scene.segments) {
      const auto box = Box<2>::spanning({double(a[0]), double(a[1])}, {double(b[0]), double(b[1])});
      items_.push_back({box, double(scene.length({a, b}))});
    }
  }

  double operator()(double x, double y, double radius) const {
    const double reach = radius + 1e-14 * (std::abs(x) + std::abs(y) + radius);
    double length = 0;
    for (const auto& [box, whole] : items_) {
      const double wide = std::min(box.high[0], x + reach) - std::max(box.low[0], x - reach);
      const double tall = std::min(box.high[1], y + reach) - std::max(box.low[1], y - reach);
      if (wide < 0 || tall < 0) continue;
      // fmin passes over the 0 / 0 of a segment along an axis.
      length +=
          whole * std::fmin(wide / (box.high[0] - box.low[0]), tall / (box.high[1] - box.low[1]));
    }
    return length / radius * (1 + 1e-9);
  }

 private:
  std::vector<std::pair<Box<2>, double>> items_;
};

}  // namespace

bool Rules::is_clear(const Scene& scene, const Ball& ball, Real slack) const {
  return std::all_of(keep_clear.begin(), keep_clear.end(), [&](const Ball& other) {
    return scene.distance(ball.center, other.center) + slack >= ball.radius + other.radius;
  });
}

std::ostream& operator<<(std::ostream& out, const Found& found) {
  const auto& [center, radius] = found.ball;
  return out << std::setprecision(19) << found.congestion << " at (" << center[0] << ' '
             << center[1] << ' ' << center[2] << ") radius " << radius;
}

Found best_square(const Scene& scene, const Rules& rules) {
  const std::vector<Plane> planes = arrangement(scene, rules);
  Real total = 0;
  for (const auto& segment : scene.segments) total += scene.length(segment);
  const QuickBound quick_bound(scene);
  Found best;
  const auto consider = [&](Real x, Real y, Real radius) {
    // Growing the square a little keeps in it the segments that lie on its sides.
    const Real slack = 1e-16L * (std::abs(x) + std::abs(y) + radius);
    if (radius < 1e4 * slack || slack > 1e-7 * total) return;
    if (radius + slack < rules.min_radius || radius - slack > rules.max_radius) return;
    if (!rules.is_clear(scene, {{x, y, 0}, radius}, slack)) return;
    if (quick_bound(x, y, radius) < best.congestion) return;
    const Ball square{{x, y, 0}, radius + slack};
    const Real congestion = scene.length_inside(square) / square.radius;
    if (congestion > best.congestion) best = {congestion, square};
  };
  for (auto p = planes.begin(); p != planes.end(); ++p) {
    for (auto q = p + 1; q != planes.end(); ++q) {
      // Cramer's rule, with the minors of the first two rows shared.
      const auto minor = [&](int i, int j) { return (*p)[i] * (*q)[j] - (*p)[j] * (*q)[i]; };
      const Real xy = minor(0, 1), xr = minor(0, 2), yr = minor(1, 2);
      const Real xc = minor(0, 3), yc = minor(1, 3), rc = minor(2, 3);
      for (auto s = q + 1; s != planes.end(); ++s) {
        const auto [x, y, r, c] = *s;
        const Real determinant = x * yr - y * xr + r * xy;
        if (determinant == 0) continue;
        const Real radius = (x * yc - y * xc + c * xy) / determinant;
        if (radius <= 0 || total <= best.congestion * radius) continue;
        consider((c * yr + y * rc - r * yc) / determinant, (r * xc - x * rc - c * xr) / determinant,
                 radius);
      }
    }
  }
  return best;
}

}  // namespace congestion::test
