// A cell of a quadtree, and whether a segment meets it.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "geometry/exact.h"
#include "geometry/point.h"

namespace congestion::estimator {

// Cells are tested as if they were larger by this share of their side on every side, which covers
// all rounding in their position.
inline constexpr double kCellPadding = 0x1p-20;

// A cell can be far smaller than the spacing of doubles at its place, so its centre is kept as an
// offset from an input vertex that is at most some tens of cells away.
template <std::size_t D>
struct Cell {
  Point<D> anchor{};
  Point<D> offset{};
  double radius = 0;
};

// Whether the segment ab meets the padded cell, however much longer than the cell it is. They are
// apart just when an axis separates them, or the segment's line does in some coordinate plane.
template <std::size_t D>
inline bool meets(const Point<D>& a, const Point<D>& b, const Cell<D>& cell) {
  const double reach = cell.radius * (1 + 2 * kCellPadding);
  const Point<D> from = a - cell.anchor - cell.offset;
  const Point<D> to = b - cell.anchor - cell.offset;
  const Box<D> span = Box<D>::spanning(from, to);
  if (span.intersection(Box<D>{{}, {}}.grown(reach)).empty()) return false;

  const Point<D> step = b - a;
  const bool remote = max_norm(from) > 0x1p24 * reach;
  for (std::size_t i = 0; i + 1 < D; ++i) {
    for (std::size_t j = i + 1; j < D; ++j) {
      const double width = std::abs(step[i]) + std::abs(step[j]);
      double area = from[i] * step[j] - from[j] * step[i];
      if (remote && std::abs(area) <= width * (reach + 8 * kEpsilon * max_norm(from))) {
        area = exact_cross({a[i], a[j]}, {b[i], b[j]}, {cell.anchor[i], cell.anchor[j]}) -
               (cell.offset[i] * step[j] - cell.offset[j] * step[i]);
      }
      if (std::abs(area) > width * reach) return false;
    }
  }
  return true;
}

}  // namespace congestion::estimator
