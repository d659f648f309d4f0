// What the search of cones hands to its policy.
#include "congestion/search/cone_search.h"

#include <gtest/gtest.h>

#include <cmath>
#include <optional>

#include "congestion/hotspots/later_rank.h"
#include "congestion/search/bound_rig.h"

namespace congestion::test {
namespace {

// Disks of radius up to 4, between two long lines that are 2 apart. No vertex is in reach, so each
// is dominated by a larger one, but for the largest.
class BetweenLines : public testing::Test {
 protected:
  // Returns the highest congestion that it measured.
  double search_with(Policy<Disks>& policy) {
    goal_.devices.switch_off(Device::long_lines);
    goal_.devices.switch_off(Device::detours);
    Progress<Disks> progress{rig_.index, goal_, policy, budget_, rig_.tracker};
    const Cone<2> cone{{{0, -unit_}, {unit_, unit_}}, 4 * unit_};
    ConeSearch<Disks>(progress, 0).run({{cone, 0}, kInfinity}, goal_.tolerance);
    return progress.incumbent.peak();
  }

  Dice dice_{1};
  Request request_{draw("(-100 -1,100 -1),(-100 1,100 1)"), kDisks};
  Rig<Disks> rig_{request_, dice_};
  double unit_ = rig_.index.box(rig_.index.root()).high[1];
  Goal<2> goal_{.max_radius = 4 * unit_};
  Budget budget_{rig_.index, goal_};
};

TEST_F(BetweenLines, TheLargestRegionsAreSearchedBeforeAnyCountsAsDominated) {
  Recorder<Disks> recorder(rig_.index, goal_, rig_.tracker);
  EXPECT_GT(search_with(recorder), std::sqrt(15.0) / 1.01);
  EXPECT_TRUE(recorder.deferred.empty());
  ASSERT_FALSE(recorder.given_up.empty());
  for (const Deferred<2>& set : recorder.given_up) {
    EXPECT_EQ(set.slab.cone.radius, goal_.max_radius);
    EXPECT_GE(set.bound, std::sqrt(15.0));
  }
}

TEST_F(BetweenLines, ADominatedConeKeepsItsBoundAsideForLaterZones) {
  ZoneIndex<Disks> zones(rig_.tracker);
  Frontier<Disks> frontier(rig_.tracker);
  LaterRank<Disks> policy(rig_.index, goal_, zones, frontier, budget_, rig_.tracker);
  EXPECT_GT(search_with(policy), std::sqrt(15.0) / 1.01);
  frontier.end_round();
  std::optional<Deferred<2>> set = frontier.take_above(-kInfinity);
  while (set && set->slab.min_radius > 0) set = frontier.take_above(-kInfinity);
  ASSERT_TRUE(set);
  EXPECT_EQ(set->slab.cone.radius, 2 * unit_);
  EXPECT_EQ(set->bound, 0);
  EXPECT_GE(set->dominated_bound, 2 * std::sqrt(3.0));
}

}  // namespace
}  // namespace congestion::test
