// The load, found by pushing conflict lists of long segments down the tree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/tree.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

template <std::size_t D>
struct ExactLoad {
  double load = 0;  // the most weight of long segments that meet one cell
  Cell<D> cell;
  std::size_t overflow = 0;  // if not 0, the size of the list that ended the count unfinished
};

// For each node, the most weight that is registered along one path down from it.
template <std::size_t D, class Weight>
Buffer<double> heaviest_paths(const Tree<D>& tree, Weight weight, Tracker& tracker) {
  Buffer<double> heaviest(tracker);
  heaviest.reserve(tree.size());
  for (std::uint32_t v = 0; v < tree.size(); ++v) {
    tracker.tick(4);
    double path = 0;
    tree.for_each_child(v, [&](std::uint32_t child) { path = std::max(path, heaviest[child]); });
    for (const Mark<D>& mark : tree.marks(v)) {
      tracker.tick();
      if (mark.kind == MarkOf::segment) path += weight(mark.address.vertex);
    }
    heaviest.push_back(path);
  }
  return heaviest;
}

// Counts each segment as weight(segment), a whole number, and leaves out those of weight 0. Gives
// up when a conflict list has more than `threshold` entries, so it takes O(threshold * nodes) time.
// Where no cell has more than `record`, it returns that.
template <std::size_t D, class Weight>
ExactLoad<D> exact_load(const Tree<D>& tree, Weight weight, std::size_t threshold, double record,
                        Tracker& tracker) {
  struct Conflict {
    std::uint32_t segment;
    double weight;
  };
  struct Ancestor {
    std::uint32_t first_node;
    std::size_t begin;  // its list in `conflicts`
    std::size_t end;
    double load;
  };
  const Buffer<Point<D>>& vertices = tree.grid().sheet().vertices;
  const Buffer<double> heaviest = heaviest_paths(tree, weight, tracker);
  Buffer<Conflict> conflicts(tracker);
  Buffer<Ancestor> path(tracker);
  path.push_back({0, 0, 0, 0});
  ExactLoad<D> best{record, {}};

  // Post-order read backwards visits parents first.
  for (std::uint32_t end = tree.size(); end > 0;) {
    const std::uint32_t v = end - 1;
    while (path.back().first_node > v) path.pop_back();
    const Ancestor parent = path.back();
    tracker.tick();
    if (heaviest[v] == 0 || parent.load + heaviest[v] <= best.load) {  // no new record below
      end = tree[v].first;
      continue;
    }

    const Cell<D> cell = tree.cell(v);
    double load = 0;
    const auto add = [&](Conflict conflict) {
      conflicts.push_back(conflict);
      load += conflict.weight;
    };
    conflicts.resize(parent.end);
    for (std::size_t i = parent.begin; i < parent.end; ++i) {
      tracker.tick(2);
      const std::uint32_t segment = conflicts[i].segment;
      if (meets(vertices[segment], vertices[segment + 1], cell)) add(conflicts[i]);
    }
    for (const Mark<D>& mark : tree.marks(v)) {
      tracker.tick();
      const Conflict own{mark.address.vertex,
                         mark.kind == MarkOf::segment ? weight(mark.address.vertex) : 0};
      if (own.weight > 0) add(own);
    }

    if (conflicts.size() - parent.end > threshold) return {0, {}, conflicts.size() - parent.end};
    if (load > best.load) best = {load, cell};
    path.push_back({tree[v].first, parent.end, conflicts.size(), load});
    end = v;
  }
  return best;
}

}  // namespace congestion::estimator
