// What the search searches.
//
// A compressed quadtree holds each chain at the cell where it turns from short to long, with
// lengths summed bottom-up. Under each chain hangs a tree of ever shorter stretches of it. Each
// segment lies under the root once, and no path from the root is longer than kMaxIndexDepth.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "geometry/chains.h"
#include "geometry/headings.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

// Cells are split by place for this many levels, and below that by count.
inline constexpr int kMaxLevelsByPlace = 64;
// There are under 2^29 chains and segments, so halving either takes under 30 levels more.
inline constexpr int kMaxIndexDepth = kMaxLevelsByPlace + 2 * 30;

inline constexpr std::uint32_t kNoVertex = ~0U;

// A node or a single segment.
struct Ref {
  std::uint32_t id;      // the node, or the segment's first vertex
  std::uint32_t copies;  // of the segment; 0 for a node

  bool operator==(const Ref&) const = default;
  [[nodiscard]] bool is_segment() const { return copies != 0; }
};

// A quadtree cell, or a stretch of one chain.
template <std::size_t D>
struct Node {
  Box<D> box;
  double length = 0;  // of all below it, copies included
  double bound = 0;   // on the congestion of all below it
  // A stretch stays this close to its chord moved by `drift`, when both are travelled at constant
  // speed. What is in a cell stays this close to the centre of its box.
  double slack = 0;
  Point<D> drift{};
  Chain stretch{};  // `copies` is 0 for a cell
  std::uint32_t first_child = 0;
  std::uint32_t child_count = 0;  // 0 where the children are the stretch's segments
  std::uint32_t segments = 1;     // below it, not counting copies
  Box<D> headings;                // of a stretch

  [[nodiscard]] bool is_cell() const { return stretch.copies == 0; }
};

template <class S>
class Index {
  static constexpr std::size_t D = S::dims;

 public:
  // `chains` holds at least one segment, and outlives the index.
  Index(const Chains<D>& chains, Tracker& tracker);

  [[nodiscard]] Ref root() const { return root_; }
  [[nodiscard]] const Buffer<Node<D>>& nodes() const { return nodes_; }
  [[nodiscard]] const Node<D>& node(Ref ref) const { return nodes_[ref.id]; }
  [[nodiscard]] const Point<D>& vertex(std::uint32_t id) const { return vertices_[id]; }
  [[nodiscard]] const Point<D>& start(Ref segment) const { return vertices_[segment.id]; }
  [[nodiscard]] const Point<D>& end(Ref segment) const { return vertices_[segment.id + 1]; }
  [[nodiscard]] std::size_t segment_count() const { return segment_count_; }
  // How often a segment is travelled, on average.
  [[nodiscard]] double mean_copies() const { return mean_copies_; }
  // The segment with the highest congestion of its own.
  [[nodiscard]] Ref steepest() const { return steepest_; }

  // The segments below `ref`, or none for a cell.
  [[nodiscard]] Chain stretch(Ref ref) const {
    return ref.is_segment() ? Chain{ref.id, ref.id + 1, ref.copies} : node(ref).stretch;
  }

  // From the start of those to their end.
  [[nodiscard]] Point<D> chord(Ref ref) const {
    return vertex(stretch(ref).last) - vertex(stretch(ref).first);
  }

  [[nodiscard]] double length(Ref ref) const {
    return ref.is_segment() ? distance<S>(start(ref), end(ref)) * ref.copies : node(ref).length;
  }

  [[nodiscard]] Box<D> box(Ref ref) const {
    return ref.is_segment() ? segment_box<S>(start(ref), end(ref)) : node(ref).box;
  }

  // Calls visit(Ref) for each of `count` refs that ref_at(i) gives, fetching memory ahead of it.
  template <class At, class F>
  void scan(std::size_t count, At ref_at, F visit) const {
    constexpr std::size_t kLookAhead = 8;
    for (std::size_t i = 0; i < count; ++i) {
      if (i + 2 * kLookAhead < count) {
        if (const Ref far = ref_at(i + 2 * kLookAhead); !far.is_segment()) {
          __builtin_prefetch(&node(far).box);
          __builtin_prefetch(&node(far).headings);
        }
        const Ref near = ref_at(i + kLookAhead);
        __builtin_prefetch(&vertices_[near.is_segment() ? near.id : node(near).stretch.first]);
        __builtin_prefetch(&vertices_[near.is_segment() ? near.id + 1 : node(near).stretch.last]);
      }
      visit(ref_at(i));
    }
  }

  template <class F>
  void scan(std::span<const Ref> refs, F visit) const {
    scan(
        refs.size(), [&](std::size_t i) { return refs[i]; }, visit);
  }

  // NOLINTBEGIN(misc-no-recursion): kMaxIndexDepth
  // The children of a stretch come in the chain's order.
  template <class F>
  void for_each_child(const Node<D>& parent, F visit) const {
    if (parent.child_count == 0) {
      const Chain stretch = parent.stretch;
      for (std::uint32_t i = stretch.first; i < stretch.last; ++i) visit(Ref{i, stretch.copies});
      return;
    }
    for (std::uint32_t i = parent.first_child; i < parent.first_child + parent.child_count; ++i) {
      visit(parent.is_cell() ? members_[i] : Ref{i, 0});
    }
  }

  // Calls visit(Ref) on `top`, and on the children of each node for which it returns true.
  template <class F>
  void descend(Ref top, Tracker& tracker, F&& visit) const {
    tracker.tick();
    if (!visit(top)) return;
    for_each_child(node(top), [&](Ref child) { descend(child, tracker, visit); });
  }
  // NOLINTEND(misc-no-recursion)

 private:
  class Builder;

  const Point<D>* vertices_;
  Buffer<Node<D>> nodes_;
  Buffer<Ref> members_;  // the children of cells
  std::size_t segment_count_;
  double mean_copies_ = 0;
  Ref root_{};
  Ref steepest_{};
};

}  // namespace congestion
