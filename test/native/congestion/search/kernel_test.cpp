// Every SIMD target that this processor has, against the scalar one.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "common/front_door.h"
#include "common/generators.h"
#include "common/property.h"
#include "congestion/raster/stairs.h"
#include "congestion/search/kernel/kernel.h"
#include "geometry/frame.h"
#include "support/simd_targets.h"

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
INSTANTIATE_IN_SIFTED_MODES(Targets);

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

TEST(EachTarget, ImportsManyVerticesAsItDoesOne) {
  Dice dice(1);
  std::vector<double> degrees{0, 0, -0.0, 90, 180, -90, -180, 45, 360, -45, 135, 1e-300, 1e9, 361};
  while (degrees.size() < 2 * 333) degrees.push_back(dice.uniform(-360, 360));
  const Line line{degrees.data(), degrees.size() / 2};
  const Line pivot{&degrees[20], 2};
  Tracker tracker;
  const SphereFrame frame({.lines = {&pivot, 1}}, 0, tracker);
  std::vector<Point<3>> expected;
  for (std::size_t i = 0; i < degrees.size(); i += 2)
    expected.push_back(frame.import_point(&degrees[i]));
  const auto results = on_each_target([&] {
    std::vector<Point<3>> points(line.vertex_count);
    frame.import_points(line, 2, points.data());
    return points;
  });
  for (const auto& points : results) EXPECT_EQ(points, expected);
}

TEST(EachTarget, SumsTheStairsOfARaster) {
  constexpr int kSide = 21;
  constexpr int kStride = kSide + 1 + 2 * kRow;
  const auto pixel = [](int x, int y) { return 0x9e3779b9U * (x * x + 100U * y + 1); };
  // The sum of the pixels for which `holds` is true, which wraps round.
  const auto sum_where = [&](auto holds) {
    std::uint32_t sum = 0;
    for (int i = 0; i < kSide * kSide; ++i) {
      if (holds(i % kSide, i / kSide)) sum += pixel(i % kSide, i / kSide);
    }
    return sum;
  };
  std::vector<std::uint32_t> table(std::size_t{kStride} * (kSide + 1));
  for (int i = 0; i < kStride * (kSide + 1); ++i) {
    table[i] = sum_where([&](int x, int y) { return x < i % kStride - kRow && y < i / kStride; });
  }
  const std::array<Stair, 4> stairs{{{9, 1}, {4, 3}, {1, 8}, {}}};

  Dice dice(1);
  for (int round = 0; round < 50; ++round) {
    const int left = dice.between(-40, 40);
    const int row = dice.between(-12, 32);
    RowOfSums expected{};
    for (int lane = 0; lane < kRow; ++lane) {
      expected[lane] = sum_where([&](int x, int y) {
        return std::any_of(stairs.begin(), stairs.end() - 1, [&](const Stair& stair) {
          return std::abs(x - left - lane) <= stair.across && std::abs(y - row) <= stair.up;
        });
      });
    }
    const auto results = on_each_target([&] {
      RowOfSums sums{};
      stair_summer()({&table[kRow], kSide, kSide}, stairs.data(), left, row, sums);
      return sums;
    });
    for (const auto& sums : results) EXPECT_EQ(sums, expected) << left << ' ' << row;
  }
}

}  // namespace
}  // namespace congestion::test
