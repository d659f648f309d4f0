// Loops: the longest runs that go on for two and a half laps, each within an eighth of a lap of
// where it was one lap before.
//
// The track is walked with dividers, whose marks noise cannot multiply, at spacings that double. A
// lap is from kLeastLap to twice as many marks, so each length of lap has one spacing.
#pragma once

#include <cstddef>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

inline constexpr double kFinestSpacing = 2;
inline constexpr std::size_t kLeastLap = 12;

// `fixes` lie in a plane. The runs are in order and share no fix. Takes O(n) time for each spacing.
Buffer<Run> find_loops(Fixes fixes, Tracker& tracker);

}  // namespace congestion::tangles
