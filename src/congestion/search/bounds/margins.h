// The allowances for rounding that the search's bounds make. geometry/margins.h has the others, and
// says what u is.
#pragma once

#include "congestion/search/index/margins.h"
#include "congestion/search/kernel/margins.h"
#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/margins.h"
#include "geometry/point.h"

namespace congestion::margin {

// Halving a segment moves the new end by at most half the resolution. So after this many halvings,
// two points are off by at most as many times the resolution.
inline constexpr int kMaxHalvings = 24;

// asin(x) <= x (1 + (pi / 2 - 1) x^2) from 0 to 1, as its series has positive terms and ends there
// at pi / 2.
inline constexpr double kAsinCubicTerm = 0.58;

// A constraint is divided by one of its slopes, which magnifies its rounding. From this
// slope up, that stays below Precision<double>::slack.
inline constexpr double kLeastConstraintSlope = 0x1p-10;

// A region is dominated only if it can grow by this share and meet nothing new. It is well above
// kClipError, so the larger region is really larger.
inline constexpr double kGrowth = 0x1p-30;

// What coordinates can resolve.

// The smallest region that is measured at all. A flat one must have a normal square. A cap's length
// is off by kSphereResolution at each end, so this one's is good to a few per cent.
template <class S>
inline constexpr double kLeastRadius = S::spherical ? 64 * kSphereResolution : 0x1p-500;

// Unless max_radius forbids it, a cap is no smaller than this, 0.05 mm. Rounding then moves its
// value by under 2^-11.
inline constexpr double kLeastUsualCap = 0x1p12 * kSphereResolution;

// The widest gap near `point` that may come from rounding alone. A decimal moves by half a unit in
// the last place when it is read, and sums of a few decimals by more. On the sphere it is 12
// micrometres: a slab's slack is kSphereResolution, so it needs a thousand times that to close.
template <class S>
inline double rounding_gap(const Point<S::dims>& point) {
  return S::spherical ? 0x1p10 * kSphereResolution : 16 * resolution<S>({point, point});
}

// No gap counts as rounding if it is above this share of the features beside it.
inline constexpr double kMaxRoundingShare = 0x1p-12;

// Profiles. A vertex is at most this many bins away, so 16 roundings move it by under a quarter of
// kBinRounding. That is below kSum, which covers the length that this moves.
inline constexpr double kFarthestBin = 0x1p23;
inline constexpr double kBinRounding = 0x1p-24;

}  // namespace congestion::margin
