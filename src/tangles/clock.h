// Reads a track's times with doubt, so that a bad clock is never held against a position.
#pragma once

#include <span>

#include "support/tracker.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// Replaces each time by the median of it and its neighbours, which hides a single wild one and
// leaves times that are in order alone. Times that never change become unknown.
//
// Then sets each `clock`, which only runs forwards, by the longest that each step can have taken:
// the difference of its times in either direction, a whole tick where a coarse clock has not moved,
// and kUntimedSeconds where a time is unknown.
void set_clock(std::span<Fix> fixes, Tracker& tracker);

}  // namespace congestion::tangles
