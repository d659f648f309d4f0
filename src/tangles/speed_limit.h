// The most fixes that can be travelled in order without passing a speed limit.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// The result is the best possible unless more fixes than this, none reachable from another, would
// each end a chain of one length. Only the latest are then tried, which keeps the time O(n log n).
inline constexpr std::size_t kMaxRivalFixes = 256;

// Returns their positions in order, with those of the fixes whose time is NaN. `sphere_radius` is 0
// in the plane.
Buffer<std::uint32_t> keep_within_speed(Fixes fixes, double max_speed, double sphere_radius,
                                        Tracker& tracker);

}  // namespace congestion::tangles
