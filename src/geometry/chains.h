// The input in the form that the estimator and the search read.
#pragma once

#include <cstddef>
#include <cstdint>

#include "geometry/point.h"
#include "support/buffer.h"

namespace congestion {

// The segments from each vertex in [first, last) to the next one, each travelled `copies` times.
struct Chain {
  std::uint32_t first;
  std::uint32_t last;
  std::uint32_t copies;
};

// Planar coordinates are below 2^kMaxExponent in magnitude, and a segment spans at least
// kMinSegment along some axis, so that squared distances neither overflow nor underflow.
inline constexpr int kMaxExponent = 480;
inline constexpr double kMinSegment = 0x1p-400;

// The same lines in any order give the same Chains, bit for bit. No arc is a half circle.
template <std::size_t D>
struct Chains {
  explicit Chains(Tracker& tracker) : vertices(tracker), chains(tracker) {}

  // Not counting copies.
  [[nodiscard]] std::size_t segment_count() const { return vertices.size() - chains.size(); }

  // Calls visit(a, b, copies) for each segment.
  template <class F>
  void for_each_segment(Tracker& tracker, F visit) const {
    for (const Chain& chain : chains) {
      for (std::uint32_t i = chain.first; i < chain.last; ++i) {
        tracker.tick();
        visit(vertices[i], vertices[i + 1], chain.copies);
      }
    }
  }

  Buffer<Point<D>> vertices;
  Buffer<Chain> chains;
};

}  // namespace congestion
