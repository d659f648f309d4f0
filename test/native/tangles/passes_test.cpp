// Each pass against brute force, on the objective that its header states.
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "common/generators.h"
#include "tangles/jumps.h"
#include "tangles/loops.h"
#include "tangles/replays.h"
#include "tangles/speed_limit.h"
#include "tangles/stops.h"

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
    fix = last = {dice.one_in(3) ? move : last.at + move, last.time + dice.between(-1, 4), 0};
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
               return a >= b || apart(fixes[a], fixes[b]) > limit * (fixes[b].time - fixes[a].time);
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

TEST(TanglePasses, JumpsLeaveTheCheapestTrack) {
  Dice dice(1);
  Tracker tracker;
  for (int i = 0; i < kCases; ++i) {
    const std::vector<Fix> fixes = random_fixes(10, dice);
    std::vector<double> prices(fixes.size());
    for (double& price : prices) price = dice.magnitude(0.1, 100);
    const double surcharge = dice.between(0, 3);
    const auto cost = [&](unsigned subset) {
      const Positions kept = members(subset);
      double sum = 0;
      for (std::size_t k = 1; k < kept.size(); ++k) {
        sum += apart(fixes[kept[k - 1]], fixes[kept[k]]);
      }
      for (std::size_t k = 0; k < fixes.size(); ++k) {
        if ((subset >> k & 1) != 0) continue;
        sum += prices[k] + surcharge + (k == 0 || (subset >> (k - 1) & 1) != 0 ? kRunPrice : 0);
      }
      return sum;
    };
    double least = kInfinity;
    for (unsigned subset = 1; subset < 1U << fixes.size(); ++subset) {
      least = std::min(least, cost(subset));
    }
    const Positions kept = listed(keep_cheapest(fixes, prices, surcharge, tracker));
    unsigned chosen = 0;
    for (const std::uint32_t position : kept) chosen |= 1U << position;
    ASSERT_EQ(members(chosen), kept) << i;
    ASSERT_NEAR(cost(chosen), least, 1e-9) << i;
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
  if (width > 2 * max_radius) return -kInfinity;
  const double radius = std::exp2(std::ceil(2 * std::log2(std::max(1.0, width / 2))) / 2);
  return wasted - kPricePerRadius * std::min(radius, max_radius);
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
    for (const auto& loop : find_loops(fixes, kFinestSpacing, tracker)) {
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
  EXPECT_TRUE(find_loops(fixes, kInfinity, tracker).empty());
}

}  // namespace
}  // namespace congestion::tangles
