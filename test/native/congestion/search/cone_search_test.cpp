// What the search of cones hands to its policy.
#include "congestion/search/cone_search.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "congestion/search/bound_rig.h"

namespace congestion::test {
namespace {

struct Recorder final : Policy<2> {
  void give_up(const Deferred<2>& set) override { sets.push_back(set); }
  void defer(const Deferred<2>& /*set*/) override { ADD_FAILURE() << "there is no later pass"; }
  [[nodiscard]] bool is_final() const override { return false; }
  [[nodiscard]] double aim(double /*own*/, double enough) const override { return enough; }

  std::vector<Deferred<2>> sets;
};

// Disks of radius up to 4, between two long lines that are 2 apart. No vertex is in reach, so each
// is dominated by a larger one, but for the largest.
class BetweenLines : public testing::Test {
 protected:
  BetweenLines() {
    goal_.devices.switch_off(Device::long_lines);
    goal_.devices.switch_off(Device::detours);
    ConeSearch<Disks>(rig_.index, progress_, recorder_, rig_.tracker)
        .run({{{Box<2>{{0, -unit_}, {unit_, unit_}}, 4 * unit_}, 0}, kInfinity}, goal_.tolerance);
  }

  Dice dice_{1};
  Request request_{draw("(-100 -1,100 -1),(-100 1,100 1)"), kDisks};
  Rig<Disks> rig_{request_, dice_};
  double unit_ = rig_.index.box(rig_.index.root()).high[1];
  Goal<2> goal_{.max_radius = 4 * unit_};
  Progress<Disks> progress_{rig_.index, goal_, rig_.tracker};
  Recorder recorder_;
};

TEST_F(BetweenLines, TheLargestRegionsAreSearchedBeforeAnyCountsAsDominated) {
  EXPECT_GT(progress_.incumbent.peak(), std::sqrt(15.0) / 1.01);
  for (const Deferred<2>& set : recorder_.sets) {
    if (set.slab.cone.radius == goal_.max_radius) {
      EXPECT_GE(set.bound, std::sqrt(15.0));
    }
  }
}

TEST_F(BetweenLines, ADominatedConeKeepsItsBoundAsideForLaterZones) {
  const auto cone = std::ranges::find_if(recorder_.sets,
                                         [](const auto& set) { return set.slab.min_radius == 0; });
  ASSERT_NE(cone, recorder_.sets.end());
  EXPECT_EQ(cone->slab.cone.radius, 2 * unit_);
  EXPECT_EQ(cone->bound, 0);
  EXPECT_GE(cone->dominated_bound, 2 * std::sqrt(3.0));
}

}  // namespace
}  // namespace congestion::test
