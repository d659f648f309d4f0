// What it costs to drop each fix: the evidence that the vehicle was really there.
#pragma once

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// `metre` is one of the input's units, in those of the fixes. Without `timed`, times are not read.
Buffer<double> price_fixes(Fixes fixes, bool timed, double metre, Tracker& tracker);

}  // namespace congestion::tangles
