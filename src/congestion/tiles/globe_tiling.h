// Cells on the globe. Row j counts bands of latitude from the south pole, and each band is cut,
// from 180 degrees west, into as many cells as make them about square. Points are in degrees.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "congestion/tiles/census.h"
#include "congestion/tiles/tile.h"
#include "geometry/space.h"
#include "support/buffer.h"

namespace congestion::tiles {

// Its methods are those of FlatTiling.
class GlobeTiling {
 public:
  // What is in four caps: one beyond each side of the cell.
  class Window {
   public:
    Window(const Box<2>& cell, double reach);
    [[nodiscard]] std::optional<Visit> clip(const Point<2>& a, const Point<2>& b) const;

   private:
    [[nodiscard]] bool holds(const Point<3>& point) const;

    Box<2> cell_;
    std::array<Region<3>, 4> caps_;
    std::array<double, 4> chords_;  // of their radii
  };

  // Both are angles. Throws Error if the cells are too many to number.
  GlobeTiling(double size, double max_radius);

  [[nodiscard]] Box<2> cell(Tile tile) const;
  [[nodiscard]] Window window(Tile tile) const { return {cell(tile), reach_}; }
  // Throws Error for an edge between opposite points.
  [[nodiscard]] double least_tiles(const Point<2>& a, const Point<2>& b) const;
  [[nodiscard]] double cells_along(const Point<2>& a, const Point<2>& b) const {
    return sum_norm(b - a) / 180 * rows_;
  }
  [[nodiscard]] double cells_across() const { return 2 * reach_ / height_; }
  void count(const Point<2>& a, const Point<2>& b, Census& census) const;
  void add_near(const Point<2>& a, const Point<2>& b, Buffer<Tile>& tiles, Tracker& tracker) const;

 private:
  [[nodiscard]] std::int32_t columns(std::int32_t row) const;
  void add_within(const Point<3>& center, double radius, Buffer<Tile>& tiles,
                  Tracker& tracker) const;

  std::int32_t rows_;
  double height_;  // of a row
  double reach_;
};

}  // namespace congestion::tiles
