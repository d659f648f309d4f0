// Highway compiles this file once for each SIMD target, and picks one at run time.
#include "congestion/search/kernel/kernel.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "geometry/clip.h"
#include "support/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "congestion/search/kernel/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "congestion/search/kernel/boxes-inl.h"
#include "congestion/search/kernel/strands-inl.h"
#include "congestion/search/kernel/sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {
namespace {

template <class S, class T>
void split(const SlabFrame<S::dims>& frame, const RegionBox<S::dims>& box,
           const ConflictList<T, S::dims>& list, Children<S::dims>& children, Tracker& tracker) {
  NormRadii radii;
  cut_in_sixteen<S>(frame, box, children, radii);
  sum_items<S>(list, radii, children, tracker);
  bound_children<S>(frame, box, radii, margin::Precision<T>::sum_error, children);
}

Triage triage(const PerLane& bounds, const PerLane& estimates, double bar) {
  WideVector highest = at(estimates, 0);
  for (std::size_t lane = kWideLanes; lane < kLanes; lane += kWideLanes) {
    highest = hn::Max(highest, at(estimates, lane));
  }
  highest = hn::MaxOfLanes(Wide(), highest);
  WideVector below = all(0);
  unsigned above = 0;
  unsigned favourites = 1U << (kLanes - 1);
  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
    const auto is_above = at(bounds, lane) > all(bar);
    above |= bits_of(Wide(), is_above) << lane;
    below = hn::Max(below, hn::IfThenZeroElse(is_above, at(bounds, lane)));
    favourites |= bits_of(Wide(), at(estimates, lane) == highest) << lane;
  }
  return {above, static_cast<std::size_t>(std::countr_zero(favourites)),
          hn::GetLane(hn::MaxOfLanes(Wide(), below))};
}

std::size_t select(std::span<const std::uint32_t> ids, const std::uint32_t* marks, std::size_t lane,
                   float max_slack, std::uint32_t* out) {
  const hn::CappedTag<std::uint32_t, kLanes> d;
  const auto limit = hn::Set(d, std::bit_cast<std::uint32_t>(max_slack) | kLaneBits);
  std::size_t count = 0;
  for (std::size_t i = 0; i < ids.size(); i += hn::Lanes(d)) {
    const auto mark = hn::LoadU(d, marks + i);
    const auto flag = hn::IfThenElseZero(mark > limit, hn::Set(d, kCoarse));
    const auto is_cut = hn::And(hn::TestBit(mark, hn::Set(d, 1U << lane)),
                                hn::FirstN(d, std::min(kLanes, ids.size() - i)));
    hn::StoreU(hn::Compress(hn::Or(hn::LoadU(d, ids.data() + i), flag), is_cut), d, out + count);
    count += hn::CountTrue(d, is_cut);
  }
  return count;
}

template <class... Spaces>
constexpr Splitters<Spaces...> splitters() {
  return {Splitter<Spaces, float>{split<Spaces, float>}...,
          Splitter<Spaces, double>{split<Spaces, double>}...};
}

const Kernels* target_kernels() {
  static constexpr Kernels kKernels{triage,
                                    splitters<Squares, Disks, Cubes, Balls, Caps>(),
                                    select,
                                    {{sum_strands<false, 2>},
                                     {sum_strands<true, 2>},
                                     {sum_strands<false, 3>},
                                     {sum_strands<true, 3>}}};
  return &kKernels;
}

}  // namespace
}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace congestion {

HWY_EXPORT(target_kernels);

const Kernels& kernels() { return *HWY_DYNAMIC_DISPATCH(target_kernels)(); }

}  // namespace congestion
#endif
