// The options string of ST_Tangles and ST_Untangle.
#pragma once

#include <string_view>

#include "tangles/settings.h"

namespace congestion {

struct TangleOptions : TangleSettings {
  bool skip_nonfinite = false;
  bool has_both_radii = false;  // so no default in metres is left
};

// Throws Error for an unknown key, a bad value or a combination that makes no sense.
TangleOptions parse_tangle_options(std::string_view text, double default_max_gap = kInfinity);

}  // namespace congestion
