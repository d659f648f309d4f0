// The estimator as a whole: its bracket is true, and as narrow as its README.md derives.
#include "congestion/estimator/estimator.h"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

// Each line of `drawing` as a chain that is travelled `copies` times.
Bracket<2> estimate_squares(const Drawing& drawing, std::uint32_t copies = 1,
                            const EstimatorSettings& settings = {}) {
  Tracker tracker;
  Chains<2> chains(tracker);
  for (const auto& line : drawing) {
    const auto first = static_cast<std::uint32_t>(chains.vertices.size());
    for (const Vertex& vertex : line) chains.vertices.push_back({vertex[0], vertex[1]});
    chains.chains.push_back({first, static_cast<std::uint32_t>(first + line.size() - 1), copies});
  }
  return estimate<Squares>(chains, settings, tracker);
}

void expect_brackets(const Bracket<2>& bracket, double exact) {
  EXPECT_LE(bracket.best.congestion(), exact * (1 + 1e-11));
  EXPECT_GE(bracket.upper_bound, exact);
  EXPECT_LE(bracket.upper_bound, 42 * bracket.best.congestion());
}

// Lines of `radius` through `center`, at angles that give 2 / cos(angle) each.
Drawing fan(int count, const Vertex& center, double radius, double& congestion) {
  Drawing drawing;
  congestion = 0;
  for (int i = 0; i < count; ++i) {
    const Vertex arm{1, i / 4096.0, 0};
    drawing.push_back({center - arm * radius, center + arm * radius});
    congestion += 2 * norm(arm);
  }
  return drawing;
}

TEST(Estimator, HoldsTheExactAnswersWithAnySettings) {
  for (const ExactCase& row : exact_cases()) {
    SCOPED_TRACE(row.id);
    for (const char* settings : {"", "alpha=1 seed=7", "alpha=20", "alpha=64 seed=0", "trees=3"}) {
      const Request request(row.drawing, kSquares, std::string("method=quadtree ") + settings);
      const Detail detail = request.measure();
      expect_holds(detail, row.congestion);
      request.expect_real(detail.place.value());
      const double alpha = request.options.estimator.alpha;
      EXPECT_LE(detail.upper_bound / detail.congestion(),
                6.01 + std::sqrt(8) * (1 + alpha) / alpha);
    }
  }
}

TEST(Estimator, CountsCopies) {
  for (const std::uint32_t copies : {2U, 1000U, 0xffffffffU}) {
    expect_brackets(estimate_squares(draw("(0 0,1 0,1 1,0 1,0 0)"), copies), 8.0 * copies);
    double exact = 0;
    const Drawing dense = fan(2000, {}, 1, exact);
    expect_brackets(estimate_squares(dense, copies), exact * copies);
  }
}

TEST(Estimator, FindsAKnotOfAnySizeBesideHugeSegments) {
  for (int exponent = -399; exponent < 470; exponent += 31) {
    SCOPED_TRACE(exponent);
    double exact = 0;
    Drawing drawing = fan(100, {}, std::ldexp(1, exponent), exact);
    drawing.push_back({{-0x1.8p479, 0x1p479}, {0x1.8p479, 0x1p479}});
    expect_brackets(estimate_squares(drawing), exact);
  }
}

TEST(Estimator, CountsHugeSegmentsOnlyWhereTheyPass) {
  // Each line misses the origin by 2^-60 of its length, and so all the smaller lines too.
  Drawing drawing;
  for (int exponent = -300; exponent < 470; exponent += 70) {
    const double size = std::ldexp(1, exponent);
    drawing.push_back({{-size, size * 0x1p-60}, {size, size * 0x1p-60}});
  }
  const Bracket<2> bracket = estimate_squares(drawing);
  EXPECT_GE(bracket.upper_bound, 4);
  EXPECT_LE(bracket.upper_bound, kSquares.factor * bracket.best.congestion());
}

TEST(Estimator, KeepsItsFactorWhereDoublesAreSparse) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    constexpr double kFar = 0x1p52;
    expect_brackets(estimate_squares({{{kFar, kFar}, {kFar + 1, kFar}}}, 1, {seed}), 2);
    expect_brackets(estimate_squares({{{kFar, 0}, {kFar, 1e-100}, {kFar, 0}}}, 1, {seed}), 4);
    const Drawing ring = mapped(draw("(0 0,1 0,1 1,0 1,0 0),(-999 9,-99 9)"), [](const Vertex& v) {
      return v + Vertex{kFar, -kFar, 0};
    });
    expect_brackets(estimate_squares(ring, 1, {seed}), 8);
  }
}

TEST(Estimator, MoreDrawsOnlyNarrowTheBracketAndSeedsDiffer) {
  const Drawing drawing = exact_cases()[0].drawing;
  std::set<double> bounds;
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Bracket<2> one = estimate_squares(drawing, 1, {seed, 1});
    const Bracket<2> many = estimate_squares(drawing, 1, {seed, 32});
    EXPECT_LE(many.upper_bound, one.upper_bound);
    EXPECT_GE(many.best.congestion() * (1 + 1e-6), one.best.congestion());
    bounds.insert(one.upper_bound);
  }
  EXPECT_GT(bounds.size(), 5U);
}

TEST(Estimator, CandidatesRaiseTheValueAndLeaveTheBound) {
  int raised = 0;
  for (const ExactCase& row : exact_cases()) {
    Request request(row.drawing, kSquares, "method=quadtree");
    const Detail with = request.measure();
    request.options.estimator.candidates = false;
    const Detail without = request.measure();
    EXPECT_NEAR(with.upper_bound, without.upper_bound, 1e-9);
    raised += with.congestion() > without.congestion() ? 1 : 0;
  }
  EXPECT_GT(raised, 0);
}

using Estimate = InEachMode;
INSTANTIATE_IN_EACH_MODE(Estimate);

void check_estimate(const Drawing& drawing, const Mode& mode, Dice& dice) {
  Request request(drawing, mode, "method=quadtree");
  request.options.estimator.seed = dice.between(0, 1 << 30);
  const bool defaults = !dice.one_in(3);
  if (!defaults) request.options.estimator.alpha = dice.pick(std::array{1, 5, 20});
  const Detail detail = request.measure();
  request.expect_sound(detail, 2);
  EXPECT_LE(detail.upper_bound, (defaults ? 1 : 1.4) * mode.factor * detail.congestion());
}

TEST_P(Estimate, OfSmallInputIsSoundAndWithinItsFactor) {
  for_all(80, small, GetParam(),
          [](const Drawing& drawing, Dice& dice) { check_estimate(drawing, GetParam(), dice); });
}

TEST_P(Estimate, OfATrackIsSoundAndWithinItsFactor) {
  for_all(2, track, GetParam(),
          [](const Drawing& drawing, Dice& dice) { check_estimate(drawing, GetParam(), dice); });
}

TEST_P(Estimate, OfLongSegmentsThatAllCrossIsSound) {
  // Each passes through the origin, where arcs cross and their chords do not.
  Dice dice(1);
  Drawing drawing;
  for (int i = 0; i < 3000; ++i) {
    const Vertex end = unit(dice.point(GetParam().dims, 1)) * dice.uniform(1, 80);
    drawing.push_back({end, end * -1});
  }
  const Detail detail = Request(drawing, GetParam(), "method=quadtree").measure();
  EXPECT_GE(detail.upper_bound, 2 * 3000);
  EXPECT_LE(detail.upper_bound, 42 * detail.congestion());
}

}  // namespace
}  // namespace congestion::test
