// Registers each segment at the largest cells for which it is long.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/grid.h"
#include "congestion/estimator/tree.h"
#include "geometry/point.h"
#include "support/buffer.h"

namespace congestion::estimator {

// Walks one segment through the cells of its level, in units of their side. It is long for those
// and the cells inside them, and short for all larger cells.
template <std::size_t D>
class SegmentWalk {
 public:
  // `alpha` is at most 64, so that a step fits its byte.
  SegmentWalk(const Grid<D>& grid, std::uint32_t segment, int alpha) : grid_(grid) {
    const Sheet<D>& sheet = grid.sheet();
    const Point<D> step = sheet.vertices[segment + 1] - sheet.vertices[segment];
    const int level = grid.level_within(sheet.long_up_to(norm(step), alpha));
    address_ = {segment, static_cast<std::int16_t>(level), {}};
    start_ = grid.fraction(segment, level);
    step_ = step * (1 / grid.side(level));
    pace_ = make_point<D>(
        [&](std::size_t k) { return std::abs(step_[k]) < 0x1p-200 ? 0 : 1 / step_[k]; });
    length_ = (norm(step) + sheet.blur) / grid.side(level) * sheet.copies[segment];
  }

  // No mark is lower along any axis.
  [[nodiscard]] Address<D> lowest_cell() const {
    Address<D> lowest = address_;
    for (std::size_t k = 0; k < D; ++k) {
      lowest.step[k] =
          static_cast<std::int8_t>(cell_at(start_[k] + std::min(step_[k], 0.0) - kCellPadding));
    }
    return lowest;
  }

  // Marks every cell whose padding the segment meets, so that rounding loses no long segment. Its
  // length is shared among the half-open cells, so that no part counts twice.
  void mark(Buffer<Mark<D>>& marks) const { descend({0, 1}, {0, 1}, marks); }

 private:
  // A part of the segment, which runs from 0 to 1.
  struct Interval {
    double enter;
    double leave;
  };

  // A segment is under 128 cells long.
  static int cell_at(double coordinate) { return static_cast<int>(coordinate + 128) - 128; }

  // The part of `part` whose coordinate along `axis` is in [low, high).
  [[nodiscard]] Interval between(Interval part, std::size_t axis, double low, double high) const {
    if (pace_[axis] == 0) return low <= start_[axis] && start_[axis] < high ? part : Interval{1, 0};
    const double at_low = (low - start_[axis]) * pace_[axis];
    const double at_high = (high - start_[axis]) * pace_[axis];
    return {std::max(part.enter, std::min(at_low, at_high)),
            std::min(part.leave, std::max(at_low, at_high))};
  }

  // `steps` say which cell it is along the first axes.
  template <class... Steps, std::size_t Axis = sizeof...(Steps)>
  void descend(Interval padded, Interval inside, Buffer<Mark<D>>& marks, Steps... steps) const {
    if constexpr (Axis == D) {
      const double share = std::max(inside.leave - inside.enter, 0.0);
      marks.push_back({grid_,
                       {address_.vertex, address_.level, {static_cast<std::int8_t>(steps)...}},
                       MarkOf::segment,
                       share * length_});
    } else {
      const double from = start_[Axis] + step_[Axis] * padded.enter;
      const double to = start_[Axis] + step_[Axis] * padded.leave;
      const int last = cell_at(std::max(from, to) + kCellPadding);
      for (int i = cell_at(std::min(from, to) - kCellPadding); i <= last; ++i) {
        const Interval near = between(padded, Axis, i - kCellPadding, i + 1 + kCellPadding);
        if (near.enter > near.leave) continue;
        descend(near, between(inside, Axis, i, i + 1), marks, steps..., i);
      }
    }
  }

  const Grid<D>& grid_;
  Address<D> address_{};
  Point<D> start_{};
  Point<D> step_{};
  Point<D> pace_{};    // 1 / step_, or 0 where that is far below the rounding of start_
  double length_ = 0;  // copies included
};

}  // namespace congestion::estimator
