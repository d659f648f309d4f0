// The certified method through the front door: known answers, and rivals that must not beat it.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kRoot2 = std::numbers::sqrt2;

Detail expect_value(const Drawing& drawing, const Mode& mode, double exact, double error = 1e-11) {
  SCOPED_TRACE(testing::Message() << mode << ' ' << to_text(drawing).substr(0, 200));
  const Request request(drawing, mode);
  const Detail detail = request.measure();
  request.expect_proved(detail, 1);
  expect_holds(detail, exact, error);
  return detail;
}

template <class F>
Drawing ring(int sides, F vertex_at) {
  Drawing drawing(1);
  for (int i = 0; i <= sides; ++i) drawing[0].push_back(vertex_at(2 * kPi * (i % sides) / sides));
  return drawing;
}

TEST(Measure, ProvesTheExactAnswers) {
  for (const ExactCase& row : exact_cases()) {
    for (const char* tolerance : {"tolerance=0.01", "tolerance=0.0001"}) {
      SCOPED_TRACE(testing::Message() << "case " << row.id << ", " << tolerance);
      const Request request(row.drawing, kSquares, tolerance);
      const Detail detail = request.measure();
      request.expect_proved(detail, 0);
      expect_holds(detail, row.congestion);
    }
  }
}

TEST(Measure, TheSquaresSidesAreDoublesAndHoldItsLength) {
  for_all(200, small, kSquares, [](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, kSquares, dice.one_in(3) ? "method=quadtree" : "");
    const Place place = request.measure().place.value();
    for (std::size_t k = 0; k < 2; ++k) {
      EXPECT_EQ(Real{place.center[k] + place.radius} - place.center[k], place.radius);
      EXPECT_EQ(place.center[k] - Real{place.center[k] - place.radius}, place.radius);
    }
    const Real inside = request.scene.length_inside(request.scene.ball(place.center, place.radius));
    EXPECT_NEAR(inside / place.length, 1, 1e-6);
  });
}

TEST(Measure, ClosedFormsForSquares) {
  expect_value(draw("(0 0,1 0),()"), kSquares, 2);
  expect_value(draw("(1 1,1 1,2 2)"), kSquares, 2 * kRoot2);
  expect_value(draw("(0 0,2 0,1 0,3 0)"), kSquares, 6);
  expect_value(draw("(0 0,1 0,1 1,0 1,0 0)"), kSquares, 8);
  expect_value(draw("(0.1 0.7,0.4 0.7,0.4 1,0.1 1,0.1 0.7)"), kSquares, 8);
  expect_value(Drawing(10, {{0, 0}, {1, 0}}), kSquares, 20);
  expect_value(draw("(-9 -9,7 7),(-5 5,8 -8)"), kSquares, 4 * kRoot2);
  expect_value(draw("(0 0,1 0),(5 0,6 0)"), kSquares, 2);
}

TEST(Measure, ClosedFormsForDisksCubesAndBalls) {
  expect_value(draw("(0 0,3 4,6 8)"), kDisks, 2);
  expect_value(draw("(0 0,1 0,1 1,0 1,0 0)"), kDisks, 4 * kRoot2);
  const auto on_circle = [](double t) { return Vertex{std::cos(t), std::sin(t), 0}; };
  expect_value(ring(360, on_circle), kDisks, 720 * std::sin(kPi / 360));
  expect_value(draw("(0 0 0,1 1 1)"), kCubes, 2 * std::sqrt(3));
  expect_value(draw("(4 4 0,4 4 1,4 4 0)"), kCubes, 4);
  expect_value(draw("(0 0 0,1 2 3)"), kBalls, 2);
  expect_value(draw("(-1 0 0,2 0 0),(0 -3 0,0 4 0),(0 0 -5,0 0 6)"), kBalls, 6);
}

TEST(Measure, ClosedFormsForGeography) {
  expect_value(draw("(179 0,179.9 0,-179.9 0,-179 0)"), kCaps, 2);
  expect_value(draw("(10 80,-170 80)"), kCaps, 2);
  expect_value(draw("(0 0,179 0)"), kCaps, 2);
  expect_value(draw("(0 0,120 0,-120 0,0 0)"), kCaps, 4);
  expect_value(draw("(0 0,90 0,180 0,-90 0,0 0)"), kCaps, 4);
  expect_value(draw("(0 0,0 90,180 0,77 -90,0 0)"), kCaps, 4);
  // Arcs cross where their chords do not.
  expect_value(draw("(-60 0,50 0),(0 -10,0 20)"), kCaps, 4);
  for (const double latitude : {89.9, -89.9}) {
    const auto round_pole = [&](double t) { return Vertex{t * 180 / kPi - 180, latitude, 0}; };
    expect_value(ring(360, round_pole), kCaps, 2 * kPi, 1e-4);
  }
}

TEST(Measure, FindsCentimetreJitterBesideAFixAtTheOrigin) {
  Drawing drawing = draw("(499100 4600000,0 0,500000 4600000)");
  for (int i = 1; i <= 40; ++i) drawing[0].push_back({500000 + 0.01 * (i % 2), 4600000});
  for (const Mode& mode : {kSquares, kDisks, kCubes, kBalls}) {
    const Request request(drawing, mode);
    const Detail detail = request.measure();
    request.expect_proved(detail);
    EXPECT_GE(detail.congestion(), 80 / 1.01);
    EXPECT_LT(detail.place.value().radius, 0.01);
  }
}

TEST(Measure, FindsAKnotAtTheOriginHoweverSmall) {
  for (const double size : {1e-9, 1e-15, 1e-30, 1e-100, 1e-200}) {
    Drawing drawing = mapped(draw("(0 0,1 0,1 1,0 1,0 0)"), [&](Vertex v) { return v * size; });
    drawing.push_back({{1, 1}, {2, 1}});
    expect_value(drawing, kSquares, 8);
    expect_value(drawing, kDisks, 4 * kRoot2);
  }
}

TEST(Measure, FindsTheGapBetweenAVertexAndALineThatJustMissesIt) {
  // The best square has two arms of the corner for sides, and the line for a diagonal.
  for (const double far : {1.0, 1e3, 1e9, 1e12}) {
    Drawing drawing = draw("(1 0,0 0,0 1)");
    drawing.push_back({{-far, std::nextafter(far, kInfinity)}, {far, -far}});
    const Detail detail = Request(drawing, kSquares).measure();
    expect_holds(detail, 4 + 2 * kRoot2);
    EXPECT_TRUE(detail.converged) << far;
  }
}

TEST(Measure, ReportsTheLargestOfRegionsThatTie) {
  struct Tie {
    const char* lines;
    double congestion;
    double radius;
  };
  for (const Mode& mode : kModes) {
    for (const Tie& tie : {Tie{"(0 0,8 0)", 2, 4}, Tie{"(0 0,1 0,2 0,2.5 0,7 0,8 0)", 2, 4},
                           Tie{"(0 0,8 0,0 0,8 0)", 6, 4}, Tie{"(0 0,6 0,2 0,9 0)", 6, 2},
                           Tie{"(0 0,3 0,8 0,5 0,1 0,0 0)", 4, 4},
                           Tie{"(0 0,1 0,0 0),(40 0,48 0,40 0),(80 0,81 0,80 0)", 4, 4},
                           Tie{"(-3 0,5 0),(0 -4,0 7)", 4, 3}}) {
      const double unit = mode.geography ? 111195 : 1;
      const Detail detail = expect_value(draw(tie.lines), mode, tie.congestion);
      EXPECT_GE(detail.place.value().radius, 0.9 * tie.radius * unit) << mode << ' ' << tie.lines;
    }
  }
}

TEST(Measure, ReportsTheLargestOfRingsThatTie) {
  for (const char* lines : {"(0 0,1 0,1 1,0 1,0 0),(10 0,20 0,20 10,10 10,10 0)",
                            "(50 0,51 0,51 1,50 1,50 0),(10 5,20 5,20 15),(10 5,10 15,20 15)"}) {
    const Detail detail = expect_value(draw(lines), kSquares, 8);
    EXPECT_GE(detail.place.value().radius, 4.5) << lines;
  }
}

TEST(Measure, HoldsTheBestSquare) {
  for_all(150, small, kSquares, [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, kSquares);
    request.options.tolerance = dice.pick(std::array{1e-6, 1e-4, 0.01, 0.01, 0.3, 10.0});
    const Detail detail = request.measure();
    request.expect_sound(detail, 0);
    const Found exact = best_square(request.scene);
    EXPECT_GE(detail.upper_bound * (1 + 1e-11), exact.congestion) << exact;
    EXPECT_TRUE(detail.converged);
  });
}

TEST(IsPacked, DecidesTheExactCases) {
  for (const ExactCase& row : exact_cases()) {
    for (const char* tolerance : {"tolerance=0.01", "tolerance=0.0001"}) {
      SCOPED_TRACE(testing::Message() << "case " << row.id << ", " << tolerance);
      const Request request(row.drawing, kSquares, tolerance);
      const double too_low = row.congestion / (1 + request.options.tolerance) - 1e-9;
      for (const double limit : {row.congestion + 1e-12, 3 * row.congestion, too_low, 1.0}) {
        const Verdict verdict = request.is_packed(limit);
        EXPECT_EQ(verdict.packed, limit > row.congestion) << limit;
        EXPECT_LE(verdict.lower_bound, row.congestion + 1e-9);
        EXPECT_GE(verdict.upper_bound, row.congestion - 1e-9);
      }
    }
  }
}

using Search = InEachMode;
INSTANTIATE_IN_EACH_MODE(Search);
INSTANTIATE_IN_SIFTED_MODES(Search);

TEST_P(Search, NoLengthGivesZero) {
  for (const char* lines : {"", "()", "(5 5)", "(5 5,5 5),(6 6)"}) {
    const Request request(draw(lines), GetParam());
    const Detail detail = request.measure();
    EXPECT_FALSE(detail.place.has_value());
    EXPECT_EQ(detail.upper_bound, 0);
    EXPECT_EQ(detail.segments, 0);
    EXPECT_TRUE(detail.converged);
    EXPECT_EQ(request.is_packed(0).packed, true);
    EXPECT_EQ(request.is_packed(-1).packed, false);
    EXPECT_TRUE(request.hotspots(10, 0).empty());
  }
}

TEST_P(Search, ALineIsTwoPackedWhateverTheRounding) {
  Dice dice(1);
  for (int i = 0; i < 50; ++i) {
    const Vertex from = dice.point(GetParam().dims, 40);
    const Vertex step = GetParam().round ? dice.point(GetParam().dims, 1) : Vertex{1, 0, 0};
    const Request request({{from, from + step * dice.magnitude(1e-5, 40)}}, GetParam());
    EXPECT_EQ(request.is_packed(2).packed, true);
    EXPECT_EQ(request.is_packed(1.98).packed, false);
    EXPECT_EQ(request.is_packed(kInfinity).packed, true);
    expect_holds(request.measure(), 2, GetParam().geography ? 1e-7 : 1e-11);
  }
}

TEST_P(Search, ProvesSmallInput) {
  for_all(100, small, GetParam(), [](const Drawing& drawing, Dice&) {
    const Request request(drawing, GetParam());
    const Detail detail = request.measure();
    request.expect_proved(detail);
    EXPECT_EQ(detail.segments, std::ssize(request.scene.segments));
  });
}

TEST_P(Search, ProvesPlateaus) {
  for_all(20, plateau, GetParam(), [](const Drawing& drawing, Dice&) {
    const Request request(drawing, GetParam());
    request.expect_proved(request.measure(), 2);
  });
}

TEST_P(Search, ProvesLongTracks) {
  for_all(3, track, GetParam(), [](const Drawing& drawing, Dice&) {
    const Request request(drawing, GetParam());
    request.expect_proved(request.measure(), 1);
  });
}

// A fault in a bound shows when the search has not yet found what that bound hides.
TEST_P(Search, BracketsOfAnyToleranceAndVerdictsAgree) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), "tolerance=0.003 effort=0.1");
    const Detail fine = request.measure();
    request.options.effort = 1;
    request.options.tolerance = dice.magnitude(0.01, 3);
    expect_agree(request.measure(), fine);
    const Verdict above = request.is_packed(fine.upper_bound);
    EXPECT_EQ(above.packed, true);
    EXPECT_GE(above.upper_bound * (1 + 1e-9), fine.congestion());
    if (!fine.place) return;
    request.options.tolerance = dice.magnitude(0.01, 0.1);
    const double too_low = fine.congestion() / (1 + request.options.tolerance) * (1 - 1e-6);
    EXPECT_EQ(request.is_packed(too_low).packed, false);
  };
  for_all(30, small, GetParam(), property);
  for_all(10, plateau, GetParam(), property);
  for_all(1, track, GetParam(), property);
}

TEST_P(Search, WithLittleEffortIsSoundAndNoWorseThanTheEstimator) {
  int unfinished = 0;
  const auto property = [&](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), "tolerance=1e-4");
    request.options.effort = dice.magnitude(1e-6, 1e-3);
    const Detail detail = request.measure();
    request.expect_sound(detail, 1);
    if (!GetParam().is_sifted) {  // the estimator needs all lines in memory
      const Detail estimate = Request(drawing, GetParam(), "method=quadtree").measure();
      EXPECT_GE(detail.congestion() * (1 + 1e-6), estimate.congestion());
      EXPECT_LE(detail.upper_bound, estimate.upper_bound);
    }
    EXPECT_NE(request.is_packed(detail.upper_bound).packed, false);
    EXPECT_NE(request.is_packed(detail.congestion() * 0.999 - 1e-9).packed, true);
    unfinished += detail.converged ? 0 : 1;
  };
  for_all(20, small, GetParam(), property);
  for_all(1, track, GetParam(), property);
  EXPECT_GT(unfinished, 0);
}

// A region just above the limit must neither end the search nor leave it undecided.
TEST(IsPacked, IsDecidedForEveryLimitNearTheValue) {
  for (const char* options : {"", "tolerance=10"}) {
    const Request request(draw("(0 0,1 0,1 1),(5 0,6 0.1,6.01 1)"), kDisks, options);
    const double value = 2 * std::sqrt(2);  // a right angle
    for (int step = -200; step <= 200; ++step) {
      const double limit = value * std::pow(1 + request.options.tolerance, step / 150.0);
      const std::optional<bool> packed = request.is_packed(limit).packed;
      ASSERT_TRUE(packed.has_value()) << limit;
      EXPECT_TRUE(*packed || limit < value) << limit;
      EXPECT_TRUE(!*packed || value <= limit * (1 + request.options.tolerance) * (1 + 1e-9));
    }
  }
}

}  // namespace
}  // namespace congestion::test
