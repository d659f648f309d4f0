// min_radius and max_radius, against closed forms and brute force.
#include <gtest/gtest.h>

#include <cmath>
#include <tuple>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

void limit_at_random(Request& request, Dice& dice) {
  if (request.scene.segments.empty()) return;
  std::tie(request.options.min_radius, request.options.max_radius) =
      random_radius_limits(request.scene, dice);
}

TEST(RadiusLimits, HoldTheBestSquare) {
  for_all(200, small, kSquares, [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, kSquares);
    limit_at_random(request, dice);
    const Detail detail = request.measure();
    request.expect_proved(detail, 0);
    // The oracle takes in what a square misses by a rounding error, so it gets a little less room.
    Rules rules = request.rules();
    rules.max_radius *= 1 - 1e-6;
    rules.min_radius = std::min(rules.min_radius, rules.max_radius);
    const Found exact = best_square(request.scene, rules);
    EXPECT_GE(detail.upper_bound * (1 + 2e-6), exact.congestion) << exact;
  });
}

TEST(RadiusLimits, ClosedForms) {
  const auto expect_value = [](const char* lines, const char* options, double exact) {
    SCOPED_TRACE(options);
    const Request request(draw(lines), kSquares, options);
    const Detail detail = request.measure();
    request.expect_proved(detail);
    expect_holds(detail, exact);
    EXPECT_EQ(request.is_packed(exact).packed, true);
    EXPECT_EQ(request.is_packed(exact / 1.011).packed, false);
  };
  const char* ring = "(0 0,2 0,2 2,0 2,0 0)";
  expect_value(ring, "min_radius=1 max_radius=1", 8);
  expect_value(ring, "max_radius=1", 8);
  expect_value(ring, "max_radius=0.999", 4);
  expect_value(ring, "max_radius=1e-9", 4);
  expect_value(ring, "min_radius=4", 2);
  expect_value(ring, "min_radius=1e200", 8e-200);
  expect_value("(0 0,1000 0),(0 1,1000 1)", "max_radius=0.5", 4);
  expect_value("(0 0,1000 0),(0 1,1000 1)", "max_radius=0.49", 2);
}

using Limited = InEachMode;
INSTANTIATE_IN_EACH_MODE(Limited);

TEST_P(Limited, FindsLongLinesThatCrossFarFromAnyVertex) {
  const Mode& mode = GetParam();
  for (const double radius : {1.0, 1e-2, 1e-6}) {
    for (const bool fixed : {true, false}) {
      Request request(draw("(-37 0,61 0),(3.3 -45,3.3 29)"), mode);
      request.options.max_radius = radius * (mode.geography ? 1e5 : 1);
      if (fixed) request.options.min_radius = request.options.max_radius;
      const Detail detail = request.measure();
      request.expect_proved(detail, 0);
      expect_holds(detail, 4, 1e-7);
      EXPECT_NEAR(detail.place.value().center[0], 3.3, 1.1 * radius);
      EXPECT_GE(detail.place.value().radius, 0.9 * request.options.max_radius);
    }
  }
}

// Two receivers under one id. Each jump has both ends within 10 of one of two places.
TEST_P(Limited, ConvergesOnABundleOfLongJumps) {
  const Mode& mode = GetParam();
  const double unit = mode.geography ? 1 / 111195.0 : 1;
  for (const int jumps : {40, 2000 / kThinning}) {
    Drawing drawing(1);
    Dice dice(1);
    for (int i = 0; i <= jumps; ++i) {
      drawing[0].push_back((Vertex{42e4, 56e4, 0} * (i % 2) + dice.point(mode.dims, 5)) * unit);
    }
    const Request request(drawing, mode, "max_radius=25");
    const Detail detail = request.measure();
    request.expect_proved(detail, 1);
    // All lines are within 8.7 of the bundle's axis, and a square has at most 2 / 0.8 of each.
    EXPECT_GE(detail.congestion() * 1.01, jumps * 2 * std::sqrt(1 - 8.7 * 8.7 / 625));
    EXPECT_LE(detail.congestion(), jumps * (mode.round ? 2 : 2.501));
  }
}

TEST_P(Limited, IsProvedAndNoMoreThanWithoutLimits) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    const Detail free = request.measure();
    limit_at_random(request, dice);
    const Detail limited = request.measure();
    request.expect_proved(limited, 2);
    expect_at_most(limited, 1, free, 1e-6);
    if (!free.place) return;
    request.options.min_radius = request.options.max_radius = free.place->radius;
    expect_agree(request.measure(), free, 1e-6);
  };
  for_all(50, small, GetParam(), property);
  for_all(10, plateau, GetParam(), property);
  for_all(1, track, GetParam(), property);
}

TEST_P(Limited, WithLittleEffortIsSound) {
  for_all(30, small, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), "tolerance=1e-4");
    request.options.effort = dice.magnitude(1e-6, 1e-3);
    limit_at_random(request, dice);
    request.expect_sound(request.measure(), 2);
  });
}

}  // namespace
}  // namespace congestion::test
