// The straight segments that one family of quadtrees is built over.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "geometry/chains.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

// Segment i runs from vertex i to vertex i + 1 and is travelled copies[i] times, which is 0 where
// a chain ends.
template <std::size_t D>
struct Sheet {
  Sheet(std::size_t expected_vertices, double error, Tracker& tracker)
      : vertices(tracker), copies(tracker), blur(error) {
    vertices.reserve(expected_vertices);
    copies.reserve(expected_vertices);
  }

  void add(const Point<D>& a, const Point<D>& b, std::uint32_t count) {
    if (vertices.empty() || vertices.back() != a) add_vertex(a);
    copies.back() = count;
    add_vertex(b);
    shortest = std::min(shortest, norm(b - a));
  }

  // The side of the largest square for which a segment of `length` is long. Where the blur would
  // matter, every segment counts as long.
  [[nodiscard]] double long_up_to(double length, int alpha) const {
    return std::max(2 * length / alpha, 1024 * blur);
  }

  Buffer<Point<D>> vertices;
  Buffer<std::uint32_t> copies;
  Box<D> bounds;
  double blur;                  // twice the most that rounding has moved a vertex
  double shortest = kInfinity;  // the least length of a segment

 private:
  void add_vertex(const Point<D>& vertex) {
    vertices.push_back(vertex);
    copies.push_back(0);
    bounds.add(vertex);
  }
};

}  // namespace congestion::estimator
