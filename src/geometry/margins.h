// Allowances for rounding, each with its derivation. A larger margin only loosens a bound. A
// smaller one can make a bracket false.
//
// Below, u is the error of one rounding: 2^-53 in double, where it is kEpsilon / 2, and 2^-24 in
// float. The errors of clipping itself are kClipError and kSphereResolution, in clip.h.
#pragma once

#include <algorithm>

#include "geometry/chains.h"
#include "geometry/clip.h"
#include "geometry/point.h"

namespace congestion::margin {

// The error of up to 8 roundings of positive terms, such as a norm in space or the squared length
// of a unit vector, as a share of the result.
inline constexpr double kShortFormula = 4 * kEpsilon;

// Where terms may cancel, twice that, as a share of the largest term.
inline constexpr double kDifference = 2 * kShortFormula;

// A sum of n positive terms is off by at most n u of itself, and an index has under 2^29 segments.
// That takes 2^-24. Each term is good to 2^-40, which the other half covers.
inline constexpr double kSum = 0x1p-23;

// A window grows by this share, so that what clipping loses at its edge lies outside the regions
// that it stands for. The same share of it covers a piece's ends when two pieces are compared.
inline constexpr double kWindow = 32 * kClipError;

// A chord of at most 1 spans an angle of at most pi / 3 times its length.
inline constexpr double kAnglePerChord = 1.05;

// Added to a divisor that may be 0. Slopes are in a slab's units, where any that matters is above
// 2^-100. A squared length is in the index's, where any is above 2^-960.
inline constexpr double kTinySlope = 0x1p-200;
inline constexpr double kTinySquare = 0x1p-1000;

// Distances below this have squares that are not normal doubles, once 2^-30 of them is taken.
inline constexpr double kLeastDistance = 0x1p-80 * kMinSegment;

// The distance below which coordinates in `box` cannot tell places apart.
template <class S>
inline double resolution(const Box<S::dims>& box) {
  if constexpr (S::spherical) return kSphereResolution;
  return std::max(kLeastDistance, kEpsilon * max_norm(box.farthest_offset({})));
}

}  // namespace congestion::margin
