// The front door of the continuous Fréchet distance. README.md has the method.
#pragma once

#include <optional>

#include "frechet/options.h"
#include "geometry/lines.h"
#include "support/tracker.h"

namespace congestion {

// Both ends are true down to the rounding floor.
struct FrechetBracket {
  double lower_bound = 0;
  double upper_bound = 0;
  bool out_of_effort = false;
};

// Each of `a` and `b` is one line, whose vertices need not be finite. These give none if one of
// them has no vertex to keep, and throw Error for several lines, for a vertex that is not finite
// and is not to be skipped, and for an edge between opposite points.

// Unless effort runs out, upper_bound <= lower_bound * (1 + tolerance).
std::optional<FrechetBracket> frechet_distance(const Lines& a, const Lines& b,
                                               const FrechetOptions& options, Tracker& tracker);

// Unless effort runs out, either lower_bound > limit or upper_bound <= limit * (1 + tolerance).
std::optional<FrechetBracket> frechet_against(const Lines& a, const Lines& b, double limit,
                                              const FrechetOptions& options, Tracker& tracker);

}  // namespace congestion
