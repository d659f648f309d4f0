// The index's allowance for rounding. geometry/margins.h says what u is.
#pragma once

#include <cstddef>

#include "geometry/margins.h"

namespace congestion::margin {

// Where a stretch's vertex is beside its chord takes a difference, a quotient, a product and a
// running sum of up to kMaxChordParts lengths. That is under 32 u of the stretch's side, or this
// share of half of it.
inline constexpr std::size_t kMaxChordParts = 16;
inline constexpr double kChordGap = 32 * kEpsilon;

}  // namespace congestion::margin
