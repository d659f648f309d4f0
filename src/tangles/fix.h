// What the passes read and give. Each states its objective at the top of its header.
#pragma once

#include <cstdint>
#include <span>

#include "geometry/point.h"

namespace congestion::tangles {

// Lengths are in units of min_radius, the receiver's noise, and times in seconds. A fix on the
// globe is a point in space, until unroll() lays the track in a plane.
struct Fix {
  Point<3> at;
  double time;           // NaN where it is unknown
  std::uint32_t vertex;  // in its part of the input
  double clock = 0;      // see clock.h
};

using Fixes = std::span<const Fix>;

// From one fix to another, both included.
struct Run {
  std::uint32_t first;
  std::uint32_t last;

  bool operator==(const Run&) const = default;
};

inline double distance(const Fix& a, const Fix& b) { return norm(b.at - a.at); }

// A clock that is set back takes no time.
inline double seconds(const Fix& from, const Fix& to) {
  return to.time > from.time ? to.time - from.time : 0;
}

// The longest that the way from one fix to a later one can have taken.
inline double lapse(const Fix& from, const Fix& to) { return to.clock - from.clock; }

}  // namespace congestion::tangles
