// Chooses the coordinates that the sieve works in.
#pragma once

#include "geometry/frame.h"
#include "geometry/stored_lines.h"
#include "support/tracker.h"

namespace congestion {

// S is Squares, Disks or Caps. The frame is the same for the same lines in any order.
template <class S>
Frame<S> frame_for(const StoredLines& lines, double sphere_radius, double min_radius,
                   Tracker& tracker);

}  // namespace congestion
