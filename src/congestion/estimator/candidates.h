// Candidate squares from a well-separated pair decomposition of the vertices.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "congestion/estimator/grid.h"
#include "congestion/estimator/tree.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

// Two sets are well separated when the gap between their boxes is at least this share of the
// larger box's side.
inline constexpr double kSeparation = 0.5;

// Cells of this level are far smaller than any segment, and the vertices in one count as one.
inline constexpr int kVertexLevel = kFinestLevel - 3;

// The square centred on a vertex.
struct Candidate {
  double radius;
  std::uint32_t vertex;
  std::uint32_t previous;  // the previous candidate on that vertex, while they are being found
};

// One in every `stride`.
template <std::size_t D>
Buffer<Mark<D>> mark_vertices(const Grid<D>& grid, std::size_t stride, Tracker& tracker) {
  Buffer<Mark<D>> marks(tracker);
  marks.reserve(grid.sheet().vertices.size() / stride + 1);
  for (std::uint32_t i = 0; i < grid.sheet().vertices.size(); i += stride) {
    tracker.tick();
    marks.push_back({grid, {i, kVertexLevel, {}}, MarkOf::candidate, 0});
  }
  return marks;
}

// Calls visit(u, v, box) for O(n) pairs of well-separated nodes, with the box around both. Any two
// leaves lie under exactly one pair. A leaf counts as one of its vertices.
template <std::size_t D, class F>
void for_each_separated_pair(const Tree<D>& tree, Tracker& tracker, F visit) {
  struct Pair {
    std::uint32_t u;
    std::uint32_t v;
  };
  Buffer<Pair> pending(tracker);
  Buffer<Box<D>> boxes(tracker);
  boxes.reserve(tree.size());
  for (std::uint32_t node = 0; node < tree.size(); ++node) {
    tracker.tick();
    Box<D> box;
    box.add(tree.grid().sheet().vertices[tree.address(node).vertex]);
    tree.for_each_child(node, [&](std::uint32_t u) {
      box.add(boxes[u]);
      tree.for_each_child(node, [&](std::uint32_t v) {
        if (u < v) pending.push_back({u, v});
      });
    });
    boxes.push_back(box);

    while (!pending.empty()) {
      tracker.tick(4);
      const Pair pair = pending.back();
      pending.pop_back();
      const Box<D>& a = boxes[pair.u];
      const Box<D>& b = boxes[pair.v];
      const double side_a = max_norm(a.high - a.low);
      const double side_b = max_norm(b.high - b.low);
      const double gap = max_norm(upper(upper(a.low - b.high, b.low - a.high), Point<D>{}));
      const Pair by_size = side_a >= side_b ? pair : Pair{pair.v, pair.u};
      if (gap >= kSeparation * std::max(side_a, side_b)) {
        visit(by_size.u, by_size.v, Box<D>{lower(a.low, b.low), upper(a.high, b.high)});
      } else {
        tree.for_each_child(by_size.u, [&](std::uint32_t child) {
          pending.push_back({child, by_size.v});
        });
      }
    }
  }
}

// Takes one vertex in every `stride`. For each pair, it finds the square around both sets that is
// centred on a vertex of the larger. Of squares with one centre and radii within the same power of
// two, the largest stands for all.
template <std::size_t D>
Buffer<Candidate> find_candidates(const Grid<D>& grid, std::size_t stride, Tracker& tracker) {
  constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
  Buffer<Mark<D>> marks = mark_vertices(grid, stride, tracker);
  const Tree<D> tree(grid, marks, tracker);
  Buffer<Candidate> candidates(tracker);
  candidates.reserve(marks.size());
  Buffer<std::uint32_t> latest(tracker);
  latest.assign(marks.size(), kNone);
  for_each_separated_pair(tree, tracker, [&](std::uint32_t u, std::uint32_t, const Box<D>& box) {
    const std::uint32_t vertex = tree.address(u).vertex;
    const Point<D>& center = grid.sheet().vertices[vertex];
    const double radius = max_norm(upper(box.high - center, center - box.low));
    const int level = grid.level_within(radius);
    if (level < kVertexLevel) return;
    for (std::uint32_t i = latest[vertex / stride]; i != kNone; i = candidates[i].previous) {
      tracker.tick();
      if (grid.level_within(candidates[i].radius) != level) continue;
      candidates[i].radius = std::max(candidates[i].radius, radius);
      return;
    }
    candidates.push_back({radius, vertex, latest[vertex / stride]});
    latest[vertex / stride] = static_cast<std::uint32_t>(candidates.size() - 1);
  });
  return candidates;
}

// Marks the smallest cell around each of the first `count` candidates, if it is at most kFit times
// as wide. Moves the others to the front, for the next grid, and returns how many they are.
template <std::size_t D>
std::size_t mark_candidates(const Grid<D>& grid, Buffer<Candidate>& candidates, std::size_t count,
                            Buffer<Mark<D>>& marks, Tracker& tracker) {
  const Point<D> middle = make_point<D>([](std::size_t) { return 0.5; });
  const auto mark = [&](const Candidate& square) {
    const int widest = std::min(grid.level_within(kFit<D> * 2 * square.radius), grid.top());
    for (int level = grid.level_within(4 * square.radius); level <= widest; ++level) {
      const double radius = square.radius / grid.side(level);
      const Point<D> inside = grid.fraction(square.vertex, level);
      if (max_norm(inside - middle) + radius > 0.5) continue;
      marks.push_back(
          {grid, {square.vertex, static_cast<std::int16_t>(level), {}}, MarkOf::candidate, radius});
      return true;
    }
    return false;
  };
  std::size_t left = 0;
  for (std::size_t i = 0; i < count; ++i) {
    tracker.tick(8);
    if (!mark(candidates[i])) std::swap(candidates[left++], candidates[i]);
  }
  return left;
}

}  // namespace congestion::estimator
