// Each pass against brute force, on the objective that its header states.
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "common/generators.h"
#include "tangles/clock.h"
#include "tangles/jumps.h"
#include "tangles/loops.h"
#include "tangles/replays.h"
#include "tangles/smoothing.h"
#include "tangles/speed_limit.h"
#include "tangles/stops.h"
#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

using test::Dice;
using Positions = std::vector<std::uint32_t>;

const int kCases = 2000 / test::kThinning;

std::vector<Fix> random_fixes(int most, Dice& dice) {
  std::vector<Fix> fixes(dice.between(1, most));
  const double scale = dice.magnitude(0.3, 30);
  Fix last{};
  for (Fix& fix : fixes) {
    const Point<3> move = dice.point(2, dice.one_in(4) ? 5 * scale : scale);
    fix = last = {dice.one_in(3) ? move : last.at + move, last.time + dice.between(-1, 4), 0,
                  last.clock + dice.between(0, 4)};
  }
  return fixes;
}

double apart(const Fix& a, const Fix& b) {
  return std::hypot(a.at[0] - b.at[0], a.at[1] - b.at[1]);
}

Positions members(unsigned subset) {
  Positions positions;
  for (; subset != 0; subset &= subset - 1) positions.push_back(std::countr_zero(subset));
  return positions;
}

Positions listed(const Buffer<std::uint32_t>& kept) { return {kept.begin(), kept.end()}; }

TEST(TanglePasses, ReplaysAreTheFixesThatEqualAnEarlierOne) {
  Dice dice(1);
  Tracker tracker;
  for (int i = 0; i < kCases; ++i) {
    std::vector<Fix> fixes(dice.between(0, 40));
    const bool in_order = dice.one_in(2);
    double time = 0;
    for (Fix& fix : fixes) {
      time = in_order ? time + (dice.one_in(4) ? 1 : 0) : dice.between(0, 3);
      fix = {
          {1.0 * dice.between(0, 1), 1.0 * dice.between(0, 1), 0}, dice.one_in(9) ? NAN : time, 0};
    }
    Positions expected;
    for (std::uint32_t k = 0; k < fixes.size(); ++k) {
      const auto equals = [&](const Fix& f) {
        return f.at == fixes[k].at && f.time == fixes[k].time;
      };
      if (std::none_of(fixes.begin(), fixes.begin() + k, equals)) expected.push_back(k);
    }
    ASSERT_EQ(listed(keep_originals(fixes, tracker)), expected) << i;
  }
}

TEST(TanglePasses, ASpeedLimitDropsAsFewAsPossible) {
  Dice dice(1);
  Tracker tracker;
  for (int i = 0; i < kCases; ++i) {
    const std::vector<Fix> fixes = random_fixes(10, dice);
    const double limit = dice.magnitude(0.1, 30);
    const auto is_legal = [&](const Positions& kept) {
      return std::ranges::adjacent_find(kept, [&](std::uint32_t a, std::uint32_t b) {
               return a >= b ||
                      apart(fixes[a], fixes[b]) > limit * (fixes[b].clock - fixes[a].clock);
             }) == kept.end();
    };
    std::size_t most = 0;
    for (unsigned subset = 1; subset < 1U << fixes.size(); ++subset) {
      if (is_legal(members(subset))) most = std::max<std::size_t>(most, std::popcount(subset));
    }
    const Positions kept = listed(keep_within_speed(fixes, limit, 0, tracker));
    ASSERT_TRUE(is_legal(kept)) << i;
    ASSERT_EQ(kept.size(), most) << i;
  }
}

// Every step is a great leap here, so that any run may be dropped.
TEST(TanglePasses, JumpsLeaveTheCheapestTrack) {
  Dice dice(1);
  Tracker tracker;
  for (int i = 0; i < kCases; ++i) {
    const std::vector<Fix> fixes = random_fixes(10, dice);
    std::vector<Evidence> evidence(fixes.size());
    const double pace = dice.uniform(0, 3);
    for (Evidence& own : evidence) {
      own = {dice.magnitude(0.1, 100), dice.uniform(0, 5), 1e9, pace};
    }
    const auto cost = [&](unsigned subset) {
      const Positions kept = members(subset);
      double sum = 0;
      for (std::size_t k = 1; k < kept.size(); ++k) {
        const double free = kept[k] > kept[k - 1] + 1 ? kScatter : 0;
        sum += std::max(0.0, apart(fixes[kept[k - 1]], fixes[kept[k]]) - free);
      }
      for (std::size_t k = 0; k < fixes.size(); ++k) {
        const bool is_dropped = (subset >> k & 1) == 0;
        if (is_dropped) sum += evidence[k].price;
        if (is_dropped || (k > 0 && (subset >> (k - 1) & 1) == 0)) sum += evidence[k].believed;
      }
      if (const std::size_t first = kept.front(); first > 0) {
        sum += pace * std::abs(fixes[first - 1].time - fixes[0].time);
      }
      if (const std::size_t end = kept.back() + 1; end < fixes.size()) {
        sum += pace * std::abs(fixes.back().time - fixes[end].time);
      }
      return sum;
    };
    double least = kInfinity;
    for (unsigned subset = 1; subset < 1U << fixes.size(); ++subset) {
      least = std::min(least, cost(subset));
    }
    const Positions kept = listed(keep_cheapest(fixes, evidence, tracker));
    unsigned chosen = 0;
    for (const std::uint32_t position : kept) chosen |= 1U << position;
    ASSERT_EQ(members(chosen), kept) << i;
    ASSERT_NEAR(cost(chosen), least, 1e-9) << i;
  }
}

TEST(TanglePasses, TheClockGivesEachStepTheLongestThatItCanHaveTaken) {
  using Seconds = std::vector<double>;
  const auto lapses = [](const Seconds& times) {
    std::vector<Fix> fixes;
    for (const double time : times) fixes.push_back({{}, time, 0});
    Tracker tracker;
    set_clock(fixes, tracker);
    Seconds steps;
    for (std::size_t i = 1; i < fixes.size(); ++i) steps.push_back(lapse(fixes[i - 1], fixes[i]));
    return steps;
  };
  EXPECT_EQ(lapses({0, 1, 3, 10}), (Seconds{1, 2, 7}));
  EXPECT_EQ(lapses({10, 3, 1, 0}), (Seconds{7, 2, 1}));
  EXPECT_EQ(lapses({0, 0, 60, 60, 60, 900}), (Seconds{60, 60, 60, 60, 840}));
  EXPECT_EQ(lapses({0, 5, 1e9, 15, 20}), (Seconds{5, 10, 5, 5}));
  EXPECT_EQ(lapses({0, 1, NAN, 3, 4}), (Seconds{1, kUntimedSeconds, kUntimedSeconds, 1}));
  EXPECT_EQ(lapses({7, 7, 7}), Seconds(2, kUntimedSeconds));
}

// Between two held neighbours at distance 1, a fix that ends up at height h is pulled by
// 2h / sqrt(1 + h^2), and moves by that times its slack.
TEST(TanglePasses, ATautFixBalancesThePullOfItsSteps) {
  Tracker tracker;
  for (const double slack : {0.0, 0.01, 0.2}) {
    const double height = 0.75;
    const double move = slack * 2 * height / 1.25;
    const std::vector<Fix> fixes{
        {{-1, 0, 0}, 0, 0}, {{0, height + move, 0}, 0, 1}, {{1, 0, 0}, 0, 2}};
    const Buffer<Point<3>> moves = pull_taut(fixes, std::vector{0.0, slack, 0.0}, tracker);
    EXPECT_NEAR(moves[1][1], -move, 1e-6);
    EXPECT_EQ(moves[0], Point<3>{});
    EXPECT_EQ(moves[2], Point<3>{});
  }
}

// Minus infinity for a run that is too wide.
double worth_of(const Run& run, const std::vector<Fix>& fixes, const std::vector<double>& waste,
                double max_radius) {
  double width = 0;
  double wasted = 0;
  for (std::uint32_t a = run.first; a <= run.last; ++a) {
    wasted += a > run.first ? waste[a] : 0;
    for (std::uint32_t b = run.first; b < a; ++b) {
      const double x = std::abs(fixes[a].at[0] - fixes[b].at[0]);
      const double y = std::abs(fixes[a].at[1] - fixes[b].at[1]);
      width = std::max({width, x, y, (x + y) / std::sqrt(2)});
    }
  }
  return width > 2 * max_radius ? -kInfinity : wasted - kStopPrice;
}

TEST(TanglePasses, StopsAreTheBestSeparateRuns) {
  Dice dice(1);
  Tracker tracker;
  std::size_t found = 0;
  for (int i = 0; i < kCases; ++i) {
    const std::vector<Fix> fixes = random_fixes(25, dice);
    const double max_radius = dice.magnitude(1, 100);
    std::vector<double> waste(fixes.size());
    for (double& step : waste) step = dice.uniform(-0.7, 1) * dice.magnitude(1, 300);
    std::vector<double> best(fixes.size() + 1);  // among the first so many fixes
    for (std::uint32_t last = 0; last < fixes.size(); ++last) {
      best[last + 1] = best[last];
      for (std::uint32_t first = 0; first < last; ++first) {
        best[last + 1] = std::max(best[last + 1],
                                  best[first] + worth_of({first, last}, fixes, waste, max_radius));
      }
    }
    double worth = 0;
    std::int64_t previous = -1;
    for (const auto& stop : find_stops(fixes, waste, max_radius, tracker)) {
      ASSERT_LT(std::exchange(previous, stop.last), stop.first) << i;
      worth += worth_of(stop, fixes, waste, max_radius);
      ++found;
    }
    ASSERT_NEAR(worth, best.back(), 1e-6) << i;
  }
  EXPECT_GT(found, kCases / 2U);
}

// On a walk along a grid of the finest spacing, the marks are the fixes.
TEST(TanglePasses, LoopsAreAllRunsThatFollowTheirLastLap) {
  Dice dice(1);
  Tracker tracker;
  std::size_t found = 0;
  for (int i = 0; i < kCases / 4; ++i) {
    std::vector<Fix> fixes(1);
    const std::array<Point<3>, 4> ways{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}}};
    const std::array sides{dice.between(0, 7), dice.between(3, 7)};
    for (int turn = dice.between(4, 24); turn > 0; --turn) {
      for (int step = sides[turn % 2] + (dice.one_in(8) ? dice.between(-2, 5) : 0); step > 0;
           --step) {
        fixes.push_back({fixes.back().at + ways[turn % 4] * kFinestSpacing, 0, 0});
      }
    }
    // Coarser spacings are not in this oracle, and need 2.5 laps of kLeastLap of theirs.
    fixes.resize(std::min(fixes.size(), 5 * kLeastLap));
    std::vector<bool> expected(fixes.size());  // of the step to each fix
    for (std::size_t lap = kLeastLap; lap < 2 * kLeastLap; ++lap) {
      const double length = static_cast<double>(lap) * kFinestSpacing;
      for (std::size_t first = 0; first < fixes.size(); ++first) {
        for (std::size_t last = first + lap; last < fixes.size(); ++last) {
          const auto since = [&](std::size_t ago) { return apart(fixes[last], fixes[last - ago]); };
          if (since(lap) >= length / 8 || std::max(since(lap / 2), since(lap / 4)) < length / 6) {
            break;
          }
          if (2 * (last + 1 - first) > 5 * lap) {
            for (std::size_t k = first + 1; k <= last; ++k) expected[k] = true;
          }
        }
      }
    }
    std::vector<bool> in_loop(fixes.size());
    for (const auto& loop : find_loops(fixes, tracker)) {
      for (std::size_t k = loop.first + 1; k <= loop.last; ++k) in_loop[k] = true;
      ++found;
    }
    ASSERT_EQ(in_loop, expected) << i;
  }
  EXPECT_GT(found, kCases / 40U);
}

TEST(TanglePasses, ATrackWhoseLengthOverflowsHasNoLoop) {
  Tracker tracker;
  const std::vector<Fix> fixes{{{0, 0, 0}, 0, 0}, {{1e308, 0, 0}, 0, 1}, {{-1e308, 0, 0}, 0, 2}};
  EXPECT_TRUE(find_loops(fixes, tracker).empty());
}

}  // namespace
}  // namespace congestion::tangles
