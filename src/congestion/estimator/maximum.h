// The final maximum: the regions that the other stages point at, measured against all segments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "congestion/estimator/cell.h"
#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

// The smallest region of S, measured in a cell's radii, that is concentric with it and holds it.
template <class S, std::size_t D>
double circumradius() {
  return S::round ? std::sqrt(static_cast<double>(D)) : 1;
}

// A region that holds the one of `radius` round the centre of `cell`, which may be no double.
template <class S, std::size_t D>
Region<D> region_around(const Cell<D>& cell, double radius) {
  const Point<D> center = cell.anchor + cell.offset;
  const Point<D> moved = center - cell.anchor - cell.offset;
  return {center, radius + (S::round ? norm(moved) : max_norm(moved))};
}

// The most congested of `regions`; the largest of them where they tie.
template <class S>
MeasuredRegion<S::dims> most_congested(const Chains<S::dims>& chains,
                                       const Buffer<Region<S::dims>>& regions, Tracker& tracker) {
  using Vertex = Point<S::dims>;
  Buffer<double> lengths(tracker);
  lengths.assign(regions.size(), 0);
  chains.for_each_segment(tracker, [&](const Vertex& a, const Vertex& b, std::uint32_t copies) {
    tracker.tick(regions.size());
    const double length = distance<S>(a, b);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      const double radius = regions[i].radius;
      const double apart = shape_norm<S>(a - regions[i].center);
      if (apart > 1.001 * (radius + length) + (S::spherical ? kSphereResolution : 0)) continue;
      if (!S::spherical && apart + length < 0.999 * radius) {
        lengths[i] += length * copies;
        continue;
      }
      clip<S>(a, b, length, regions[i],
              [&](const Part<S::dims>& part) { lengths[i] += part.length * copies; });
    }
  });

  constexpr double kTie = 1e-9;
  MeasuredRegion<S::dims> best;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const MeasuredRegion<S::dims> next{regions[i], lengths[i]};
    const double lead = next.region.radius > best.region.radius ? 1 - kTie : 1 + kTie;
    if (next.congestion() > best.congestion() * lead) best = next;
  }
  return best;
}

}  // namespace congestion::estimator
