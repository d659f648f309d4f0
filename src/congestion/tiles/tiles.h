// The front door of ST_CongestionTiles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "congestion/tiles/tile.h"
#include "geometry/lines.h"
#include "support/tracker.h"

namespace congestion {

inline constexpr std::size_t kMaxTiles = 10'000'000;

// What one tile has of the lines. Vertices are laid out as the input's are.
struct TileRow {
  tiles::Tile tile;
  Box<2> cell;
  std::span<const double> coordinates;
  std::span<const std::size_t> vertex_counts;  // of each line
};

// Calls visit() for each tile that the lines come within `max_radius` of, in the order of i and j.
// Its lines are parts of the input, and take in all of that which is so near. Z and M are carried
// along, and may be anything. Throws Error for bad sizes, and for more than kMaxTiles.
void cut_into_tiles(const Lines& lines, double tile_size, double max_radius, Tracker& tracker,
                    const std::function<void(const TileRow&)>& visit);

}  // namespace congestion
