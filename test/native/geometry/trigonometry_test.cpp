// Our own trigonometry against the C library's in long double.
#include "geometry/trigonometry.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/generators.h"

namespace congestion::test {
namespace {

constexpr double kPi = std::numbers::pi;
const int kCount = 100'000 / kThinning;

// In units in the last place.
double error(double value, long double exact) {
  if (exact == 0) return value == 0 ? 0 : kInfinity;
  return static_cast<double>(std::abs(value - exact) / std::ldexp(kEpsilon, std::ilogb(exact)));
}

TEST(Trigonometry, SineCosineAndTangentAreAccurateAlsoNearRightAngles) {
  Dice dice(1);
  for (int i = 0; i < kCount; ++i) {
    const double near =
        dice.between(-8, 8) * kPi / 2 + dice.uniform(-1, 1) * dice.magnitude(1e-18, 1);
    const long double angle = dice.one_in(2) ? near : dice.uniform(-13, 13);
    ASSERT_LE(error(trig::sin(angle), std::sin(angle)), 1) << angle;
    ASSERT_LE(error(trig::cos(angle), std::cos(angle)), 1) << angle;
    ASSERT_LE(error(trig::tan(angle), std::tan(angle)), 3) << angle;
  }
}

TEST(Trigonometry, TheInversesAreAccurate) {
  Dice dice(1);
  for (int i = 0; i < kCount; ++i) {
    const double scale = dice.one_in(2) ? 1 : dice.magnitude(1e-30, 1e30);
    const long double y = dice.uniform(-1, 1) * scale;
    const long double x = dice.uniform(-1, 1);
    ASSERT_LE(error(trig::atan2(y, x), std::atan2(y, x)), 3) << y << ' ' << x;
    ASSERT_LE(error(trig::asin(x), std::asin(x)), 3) << x;
  }
}

TEST(Trigonometry, IsExactOnTheAxes) {
  EXPECT_EQ(trig::sin(0), 0);
  EXPECT_EQ(trig::cos(0), 1);
  EXPECT_EQ(trig::asin(1), kPi / 2);
  EXPECT_EQ(trig::atan2(0, 0), 0);
  EXPECT_EQ(trig::atan2(0, -1), kPi);
  EXPECT_EQ(trig::atan2(-0.0, -1), -kPi);
  EXPECT_EQ(trig::atan2(-2, 0), -kPi / 2);
  EXPECT_EQ(trig::atan2(3, 3), kPi / 4);
}

}  // namespace
}  // namespace congestion::test
