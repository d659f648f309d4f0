// The oracles themselves, against closed forms, known answers and each other.
#include "common/oracles.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

TEST(Oracle, GivesTheExactAnswers) {
  for (const ExactCase& row : exact_cases()) {
    EXPECT_NEAR(best_square(Scene(row.drawing, kSquares)).congestion, row.congestion, 1e-9)
        << "case " << row.id;
  }
}

TEST(Oracle, ObeysRules) {
  const Scene ring(draw("(0 0,2 0,2 2,0 2,0 0)"), kSquares);
  EXPECT_NEAR(best_square(ring).congestion, 8, 1e-12);
  EXPECT_NEAR(best_square(ring, {4, 5, {}}).congestion, 2, 1e-12);
  EXPECT_NEAR(best_square(ring, {0, 0.9, {}}).congestion, 4, 1e-12);
  EXPECT_NEAR(best_square(ring, {0, 9, {{{1, 0, 0}, 1}}}).congestion, 4, 1e-12);
  EXPECT_NEAR(best_square(ring, {0, 9, {{{1, 1, 0}, 2}}}).congestion, 0, 1e-12);
}

// Counts how often climbing comes within 1% of the optimum.
class Closeness {
 public:
  void add(Real climbed, Real optimum) {
    ++cases_;
    close_ += climbed * 1.01 >= optimum ? 1 : 0;
  }
  void expect_mostly_close() const { EXPECT_GE(close_, 0.85 * cases_) << "of " << cases_; }

 private:
  int cases_ = 0;
  int close_ = 0;
};

TEST(Oracle, ClimbingComesWithinOnePercentAndNeverBeatsIt) {
  Closeness closeness;
  for_all(100, generic, kSquares, [&](const Drawing& drawing, Dice& dice) {
    const Scene scene(drawing, kSquares);
    const Real smallest = dice.one_in(2) ? 0 : dice.magnitude(0.1, 10);
    const Rules rules{smallest, smallest + dice.magnitude(0.1, 100), {}};
    const Real exact = best_square(scene, rules).congestion;
    const Found climbed = climb(scene, rules, 4, {}, dice);
    EXPECT_LE(climbed.congestion, exact * (1 + 1e-9)) << climbed;
    EXPECT_GE(climbed.congestion, exact / 2);
    closeness.add(climbed.congestion, exact);
  });
  closeness.expect_mostly_close();
}

using Climbing = InEachMode;
INSTANTIATE_IN_EACH_MODE(Climbing);

// Only squares have an exact oracle. Elsewhere the optimum is at most the search's upper bound.
TEST_P(Climbing, ComesWithinOnePercentOfTheUpperBound) {
  Closeness closeness;
  for_all(100, generic, GetParam(), [&](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, GetParam(), "tolerance=0.001");
    closeness.add(climb(request.scene, {}, 4, {}, dice).congestion, request.measure().upper_bound);
  });
  closeness.expect_mostly_close();
}

TEST(Oracle, MeasuresClosedForms) {
  constexpr double kPi = std::numbers::pi;
  const Scene chord(draw("(-9 3 0,9 3 0)"), kBalls);
  EXPECT_NEAR(chord.length_inside({{0, 0, 4}, 13}), 18, 1e-12);
  EXPECT_NEAR(chord.length_inside({{0, 0, 0}, 5}), 8, 1e-12);
  const Scene equator(draw("(0 0,120 0,-120 0,0 0)"), kCaps);
  EXPECT_NEAR(equator.length_inside({{0, 0, 1}, 1.6}), 2 * kPi, 1e-12);
  EXPECT_NEAR(equator.length_inside({{0, 0, 1}, 1.5}), 0, 1e-12);
  EXPECT_NEAR(equator.length_inside({equator.position({-120, 0}), 3}), 6, 1e-12);
  // A right spherical triangle with legs of 45 degrees has a hypotenuse of 60.
  EXPECT_NEAR(equator.length_inside({equator.position({10, 45}), kPi / 3}), kPi / 2, 1e-12);
}

}  // namespace
}  // namespace congestion::test
