// The extent of a queue of points in the plane, along the axes and the diagonals.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numbers>

#include "geometry/point.h"
#include "support/buffer.h"

namespace congestion::tangles {

// How far some points reach in each of eight directions. A default one is empty.
struct Extent {
  static constexpr std::size_t kAxes = 4;

  static Extent of(const Point<3>& at) {
    const double sum = (at[0] + at[1]) * (std::numbers::sqrt2 / 2);
    const double difference = (at[0] - at[1]) * (std::numbers::sqrt2 / 2);
    return {{at[0], at[1], sum, difference, -at[0], -at[1], -sum, -difference}};
  }

  void add(const Extent& other) {
    for (std::size_t k = 0; k < 2 * kAxes; ++k) reach[k] = std::max(reach[k], other.reach[k]);
  }
  [[nodiscard]] double width() const {
    double widest = 0;
    for (std::size_t k = 0; k < kAxes; ++k) widest = std::max(widest, reach[k] + reach[k + kAxes]);
    return widest;
  }
  // How far `other` sticks out of it.
  [[nodiscard]] double overhang(const Extent& other) const {
    double most = 0;
    for (std::size_t k = 0; k < 2 * kAxes; ++k) most = std::max(most, other.reach[k] - reach[k]);
    return most;
  }

  std::array<double, 2 * kAxes> reach{-kInfinity, -kInfinity, -kInfinity, -kInfinity,
                                      -kInfinity, -kInfinity, -kInfinity, -kInfinity};
};

// A queue of two stacks, so that each operation takes constant time on average.
class Window {
 public:
  explicit Window(Tracker& tracker) : tracker_(tracker), newer_(tracker), older_(tracker) {}

  void push(const Point<3>& at) {
    newer_.push_back(at);
    newer_extent_.add(Extent::of(at));
  }

  void pop() {
    if (older_.empty()) {
      for (Extent extent; !newer_.empty(); newer_.pop_back()) {
        tracker_.tick();
        extent.add(Extent::of(newer_.back()));
        older_.push_back(extent);
      }
      newer_extent_ = {};
    }
    older_.pop_back();
  }

  void clear() {
    newer_.clear();
    older_.clear();
    newer_extent_ = {};
  }

  [[nodiscard]] std::size_t size() const { return newer_.size() + older_.size(); }
  [[nodiscard]] Extent extent() const {
    Extent all = newer_extent_;
    if (!older_.empty()) all.add(older_.back());
    return all;
  }

 private:
  Tracker& tracker_;
  Buffer<Point<3>> newer_;
  Extent newer_extent_;
  Buffer<Extent> older_;  // each with those below it, and the oldest point on top
};

}  // namespace congestion::tangles
