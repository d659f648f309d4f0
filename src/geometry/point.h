// Points and boxes in D dimensions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace congestion {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

template <std::size_t D>
using Point = std::array<double, D>;

// The point whose k-th coordinate is `coordinate(k)`. A call that is not inlined early, with the
// closure by value, is what test/platform/gcc_modref.cpp shows GCC 14 to miscompile.
template <std::size_t D, class F>
[[gnu::always_inline]] inline Point<D> make_point(const F& coordinate) {
  if constexpr (D == 1) {
    return {coordinate(0)};
  } else if constexpr (D == 2) {
    return {coordinate(0), coordinate(1)};
  } else {
    return {coordinate(0), coordinate(1), coordinate(2)};
  }
}

template <std::size_t D>
inline Point<D> operator+(const Point<D>& a, const Point<D>& b) {
  return make_point<D>([&](std::size_t k) { return a[k] + b[k]; });
}

template <std::size_t D>
inline Point<D> operator-(const Point<D>& a, const Point<D>& b) {
  return make_point<D>([&](std::size_t k) { return a[k] - b[k]; });
}

template <std::size_t D>
inline Point<D> operator*(const Point<D>& a, double factor) {
  return make_point<D>([&](std::size_t k) { return a[k] * factor; });
}

template <std::size_t D>
inline Point<D> lower(const Point<D>& a, const Point<D>& b) {
  return make_point<D>([&](std::size_t k) { return std::min(a[k], b[k]); });
}

template <std::size_t D>
inline Point<D> upper(const Point<D>& a, const Point<D>& b) {
  return make_point<D>([&](std::size_t k) { return std::max(a[k], b[k]); });
}

template <std::size_t D>
inline double dot(const Point<D>& a, const Point<D>& b) {
  double sum = a[0] * b[0];
  for (std::size_t k = 1; k < D; ++k) sum += a[k] * b[k];
  return sum;
}

inline Point<3> cross(const Point<3>& a, const Point<3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <std::size_t D>
inline double norm(const Point<D>& a) {
  return std::sqrt(dot(a, a));
}

template <std::size_t D>
inline double max_norm(const Point<D>& a) {
  double largest = std::abs(a[0]);
  for (std::size_t k = 1; k < D; ++k) largest = std::max(largest, std::abs(a[k]));
  return largest;
}

template <std::size_t D>
inline std::size_t longest_axis(const Point<D>& a) {
  std::size_t longest = 0;
  for (std::size_t k = 1; k < D; ++k) longest = std::abs(a[k]) > std::abs(a[longest]) ? k : longest;
  return longest;
}

template <std::size_t D>
inline double sum_norm(const Point<D>& a) {
  double sum = std::abs(a[0]);
  for (std::size_t k = 1; k < D; ++k) sum += std::abs(a[k]);
  return sum;
}

template <std::size_t D>
inline Point<D> unit(const Point<D>& a) {
  return a * (1 / norm(a));
}

// A closed axis-parallel box. A default one is empty.
template <std::size_t D>
struct Box {
  Point<D> low = make_point<D>([](std::size_t) { return kInfinity; });
  Point<D> high = make_point<D>([](std::size_t) { return -kInfinity; });

  static Box spanning(const Point<D>& a, const Point<D>& b) { return {lower(a, b), upper(a, b)}; }

  void add(const Box& other) { *this = {lower(low, other.low), upper(high, other.high)}; }
  void add(const Point<D>& point) { add(Box{point, point}); }

  [[nodiscard]] Box grown(double margin) const {
    const Point<D> step = make_point<D>([&](std::size_t) { return margin; });
    return {low - step, high + step};
  }
  [[nodiscard]] Box intersection(const Box& other) const {
    return {upper(low, other.low), lower(high, other.high)};
  }
  [[nodiscard]] bool empty() const {
    bool inverted = false;
    for (std::size_t k = 0; k < D; ++k) inverted |= low[k] > high[k];
    return inverted;
  }
  [[nodiscard]] bool contains(const Point<D>& point) const {
    return !intersection({point, point}).empty();
  }
  [[nodiscard]] Point<D> nearest(const Point<D>& point) const {
    return lower(upper(point, low), high);
  }
  // Along each axis, how far the box reaches from `point`.
  [[nodiscard]] Point<D> farthest_offset(const Point<D>& point) const {
    return upper(high - point, point - low);
  }
  [[nodiscard]] Point<D> center() const { return (low + high) * 0.5; }
  [[nodiscard]] Point<D> half_sides() const { return (high - low) * 0.5; }
};

}  // namespace congestion
