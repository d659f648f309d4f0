// The pieces of an index's nodes and segments.
#pragma once

#include <cstddef>

#include "congestion/search/index/index.h"
#include "geometry/piece.h"

namespace congestion {

template <class S, std::size_t D = S::dims>
inline Piece<D> node_piece(const Index<S>& index, const Node<D>& node, const Point<D>& origin) {
  if (node.is_cell()) {
    const Point<D> center = node.box.center() - origin;
    return {center, center, node.length, node.slack, {}};
  }
  return {index.vertex(node.stretch.first) - origin + node.drift,
          index.vertex(node.stretch.last) - origin + node.drift,
          node.length,
          node.slack,
          {}};
}

template <class S, std::size_t D = S::dims>
inline bool segment_piece(const Index<S>& index, Ref segment, const Region<D>& window, double near,
                          Span span, Piece<D>& piece) {
  return segment_piece<S>(index.start(segment), index.end(segment), segment.copies, window, near,
                          span, piece);
}

}  // namespace congestion
