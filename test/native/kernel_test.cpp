// Every SIMD target that this processor has, against the scalar one.
#include <gtest/gtest.h>

#include <cstdint>
#include <vector>

#include "front_door.h"
#include "generators.h"
#include "property.h"
#include "search/kernel/kernel.h"
#include "search/kernel/targets.h"

namespace congestion::test {
namespace {

// Highway lists the best target first and the scalar one last.
template <class F>
auto on_each_target(F compute) {
  std::vector<decltype(compute())> results;
  std::vector<const Kernels*> used;
  EXPECT_NE(hwy::SupportedAndGeneratedTargets().back() & (HWY_SCALAR | HWY_EMU128), 0);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    results.push_back(compute());
    used.push_back(&kernels());
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_NE(used.front(), used.back());
  return results;
}

std::vector<double> numbers_of(const Detail& detail) {
  const Place place = detail.place.value_or(Place{});
  return {detail.upper_bound, place.length,    place.radius,
          place.center[0],    place.center[1], place.center[2]};
}

using Targets = InEachMode;
INSTANTIATE_IN_EACH_MODE(Targets);

TEST_P(Targets, GiveTheSameBits) {
  const auto with = [](const char* options) {
    return [options](const Drawing& drawing, Dice& /*dice*/) {
      const Request request(drawing, GetParam(), options);
      const auto results = on_each_target([&] { return numbers_of(request.measure()); });
      for (const std::vector<double>& result : results) EXPECT_EQ(result, results.back());
    };
  };
  for_all(20, small, GetParam(), with(""));
  for_all(20, small, GetParam(), with("tolerance=0.003 effort=0.002"));  // the kernel in double
  for_all(2, track, GetParam(), with("effort=0.002"));
}

}  // namespace
}  // namespace congestion::test
