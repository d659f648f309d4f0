// Stops: the separate runs that maximise what their steps waste, less a price for each run.
#pragma once

#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// What the step to each fix wastes: its time and its length, less its *advance* beyond the ground
// that the track covers just before it and just after it. That is the whole step on a road, and
// next to nothing in jitter. A frozen receiver wastes kStopPrice in `min_duration`.
// `fixes` lie in a plane.
Buffer<double> waste_of_steps(Fixes fixes, double min_duration, Tracker& tracker);

// The best runs, exactly and in order, of those that are no wider than twice `max_radius` along the
// axes and the diagonals. Takes O(n) time.
Buffer<Run> find_stops(Fixes fixes, std::span<const double> waste, double max_radius,
                       Tracker& tracker);

// The position of the fix that stands for a stop: the nearest to its mean over time. Being one of
// its own, it cannot make the track longer.
std::size_t place_of_stop(Fixes stop, Tracker& tracker);

}  // namespace congestion::tangles
