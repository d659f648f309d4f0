// Many feeds repeat a vehicle's last position under a fresh time until it is renewed. Such *stale*
// repeats are one fix, taken no later than it first appeared, and the next step has all their time.
//
// A phone that has lost the sky repeats positions too, and they are wrong ones. So repeats stay
// fixes of their own near either sign of a fault:
// - a flip, where the track turns back at a position that it has again nearby;
// - a leap that all that time does not explain, unless most fixes round it are repeats.
#pragma once

#include <cstdint>
#include <span>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

class Renewals {
 public:
  Renewals(Fixes all, Tracker& tracker);

  // All but the stale repeats.
  [[nodiscard]] Fixes fixes() const { return fresh_.empty() ? all_ : Fixes(fresh_); }

  // Turns positions in fixes() into positions among all fixes, and adds their stale repeats.
  [[nodiscard]] Buffer<std::uint32_t> with_repeats(std::span<const std::uint32_t> kept) const;

 private:
  Fixes all_;
  Tracker& tracker_;
  Buffer<Fix> fresh_;  // empty if no position is repeated
};

}  // namespace congestion::tangles
