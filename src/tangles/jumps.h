// Jumps: keep the fixes that minimise their own length, plus a price for each fix that is dropped
// and one for each run of those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

// A spike must reach out half as far as this, and more, so that noise is no jump.
inline constexpr double kRunPrice = 6;

// The result is the best possible unless more earlier fixes than this could each still be the last
// one kept. The dearest is then forgotten, which keeps the time linear.
inline constexpr std::size_t kMaxOpenFixes = 32;

// Each fix costs `surcharge` more than its price.
// Returns the positions of the kept fixes in order: at least one, if there is any.
Buffer<std::uint32_t> keep_cheapest(Fixes fixes, std::span<const double> prices, double surcharge,
                                    Tracker& tracker);

}  // namespace congestion::tangles
