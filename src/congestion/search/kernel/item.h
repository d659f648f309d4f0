// Items: pieces in the form that the kernel reads.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "congestion/search/kernel/margins.h"
#include "geometry/point.h"

namespace congestion {

// A Piece in a slab's own coordinates, rounded to T. Its slack also covers all rounding of
// positions, here and in the kernel.
template <class T, std::size_t D>
struct Item {
  std::array<T, D> start;
  std::array<T, D> direction;  // round shapes: a unit vector; others: 1 / (end - start)
  T density;                   // length stood for, over the extent
  T slack;
  union {
    T extent;  // round shapes: the distance to its end; for others it is 1
    // Others: the axis that it advances along most. `start` and `direction` begin with that one.
    std::uint32_t main_axis;
  };

  [[nodiscard]] std::size_t axis(std::size_t k) const {
    return main_axis + k - (main_axis + k >= D ? D : 0);
  }
};

// The item from `start` to `start + step` that stands for `length`.
template <class S, class T, std::size_t D = S::dims>
inline Item<T, D> make_item(const Point<S::dims>& start, Point<S::dims> step, double length,
                            double slack) {
  Item<T, D> item;
  if constexpr (S::round) {
    if (max_norm(step) < margin::Precision<T>::min_step) step[0] = margin::Precision<T>::min_step;
    const double extent = norm(step);
    const double pace = 1 / extent;
    for (std::size_t k = 0; k < D; ++k) {
      item.start[k] = static_cast<T>(start[k]);
      item.direction[k] = static_cast<T>(step[k] * pace);
    }
    item.extent = static_cast<T>(extent);
    length *= pace;
  } else {
    item.main_axis = static_cast<std::uint32_t>(longest_axis(step));
    for (std::size_t k = 0; k < D; ++k) {
      const double advance = step[item.axis(k)];
      const double size = std::max(std::abs(advance), margin::Precision<T>::min_step);
      item.start[k] = static_cast<T>(start[item.axis(k)]);
      item.direction[k] = 1 / static_cast<T>(std::copysign(size, advance));
    }
  }
  item.density = static_cast<T>(length);
  item.slack =
      static_cast<T>(slack + margin::kFarEnd<T> * (slack + max_norm(start) + max_norm(step)));
  return item;
}

}  // namespace congestion
