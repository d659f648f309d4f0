// Trigonometry that gives the same bits on every processor.
//
// The C library picks its code by the processor's features, and an index must survive the move to a
// replica. These use only the operations that IEEE 754 defines exactly, unfused. Sine and cosine
// are within one unit in the last place, and the others within three.
#pragma once

#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace congestion::trig {
namespace detail {

// A number to twice the usual precision.
struct Pair {
  double high;
  double low;
};

inline constexpr Pair kRightAngle{0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};

// c[0] + c[1] x + ..., as its even and odd terms, which the processor works on side by side.
template <std::size_t N>
inline double polynomial(const std::array<double, N>& c, double x) {
  static_assert(N % 2 == 0);
  const double square = x * x;
  double even = c[N - 2];
  double odd = c[N - 1];
#pragma GCC unroll 4
  for (std::size_t i = N - 2; i > 0; i -= 2) {
    even = even * square + c[i - 2];
    odd = odd * square + c[i - 1];
  }
  return even + odd * x;
}

// 1 / n!, -1 / (n + 2)! and so on. Up to pi / 4, eight terms leave under 2^-62.
constexpr std::array<double, 8> taylor_terms(int n) {
  double factorial = 1;  // exact up to 22!
  for (int i = 2; i <= n; ++i) factorial *= i;
  std::array<double, 8> terms{};
  for (double& term : terms) {
    term = 1 / factorial;
    factorial *= -(n + 1) * (n + 2);
    n += 2;
  }
  return terms;
}

}  // namespace detail

inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;
inline constexpr auto kSineTerms = detail::taylor_terms(3);
inline constexpr auto kCosineTerms = detail::taylor_terms(4);

struct Direction {
  double cos;
  double sin;

  [[nodiscard]] Direction turned(int right_angles) const {
    const Direction half = (right_angles & 1) != 0 ? Direction{-sin, cos} : *this;
    return (right_angles & 2) != 0 ? Direction{-half.cos, -half.sin} : half;
  }
};

// Of x + rest, where x is at most about pi / 4 in size and `rest` is below its last place.
inline Direction small_direction(double x, double rest = 0) {
  const double square = x * x;
  const double rough = 1 - square / 2;
  const double lost = (1 - rough) - square / 2;
  return {rough + (lost + (square * square * detail::polynomial(kCosineTerms, square) - x * rest)),
          x + (rest * rough - x * square * detail::polynomial(kSineTerms, square))};
}

inline Direction direction(double angle) {
  assert(!(std::abs(angle) > 0x1p20));
  // Pi / 2 in three parts. The first two are short enough for their multiples to be exact.
  constexpr std::array kParts{0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};
  if (!(std::abs(angle) > detail::kRightAngle.high / 2)) return small_direction(angle);
  const int turns =
      static_cast<int>(angle * (1 / detail::kRightAngle.high) + std::copysign(0.5, angle));
  const double first = angle - turns * kParts[0];
  const double second = first - turns * kParts[1];
  const double tail = ((first - second) - turns * kParts[1]) - turns * kParts[2];
  const double x = second + tail;
  return small_direction(x, (second - x) + tail).turned(turns);
}

// Exact at right angles, so that 180 and -180 give one point of the globe, as does a pole.
inline Direction direction_in_degrees(double degrees) {
  if (std::abs(degrees) > 360) degrees = std::fmod(degrees, 360);
  const int quarters = static_cast<int>(degrees / 90 + 8.5) - 8;
  return small_direction((degrees - 90 * quarters) * kRadiansPerDegree).turned(quarters);
}

inline double sin(double angle) { return direction(angle).sin; }
inline double cos(double angle) { return direction(angle).cos; }

inline double tan(double angle) {
  const Direction way = direction(angle);
  return way.sin / way.cos;
}

// For finite arguments.
inline double atan2(double y, double x) {
  // atan(k / 8). What is left is at most 1 / 16, where six more terms leave under 2^-59.
  static constexpr std::array<detail::Pair, 9> kKnown{{
      {0, 0},
      {0x1.fd5ba9aac2f6ep-4, -0x1.cd37686760c17p-59},
      {0x1.f5b75f92c80ddp-3, 0x1.8ab6e3cf7afbdp-57},
      {0x1.6f61941e4def1p-2, -0x1.c63aae6f6e918p-56},
      {0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56},
      {0x1.1e00babdefeb4p-1, -0x1.928df287a668fp-58},
      {0x1.4978fa3269ee1p-1, 0x1.2419a87f2a458p-56},
      {0x1.700a7c5784634p-1, -0x1.8c34d25aadef6p-56},
      {0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55},
  }};
  static constexpr std::array kTerms{1.0 / 3, -1.0 / 5, 1.0 / 7, -1.0 / 9, 1.0 / 11, -1.0 / 13};
  const bool is_steep = std::abs(y) > std::abs(x);
  double slope = y == 0 ? 0 : std::abs(is_steep ? x / y : y / x);
  detail::Pair angle{0, 0};
  if (slope > 1.0 / 16) {
    const auto k = static_cast<std::size_t>(slope * 16 + 1) / 2;
    const double known = static_cast<double>(k) / 8;
    angle = kKnown[k];
    slope = (slope - known) / (1 + slope * known);
  }
  const double square = slope * slope;
  angle.low = slope + (angle.low - slope * square * detail::polynomial(kTerms, square));
  const auto taken_from = [&](double right_angles) {
    return detail::Pair{right_angles * detail::kRightAngle.high - angle.high,
                        right_angles * detail::kRightAngle.low - angle.low};
  };
  if (is_steep) angle = taken_from(1);
  if (std::signbit(x)) angle = taken_from(2);
  return std::copysign(angle.high + angle.low, y);
}

inline double asin(double sine) { return atan2(sine, std::sqrt((1 - sine) * (1 + sine))); }

}  // namespace congestion::trig
