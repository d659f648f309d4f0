// The allowances for rounding on a raster. Their unit of length is the pixel.
#pragma once

#include "geometry/margins.h"

namespace congestion::margin {

// A pixel is at least this share of its window's radius, so coordinates stay under 2^20.
inline constexpr double kLeastPixelShare = 0x1p-16;

// A piece advances by at least this along its main axis. That keeps its density finite.
inline constexpr double kLeastPixelStep = 0x1p-12;

// Covers that step, the rounding of clipping (kClipError of 2^18) and of coordinates, and 8 times
// the resolution of the input's own, to which the pixel is held.
inline constexpr double kPixelRounding = 0x1p-10;

// A pixel's length is made of terms that may be sums, and whose advance is good to 2^-33 in 2^-12.
inline constexpr double kPixelSum = kSum + 0x1p-20;

}  // namespace congestion::margin
