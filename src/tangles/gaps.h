// Gaps: the steps between kept fixes that nothing accounts for.
#pragma once

#include <cstddef>

#include "tangles/fix.h"
#include "tangles/motion.h"
#include "tangles/settings.h"

namespace congestion::tangles {

// Whether the step to this fix took over `max_gap`, which may be kAutomaticGap.
bool is_silence(Fixes fixes, std::size_t step, double max_gap);

// Whether it is a leap that is also too fast for a road. A slower one may be a lone fast drive.
bool is_far_too_fast(const Motion& motion, std::size_t step);

}  // namespace congestion::tangles
