// Alt and Godau's decision: whether two lines can be walked, each from start to end without going
// back, within a given distance of each other.
//
// Cell (i, j) holds the pairs of places on segment i of one line and segment j of the other. Those
// that are near enough are free, and make a convex set. So a walk is known by where it crosses the
// cells' edges. Rows of cells are taken in turn, and only the cells that a walk can reach.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "frechet/sight.h"
#include "support/buffer.h"

namespace congestion::frechet {

template <std::size_t D>
class FreeSpace {
 public:
  using Line = std::span<const Point<D>>;

  // `budget` is the number of cells that all decisions together may take.
  FreeSpace(double budget, Tracker& tracker)
      : budget_(budget), tracker_(tracker), before_(tracker), floor_(tracker), ceiling_(tracker) {}

  // Each line has a segment, and their starts and their ends are within `radius`. With `flattens`,
  // that is measured as in Sight::flattened_at, and is under 1/2. None if the budget runs out.
  std::optional<bool> connects(Line rows, Line columns, double radius, bool flattens) {
    columns_ = columns;
    radius_ = radius;
    flattens_ = flattens;
    measure_columns();
    budget_ -= static_cast<double>(rows.size() + columns.size());
    floor_.assign(1, {0, 0, 0});
    std::size_t end = 0;
    for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
      if (floor_.empty()) return false;
      if (budget_ < 0) return std::nullopt;
      ceiling_.clear();
      end = cross_row(rows[i], rows[i + 1]);
      std::swap(floor_, ceiling_);
    }
    return end == columns.size() - 1;
  }

 private:
  // Cells in a row whose edge along the row can be reached: in the first from the share `low` on,
  // and in the others from their start.
  struct Run {
    std::size_t first;
    std::size_t last;
    double low;
  };

  static constexpr double kUnreached = 2;

  void measure_columns() {
    before_.reserve(columns_.size());
    before_.assign(1, 0);
    for (std::size_t j = 1; j < columns_.size(); ++j) {
      tracker_.tick();
      before_.push_back(before_.back() + norm(columns_[j] - columns_[j - 1]));
    }
    sum_error_ = before_.back() * static_cast<double>(columns_.size() + 4) * kEpsilon;
  }

  // The part of the segment ab from `from` on that is near enough to `point`.
  [[nodiscard]] Interval free(const Point<D>& point, const Point<D>& a, const Point<D>& b,
                              double from) const {
    Sight<D> sight = Sight<D>::of(point, a, b);
    if (D == 3 && flattens_) {
      if (dot(sight.start, sight.start) > 1) return {1, 0};
      sight = sight.flattened_at(point);
    }
    const Interval interval = within(sight, radius_);
    return {std::max(interval.low, from), interval.high};
  }

  // Fills the ceiling of the row of the segment ab. Returns one past the last cell that is reached.
  std::size_t cross_row(const Point<D>& a, const Point<D>& b) {
    const Run* run = floor_.begin();
    const std::size_t cells = columns_.size() - 1;
    double left = kUnreached;  // the least share of ab at which the cell can be entered
    bool is_wide_open = false;
    std::size_t steps = 0;
    std::size_t j = 0;
    for (; j < cells; ++steps) {
      tracker_.tick(2);
      while (run != floor_.end() && run->last < j) ++run;
      if (left == kUnreached) {
        if (run == floor_.end()) break;
        j = std::max(j, run->first);
      }
      const std::size_t next_on_floor = run == floor_.end() ? cells : run->first;

      if (const std::size_t end = is_wide_open ? end_of_free_cells(a, b, j) : j; end > j) {
        reach(j, end - 1, 0);
        if (next_on_floor < end) left = 0;
        j = end;
        continue;
      }
      const bool from_floor = next_on_floor <= j;
      const double low = left == kUnreached && j == run->first ? run->low : 0;
      const Interval top = free(b, columns_[j], columns_[j + 1], low);
      const Interval right = free(columns_[j + 1], a, b, from_floor ? 0 : left);
      if (!top.empty()) reach(j, j, top.low);
      left = right.empty() ? kUnreached : right.low;
      is_wide_open = top.whole() && right.high == 1 && !right.empty();
      ++j;
    }
    budget_ -= static_cast<double>(steps);
    return j;
  }

  // One past the cells from j on that are wholly free, because their line is too short to get away.
  [[nodiscard]] std::size_t end_of_free_cells(const Point<D>& a, const Point<D>& b,
                                              std::size_t j) const {
    const double spare = radius_ - std::max(norm(columns_[j] - a), norm(columns_[j] - b));
    const double limit = before_[j] + spare - sum_error_;
    std::size_t step = 1;
    for (; j + step < before_.size() && before_[j + step] <= limit; step *= 2) j += step;
    for (step /= 2; step > 0; step /= 2) {
      if (j + step < before_.size() && before_[j + step] <= limit) j += step;
    }
    return j;
  }

  void reach(std::size_t first, std::size_t last, double low) {
    if (low == 0 && !ceiling_.empty() && ceiling_.back().last + 1 == first) {
      ceiling_.back().last = last;
    } else {
      ceiling_.push_back({first, last, low});
    }
  }

  double budget_;
  Tracker& tracker_;
  Buffer<double> before_;  // the length of the columns' line up to each vertex
  Buffer<Run> floor_;
  Buffer<Run> ceiling_;

  // Of this decision.
  Line columns_;
  double radius_ = 0;
  bool flattens_ = false;
  double sum_error_ = 0;
};

}  // namespace congestion::frechet
