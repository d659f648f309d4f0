// Many passes over the same roads: the brackets hold with each device off, and the work stays
// small.
#include "common/roads.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

// Enough for profiles, strands and rasters to be tried.
Drawing busy_roads(const Mode& mode, Dice& dice) {
  return drive(random_traffic(dice.between(600, 1500), dice), mode, dice);
}

void limit_at_random(Request& request, Dice& dice) {
  if (dice.one_in(2)) request.options.max_radius = dice.magnitude(5, 200);
  if (dice.one_in(4)) request.options.min_radius = std::min(25.0, request.options.max_radius);
}

using Roads = InEachMode;
INSTANTIATE_IN_EACH_MODE(Roads);

TEST_P(Roads, AreProved) {
  for_all(10, roads, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    limit_at_random(request, dice);
    request.expect_proved(request.measure(), 1);
  });
}

// A search without a device may not finish, but no other search may beat its bound.
TEST_P(Roads, GiveTrueBracketsWithEachDeviceOff) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), GetParam().dims == 3 ? "effort=0.001" : "effort=0.01");
    if (request.scene.segments.size() > 100) limit_at_random(request, dice);
    const Detail with_all = request.measure();
    request.expect_sound(with_all, 1);
    for (std::size_t i = 0; i <= kDeviceNames.size(); ++i) {
      const bool is_mix = i == kDeviceNames.size();
      SCOPED_TRACE(is_mix ? "a random mix" : kDeviceNames[i]);
      request.options.devices.off = is_mix ? dice.between(0, (1 << i) - 1) : 1 << i;
      const Detail without = request.measure();
      if (without.place) request.expect_real(*without.place);
      expect_agree(with_all, without);
    }
  };
  for_all(5, busy_roads, GetParam(), property);
  for (const Generator generator : {small, awkward, plateau}) {
    for_all(10, generator, GetParam(), property);
  }
}

TEST_P(Roads, HaveTheirHotspotsRankedWithAnyDevicesOff) {
  for_all(10, plateau, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), "effort=0.002");
    request.options.devices.off = dice.between(0, (1 << kDeviceNames.size()) - 1);
    Tracker tracker;
    request.expect_ranked(
        find_hotspots(request.lines, 4, 0, request.options, tracker), 4, 0,
        [&](const Scene& scene, const Rules& rules) { return climb(scene, rules, 1, {}, dice); });
  });
}

// Each pass is as long as the road. Most have short arcs, and some are one long arc. Looking for a
// larger tie among so many must not take the budget.
TEST(SharedRoad, ConvergesWithLongArcsBesideShortOnes) {
  for (int seed = 1; seed <= 6 / kThinning + 1; ++seed) {
    Dice dice(seed);
    Drawing drawing = drive(
        {.passes = 60, .noise = 100, .step = 1400, .angle = dice.uniform(0, 3), .segments = 8600},
        kCaps, dice);
    for (std::size_t i = 0; i < 40; ++i)
      drawing.push_back({drawing[i].back(), drawing[i + 1].front()});
    const Request request(drawing, kCaps, "min_radius=3640 max_radius=14560");
    const Detail detail = request.measure();
    EXPECT_FALSE(detail.out_of_effort) << seed;
    request.expect_proved(detail, 1);
  }
}

struct Guarded {
  Traffic traffic;
  Mode mode;
  std::string options;
};

// The budget counts work. This effort allows about 100 tests for each segment, which take about as
// long as ten grid queries. With neither profiles nor strands, each of these needs several times
// that.
TEST(SharedRoad, ConvergesWithLittleWork) {
  const std::array<Guarded, 7> cases{{
      {{Layout::straight, 800, 10, 100}, kSquares, ""},
      {{Layout::straight, 800, 5, 100, 0.5}, kCaps, ""},
      {{Layout::straight, 40, 10, 100, 0.5}, kDisks, ""},
      {{Layout::bends, 400, 2, 30, 1}, kDisks, ""},
      {{Layout::straight, 900, 10, 80, 1}, kDisks, "max_radius=500"},
      {{Layout::straight, 300, 15, 1000, 1}, kDisks, "max_radius=25"},
      {{Layout::lanes, 2500, 3, 700, 1}, kCaps, "max_radius=10"},
  }};
  for (const auto& [traffic, mode, options] : cases) {
    SCOPED_TRACE(to_text(traffic) + ", " + mode.name + " " + options);
    Dice dice(1);
    Request request(drive(traffic, mode, dice), mode, options + " effort=0.026");
    const Detail detail = request.measure();
    EXPECT_TRUE(detail.converged);
    EXPECT_FALSE(detail.out_of_effort);
    if (kThinning > 1) continue;
    request.options.devices.switch_off(Device::profiles);
    request.options.devices.switch_off(Device::long_lines);
    EXPECT_TRUE(request.measure().out_of_effort);
  }
}

}  // namespace
}  // namespace congestion::test
