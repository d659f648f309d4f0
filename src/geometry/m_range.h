// When a place was visited: the range of M inside a region.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/frame.h"
#include "geometry/lines.h"

namespace congestion {

struct MRange {
  double min = std::numeric_limits<double>::quiet_NaN();
  double max = std::numeric_limits<double>::quiet_NaN();

  // Passes over NaN.
  void add(double m) {
    min = std::fmin(min, m);
    max = std::fmax(max, m);
  }
};

// Widens ranges[i] by the M inside places[i]. M runs linearly along a segment, and a repeated
// vertex counts: a receiver that stands still is there all that time.
template <class S, std::size_t D = S::dims>
void add_m_ranges(const Lines& lines, const Frame<S>& frame, std::span<const Region<D>> places,
                  std::span<MRange> ranges, Tracker& tracker) {
  const std::size_t stride = lines.stride();
  for (const Line& line : lines.lines) {
    tracker.tick();
    if (line.vertex_count < 2) continue;
    Point<D> b = frame.import_point(line.coordinates);
    for (std::size_t v = 1; v < line.vertex_count; ++v) {
      tracker.tick(places.size());
      const double* vertex = line.coordinates + v * stride;
      const Point<D> a = std::exchange(b, frame.import_point(vertex));
      const double m_a = (vertex - stride)[lines.dims];
      const double m_b = vertex[lines.dims];
      const double length = distance<S>(a, b);
      for (std::size_t i = 0; i < places.size(); ++i) {
        const Region<D>& region = places[i];
        if (max_norm(a - region.center) > 2 * (region.radius + length)) continue;
        const auto holds = [&](const Point<D>& point) {
          return (S::round ? distance<S>(point, region.center) : max_norm(point - region.center)) <=
                 region.radius;
        };
        if (holds(a)) ranges[i].add(m_a);
        if (holds(b)) ranges[i].add(m_b);
        if (length < (S::spherical ? kSphereResolution : kMinSegment)) continue;
        clip<S>(a, b, length, region, [&](const Part<D>& part) {
          ranges[i].add(std::lerp(m_a, m_b, part.offset / length));
          ranges[i].add(std::lerp(m_a, m_b, std::min(1.0, (part.offset + part.length) / length)));
        });
      }
    }
  }
}

}  // namespace congestion
