// The allowances for rounding within a slab, whose unit of length is its largest radius.
// geometry/margins.h says what u is.
#pragma once

#include <cstddef>
#include <limits>

#include "geometry/margins.h"

namespace congestion::margin {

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
