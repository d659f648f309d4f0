// The kernel's sums over strands: a bound for each of sixteen boxes of centres.
// Highway includes this once for each SIMD target.
#if defined(CONGESTION_KERNEL_STRANDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONGESTION_KERNEL_STRANDS_INL_H
#undef CONGESTION_KERNEL_STRANDS_INL_H
#else
#define CONGESTION_KERNEL_STRANDS_INL_H
#endif

#include <hwy/highway.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "congestion/search/kernel/boxes-inl.h"
#include "congestion/search/kernel/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {

// The least by which a gauge passes its allowance in each box, which may be negative.
template <std::size_t F>
HWY_INLINE WideVector least_of(const Gauge<F>& gauge, const CenterBoxes<F>& boxes,
                               std::size_t lane) {
  WideVector value = all(gauge.value);
  double allowance = gauge.allowance;
  for (std::size_t k = 0; k < F; ++k) {
    value = value + all(gauge.gradient[k]) * at(boxes.middle[k], lane);
    allowance += std::abs(gauge.gradient[k]) * boxes.half[k];
  }
  return hn::Abs(value) - all(allowance);
}

template <bool Round, std::size_t F>
void sum_strands(const Strand<F>* strands, std::span<const std::uint32_t> ids, std::uint32_t* marks,
                 const CenterBoxes<F>& boxes, PerLane& bounds) {
  const WideVector zero = all(0);
  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
    WideVector sum = zero;
    WideVector best = zero;  // of this run
    std::uint32_t run = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const Strand<F>& strand = strands[ids[i]];
      WideVector value = all(Round ? 1 : strand.top);
      for (const auto& view : strand.views) {
        const WideVector gap = hn::Max(zero, least_of(view.gap, boxes, lane));
        value =
            Round ? value - gap * gap : hn::Min(value, (all(view.depth) - gap) * all(view.slope));
      }
      const auto meets = hn::And(value > zero, least_of(strand.along, boxes, lane) <= zero);
      value = hn::IfThenElseZero(meets, value);
      if (Round) value = hn::Sqrt(value) * all(strand.top);
      const WideVector kept = best * all(std::exchange(run, strand.run) == strand.run);
      sum = sum + (best - kept);
      best = hn::Max(kept, value);
      marks[i] = (lane == 0 ? 0 : marks[i]) | bits_of(Wide(), meets) << lane;
    }
    put(sum + best, bounds, lane);
  }
}

}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
