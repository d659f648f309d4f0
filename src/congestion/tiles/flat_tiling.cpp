#include "congestion/tiles/flat_tiling.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "geometry/clip.h"
#include "support/error.h"

namespace congestion::tiles {
namespace {

// The cell of a coordinate that is in units of the size.
std::int32_t index_of(double coordinate) {
  if (!(std::abs(coordinate) < std::numeric_limits<std::int32_t>::max() - 1)) {
    throw Error(ErrorKind::limit_exceeded, "a tile is more than 2^31 tiles from the origin",
                "Pass a larger tile_size, or move the lines nearer to (0 0).");
  }
  const auto whole = static_cast<std::int32_t>(coordinate);
  return whole - (whole > coordinate ? 1 : 0);
}

}  // namespace

std::optional<Visit> FlatTiling::Window::clip(const Point<2>& a, const Point<2>& b) const {
  Visit visit{{0, a, max_norm(a - square_.center) <= square_.radius},
              {1, b, max_norm(b - square_.center) <= square_.radius}};
  if (visit.enter.is_vertex && visit.leave.is_vertex) return visit;
  if (a == b) return std::nullopt;

  // In units of about the window, since products of coordinates may overflow or vanish.
  const int exponent = std::ilogb(square_.radius);
  const auto scaled = [](const Point<2>& point, int by) {
    return Point<2>{std::ldexp(point[0], by), std::ldexp(point[1], by)};
  };
  const Region<2> square{scaled(square_.center, -exponent), std::ldexp(square_.radius, -exponent)};
  std::optional<Visit> found;
  congestion::clip<Squares>(
      scaled(a, -exponent), scaled(b, -exponent), 1, square, [&](const Part<2>& part) {
        // A segment along an axis stays exactly on its line.
        const auto place = [&](const Point<2>& offset) {
          return Box<2>::spanning(a, b).nearest(square_.center + scaled(offset, exponent));
        };
        if (!visit.enter.is_vertex) visit.enter = {part.offset, place(part.start), false};
        if (!visit.leave.is_vertex) {
          visit.leave = {part.offset + part.length, place(part.end), false};
        }
        found = visit;
      });
  return found;
}

Box<2> FlatTiling::cell(Tile tile) const {
  return {{tile.i * size_, tile.j * size_}, {(tile.i + 1) * size_, (tile.j + 1) * size_}};
}

double FlatTiling::reach(const Point<2>& place) const {
  return max_radius_ + (max_radius_ + size_) * kWindowMargin + 8 * kEpsilon * max_norm(place);
}

auto FlatTiling::window(Tile tile) const -> Window {
  const Point<2> center{(tile.i + 0.5) * size_, (tile.j + 0.5) * size_};
  return Window({center, size_ / 2 + reach(center)});
}

double FlatTiling::least_tiles(const Point<2>& a, const Point<2>& b) const {
  const double across = cells_across();
  return (max_norm(b - a) / size_ + across) * std::max(1.0, across);
}

void FlatTiling::count(const Point<2>& a, const Point<2>& b, Census& census) const {
  const double reach = max_radius_ / size_;
  index_of(std::max(max_norm(a), max_norm(b)) / size_);
  census.add({a[0] / size_, a[1] / size_}, {b[0] / size_, b[1] / size_}, {reach, reach}, false,
             [](double) { return 1; });
}

void FlatTiling::add_near(const Point<2>& a, const Point<2>& b, Buffer<Tile>& tiles,
                          Tracker& tracker) const {
  // With room for the rounding of the steps and of the division.
  const double margin = 2 * std::max(reach(a), reach(b)) - max_radius_;
  const int steps = static_cast<int>(max_norm(b - a) / std::max(size_, max_radius_)) + 1;
  Point<2> from = a;
  for (int step = 1; step <= steps; ++step) {
    const Point<2> to = step == steps ? b : a + (b - a) * (step / static_cast<double>(steps));
    const auto [low, high] = Box<2>::spanning(from, to).grown(margin);
    const Tile first{index_of(low[0] / size_), index_of(low[1] / size_)};
    const Tile last{index_of(high[0] / size_), index_of(high[1] / size_)};
    for (std::int32_t i = first.i; i <= last.i; ++i) {
      tracker.tick(last.j - first.j + 4);
      for (std::int32_t j = first.j; j <= last.j; ++j) tiles.push_back({i, j});
    }
    from = to;
  }
}

}  // namespace congestion::tiles
