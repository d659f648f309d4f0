// The hot loop of a raster: the sums under a staircase, for sixteen pixels at once.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace congestion {

inline constexpr int kRow = 16;
using RowOfSums = std::array<std::uint32_t, kRow>;

// A raster's sums from its low corner, which may wrap round. Each row has width + 1 of them, and
// kRow more on either side.
struct SummedArea {
  const std::uint32_t* origin;
  int width;
  int height;
};

// Pixels up to `across` away along x are in reach, in the rows from the last stair to `up` away. A
// staircase ends with a stair whose `across` is 0.
struct Stair {
  std::int32_t across;
  std::int32_t up;
};

// Sums what is in reach of each of kRow pixels, from (x, y) rightwards, and counts the stairs.
using StairSummer = std::size_t (*)(const SummedArea& area, const Stair* stairs, int x, int y,
                                    RowOfSums& sums);

// The one for the best SIMD target of this processor.
StairSummer stair_summer();

}  // namespace congestion
