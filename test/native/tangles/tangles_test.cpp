// Tracks with known faults, and real travel that looks like them, at several places on the globe.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tangles/trip.h"

namespace congestion::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Tangles : public testing::TestWithParam<Site> {
 protected:
  [[nodiscard]] static Answer answer(const Trip& trip, const std::string& options = "") {
    return {trip.fixes, GetParam(), options};
  }

  static void expect_untouched(const Trip& trip) {
    const Answer found = answer(trip);
    EXPECT_EQ(found.untangled, trip.fixes) << found.kinds();
  }

  Trip trip{GetParam()};
};
INSTANTIATE_TEST_SUITE_P(, Tangles, testing::ValuesIn(kSites), testing::PrintToStringParamName());

void expect_at(const Tangle& tangle, std::uint32_t first, std::uint32_t last) {
  EXPECT_EQ(tangle.first_vertex, first);
  EXPECT_EQ(tangle.last_vertex, last);
}

void expect_at(const Tangle& tangle, const Vertices& vertices) {
  expect_at(tangle, vertices.first, vertices.last);
}

// Stops. The fix that arrives at a place is the first of the stop there.

TEST_P(Tangles, AStopThatIsDrivenPastLaterHasItsOwnTimes) {
  trip.drive_to({3000, 0});
  const Vertices stop = trip.stay(600, 8);
  for (const Point<2> corner : {Point<2>{60000, 0}, {60000, 40000}, {3000, 40000}, {3000, -3000}}) {
    trip.drive_to(corner);
  }
  const Answer found = answer(trip);
  ASSERT_EQ(found.kinds(), "stop");
  expect_at(found.tangles[0], stop.first - 1, stop.last);
  EXPECT_EQ(found.tangles[0].m_max - found.tangles[0].m_min, 600);
  const Point<2>& center = found.tangles[0].center;
  EXPECT_LT(length_of({{center[0], center[1], 0}, trip.coordinates({3000, 0})}, GetParam()), 4);
  EXPECT_NEAR(found.tangles[0].radius, 12, 4);
  EXPECT_EQ(found.untangled.size(), trip.fixes.size() - 59);
  EXPECT_EQ(found.untangled[stop.first - 1],
            (Vertex{center[0], center[1], found.tangles[0].m_min}));
  EXPECT_EQ(found.untangled[stop.first], (Vertex{center[0], center[1], found.tangles[0].m_max}));
  EXPECT_NEAR(found.length, trip.true_length, 1);
}

TEST_P(Tangles, StopsAtEitherEnd) {
  for (const double jitter : {3.0, 10.0, 40.0}) {
    Trip ends(GetParam());
    const Vertices start = ends.stay(1800, jitter);
    ends.drive_to({3000, 0}, 30);
    const Vertices end = ends.stay(1800, jitter);
    const Answer found = answer(ends);
    ASSERT_EQ(found.kinds(), "stop stop") << jitter;
    expect_at(found.tangles[0], start);
    expect_at(found.tangles[1], end.first - 1, end.last);
    EXPECT_NEAR(found.length, 3000, jitter);
  }
}

TEST_P(Tangles, AFrozenReceiverIsAStopFromMinDuration) {
  trip.drive_to({1500, 0});
  const Vertices frozen = trip.stay(400, 0);
  trip.drive_to({3000, 0});
  const Answer found = answer(trip);
  ASSERT_EQ(found.kinds(), "stop");
  expect_at(found.tangles[0], frozen.first - 1, frozen.last);
  EXPECT_EQ(found.tangles[0].radius + found.tangles[0].length + found.tangles[0].false_length, 0);
  EXPECT_NEAR(found.length, 3000, 0.01);
  EXPECT_EQ(answer(trip, "min_duration=401").kinds(), "");
  EXPECT_EQ(answer(trip, "min_duration=none").kinds(), "");
}

TEST_P(Tangles, WithoutTimeAStopIsFoundFromItsLength) {
  trip.drive_to({1500, 0});
  const Vertices stop = trip.stay(1000, 8);
  trip.drive_to({3000, 0});
  trip.stay(1000, 0);
  const Answer found(trip.fixes, GetParam(), "", false);
  ASSERT_EQ(found.kinds(), "stop");
  // Steps of jitter at the edge that happen to lead along the road count as travel.
  EXPECT_NEAR(found.tangles[0].first_vertex, stop.first - 1, 6);
  EXPECT_NEAR(found.tangles[0].last_vertex, stop.last, 6);
  EXPECT_TRUE(std::isnan(found.tangles[0].m_min));
  EXPECT_NEAR(found.length, 3000, 50);  // of 800 m of jitter
}

TEST_P(Tangles, MaxRadiusIsTheLargestStop) {
  trip.stay(3600, 0);
  trip.arrive_at({150, 0}, 3600);
  trip.arrive_at({0, 0}, 3600);
  EXPECT_NEAR(answer(trip).length, 0, 1e-6);
  EXPECT_NEAR(answer(trip, "max_radius=70").length, 300, 0.01);
}

TEST_P(Tangles, ASilenceOverMaxGapEndsAStop) {
  trip.stay(600, 0);
  trip.arrive_at({5, 0}, 1e8);
  trip.stay(600, 0);
  const Answer found = answer(trip, "max_gap=86400");
  ASSERT_EQ(found.kinds(), "stop gap stop");
  EXPECT_EQ(found.tangles[2].m_max - found.tangles[2].m_min, 600);
  EXPECT_EQ(answer(trip, "max_gap=auto").kinds(), "stop gap");
}

// Jumps.

TEST_P(Tangles, APositionThatFlipsForAnHourIsJumpsWithinAStop) {
  for (const double interval : {1.0, 10.0, 30.0}) {
    for (const int burst : {1, 3}) {
      Trip flips(GetParam(), interval);
      const Vertices arrival = flips.drive_to({20000 * std::sqrt(interval), 0}, 25);
      const Point<2> mast{20000 * std::sqrt(interval), 350};
      flips.stay(20 * interval, 2);  // or the drive could account for the first flips
      std::vector<Vertices> wrong;
      for (int i = 0; 2 * i * burst * interval < 3600; ++i) {
        wrong.push_back(flips.glitch(mast, burst));
        flips.stay(burst * interval, 2);
      }
      flips.stay(20 * interval, 2);
      const auto last = static_cast<std::uint32_t>(flips.fixes.size() - 1);
      flips.drive_to({2 * mast[0], 0}, 25);
      const Answer found = answer(flips);
      ASSERT_EQ(found.tangles.size(), 1 + wrong.size()) << interval << ' ' << burst;
      EXPECT_EQ(found.tangles[0].kind, TangleKind::stop);
      EXPECT_NEAR(found.tangles[0].first_vertex, arrival.last, 1);
      EXPECT_NEAR(found.tangles[0].last_vertex, last, 1);
      for (std::size_t i = 0; i < wrong.size(); ++i) expect_at(found.tangles[i + 1], wrong[i]);
      EXPECT_NEAR(found.length, flips.true_length, 4);  // twice the jitter
    }
  }
}

TEST_P(Tangles, FlipsThatLeaveTimeToDriveThereAreErrands) {
  Trip errands(GetParam(), 300);
  for (int i = 0; i < 10; ++i) {
    errands.stay(3600, 0);
    errands.glitch({350, 0});
  }
  EXPECT_NEAR(answer(errands).length, 19 * 350, 0.1);
}

TEST_P(Tangles, OfTwoReceiversUnderOneIdTheOneWithMoreFixesStays) {
  Trip other(GetParam());
  other.arrive_at({420e3, 560e3}, 13);
  other.drive_to({420e3, 590e3});
  trip.drive_to({30000, 0});
  Dice dice(1);
  for (const int one_in : {1, 2, 2, 2, 3, 3, 10}) {
    Recording mixed;
    for (std::size_t i = 0; i < trip.fixes.size(); ++i) {
      mixed.push_back(trip.fixes[i]);
      if (i > 5 && i + 1 < trip.fixes.size() && dice.one_in(one_in)) {
        mixed.push_back(other.fixes[i]);
      }
    }
    const Answer found(mixed, GetParam());
    EXPECT_EQ(found.tangles.size(), mixed.size() - trip.fixes.size()) << one_in;
    EXPECT_EQ(found.untangled, trip.fixes) << one_in;
  }
}

TEST_P(Tangles, ZerosWithinTheTrackAndAtItsEnds) {
  for (const int count : {1, 2, 50, 300}) {
    Trip track(GetParam(), 1);
    const Vertices start = track.zeros(count);
    track.stay(10, 0);
    track.drive_to({30000, 0});
    const Vertices middle = track.zeros(count);
    track.drive_to({60000, 0});
    const Vertices end = track.zeros(count);
    const Answer found = answer(track);
    ASSERT_EQ(found.kinds(), "jump jump jump") << count;
    expect_at(found.tangles[0], start);
    expect_at(found.tangles[1], middle);
    expect_at(found.tangles[2], end);
    EXPECT_NEAR(found.length, track.true_length, 0.01);
    EXPECT_EQ(Answer(track.fixes, GetParam(), "", false).kinds(), "jump jump jump") << count;
  }
}

TEST_P(Tangles, SingleSpikesOnTheMoveAndInAStop) {
  trip.drive_to({3000, 0});
  const Vertices sideways = trip.glitch({3000, 800});
  trip.drive_to({6000, 0});
  const Vertices stop = trip.stay(600, 5);
  const Vertices parked = trip.glitch({6000, -300});
  const Vertices rest = trip.stay(600, 5);
  trip.drive_to({9000, 0});
  const Vertices ahead = trip.glitch({50000, 0});
  trip.drive_to({12000, 0});
  const Answer found = answer(trip);
  ASSERT_EQ(found.kinds(), "jump stop jump jump");
  expect_at(found.tangles[0], sideways);
  expect_at(found.tangles[1], stop.first - 1, rest.last);
  expect_at(found.tangles[2], parked);
  expect_at(found.tangles[3], ahead);
  EXPECT_NEAR(found.tangles[0].false_length, 800 + std::hypot(800, 150) - 150, 0.01);
  EXPECT_LT(found.tangles[1].radius, 10);
  EXPECT_NEAR(found.length, trip.true_length, 1);

  const Answer jumps = answer(trip, "kinds=jump+replay");
  EXPECT_EQ(jumps.kinds(), "jump jump jump");
  EXPECT_EQ(jumps.untangled.size(), trip.fixes.size() - 3);
  const Answer stops = answer(trip, "kinds=stop");
  ASSERT_EQ(stops.kinds(), "stop");
  expect_at(stops.tangles[0], stop.first - 1, rest.last);
}

TEST_P(Tangles, AJumpBackToAnOldPosition) {
  for (const int count : {1, 5}) {
    Trip track(GetParam());
    track.drive_to({6000, 0});
    const Vertices back = track.glitch({3000, 0}, count);
    track.drive_to({12000, 0});
    const Answer found = answer(track);
    ASSERT_EQ(found.kinds(), "jump");
    expect_at(found.tangles[0], back);
    EXPECT_NEAR(found.length, track.true_length, 0.01);
  }
}

TEST_P(Tangles, MaxSpeedDropsWhatOnlySpeedGivesAway) {
  trip.drive_to({3000, 0});
  const Vertices early = trip.glitch({3300, 0});
  trip.drive_to({6000, 0});
  EXPECT_EQ(answer(trip).kinds(), "");
  const Answer found = answer(trip, "max_speed=20");
  ASSERT_EQ(found.kinds(), "jump");
  expect_at(found.tangles[0], early);
}

TEST_P(Tangles, ANonfiniteVertexIsAJump) {
  trip.drive_to({3000, 0});
  Recording fixes = trip.fixes;
  fixes[0][0] = fixes[7][1] = NAN;
  fixes[8][0] = kInfinity;
  const Answer found(fixes, GetParam());
  ASSERT_EQ(found.kinds(), "jump jump");
  expect_at(found.tangles[1], 7, 8);
  EXPECT_NEAR(found.length, 2850, 0.01);
}

// Replays.

TEST_P(Tangles, APacketResentAHundredTimes) {
  trip.drive_to({6000, 0});
  Recording by_arrival(trip.fixes.begin(), trip.fixes.begin() + 20);
  for (int i = 0; i < 100; ++i) {
    by_arrival.insert(by_arrival.end(), &trip.fixes[10], &trip.fixes[20]);
  }
  by_arrival.insert(by_arrival.end(), trip.fixes.begin() + 20, trip.fixes.end());
  Recording by_time = by_arrival;
  std::ranges::sort(by_time, {}, [](const Vertex& fix) { return fix[2]; });

  const Answer arrived(by_arrival, GetParam());
  ASSERT_EQ(arrived.kinds(), "replay");
  expect_at(arrived.tangles[0], 20, 1019);
  EXPECT_NEAR(arrived.tangles[0].false_length, 100 * 2 * 9 * 150, 1);
  EXPECT_EQ(arrived.untangled, trip.fixes);
  const Answer sorted(by_time, GetParam());
  ASSERT_EQ(sorted.kinds(), "replay");
  expect_at(sorted.tangles[0], 11, 1019);
  EXPECT_EQ(sorted.untangled, trip.fixes);
}

TEST_P(Tangles, ATrackStoredTwice) {
  trip.drive_to({6000, 0});
  Recording twice = trip.fixes;
  twice.insert(twice.end(), trip.fixes.begin(), trip.fixes.end());
  const Answer found(twice, GetParam());
  ASSERT_EQ(found.kinds(), "replay");
  expect_at(found.tangles[0], 41, 81);
  EXPECT_EQ(found.untangled, trip.fixes);
  EXPECT_THAT(Answer(twice, GetParam(), "", false).kinds(), Not(HasSubstr("replay")));
}

// Loops.

// Two straights and two bends, from the origin and back to it.
Vertices run_laps(Trip& trip, int laps, double straight, double bend, double step, double speed) {
  constexpr double kPi = std::numbers::pi;
  const auto first = static_cast<std::uint32_t>(trip.fixes.size() - 1);
  const double half = straight + kPi * bend;
  const int steps = static_cast<int>(std::round(2 * half * laps / step));
  for (int i = 1; i <= steps; ++i) {
    const double along = std::fmod(2 * half * laps * i / steps, 2 * half);
    const double turn = std::max(0.0, std::fmod(along, half) - straight) / bend;
    const Point<2> way{std::min(std::fmod(along, half), straight) + bend * std::sin(turn),
                       bend * (1 - std::cos(turn))};
    trip.drive_to(along < half ? way : Point<2>{straight, 2 * bend} - way, speed);
  }
  return {first, static_cast<std::uint32_t>(trip.fixes.size() - 1)};
}

TEST_P(Tangles, LapsOfARunningTrackAreALoopAndKeepTheirLength) {
  for (const double interval : {1.0, 5.0, 15.0}) {
    for (const int laps : {3, 25}) {
      for (const double noise : {0.0, 4.0}) {
        SCOPED_TRACE(testing::Message() << interval << " s, " << laps << " laps, noise " << noise);
        Trip runner(GetParam(), interval);
        runner.noise = noise;
        runner.arrive_at({0, -1000}, 0);
        runner.drive_to({0, 0}, 3);
        const Vertices round = run_laps(runner, laps, 84.4, 36.8, 3 * interval, 3);
        runner.drive_to({-1000, 0}, 3);
        const Answer found = answer(runner);
        ASSERT_EQ(found.kinds(), "loop");
        const double eighth = 70 / (3 * interval) + 1;  // of a lap, and a mark, in fixes
        EXPECT_NEAR(found.tangles[0].first_vertex, round.first, eighth);
        EXPECT_NEAR(found.tangles[0].last_vertex, round.last, eighth);
        EXPECT_EQ(found.untangled, runner.fixes);
      }
    }
  }
}

TEST_P(Tangles, ARestBetweenLapsIsAStopBetweenTwoLoops) {
  Trip runner(GetParam(), 2);
  runner.stay(2, 0);
  run_laps(runner, 4, 84.4, 36.8, 6, 3);
  const Vertices rest = runner.stay(900, 3);
  run_laps(runner, 4, 84.4, 36.8, 6, 3);
  const Answer found = answer(runner);
  ASSERT_EQ(found.kinds(), "loop stop loop");
  EXPECT_NEAR(found.tangles[1].first_vertex, rest.first, 4);
  EXPECT_NEAR(found.tangles[1].last_vertex, rest.last, 4);
  EXPECT_NEAR(found.length, 3200, 20);
}

TEST_P(Tangles, AHoldingPatternIsALoopButTwoLapsAreNot) {
  for (const int laps : {2, 4}) {
    Trip flight(GetParam());
    flight.arrive_at({-150e3, 0}, 0);
    flight.drive_to({0, 0}, 120);
    const Vertices holding = run_laps(flight, laps, 7200, 2300, 1200, 120);
    flight.drive_to({0, -60e3}, 120);
    const Answer found = answer(flight);
    EXPECT_EQ(found.untangled, flight.fixes);
    ASSERT_EQ(found.kinds(), laps == 2 ? "" : "loop");
    if (laps == 2) continue;
    EXPECT_NEAR(found.tangles[0].first_vertex, holding.first, 6);
    EXPECT_NEAR(found.tangles[0].last_vertex, holding.last, 6);
  }
}

// Real travel.

TEST_P(Tangles, TwentyDaysOfCommutingAreStopsAlone) {
  Trip commuter(GetParam(), 60);
  commuter.noise = 8;
  std::string expected = "stop";
  commuter.stay(7 * 3600, 10);
  for (int day = 0; day < 20; ++day) {
    commuter.drive_to({6000, 0});
    commuter.drive_to({6000, 4000});
    commuter.stay(9 * 3600, 10);
    commuter.drive_to({6000, 0});
    commuter.drive_to({0, 0});
    commuter.stay(14 * 3600, 10);
    expected += " stop stop";
  }
  const Answer found = answer(commuter);
  EXPECT_EQ(found.kinds(), expected);
  EXPECT_NEAR(found.length / 400e3, 1, 0.001);
}

TEST_P(Tangles, AnOutAndBackAndADropOffSurvive) {
  for (const double interval : {1.0, 10.0, 60.0}) {
    for (const double wait : {0.0, 180.0}) {
      for (const double far : {300.0, 20000.0}) {
        SCOPED_TRACE(testing::Message() << interval << " s, wait " << wait << ", " << far << " m");
        Trip errand(GetParam(), interval);
        errand.drive_to({5000, 0});
        errand.drive_to({5000, far}, far > 300 ? 30 : 2.5);
        errand.stay(wait, 0);
        errand.drive_to({5000, 0}, far > 300 ? 30 : 2.5);
        errand.drive_to({10000, 0});
        expect_untouched(errand);
      }
    }
  }
}

TEST_P(Tangles, AShortErrandFromHomeSurvives) {
  Trip errand(GetParam(), 60);
  errand.stay(7200, 5);
  errand.drive_to({1800, 0});
  errand.drive_to({0, 0});
  errand.stay(7200, 5);
  const Answer found = answer(errand);
  EXPECT_EQ(found.kinds(), "stop stop");
  EXPECT_NEAR(found.length, 3600, 10);
}

TEST_P(Tangles, AFerrySurvives) {
  for (const double interval : {10.0, 100.0, 200.0}) {
    Trip ferry(GetParam(), interval);
    for (int crossing = 1; crossing <= 20; ++crossing) {
      ferry.drive_to({crossing % 2 * 2000.0, 0}, 5);
      ferry.stay(200, 0);
    }
    expect_untouched(ferry);
  }
  // A car whose receiver is off on board.
  trip.drive_to({3000, 0});
  trip.arrive_at({3000, 40000}, 7200);
  trip.drive_to({3600, 40000});
  trip.drive_to({3000, 40000});
  trip.arrive_at({3000, 0}, 7200);
  trip.drive_to({0, 0});
  expect_untouched(trip);
}

TEST_P(Tangles, ATripWithFewFixesSurvivesEvenBesideAJump) {
  trip.stay(3600, 5);
  const Vertices zero = trip.zeros(1);
  trip.stay(60, 5);
  for (const Point<2> place : {Point<2>{40e3, 0}, {55e3, 20e3}, {30e3, 5e3}, {0, 0}}) {
    trip.arrive_at(place, 9000);
  }
  trip.stay(3600, 5);
  const Answer found = answer(trip);
  ASSERT_EQ(found.kinds(), "stop jump stop");
  expect_at(found.tangles[1], zero);
  EXPECT_NEAR(found.length, trip.true_length, 10);
}

TEST_P(Tangles, AGapAfterTheFirstFixAndAnySteadySpeedSurvive) {
  trip.stay(10, 0);
  trip.arrive_at({4500, 0}, 300);
  trip.drive_to({9000, 0});
  expect_untouched(trip);
  for (const double speed : {250.0, 7700.0}) {
    Trip fast(GetParam(), 1);
    fast.drive_to({10 * speed, 0}, speed);
    fast.drive_to({0, 0}, speed);
    expect_untouched(fast);
  }
}

// Answer checks the promises that hold for any track.
TEST_P(Tangles, AnyMixOfFaultsKeepsThePromises) {
  Dice dice(1);
  for (int i = 0; i < 300 / kThinning; ++i) {
    Trip mix(GetParam(), dice.magnitude(1, 600));
    for (int part = dice.between(1, 12); part > 0; --part) {
      const Vertex place = dice.point(2, dice.magnitude(10, 2000));
      const std::size_t from = mix.fixes.empty() ? 0 : dice.between(0, mix.fixes.size() - 1);
      const Recording tail(mix.fixes.begin() + static_cast<std::ptrdiff_t>(from), mix.fixes.end());
      switch (dice.between(0, 5)) {
        case 0:
          mix.stay(dice.magnitude(1, 1000), dice.magnitude(0.1, 100));
          break;
        case 1:
          mix.glitch({place[0], place[1]}, dice.between(1, 3));
          break;
        case 2:
          if (tail.size() < 100) mix.fixes.insert(mix.fixes.end(), tail.begin(), tail.end());
          break;
        case 3:
          if (!tail.empty()) mix.fixes[from][dice.between(0, 2)] = NAN;
          break;
        default:
          mix.drive_to({place[0], place[1]});
      }
    }
    const std::string options =
        dice.pick(std::array{"", "max_speed=20", "max_radius=none", "min_radius=1", "smooth=on",
                             "max_gap=100", "jumps=impossible max_gap=auto max_speed=5"});
    const Answer all = answer(mix, options);
    // Each kind alone has the rows that it has among the others.
    for (const std::string_view kind : kTangleKindNames) {
      std::vector<Tangle> own = all.tangles;
      std::erase_if(
          own, [&](const Tangle& t) { return kTangleKindNames[static_cast<int>(t.kind)] != kind; });
      const Answer alone = answer(mix, options + " kinds=" + std::string(kind));
      ASSERT_EQ(alone.tangles.size(), own.size()) << i;
      for (std::size_t k = 0; k < own.size(); ++k) {
        expect_at(alone.tangles[k], own[k].first_vertex, own[k].last_vertex);
      }
    }
  }
}

}  // namespace
}  // namespace congestion::test
