// The allowances for rounding that only the search makes. geometry/margins.h has the others, and
// says what u is.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/margins.h"
#include "geometry/point.h"

namespace congestion::margin {

// Where a stretch's vertex is beside its chord takes a difference, a quotient, a product and a
// running sum of up to kMaxChordParts lengths. That is under 32 u of the stretch's side, or this
// share of half of it.
inline constexpr std::size_t kMaxChordParts = 16;
inline constexpr double kChordGap = 32 * kEpsilon;

// Halving a segment moves the new end by at most half the resolution. So after this many halvings,
// two points are off by at most as many times the resolution.
inline constexpr int kMaxHalvings = 24;

// asin(x) <= x (1 + (pi / 2 - 1) x^2) from 0 to 1, as its series has positive terms and ends there
// at pi / 2.
inline constexpr double kAsinCubicTerm = 0.58;

// A zone's constraint is divided by one of its slopes, which magnifies its rounding. From this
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

// Bounds leave out the regions that miss a zone by less than this share of both radii. It is 2^8
// times the smallest box, whose regions are then all allowed if one of them is clear.
inline constexpr double kZoneHair = 0x1p-24;

// They also leave out what sticks out of a zone by too little to hold a region of the least usual
// size, with as much again to spare. On the globe that is 0.2 mm.
template <class S>
inline double unresolved_beside_zone(const Point<S::dims>& center) {
  return S::spherical ? 4 * kLeastUsualCap : rounding_gap<S>(center);
}

// Profiles. A vertex is at most this many bins away, so 16 roundings move it by under a quarter of
// kBinRounding. That is below kSum, which covers the length that this moves.
inline constexpr double kFarthestBin = 0x1p23;
inline constexpr double kBinRounding = 0x1p-24;

// Slabs. Their unit of length is their largest radius.

// The limits of a slab's shape for which Precision holds: coordinates stay under 16, and radii
// above a quarter.
inline constexpr double kMaxSlabHalfSide = 4;
inline constexpr double kMaxSlabDepth = 4;

// On the sphere, half the side of a slab's centres, in radians. Some coordinate of a unit vector is
// above 0.57, so the largest one of the slab's middle is above 0.32, and keeps its sign all over
// the slab. The kernel finds it from the other two.
inline constexpr double kMaxPatch = 0.25;

// The kernel adds this many terms in its own type, and then moves the sums to double.
inline constexpr std::size_t kBatch = 128;

// What the kernel can resolve in type T.
//   slack      is added to each item's. It covers the rounding of a box's middle, and of the
//              differences and products that follow from it.
//   sum_error  is added to the sum, as a share. Each item's linear bound is positive all over the
//              part, so its slopes times the part's half sides are below its value, and so are its
//              steps. The errors of all those sums are therefore shares of the sum of values.
//   min_step   is the least advance of an item. It keeps reciprocals finite, and moves an end by
//              far less than the slack.
//   min_half   is the size of the smallest box worth splitting, a few times the slack.
template <class T>
struct Precision;

template <>
struct Precision<float> {
  static constexpr double slack = 0x1p-16;  // 16 roundings of a coordinate of 16
  // Values, slopes, and the values and slopes of steps each lose at most kBatch u. That is half of
  // this, and the rest is for the terms themselves.
  static constexpr double sum_error = 8 * kBatch * 0x1p-24;
  static constexpr double min_step = 0x1p-30;
  static constexpr double min_half = 0x1p-14;
};

template <>
struct Precision<double> {
  static constexpr double slack = 32 * kClipError;  // segments are clipped to a window of under 16
  // There are under 2^22 batches, so each of the same four sums loses at most 2^-31.
  static constexpr double sum_error = 0x1p-28;
  static constexpr double min_step = 0x1p-60;
  static constexpr double min_half = 0x1p-32;
};

// A side is a step for an item only if it starts within this share of its swing from the item's
// exit. The step then takes away under two swings, which is what its weight allows, with 1% spare.
inline constexpr double kStepReach = 0.99;

// Precision::slack is for coordinates near the slab. An item with a far end takes this share of its
// distance as well: 16 roundings.
template <class T>
inline constexpr double kFarEnd = 8 * std::numeric_limits<T>::epsilon();

}  // namespace congestion::margin
