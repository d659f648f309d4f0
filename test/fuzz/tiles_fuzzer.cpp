// Any doubles as a line and as sizes: each tile comes once, in order, with lines of finite
// vertices.
#include <array>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "congestion/tiles/tiles.h"
#include "ewkb/cursor.h"
#include "support/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace congestion;
  if (size == 0) return 0;
  const bool geography = (data[0] & 1U) != 0;
  const bool small = (data[0] & 2U) != 0;  // whole numbers, which often lie on edges
  std::vector<double> numbers;
  for (std::size_t i = 1; i + sizeof(double) <= size; i += small ? 1 : sizeof(double)) {
    const double number = small ? 1.5 * static_cast<std::int8_t>(data[i])
                                : load<double>(reinterpret_cast<const std::byte*>(data + i));
    if (std::isfinite(number)) numbers.push_back(number);
  }
  if (numbers.size() < 6) return 0;
  const double unit = geography && small ? 111195 : 1;
  const std::array line{Line{numbers.data() + 2, numbers.size() / 2 - 1}};
  Tracker tracker(20'000);  // which keeps the number of tiles small
  std::optional<tiles::Tile> previous;
  cut_into_tiles({.lines = line, .geography = geography}, numbers[0] * unit, numbers[1] * unit,
                 tracker, [&](const TileRow& row) {
                   assert(!previous || *previous < row.tile);
                   previous = row.tile;
                   assert(!row.cell.empty());
                   for (const std::size_t count : row.vertex_counts) assert(count >= 2);
                   for (const double value : row.coordinates) assert(std::isfinite(value));
                 });
  return 0;
} catch (const congestion::Error&) {
  return 0;
}
