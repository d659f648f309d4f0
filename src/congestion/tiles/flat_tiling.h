// Square cells in the plane. Cell (i, j) has its low corner at (i, j) times the size.
#pragma once

#include <optional>

#include "congestion/tiles/census.h"
#include "congestion/tiles/tile.h"
#include "geometry/space.h"
#include "support/buffer.h"

namespace congestion::tiles {

class FlatTiling {
 public:
  class Window {
   public:
    explicit Window(const Region<2>& square) : square_(square) {}
    [[nodiscard]] std::optional<Visit> clip(const Point<2>& a, const Point<2>& b) const;

   private:
    Region<2> square_;
  };

  FlatTiling(double size, double max_radius) : size_(size), max_radius_(max_radius) {}

  [[nodiscard]] Box<2> cell(Tile tile) const;
  [[nodiscard]] Window window(Tile tile) const;
  // No more than the number of windows that a segment meets.
  [[nodiscard]] double least_tiles(const Point<2>& a, const Point<2>& b) const;
  // About the most cells that a segment crosses, and that a region spans.
  [[nodiscard]] double cells_along(const Point<2>& a, const Point<2>& b) const {
    return sum_norm(b - a) / size_;
  }
  [[nodiscard]] double cells_across() const { return 2 * max_radius_ / size_; }
  // Counts nearly all of those windows, and no others. Throws Error if one has no index.
  void count(const Point<2>& a, const Point<2>& b, Census& census) const;
  // Adds all those tiles, some more than once, and some others. Throws Error if one has no index.
  void add_near(const Point<2>& a, const Point<2>& b, Buffer<Tile>& tiles, Tracker& tracker) const;

 private:
  // How far the window reaches past a cell near `place`.
  [[nodiscard]] double reach(const Point<2>& place) const;

  double size_;
  double max_radius_;
};

}  // namespace congestion::tiles
