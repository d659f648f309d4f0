// Draws a cone's list on a raster.
#pragma once

#include <cstddef>
#include <span>

#include "congestion/raster/chart.h"
#include "congestion/search/index/index.h"

namespace congestion {

// `chart` is that of `cone`, and has started `raster`.
template <class S, std::size_t D = S::dims>
void draw_list(const Index<S>& index, std::span<const Ref> list, const Cone<D>& cone,
               const Chart<S>& chart, Raster& raster, Tracker& tracker) {
  const Box<D> reach = reach_of<S>(cone);
  for (const Ref top : list) {
    index.descend(top, tracker, [&](Ref ref) {
      if (ref.is_segment()) {
        chart.draw({&index.start(ref), 2}, ref.copies, raster);
        return false;
      }
      const Node<D>& node = index.node(ref);
      if (node.box.intersection(reach).empty()) return false;
      return !chart.try_draw_whole(node.box, node.length, node.bound, raster);
    });
  }
}

}  // namespace congestion
