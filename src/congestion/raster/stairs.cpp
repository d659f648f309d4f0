// Highway compiles this file once for each SIMD target, and picks one at run time.
#include "congestion/raster/stairs.h"

#include <algorithm>

#include "support/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "congestion/raster/stairs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

std::size_t sum_stairs(const SummedArea& area, const Stair* stairs, int x, int y, RowOfSums& sums) {
  const hn::CappedTag<std::uint32_t, kRow> d;
  const std::size_t stride = area.width + 1 + 2 * kRow;
  const std::uint32_t* last_top = area.origin;
  const std::uint32_t* last_bottom = area.origin;
  std::array<hn::Vec<decltype(d)>, kRow / hn::MaxLanes(d)> totals{};
  for (auto& total : totals) total = hn::Zero(d);
  const Stair* stair = stairs;
  for (; stair->across != 0; ++stair) {
    const std::uint32_t* top = area.origin + std::clamp(y + stair->up + 1, 0, area.height) * stride;
    const std::uint32_t* bottom = area.origin + std::clamp(y - stair->up, 0, area.height) * stride;
    int left = std::clamp(x - stair->across, -kRow, area.width);
    int right = std::clamp(x + stair->across + 1, -kRow, area.width);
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

StairSummer target_summer() { return sum_stairs; }

}  // namespace
}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace congestion {

HWY_EXPORT(target_summer);

StairSummer stair_summer() { return HWY_DYNAMIC_DISPATCH(target_summer)(); }

}  // namespace congestion
#endif
