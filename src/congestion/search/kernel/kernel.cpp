// Highway compiles this file once for each SIMD target, and picks one at run time.
#include "congestion/search/kernel/kernel.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "congestion/search/kernel/targets.h"
#include "geometry/clip.h"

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

std::size_t sum_stairs(const SummedArea& area, const Stair* stairs, int x, int y,
                       std::array<std::uint32_t, kLanes>& sums) {
  constexpr int kRim = kLanes;
  const hn::CappedTag<std::uint32_t, kLanes> d;
  const std::size_t stride = area.width + 1 + 2 * kRim;
  const std::uint32_t* last_top = area.origin;
  const std::uint32_t* last_bottom = area.origin;
  std::array<hn::Vec<decltype(d)>, kLanes / hn::MaxLanes(d)> totals{};
  for (auto& total : totals) total = hn::Zero(d);
  const Stair* stair = stairs;
  for (; stair->across != 0; ++stair) {
    const std::uint32_t* top = area.origin + std::clamp(y + stair->up + 1, 0, area.height) * stride;
    const std::uint32_t* bottom = area.origin + std::clamp(y - stair->up, 0, area.height) * stride;
    int left = std::clamp(x - stair->across, -kRim, area.width);
    int right = std::clamp(x + stair->across + 1, -kRim, area.width);
    for (auto& total : totals) {
      total += (hn::LoadU(d, top + right) - hn::LoadU(d, top + left)) -
               (hn::LoadU(d, last_top + right) - hn::LoadU(d, last_top + left)) -
               (hn::LoadU(d, bottom + right) - hn::LoadU(d, bottom + left)) +
               (hn::LoadU(d, last_bottom + right) - hn::LoadU(d, last_bottom + left));
      left += hn::MaxLanes(d);
      right += hn::MaxLanes(d);
    }
    last_top = top;
    last_bottom = bottom;
  }
  for (std::size_t i = 0; i < totals.size(); ++i) {
    hn::StoreU(totals[i], d, &sums[i * hn::MaxLanes(d)]);
  }
  return static_cast<std::size_t>(stair - stairs);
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
                                    sum_stairs,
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
