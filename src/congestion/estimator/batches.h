// A grid's quadtree in batches, so that only a part of it is in memory at a time.
//
// A batch has the marks whose low corner is in one range of the Z-order, and what it inherits: the
// earlier marks of cells that reach into that range, and one sum for each subtree beside them. So a
// cell has its whole load in the first batch that has it, and its whole short length in the last.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "congestion/estimator/grid.h"
#include "congestion/estimator/registration.h"
#include "congestion/estimator/tree.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

template <std::size_t D>
class Batches {
 public:
  // There are at most `count` batches, which is under 256. They share out the `candidates`.
  Batches(const Grid<D>& grid, int alpha, std::span<const Mark<D>> candidates, std::size_t count,
          Tracker& tracker)
      : grid_(grid),
        alpha_(alpha),
        candidates_(candidates),
        tracker_(tracker),
        starts_(tracker),
        next_batches_(tracker),
        marks_(tracker),
        inherited_(tracker) {
    choose_starts(count);
    next_batches_.resize(grid.sheet().copies.size());
    for (std::uint32_t i = 0; i < next_batches_.size(); ++i) {
      tracker.tick(8);
      next_batches_[i] = grid.sheet().copies[i] == 0 ? kNever
                         : starts_.empty()           ? 0
                                           : batch_of(grid.z_order(walk(i).lowest_cell()));
    }
  }

  // Calls visit(Tree) for each batch.
  template <class F>
  void for_each(F visit) && {
    for (std::size_t batch = 0; batch <= starts_.size(); ++batch) {
      collect(batch);
      if (marks_.empty()) continue;
      const Tree<D> tree(grid_, marks_, tracker_);
      visit(tree);
      if (batch < starts_.size()) hand_on(tree, starts_[batch]);
    }
  }

 private:
  static constexpr std::uint8_t kNever = 255;

  [[nodiscard]] SegmentWalk<D> walk(std::uint32_t segment) const {
    return {grid_, segment, alpha_};
  }

  [[nodiscard]] std::uint8_t batch_of(std::uint64_t key) const {
    return static_cast<std::uint8_t>(
        std::count_if(starts_.begin(), starts_.end(), [&](auto start) { return start <= key; }));
  }

  // Cuts a sample of the marks into equal parts.
  void choose_starts(std::size_t count) {
    constexpr std::size_t kSamplesPerBatch = 32;
    if (count == 1) return;
    const Buffer<std::uint32_t>& copies = grid_.sheet().copies;
    const std::size_t stride = copies.size() / (kSamplesPerBatch * count) | 1U;
    for (std::uint32_t i = 0; i < copies.size(); i += stride) {
      tracker_.tick(8 * alpha_);
      if (copies[i] > 0) walk(i).mark(marks_);
    }
    sort(marks_.begin(), marks_.end(), tracker_,
         [](const Mark<D>& a, const Mark<D>& b) { return a.key < b.key; });
    for (std::size_t i = 1; i < count; ++i) {
      const std::uint64_t start = marks_[i * marks_.size() / count].key;
      if (starts_.empty() || starts_.back() < start) starts_.push_back(start);
    }
  }

  void collect(std::size_t batch) {
    marks_.clear();
    const auto is_in_batch = [&](std::uint64_t key) {
      return (batch == 0 || starts_[batch - 1] <= key) &&
             (batch == starts_.size() || key < starts_[batch]);
    };
    for (const Mark<D>& mark : inherited_) {
      tracker_.tick();
      marks_.push_back(mark);
    }
    for (const Mark<D>& mark : candidates_) {
      tracker_.tick();
      if (is_in_batch(mark.key)) marks_.push_back(mark);
    }
    for (std::uint32_t i = 0; i < next_batches_.size(); ++i) {
      if (i % 1024 == 0) tracker_.tick(256);
      if (next_batches_[i] != batch) continue;
      tracker_.tick(8 * alpha_);
      std::size_t kept = marks_.size();
      walk(i).mark(marks_);
      next_batches_[i] = kNever;
      for (const Mark<D>& mark : std::span(marks_.begin() + kept, marks_.end())) {
        if (is_in_batch(mark.key)) {
          marks_[kept++] = mark;
        } else if (batch_of(mark.key) > batch) {
          next_batches_[i] = std::min(next_batches_[i], batch_of(mark.key));
        }
      }
      marks_.resize(kept);
    }
  }

  // Post-order read backwards visits parents first.
  void hand_on(const Tree<D>& tree, std::uint64_t next_start) {
    inherited_.clear();
    for (std::uint32_t end = tree.size(); end > 0;) {
      const std::uint32_t v = end - 1;
      const Address<D> cell = grid_.ancestor(tree.address(v), tree[v].level);
      const std::uint64_t last_key =
          grid_.z_order(cell) | mask_below((cell.level - grid_.top() + kLevelsInKey<D>)*int{D}, 0);
      if (last_key < next_start) {
        inherited_.push_back({grid_, cell, MarkOf::subtree, length_under(tree, v)});
        end = tree[v].first;
        continue;
      }
      for (const Mark<D>& mark : tree.marks(v)) {
        tracker_.tick();
        inherited_.push_back({grid_, mark.address, mark.kind, mark.amount});
      }
      end = v;
    }
  }

  // In sides of the node's cell.
  double length_under(const Tree<D>& tree, std::uint32_t top) {
    double length = 0;
    for (std::uint32_t v = tree[top].first; v <= top; ++v) {
      length += tree.own_length(v, tracker_);
    }
    return length / grid_.side(tree[top].level);
  }

  const Grid<D>& grid_;
  int alpha_;
  std::span<const Mark<D>> candidates_;
  Tracker& tracker_;
  Buffer<std::uint64_t> starts_;       // of all batches but the first
  Buffer<std::uint8_t> next_batches_;  // for each segment, the next that may have a mark of it
  Buffer<Mark<D>> marks_;
  Buffer<Mark<D>> inherited_;
};

}  // namespace congestion::estimator
