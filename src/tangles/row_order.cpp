#include "tangles/row_order.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "geometry/frame.h"

namespace congestion::tangles {
namespace {

class RowSorter {
 public:
  RowSorter(std::span<const FixRow> rows, bool geography, Tracker& tracker)
      : rows_(rows), geography_(geography), tracker_(tracker), order_(tracker), ties_(tracker) {}

  Buffer<std::uint32_t> run() && {
    sort_by_time();
    for (std::size_t before = 0, first = 0, end = 0; first < order_.size(); first = end) {
      end = end_of_time(first);
      if (end - first > 1) {
        const std::size_t after = end < order_.size() ? end : first;
        sort_along(middle(after) - middle(before), first, end);
      }
      before = first;
    }
    return std::move(order_);
  }

 private:
  struct Tie {
    double along;
    std::uint32_t row;
  };

  void sort_by_time() {
    order_.reserve(rows_.size());
    bool in_order = true;
    for (std::uint32_t i = 0; i < rows_.size(); ++i) {
      tracker_.tick();
      const FixRow& row = rows_[i];
      if (!std::isfinite(row.at[0]) || !std::isfinite(row.at[1]) || !std::isfinite(row.time))
        continue;
      in_order &= order_.empty() || rows_[order_.back()].time <= row.time;
      order_.push_back(i);
    }
    if (in_order) return;
    sort(order_.begin(), order_.end(), tracker_,
         [&](std::uint32_t a, std::uint32_t b) { return rows_[a].time < rows_[b].time; });
  }

  [[nodiscard]] std::size_t end_of_time(std::size_t first) const {
    std::size_t end = first;
    for (; end < order_.size() && rows_[order_[end]].time == rows_[order_[first]].time; ++end) {
      tracker_.tick();
    }
    return end;
  }

  [[nodiscard]] Point<3> position(std::uint32_t row) const {
    tracker_.tick(8);
    const Point<3>& at = rows_[row].at;
    return geography_ ? unit_vector_at(at[0], at[1]) : Point<3>{at[0], at[1], 0};
  }

  // Of the rows that share a time. Copies do not move it.
  [[nodiscard]] Point<3> middle(std::size_t first) const {
    Box<3> bounds;
    for (std::size_t i = first, end = end_of_time(first); i < end; ++i)
      bounds.add(position(order_[i]));
    return bounds.center();
  }

  void sort_along(const Point<3>& way, std::size_t first, std::size_t end) {
    ties_.clear();
    for (std::size_t i = first; i < end; ++i) {
      const double along = dot(position(order_[i]), way);
      ties_.push_back({std::isnan(along) ? 0 : along, order_[i]});
    }
    // Z and M may be NaN, so their bits are compared.
    const auto key = [&](const Tie& tie) {
      const FixRow& row = rows_[tie.row];
      return std::tuple(tie.along, row.at[0], row.at[1], std::bit_cast<std::uint64_t>(row.at[2]),
                        std::bit_cast<std::uint64_t>(row.m), row.has_z, row.has_m, tie.row);
    };
    sort(ties_.begin(), ties_.end(), tracker_,
         [&](const Tie& a, const Tie& b) { return key(a) < key(b); });
    for (std::size_t i = first; i < end; ++i) {
      tracker_.tick();
      order_[i] = ties_[i - first].row;
    }
  }

  std::span<const FixRow> rows_;
  bool geography_;
  Tracker& tracker_;
  Buffer<std::uint32_t> order_;
  Buffer<Tie> ties_;
};

}  // namespace

Buffer<std::uint32_t> order_rows(std::span<const FixRow> rows, bool geography, Tracker& tracker) {
  return RowSorter(rows, geography, tracker).run();
}

}  // namespace congestion::tangles
