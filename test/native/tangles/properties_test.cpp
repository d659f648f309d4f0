// What makes a repair safe to act on, each on many random days.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "tangles/trip.h"

namespace congestion::test {
namespace {

using testing::HasSubstr;
using testing::Not;

const int kDays = 500 / kThinning;
constexpr Site kPlane = kSites[0];

Point<2> heading(Dice& dice) {
  const double angle = dice.uniform(0, 2 * std::numbers::pi);
  return {std::cos(angle), std::sin(angle)};
}

// Legs, visits to a side street, U-turns and waits, sampled every `interval` whatever goes on. The
// speed changes from leg to leg, as in a town.
Recording clean_day(const Site& site, double interval, double noise, int count, Dice& dice) {
  const Trip map(site);
  const double top_speed = dice.pick(std::array{1.5, 6.0, 14.0, 14.0});
  Recording fixes;
  Point<2> at{};
  double time = 0;
  const auto go = [&](const Point<2>& velocity, double seconds) {
    for (double next = interval * static_cast<double>(fixes.size());
         next < time + seconds && std::ssize(fixes) < count; next += interval) {
      const Vertex off = dice.point(2, noise);
      fixes.push_back(map.coordinates(at + velocity * (next - time) + Point<2>{off[0], off[1]}));
      fixes.back()[2] = 1.7e9 + next;
    }
    at = at + velocity * seconds;
    time += seconds;
  };
  while (std::ssize(fixes) < count) {
    const Point<2> velocity = heading(dice) * (top_speed * dice.uniform(0.3, 1));
    const double seconds = std::max(dice.magnitude(30, 600), 4 * interval);
    go(velocity, seconds);
    if (dice.one_in(2)) {
      const Point<2> aside = heading(dice) * (norm(velocity) * dice.uniform(0.3, 1));
      const double visit = dice.magnitude(5, 300);
      go(aside, visit);
      go({}, dice.magnitude(1, 200));
      go(aside * -1, visit);
    }
    if (dice.one_in(3)) go({}, dice.magnitude(10, 3000));
    if (dice.one_in(3)) go(velocity * -1, seconds);
  }
  return fixes;
}

Recording any_clean_day(const Site& site, Dice& dice) {
  return clean_day(site, dice.magnitude(0.1, 300), dice.one_in(3) ? 0 : 4, 600, dice);
}

// Moves single fixes 20 km or more away, and returns which.
std::vector<bool> plant_spikes(Recording& fixes, Dice& dice) {
  std::vector<bool> is_spike(fixes.size());
  for (std::size_t i = dice.between(2, 99); i + 2 < fixes.size(); i += dice.between(6, 200)) {
    const Point<2> off = heading(dice) * dice.magnitude(2e4, 1e6);
    fixes[i] = fixes[i] + Vertex{off[0], off[1], 0};
    is_spike[i] = true;
  }
  return is_spike;
}

Recording dirty_day(double interval, Dice& dice) {
  Recording fixes = clean_day(kPlane, interval, dice.magnitude(1, 15), 1200, dice);
  plant_spikes(fixes, dice);
  return fixes;
}

// In doubt, keep and report.

TEST(TangleProperties, CleanTracksAtAnyRateLoseNoFixAndHaveNoGap) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const Site& site = dice.pick(kSites);
    const Recording fixes = any_clean_day(site, dice);
    EXPECT_EQ(Answer(fixes, site, "kinds=jump+gap max_gap=auto").kinds(), "") << i;
  }
}

TEST(TangleProperties, RoutesWithoutTimeKeepTheirEndsHoweverLongTheirLegs) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    Trip middle(kPlane, 3);
    middle.drive_to(heading(dice) * dice.magnitude(50, 1e3));
    Recording route = middle.fixes;
    Point<2> way = heading(dice);
    for (Vertex* end : {&route.front(), &route.back()}) {
      const Point<2> leg = way * dice.magnitude(100, 1e5);
      *end = *end + Vertex{leg[0], leg[1], 0};
      way = dice.one_in(2) ? way * -1 : Point<2>{way[1], -way[0]};
    }
    EXPECT_EQ(Answer(route, kPlane, "kinds=jump", false).kinds(), "") << i;
  }
}

TEST(TangleProperties, AStepNoFasterThanTheTravelRoundItIsNoJump) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const double speed = dice.magnitude(1, 8000);
    const double interval = dice.magnitude(0.1, 300);
    Trip trip(kPlane, interval);
    const Point<2> corner{30 * speed * interval, 0};
    trip.drive_to(corner, speed);
    trip.glitch(corner + heading(dice) * (speed * interval), dice.between(1, 3));
    trip.glitch(corner);
    trip.drive_to(corner * 2, speed);
    EXPECT_EQ(Answer(trip.fixes, kPlane, "kinds=jump+gap max_gap=auto").kinds(), "") << i;
  }
}

TEST(TangleProperties, AReceiverThatRepeatsItsPositionOnTheMoveLosesNothing) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const int repeats = dice.between(2, 6);
    const double step = dice.magnitude(50, 1000);
    Trip trip(kPlane, dice.magnitude(1, 30));
    for (int k = -10; k <= 10; ++k) trip.glitch({step * std::abs(k), 0}, repeats);
    EXPECT_EQ(Answer(trip.fixes, kPlane, "kinds=jump+gap max_gap=auto").kinds(), "") << i;
  }
}

// Each poll repeats the latest position under its own time.
Recording polled(const Recording& fixes, double interval, Dice& dice) {
  Recording rows;
  const double start = fixes[0][2] + dice.uniform(0, interval);
  for (std::size_t latest = 0; latest + 1 < fixes.size();) {
    const double time = start + interval * static_cast<double>(rows.size());
    while (latest + 1 < fixes.size() && fixes[latest + 1][2] <= time) ++latest;
    rows.push_back({fixes[latest][0], fixes[latest][1], time});
  }
  return rows;
}

TEST(TangleProperties, AFeedThatRepeatsPositionsIsAsLongAsUnderTheirOwnTimes) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const double renewal = dice.magnitude(2, 1800);
    const Recording fixes = clean_day(kPlane, renewal, 4, 200, dice);
    const double clean = Answer(fixes, kPlane).length;
    const Recording rows = polled(fixes, renewal / dice.magnitude(1, 100), dice);
    for (const char* options : {"max_gap=auto", "max_speed=40"}) {
      const Answer found(rows, kPlane, options);
      EXPECT_THAT(found.kinds(), Not(HasSubstr("jump"))) << i;
      // A wait that the polls show can keep a short walk from being taken for part of a stop.
      EXPECT_NEAR(found.length, clean, 0.03 * clean + 1000) << i << " every " << renewal << " s";
    }
  }
}

TEST(TangleProperties, AParkedVehicleThatIsPolledOftenIsOneStop) {
  Dice dice(1);
  for (int i = 0; i < kDays / 10; ++i) {
    const double renewal = dice.magnitude(2, 300);
    Trip parked(kPlane, renewal);
    parked.stay(200 * renewal, 8);
    const Recording rows = polled(parked.fixes, renewal / dice.magnitude(1, 100), dice);
    EXPECT_LT(Answer(rows, kPlane).length, 50) << i << " every " << renewal << " s";
  }
}

TEST(TangleProperties, AReceiverThatFlipsBetweenTwoFrozenPlacesIsCaught) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    Trip trip(kPlane, dice.magnitude(1, 30));
    const Point<2> mast = heading(dice) * dice.magnitude(500, 5000);
    for (int flips = dice.between(1, 20); flips > 0; --flips) {
      trip.stay(dice.magnitude(600, 3000), 0);
      trip.glitch(mast, dice.between(1, 10));
    }
    trip.stay(600, 0);
    EXPECT_EQ(Answer(trip.fixes, kPlane).length, 0) << i;
  }
}

TEST(TangleProperties, RealProgressIsNeverOutnumbered) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const Site& site = dice.pick(kSites);
    const double interval = dice.magnitude(1, 30);
    const Point<2> wrong = heading(dice) * dice.magnitude(2e4, 1e6);
    const int sides = dice.between(1, 3);
    Trip trip(site, interval);
    if (sides != 1) trip.glitch(wrong, dice.between(1, 2000));
    trip.stay(interval, 0);
    const Point<2> far{15 * std::max(60.0, interval * dice.between(8, 40)), 0};
    Vertices real = trip.drive_to(far);
    if (dice.one_in(2)) real.last = trip.drive_to({0, 0}).last;
    if (sides != 2) trip.glitch(wrong, dice.between(1, 2000));
    const std::vector<bool> jumped =
        Answer(trip.fixes, site).within(TangleKind::jump, trip.fixes.size());
    EXPECT_EQ(std::count(jumped.begin() + real.first, jumped.begin() + real.last + 1, true), 0)
        << i;
  }
}

TEST(TangleProperties, ZeroZeroIsNeverAFixOnTheGlobe) {
  Dice dice(1);
  const Site gulf{"gulf", true, 0.001, 0.001};
  for (int i = 0; i < kDays; ++i) {
    Recording fixes = any_clean_day(gulf, dice);
    const int one_in = dice.between(1, 5);
    std::vector<bool> is_zero;
    for (Vertex& fix : fixes) {
      is_zero.push_back(dice.one_in(one_in));
      if (is_zero.back()) fix[0] = fix[1] = 0;
    }
    EXPECT_EQ(Answer(fixes, gulf, "jumps=impossible").within(TangleKind::jump, fixes.size()),
              is_zero);
  }
}

TEST(TangleProperties, ABadClockErasesNothing) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const double interval = dice.magnitude(0.1, 10);
    Recording fixes = clean_day(kPlane, interval, 0, 600, dice);
    const double tick = interval * dice.between(2, 100);
    const double setback = dice.magnitude(10, 1e9);
    const int from = dice.between(2, 597);
    for (int k = 0; k < std::ssize(fixes); ++k) {
      double& time = fixes[k][2];
      time = std::array{std::floor(time / tick) * tick, -time,
                        time - (k < from ? 0 : setback + 2 * interval), 0.0}[i % 4];
    }
    EXPECT_EQ(Answer(fixes, kPlane, "kinds=jump max_speed=30").kinds(), "") << i;
  }
}

TEST(TangleProperties, FarSpikesAreDroppedAndNothingElse) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    Recording fixes = clean_day(kPlane, dice.magnitude(0.1, 120), 4, 600, dice);
    const std::vector<bool> is_spike = plant_spikes(fixes, dice);
    const Answer found(fixes, kPlane, "max_gap=auto");
    EXPECT_EQ(found.within(TangleKind::jump, fixes.size()), is_spike) << i;
    EXPECT_THAT(found.kinds(), Not(HasSubstr("gap"))) << i;
    EXPECT_THAT(Answer(fixes, kPlane, "jumps=impossible").kinds(), Not(HasSubstr("jump")));
  }
}

TEST(TangleProperties, ALastingLeapIsAGapAndCostsNoFix) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const double interval = dice.magnitude(1, 60);
    Trip trip(kPlane, interval);
    trip.drive_to({900 * interval, 0});
    const Point<2> leap = heading(dice) * (dice.magnitude(1, 1000) * (300 + 80 * interval));
    const std::uint32_t after = dice.between(15, 45);
    for (std::size_t k = after; k < trip.fixes.size(); ++k) {
      trip.fixes[k] = trip.fixes[k] + Vertex{leap[0], leap[1], 0};
    }
    const Answer found(trip.fixes, kPlane, "max_gap=auto");
    ASSERT_EQ(found.kinds(), "gap") << i;
    EXPECT_EQ(found.tangles[0].first_vertex, after - 1);
    EXPECT_EQ(found.tangles[0].last_vertex, after);
    EXPECT_EQ(found.untangled, trip.fixes);
    EXPECT_EQ(Answer(trip.fixes, kPlane).kinds(), "");
  }
}

TEST(TangleProperties, ASilenceIsAGapPastTenUsualStepsAndTenMinutes) {
  for (const double interval : {1.0, 50.0, 300.0, 3600.0}) {
    for (const double factor : {0.99, 1.01}) {
      const double silence = factor * std::max(600.0, 10 * interval);
      Trip trip(kPlane, interval);
      trip.drive_to({300 * interval, 0});
      trip.arrive_at({300 * interval + 500, 0}, silence);
      trip.drive_to({600 * interval + 500, 0});
      EXPECT_EQ(Answer(trip.fixes, kPlane, "kinds=gap max_gap=auto").kinds(),
                factor > 1 ? "gap" : "");
      const std::string limit = std::to_string(silence / factor);
      EXPECT_EQ(Answer(trip.fixes, kPlane, "kinds=gap max_gap=" + limit).kinds(),
                factor > 1 ? "gap" : "");
    }
  }
}

// Local, settled, and free of units and direction.

TEST(TangleProperties, APieceWithAMarginAgreesWithTheWholeTrack) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const double interval = dice.magnitude(10, 300);
    const Recording whole = dirty_day(interval, dice);
    const int margin = std::max(100, static_cast<int>(3600 / interval));
    const int first = dice.between(0, 100);
    const Recording piece(whole.begin() + first, whole.end() - dice.between(0, 100));
    const Answer all(whole, kPlane, "max_gap=auto");
    const Answer some(piece, kPlane, "max_gap=auto");
    for (const TangleKind kind : {TangleKind::jump, TangleKind::stop, TangleKind::gap}) {
      const std::vector<bool> found = some.within(kind, piece.size());
      EXPECT_TRUE(std::equal(found.begin() + margin, found.end() - margin,
                             all.within(kind, whole.size()).begin() + first + margin))
          << i << ' ' << kTangleKindNames[static_cast<int>(kind)];
    }
  }
}

TEST(TangleProperties, ASecondPassHasNextToNothingToDo) {
  Dice dice(1);
  int changed = 0;
  for (int i = 0; i < kDays; ++i) {
    const Answer once(dirty_day(dice.magnitude(1, 300), dice), kPlane);
    const Answer twice(once.untangled, kPlane);
    changed += twice.length < 0.999 * once.length ? 1 : 0;
  }
  EXPECT_LE(changed, kDays / 10);
}

TEST(TangleProperties, TheUnitOfLengthDoesNotMatter) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const Recording metres = dirty_day(dice.magnitude(1, 1000), dice);
    const double unit = dice.pick(std::array{1e-3, 0.3048, 1000.0, 1852.0});
    Recording other;
    for (const Vertex& fix : metres) other.push_back({fix[0] / unit, fix[1] / unit, fix[2]});
    std::ostringstream radii;
    radii.precision(17);
    radii << " min_radius=" << 10 / unit << " max_radius=" << 100 / unit;
    const Answer expected(metres, kPlane, "max_gap=auto smooth=on");
    const Answer found(other, kPlane, "max_gap=auto smooth=on" + radii.str());
    EXPECT_EQ(found.kinds(), expected.kinds()) << i;
    EXPECT_NEAR(found.length * unit, expected.length, 1e-6 * expected.length) << i;
  }
}

TEST(TangleProperties, TheWayBackIsAsLong) {
  Dice dice(1);
  int changed = 0;
  for (int i = 0; i < kDays; ++i) {
    const Recording there = dirty_day(dice.magnitude(1, 120), dice);
    Recording back(there.rbegin(), there.rend());
    for (Vertex& fix : back) fix[2] = -fix[2];
    const double length = Answer(there, kPlane).length;
    changed += std::abs(Answer(back, kPlane).length - length) > 1e-3 * length ? 1 : 0;
  }
  EXPECT_LE(changed, kDays / 50);  // where two choices are worth the same
}

// Smoothing. Answer checks that it never lengthens a track.

TEST(TangleProperties, SmoothingTakesOutMostNoiseOnTheMove) {
  Dice dice(1);
  for (int i = 0; i < kDays; ++i) {
    const Site& site = dice.pick(kSites);
    Trip trip(site, 1);
    trip.noise = dice.magnitude(2, 8);
    const double speed = dice.uniform(5, 15);
    for (const Point<2> corner : {Point<2>{1000, 0}, {1000, 1500}, {3000, 1500}}) {
      trip.drive_to(corner, speed);
    }
    const Answer found(trip.fixes, site, "smooth=on");
    EXPECT_NEAR(found.length / trip.true_length, 1, 0.03) << i;
    ASSERT_EQ(found.untangled.size(), trip.fixes.size());
    for (std::size_t k = 0; k < trip.fixes.size(); ++k) {
      ASSERT_EQ(found.untangled[k][2], trip.fixes[k][2]);
    }
  }
}

TEST(TangleProperties, SmoothingSparesCleanTracks) {
  Dice dice(1);
  double recorded = 0;
  double smoothed = 0;
  for (int i = 0; i < kDays; ++i) {
    const Recording fixes = clean_day(kPlane, dice.magnitude(0.1, 300), 0, 600, dice);
    recorded += length_of(fixes, kPlane);
    smoothed += Answer(fixes, kPlane, "smooth=on kinds=jump").length;
  }
  EXPECT_GT(smoothed, 0.995 * recorded);
}

TEST(TangleProperties, SmoothingLeavesStopsWhereTheyAreListed) {
  Dice dice(1);
  std::size_t stops = 0;
  for (int i = 0; i < kDays / 5; ++i) {
    const Answer found(dirty_day(5, dice), kPlane, "smooth=on");
    for (const Tangle& stop : found.tangles) {
      if (stop.kind != TangleKind::stop) continue;
      for (const double time : {stop.m_min, stop.m_max}) {
        EXPECT_THAT(found.untangled,
                    testing::Contains(Vertex{stop.center[0], stop.center[1], time}));
      }
      ++stops;
    }
  }
  EXPECT_GT(stops, kDays / 5U);
}

}  // namespace
}  // namespace congestion::test
