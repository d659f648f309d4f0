// The congestion of the short segments, summed bottom-up.
#pragma once

#include <cstddef>
#include <cstdint>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/tree.h"
#include "geometry/space.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

template <std::size_t D>
struct ShortCongestion {
  double congestion = 0;  // the most in any cell of the grid, whether or not it is a node
  Cell<D> cell;
  Region<D> candidate;  // the most promising candidate square; its radius is 0 if there is none
  double promise = 0;   // its congestion, if the length in its cell is spread evenly
};

// Raises `best` to that of one more batch.
template <std::size_t D>
void add_short_congestion(const Tree<D>& tree, ShortCongestion<D>& best, Tracker& tracker) {
  const auto offer = [&](double congestion, std::uint32_t v, int levels_up) {
    if (congestion <= best.congestion) return;
    best.congestion = congestion;
    best.cell = tree.cell(v, levels_up);
  };
  Buffer<double> totals(tracker);  // for each subtree whose parent is still to come
  for (std::uint32_t v = 0; v < tree.size(); ++v) {
    tracker.tick(4);
    const double side = tree.grid().side(tree[v].level);
    double below = 0;
    tree.for_each_child(v, [&](std::uint32_t) {
      below += totals.back();
      totals.pop_back();
    });
    const double total = below + tree.own_length(v, tracker);
    totals.push_back(total);

    offer(below / (side / 2), v, 0);
    // What is registered here turns short one level up, a cell that compression may have skipped.
    offer(total / side, v, 1);
    for (const Mark<D>& mark : tree.marks(v)) {
      if (mark.kind != MarkOf::candidate || total / side * mark.amount <= best.promise) continue;
      best.promise = total / side * mark.amount;
      best.candidate = {tree.grid().sheet().vertices[mark.address.vertex], mark.amount * side};
    }
  }
}

}  // namespace congestion::estimator
