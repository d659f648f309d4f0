// The compressed quadtree of a set of marked cells.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/grid.h"
#include "congestion/estimator/radix_sort.h"
#include "support/buffer.h"
#include "support/error.h"
#include "support/tracker.h"

namespace congestion::estimator {

// The segment that starts at a mark's vertex, the candidate square centred on it, or all segments
// that earlier batches registered in and under the mark's cell.
enum class MarkOf : std::uint8_t { segment, candidate, subtree };

// A cell that must be a node, and what put it there.
template <std::size_t D>
struct Mark {
  Mark(const Grid<D>& grid, const Address<D>& cell, MarkOf what, double sides)
      : address(cell), kind(what), amount(static_cast<float>(sides)), key(grid.z_order(cell)) {}

  Address<D> address;
  MarkOf kind;
  float
      amount;  // in cell sides: the length inside the cell with its copies, or the square's radius
  std::uint64_t key;  // its Z-order, until a tree is built of it
};

// Every node is marked or has two children at least, however many levels lie between them.
template <std::size_t D>
class Tree {
 public:
  // Nodes are in post-order: the subtree of node v is [first, v], and the root is last.
  struct Node {
    int level;
    std::uint32_t first;
    std::uint32_t marks_begin;  // the subtree's marks start here, with the node's own
    std::uint32_t marks_end;    // the end of its own
  };

  // Sorts `marks`, which is not empty and outlives the tree.
  Tree(const Grid<D>& grid, std::span<Mark<D>> marks, Tracker& tracker)
      : grid_(grid), marks_(marks), nodes_(tracker) {
    if (marks_.size() > std::numeric_limits<std::uint32_t>::max() / 2) {
      throw Error(ErrorKind::limit_exceeded, "input needs a quadtree of more than 2^31 cells",
                  "Lower alpha, or measure smaller groups.");
    }
    sort_in_preorder(marks.data(), marks.data() + marks.size(), grid.top(), tracker);
    nodes_.reserve(marks.size());
    link(tracker);
  }

  [[nodiscard]] const Grid<D>& grid() const { return grid_; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }
  const Node& operator[](std::uint32_t v) const { return nodes_[v]; }

  [[nodiscard]] std::span<const Mark<D>> marks(std::uint32_t v) const {
    return {marks_.data() + nodes_[v].marks_begin, marks_.data() + nodes_[v].marks_end};
  }
  // The length that is registered at node v.
  [[nodiscard]] double own_length(std::uint32_t v, Tracker& tracker) const {
    double sides = 0;
    for (const Mark<D>& mark : marks(v)) sides += mark.kind == MarkOf::candidate ? 0 : mark.amount;
    tracker.tick(marks(v).size() + 1);
    return sides * grid_.side(nodes_[v].level);
  }
  // Some marked cell inside node v.
  [[nodiscard]] const Address<D>& address(std::uint32_t v) const {
    return marks_[nodes_[v].marks_begin].address;
  }
  // The cell of node v, or the one `levels_up` above it.
  [[nodiscard]] Cell<D> cell(std::uint32_t v, int levels_up = 0) const {
    return grid_.cell(address(v), nodes_[v].level + levels_up);
  }

  template <class F>
  void for_each_child(std::uint32_t v, F visit) const {
    for (std::uint32_t end = v; end > nodes_[v].first; end = nodes_[end - 1].first) visit(end - 1);
  }

 private:
  // Z-order of the low corners, larger cells first. The corners agree from bit `top` up, and
  // the keys have the levels below it.
  // Leaves in each key the lowest level at which the corner agrees with the previous one.
  // Doubles span under 2,200 levels, and each call takes kLevelsInKey of them.
  // NOLINTNEXTLINE(misc-no-recursion): under 110 deep
  void sort_in_preorder(Mark<D>* first, Mark<D>* last, int top, Tracker& tracker) {
    const int bottom = top - kLevelsInKey<D>;
    radix_sort(first, last, tracker, [](const Mark<D>& mark) {
      return std::pair<std::uint64_t, std::uint64_t>(mark.key, INT16_MAX - mark.address.level);
    });
    for (std::uint64_t previous = first->key; first != last;) {
      const std::uint64_t key = first->key;
      Mark<D>* end = first;
      for (; end != last && end->key == key; ++end) {
        tracker.tick();
        end->key = 0;
      }
      if (end - first > 1 && end[-1].address.level < bottom) {
        for (Mark<D>& mark : std::span(first, end)) {
          tracker.tick(4);
          mark.key = grid_.z_order(mark.address, bottom - kLevelsInKey<D>);
        }
        sort_in_preorder(first, end, bottom, tracker);
      }
      first->key = key == previous ? 0 : bottom + (std::bit_width(key ^ previous) + D - 1) / D;
      previous = key;
      first = end;
    }
  }

  void link(Tracker& tracker) {
    Buffer<Node> path(tracker);  // from the root to the latest mark
    for (std::uint32_t i = 0; i < marks_.size(); ++i) {
      tracker.tick(8);
      const Address<D>& address = marks_[i].address;
      if (i > 0) close_below(path, static_cast<int>(marks_[i].key));
      if (path.empty() || path.back().level > address.level) {
        path.push_back({address.level, size(), i, i});
      }
      path.back().marks_end = i + 1;
    }
    for (; !path.empty(); path.pop_back()) nodes_.push_back(path.back());
  }

  // Ends the nodes below `level`, under a node that is new if the tree did not branch there before.
  void close_below(Buffer<Node>& path, int level) {
    while (path.back().level < level) {
      const Node child = path.back();
      path.pop_back();
      nodes_.push_back(child);
      if (path.empty() || path.back().level > level) {
        path.push_back({level, child.first, child.marks_begin, child.marks_begin});
      }
    }
  }

  const Grid<D>& grid_;
  std::span<Mark<D>> marks_;
  Buffer<Node> nodes_;
};

}  // namespace congestion::estimator
