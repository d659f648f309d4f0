// Stops: the separate runs that maximise what their steps waste, less a price for their radii.
#pragma once

#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// A run costs this times its radius: half its greatest width along the axes and the diagonals,
// rounded up to a power of the root of two from 1, or to the largest radius.
inline constexpr double kPricePerRadius = 20;

// What the step to each fix wastes: its time and its length, less its share of real travel. A
// frozen receiver wastes kPricePerRadius in `min_duration`. `fixes` lie in a plane.
Buffer<double> waste_of_steps(Fixes fixes, double min_duration, double max_radius,
                              Tracker& tracker);

// The best runs, exactly, in order. Takes O(n) time for each size of radius.
Buffer<Run> find_stops(Fixes fixes, std::span<const double> waste, double max_radius,
                       Tracker& tracker);

// The position of the fix that stands for a stop: the nearest to its mean over time. Being one of
// its own, it cannot make the track longer.
std::size_t place_of_stop(Fixes stop, Tracker& tracker);

}  // namespace congestion::tangles
