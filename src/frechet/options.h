// The options string of ST_ContinuousFrechet and ST_FrechetWithin.
#pragma once

#include <string_view>

namespace congestion {

struct FrechetOptions {
  double tolerance = 0.01;
  int dims = 2;
  double effort = 1;
  bool skip_nonfinite = false;
};

// Throws Error for an unknown key, a bad value, or dims=3 with geography.
FrechetOptions parse_frechet_options(std::string_view text, bool geography);

}  // namespace congestion
