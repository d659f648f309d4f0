// Smoothing: move the fixes to minimise the track's length, plus each fix's squared displacement
// over twice its slack.
//
// That pulls the track taut like a string. It cannot lengthen it, and leaves a straight road alone.
// A fix's slack follows two signs of noise that no bend has: a zigzag, and a step backwards.
#pragma once

#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// 0 at both ends. There must be two fixes or more.
Buffer<double> slack_of_fixes(Fixes fixes, Tracker& tracker);

// How far to move each fix. One with no slack stays.
Buffer<Point<3>> pull_taut(Fixes fixes, std::span<const double> slack, Tracker& tracker);

}  // namespace congestion::tangles
