#include "tangles/ground.h"

#include <algorithm>

namespace congestion::tangles {
namespace {

// The unit vector along the sphere at `up` that is nearest to `hint`, or any if that is upright.
Point<3> level_with(const Point<3>& up, const Point<3>& hint) {
  const Point<3> level = hint - up * dot(hint, up);
  if (dot(level, level) > 1e-6) return unit(level);
  return unit(cross(up, std::abs(up[2]) < 0.5 ? Point<3>{0, 0, 1} : Point<3>{1, 0, 0}));
}

}  // namespace

Scale::Scale(const Ground& ground, const TangleSettings& settings)
    : ground_(ground),
      unit_(std::clamp(1 / settings.min_radius, 1 / kFarthest, kFarthest)),
      m_is_time_(settings.min_duration < kInfinity) {}

Fix Scale::fix(std::uint32_t vertex) const {
  const Point<3> position = ground_.position(vertex);
  return {sphere_radius() > 0 ? position * sphere_radius()
                              : Box<3>{{}, {}}.grown(kFarthest).nearest(position * unit_),
          m_is_time_ ? std::clamp(ground_.m(vertex), -kFarthest, kFarthest) : NAN, vertex};
}

void unroll(std::span<Fix> fixes, double radius, Tracker& tracker) {
  if (fixes.empty()) return;
  Point<3> up = fixes[0].at * (1 / radius);
  Point<3> east = level_with(up, {-up[1], up[0], 0});
  Point<3> flat{};
  for (Fix& fix : fixes) {
    tracker.tick(4);
    const Point<3> next = fix.at * (1 / radius);
    if (next != up) {
      const Point<2> heading{dot(next - up, east), dot(next - up, cross(up, east))};
      const Point<2> way = heading == Point<2>{} ? Point<2>{1, 0} : unit(heading);
      flat = flat + Point<3>{way[0], way[1], 0} * (radius * angle_between(up, next));
      up = next;
      east = level_with(up, east);
    }
    fix.at = flat;
  }
}

}  // namespace congestion::tangles
