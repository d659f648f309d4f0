// Jumps: keep the fixes that minimise their own length, plus the price of the runs that are
// dropped.
//
// A run costs the believed length of its steps and the progress of its fixes, so only a leap can
// pay for it. The step that bridges it is free up to kScatter, or a frozen position would beat one
// that jitters. Three kinds of run stay at any price: one that outlasts the horizon, one that
// strays much further than a leap carries it or than its first and last steps, and one that itself
// travels further than the track moves meanwhile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"
#include "tangles/motion.h"

namespace congestion::tangles {

// What speaks for a fix and against it.
struct Evidence {
  double price;     // of dropping it
  double believed;  // of the step to it: due if either end is dropped
  double excess;    // of that step
  double pace;      // round that step, where it could end a run at the track's start or end
};

// `motion` is that of these fixes without their stale repeats.
Buffer<Evidence> weigh_fixes(Fixes fixes, const Motion& motion, Tracker& tracker);

// Past this many fixes that could each still be the last one kept, the dearest is forgotten. That
// keeps the time linear.
inline constexpr std::size_t kMaxOpenWays = 32;

// Returns the positions of the kept fixes in order. There must be a fix, and one is always kept.
Buffer<std::uint32_t> keep_cheapest(Fixes fixes, std::span<const Evidence> evidence,
                                    Tracker& tracker);

}  // namespace congestion::tangles
