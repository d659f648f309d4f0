// The hot loop of the search: bounds on sixteen boxes of regions at once, one in each SIMD lane.
//
// The parts cover their box. For each region of a part, the part's linear function is at least the
// length in the region, and its bound at least the region's congestion. An item that loses its mark
// for a part misses all its regions, or is in all of them and counted in `inside`.
//
// Lanes never mix and nothing is fused, so every SIMD target gives the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>

#include "congestion/search/kernel/item.h"
#include "congestion/search/kernel/region_box.h"
#include "congestion/search/kernel/strand.h"
#include "geometry/point.h"
#include "geometry/space.h"
#include "support/tracker.h"

namespace congestion {

inline constexpr std::size_t kLanes = 16;

// A split at least halves a box's longest side, weighted. That starts under 2^3 and ends at
// Precision::min_half, 2^-32, so this depth is never reached. Each takes 4 kB of stack.
inline constexpr int kMaxBoxDepth = 40;

inline constexpr std::uint32_t kLaneBits = (1U << kLanes) - 1;
inline constexpr std::uint32_t kCoarse = 1U << 31U;
using PerLane = std::array<double, kLanes>;

// The sixteen parts of a box.
template <std::size_t D>
struct alignas(64) Children {
  std::array<PerLane, D + 1> middle;
  std::array<PerLane, D + 1> half;
  PerLane inside;
  // A linear function of the region that is never below the length in it: its gradient, and its
  // value at the middle.
  std::array<PerLane, D + 1> gradient;
  PerLane length;
  // For squares and cubes: for the low and the high side along each axis, a linear
  // function of its position, of which any share may be added. See LinearBound::use_steps.
  std::array<PerLane, 2 * D> step_slope;
  std::array<PerLane, 2 * D> step_value;
  PerLane bound;     // no region of the part has more congestion
  PerLane estimate;  // roughly the congestion of its middle region

  [[nodiscard]] RegionBox<D> box(std::size_t lane) const {
    RegionBox<D> box{{}, {}, inside[lane]};
    for (std::size_t k = 0; k <= D; ++k) {
      box.middle[k] = middle[k][lane];
      box.half[k] = half[k][lane];
    }
    return box;
  }
};

// The items that a box's regions may cut.
template <class T, std::size_t D>
struct ConflictList {
  const Item<T, D>* items;
  std::span<const std::uint32_t> ids;
  // Output, for each id. The low half has a bit for each part that may still cut the item. The high
  // half is that of the item's slack as a float, so that a list can be refined without reading it.
  std::uint32_t* marks;
  bool use_joints;  // tighter bounds along a smooth track, at half the speed
};

template <class S, class T>
struct Splitter {
  void (*split)(const SlabFrame<S::dims>&, const RegionBox<S::dims>&,
                const ConflictList<T, S::dims>&, Children<S::dims>&, Tracker&);
};

template <class... Spaces>
using Splitters = std::tuple<Splitter<Spaces, float>..., Splitter<Spaces, double>...>;

// The sixteen parts of a box of centres.
template <std::size_t F>
struct alignas(64) CenterBoxes {
  std::array<PerLane, F> middle;
  Point<F> half;
};

// Bounds the parts, and marks each id with those that it may meet.
template <bool Round, std::size_t F>
struct StrandSummer {
  void (*sum)(const Strand<F>*, std::span<const std::uint32_t> ids, std::uint32_t* marks,
              const CenterBoxes<F>&, PerLane& bounds);
};

struct Triage {
  unsigned above;         // a bit for each part whose bound is above the bar
  std::size_t favourite;  // the first part with the highest estimate
  double most_below;      // the highest bound of the others
};

struct Kernels {
  Triage (*triage)(const PerLane& bounds, const PerLane& estimates, double bar);
  Splitters<Squares, Disks, Cubes, Balls, Caps> splitters;
  // Copies the ids that one part may cut to `out`, and counts them. Those whose slack is above
  // about `max_slack` get the flag kCoarse. Each array has room for kLanes more than the ids.
  std::size_t (*select)(std::span<const std::uint32_t> ids, const std::uint32_t* marks,
                        std::size_t lane, float max_slack, std::uint32_t* out);
  std::tuple<StrandSummer<false, 2>, StrandSummer<true, 2>, StrandSummer<false, 3>,
             StrandSummer<true, 3>>
      strand_summers;
};

// The kernels for the best SIMD target of this processor.
const Kernels& kernels();

}  // namespace congestion
