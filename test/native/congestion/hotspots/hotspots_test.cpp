// Hotspots and their M ranges, against closed forms and brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "common/front_door.h"
#include "common/property.h"
#include "common/roads.h"
#include "support/error.h"

namespace congestion::test {
namespace {

// The least and greatest M inside `ball`, where each vertex has its number.
Range m_range(const Drawing& drawing, const Scene& scene, const Ball& ball) {
  Range range{kInfinity, -kInfinity};
  const auto add = [&](Real m) { range = {std::min(range.low, m), std::max(range.high, m)}; };
  Real m = 0;
  for (const auto& line : drawing) {
    for (std::size_t i = 0; i < line.size(); ++i, ++m) {
      if (i == 0) continue;
      const Scene::Segment segment{scene.position(line[i - 1]), scene.position(line[i])};
      const bool still = line[i - 1] == line[i];
      if (still && scene.distance(segment[0], ball.center) > ball.radius) continue;
      for (const Range& part :
           still ? std::array<Range, 2>{{{0, 1}}} : scene.parts(segment, ball)) {
        if (part.low == part.high) continue;
        add(m - 1 + part.low);
        add(m - 1 + part.high);
      }
    }
  }
  return range;
}

// The list is right, and every rank converges.
template <class F>
void check_hotspots(const Drawing& drawing, const Mode& mode, Dice& dice, F rival) {
  Request request(drawing, mode);
  if (request.scene.segments.empty()) return;
  const Scene& scene = request.scene;
  if (dice.one_in(3)) {
    const auto size = static_cast<double>(scene.length(dice.pick(scene.segments)) * scene.unit());
    request.options.max_radius = size * dice.magnitude(0.05, 3);
    if (dice.one_in(2)) request.options.min_radius = request.options.max_radius / 8;
  }
  const double least = dice.one_in(2) ? 0 : dice.uniform(2, 6);
  const std::size_t most = dice.between(1, 4);
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, most, least, request.options, tracker);
  EXPECT_TRUE(found.open_ranks.empty());
  request.expect_ranked(found, most, least, rival);
}

TEST(Hotspots, MatchTheBestSquares) {
  for_all(80, small, kSquares, [](const Drawing& drawing, Dice& dice) {
    check_hotspots(drawing, kSquares, dice, best_square);
  });
}

TEST(Hotspots, KeepTheirSpacing) {
  for (const Mode& mode : kModes) {
    for_all(20, small, mode, [&](const Drawing& drawing, Dice& dice) {
      Request request(drawing, mode);
      const Scene& scene = request.scene;
      if (scene.segments.empty()) return;
      request.options.spacing =
          dice.magnitude(0.01, 3) *
          static_cast<double>(scene.length(dice.pick(scene.segments)) * scene.unit());
      Tracker tracker;
      const Hotspots found = find_hotspots(request.lines, 3, 0, request.options, tracker);
      EXPECT_TRUE(found.open_ranks.empty());
      request.expect_ranked(found, 3, 0, [&](const Scene& same, const Rules& rules) {
        return climb(same, rules, 2, {}, dice);
      });
    });
  }
}

// Two doubled disks leave a gap of 1.9, so a disk of radius 1 must stand off the line to reach in.
TEST(Hotspots, LeaveTheLineOrPlaneUnderAMinRadius) {
  const double off = std::sqrt(3 * 3 - 2.95 * 2.95);
  for (const Mode& mode : {kDisks, kBalls}) {
    const Request request(draw("(0 0,7.9 0),(0 0,2 0),(5.9 0,7.9 0)"), mode,
                          "min_radius=1 max_radius=1");
    const std::vector<Hotspot> hotspots = request.hotspots(5, 0.5);
    ASSERT_EQ(hotspots.size(), 3U) << mode;
    EXPECT_NEAR(hotspots[2].place.congestion / (2 * std::sqrt(1 - off * off)), 0.995, 0.005);
  }
}

TEST(Hotspots, FindAPlaceInASharpWedgeBetweenZones) {
  const Request request(draw("(0 0,0.144878813696 -2.769260696234,0.144979121927 -2.769643529236,"
                             "0.144965645564 -2.770859056244,-2.165394432991 -3.61168144279,"
                             "-2.165342627816 -3.611955611015)"),
                        kDisks, "tolerance=0.001 min_radius=0.1 max_radius=0.30000000000000004");
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, 10, 0.5, request.options, tracker);
  EXPECT_TRUE(found.open_ranks.empty());
  Dice dice(1);
  request.expect_ranked(found, 10, 0.5, [&](const Scene& scene, const Rules& rules) {
    return climb(scene, rules, 2, {{{0.14733, -2.080613, 0}, 0.1}}, dice);
  });
}

// The square from (0.2 0.3) to (0.4 0.5) has 13, but no double is its centre.
TEST(Hotspots, SayWhichRankIsOpenAndWhere) {
  const Request request(
      draw("(0.1 0.4,0.3 0.4,0.3 0.5,0.1 0.5,0.1 0.4),(0.2 0.3,0.4 0.3,0.4 0.5,0.2 0.5,0.2 0.3),"
           "(0.3 0.1,0.6 0.1,0.6 0.2,0.3 0.2,0.3 0.1),(0.2 0.5,0.5 0.5,0.5 0.8,0.2 0.8,0.2 0.5)"),
      kSquares, "max_radius=0.1");
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, 1, 0, request.options, tracker);
  ASSERT_EQ(found.open_ranks.size(), 1U);
  const OpenRank& open = found.open_ranks[0];
  EXPECT_EQ(open.rank, 1U);
  EXPECT_EQ(open.lower_bound, found.ranked[0].place.congestion);
  EXPECT_NEAR(open.upper_bound, 13.05, 0.05);
  EXPECT_LT(norm(open.open_at - Vertex{0.3, 0.4, 0}), 0.01);
  EXPECT_FALSE(open.out_of_effort);
}

TEST(Hotspots, AreOpenBesideASegmentTooSmallToSee) {
  const Request request(draw("(1e300 0,2e300 0),(0 0,1e-300 0,0 0,1e-300 0)"), kDisks);
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, 5, 0, request.options, tracker);
  ASSERT_EQ(found.open_ranks.size(), 2U);
  EXPECT_EQ(found.open_ranks[1].rank, 2U);
  for (const OpenRank& open : found.open_ranks) {
    EXPECT_GE(open.upper_bound, 6);
    EXPECT_LT(norm(open.open_at), 1);
  }
}

// Two zones cover all three segments, and no disk of any size can reach in between them.
TEST(Hotspots, EndUnderAMinRadiusWhenNothingIsLeft) {
  const Request request(draw("(1 2,-1 1),(2 1,2 2,4 2,5 0)"), kDisks, "min_radius=0.28");
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, 5, 0, request.options, tracker);
  EXPECT_EQ(found.ranked.size(), 2U);
  EXPECT_TRUE(found.open_ranks.empty());
}

// Only boxes far finer than the zones' hair could show that no huge disk grazes a line between
// them.
TEST(Hotspots, SpendNoEffortOnSliversOfASharedRoad) {
  for (const Mode& mode : {kDisks, kCaps}) {
    for (int seed = 1; seed <= 12; ++seed) {
      Dice dice(seed);
      const Traffic traffic{.passes = dice.between(2, 12),
                            .noise = 10,
                            .step = 100,
                            .angle = dice.uniform(0, 3),
                            .segments = 200};
      const Request request(drive(traffic, mode, dice), mode, "min_radius=140");
      Tracker tracker;
      const Hotspots found = find_hotspots(request.lines, 20, 0, request.options, tracker);
      EXPECT_TRUE(found.open_ranks.empty()) << mode << ", seed " << seed;
      for (const Hotspot& hotspot : found.ranked) EXPECT_GE(hotspot.place.congestion, 1e-3);
    }
  }
}

// Places on a line tie, so a larger one often pushes out an earlier one. What that one kept out
// must be searched again. A gap has room for a further square if it is wider than twice min_radius.
TEST(Hotspots, FillAWholeLine) {
  const Request request(draw("(0 0,600 800)"), kSquares, "min_radius=0.1 max_radius=1");
  std::vector<Hotspot> hotspots = request.hotspots(10000, 2.4);
  for (std::size_t later = 1; later < hotspots.size(); ++later) {
    const Place& place = hotspots[later].place;
    ASSERT_LE(place.congestion, hotspots[later - 1].place.congestion);
    for (const Hotspot& earlier : std::span(hotspots).first(later)) {
      ASSERT_GT(max_norm(place.center - earlier.place.center),
                place.radius + 2 * earlier.place.radius);
    }
  }
  // Along Y, where the line advances most.
  std::ranges::sort(hotspots, {}, [](const Hotspot& hotspot) { return hotspot.place.center[1]; });
  double covered = 0;
  for (const Hotspot& hotspot : hotspots) {
    EXPECT_LT(hotspot.place.center[1] - 2 * hotspot.place.radius - covered, 0.2001);
    covered = std::max(covered, hotspot.place.center[1] + 2 * hotspot.place.radius);
  }
  EXPECT_GT(covered, 800 - 0.2001);
}

// Fifteen trips there and back make 30 lines that close in on (0, 0) over 10,000 km.
TEST(Hotspots, FollowJumpsToNullIsland) {
  Drawing drawing(1);
  for (int i = 0; i <= 200; ++i) {
    const Vertex fix{-87.65 + i * 1e-3, 41.88 + 2e-3 * std::sin(i / 10.0), 0};
    drawing[0].push_back(i % 10 == 5 && i < 150 ? Vertex{} : fix);
  }
  const Request request(drawing, kCaps, "max_radius=25");
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, 5, 50, request.options, tracker);
  EXPECT_TRUE(found.open_ranks.empty());
  ASSERT_EQ(found.ranked.size(), 5U);
  for (const Hotspot& hotspot : found.ranked) EXPECT_NEAR(hotspot.place.congestion, 59.7, 0.301);
}

TEST(Hotspots, RefuseTheEstimator) {
  const Request request(draw("(0 0,1 0)"), kSquares, "method=quadtree");
  EXPECT_THROW((void)request.hotspots(1, 0), Error);
}

using Places = InEachMode;
INSTANTIATE_IN_EACH_MODE(Places);

TEST_P(Places, ThreeKnotsGiveThreeRowsWorstFirst) {
  struct Knot {
    double x;
    int passes;
    double first_m;
  };
  std::vector<Knot> knots{{10, 5, 0}, {30, 9, 0}, {50, 7, 0}};
  Drawing drawing{{{0, 0}}};
  for (Knot& knot : knots) {
    knot.first_m = static_cast<double>(drawing[0].size());
    for (int i = 0; i <= knot.passes; ++i) drawing[0].push_back({knot.x + i % 2, 0});
  }
  drawing[0].push_back({60, 0});
  std::sort(knots.begin(), knots.end(), [](auto& a, auto& b) { return a.passes > b.passes; });

  const Request request(drawing, GetParam(), "", true);
  const std::vector<Hotspot> hotspots = request.hotspots(10, 3);
  ASSERT_EQ(hotspots.size(), 3U);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_NEAR(hotspots[i].place.congestion / knots[i].passes, 2, 0.02);
    EXPECT_NEAR(hotspots[i].place.center[0], knots[i].x + 0.5, 0.1);
    EXPECT_NEAR(hotspots[i].m_min, knots[i].first_m, 0.1);
    EXPECT_NEAR(hotspots[i].m_max, knots[i].first_m + knots[i].passes, 0.1);
  }
  EXPECT_EQ(request.hotspots(2, 0).size(), 2U);
  EXPECT_TRUE(request.hotspots(0, 0).empty());
  EXPECT_TRUE(request.hotspots(10, 18.5).empty());
}

// Later zones end on the line, and on its vertices, where the search goes down to the last digit.
TEST_P(Places, OfARetracedLineConverge) {
  for (const char* lines : {"(0 0,20 0,15 0,40 0)", "(0 0,0 20,0 15,0 40)",
                            "(170 0,190 0,185 0,210 0)", "(0 0,2e-3 0,1.5e-3 0,4e-3 0)"}) {
    const std::vector<Hotspot> hotspots = Request(draw(lines), GetParam()).hotspots(10, 0);
    ASSERT_GE(hotspots.size(), 3U) << lines;
    for (const Hotspot& hotspot : hotspots) {
      const double exact = &hotspot == hotspots.data() ? 6 : 2;
      EXPECT_NEAR(hotspot.place.congestion / exact, 0.995, 0.00501) << lines;
    }
  }
}

TEST_P(Places, AreNotBeatenByClimbing) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    check_hotspots(drawing, GetParam(), dice, [&](const Scene& scene, const Rules& rules) {
      return climb(scene, rules, scene.segments.size() > 100 ? 1 : 3, {}, dice);
    });
  };
  for_all(30, small, GetParam(), property);
  for_all(5, plateau, GetParam(), property);
  for_all(1, track, GetParam(), property);
}

// Later ranks start from what earlier ones left, which must still cover every region.
TEST_P(Places, StayTheBestFarDownTheList) {
  for_all(8, small, GetParam(), [](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, GetParam());
    if (request.scene.segments.empty()) return;
    Tracker tracker;
    const Hotspots found = find_hotspots(request.lines, 12, 2.1, request.options, tracker);
    EXPECT_TRUE(found.open_ranks.empty());
    request.expect_ranked(found, 12, 2.1, [&](const Scene& scene, const Rules& rules) {
      return climb(scene, rules, 2, {}, dice);
    });
  });
}

TEST_P(Places, SpanTheMValuesInside) {
  for_all(
      30, GetParam().geography ? generic : small, GetParam(), [](const Drawing& drawing, Dice&) {
        const Request request(drawing, GetParam(), "", true);
        for (const Hotspot& hotspot : request.hotspots(2, 0)) {
          const auto within = [&](double scale) {
            return m_range(drawing, request.scene,
                           request.scene.ball(hotspot.place.center, hotspot.place.radius * scale));
          };
          const Range inner = within(1 - 1e-6);
          const Range outer = within(1 + 1e-6);
          EXPECT_GE(hotspot.m_min, outer.low - 1e-6);
          EXPECT_LE(hotspot.m_min, inner.low + 1e-6);
          EXPECT_GE(hotspot.m_max, inner.high - 1e-6);
          EXPECT_LE(hotspot.m_max, outer.high + 1e-6);
        }
      });
}

}  // namespace
}  // namespace congestion::test
