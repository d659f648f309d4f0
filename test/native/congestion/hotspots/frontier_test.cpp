// The sets that one rank of hotspots hands to the next, and what a long list costs.
#include "congestion/hotspots/frontier.h"

#include <gtest/gtest.h>

#include <array>
#include <string>
#include <utility>

#include "common/front_door.h"

namespace congestion::test {
namespace {

// Squares of radius up to 1 round (x, 0).
Deferred<2> set_at(double x, double bound, double dominated_bound = 0) {
  return {.slab = {{{{x, 0}, {x, 0}}, 1}, 0}, .bound = bound, .dominated_bound = dominated_bound};
}

class AFrontier : public testing::Test {
 protected:
  Tracker tracker_;
  Frontier<Squares> frontier_{tracker_};
};

TEST_F(AFrontier, HandsOutTheHighestSetsFirstAndEachOnceARound) {
  frontier_.set_least(2);
  for (const double bound : {3, 1, 7, 5}) frontier_.add_resting(set_at(bound, bound));
  EXPECT_FALSE(frontier_.take_above(0));
  EXPECT_EQ(frontier_.end_round().upper_bound(), 7);
  frontier_.add_resting(frontier_.take_above(0).value());
  EXPECT_EQ(frontier_.take_above(0).value().bound, 5);
  EXPECT_FALSE(frontier_.take_above(3));
  EXPECT_EQ(frontier_.take_above(0).value().bound, 3);
  EXPECT_FALSE(frontier_.take_above(0));
  EXPECT_EQ(frontier_.end_round().open_at()[0], 7);
}

TEST_F(AFrontier, BringsBackADominatedSetOnlyForAZoneBesideIt) {
  frontier_.add_resting(set_at(0, 3, 8));
  frontier_.add_resting(set_at(100, 0, 9));
  EXPECT_EQ(frontier_.end_round().upper_bound(), 3);
  frontier_.add_zone(make_zone<Squares>({{50, 0}, 1}));
  EXPECT_EQ(frontier_.end_round().upper_bound(), 3);
  // Its own regions are clear of this zone, but not those a little larger.
  frontier_.add_zone(make_zone<Squares>({{2.1, 0}, 1}));
  EXPECT_EQ(frontier_.end_round().upper_bound(), 8);
  EXPECT_EQ(frontier_.take_above(0).value().bound, 8);
  EXPECT_FALSE(frontier_.take_above(0));
}

TEST_F(AFrontier, DoesNotBringBackASetThatWasTaken) {
  frontier_.add(set_at(0, 3, 8));
  ASSERT_TRUE(frontier_.take_above(0));
  frontier_.add_zone(make_zone<Squares>({{0, 0}, 1}));
  EXPECT_FALSE(frontier_.take_above(0));
}

// Every loop ticks, so polls count work.
struct PollCounter final : Tracker {
  void poll() override { ++polls; }
  int polls = 0;
};

// All places on a line tie but for rounding, so later ones keep taking the ranks of earlier ones.
TEST(ManyHotspots, TakeAboutLinearWorkOnAnyLine) {
  const std::array<std::pair<const char*, Mode>, 5> lines{{{"(0 0,100000 0)", kSquares},
                                                           {"(0 0,50000 0)", kSquares},
                                                           {"(0 0,30000 40000)", kSquares},
                                                           {"(0 0,30000 40000)", kDisks},
                                                           {"(10 10,10.3 10.4)", kCaps}}};
  for (const auto& [line, mode] : lines) {
    SCOPED_TRACE(std::string(line) + " " + mode.name);
    const Request request(draw(line), mode, "max_radius=1");
    const auto polls_for = [&](std::size_t count) {
      PollCounter counter;
      const Hotspots found = find_hotspots(request.lines, count, 0, request.options, counter);
      EXPECT_EQ(found.ranked.size(), count);
      EXPECT_TRUE(found.open_ranks.empty());
      return counter.polls;
    };
    EXPECT_LE(polls_for(2000), 15 * polls_for(200));
    EXPECT_LE(polls_for(5000), 20 * polls_for(500));
  }
}

}  // namespace
}  // namespace congestion::test
