// Replays: every fix that repeats an earlier one in X, Y and M.
#pragma once

#include <cstdint>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// Returns the positions of the fixes that repeat none, in order. A time of NaN equals no other.
// Takes O(n) time for a track in order of time, and O(n log n) otherwise.
Buffer<std::uint32_t> keep_originals(Fixes fixes, Tracker& tracker);

}  // namespace congestion::tangles
