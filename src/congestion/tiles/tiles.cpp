#include "congestion/tiles/tiles.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "congestion/tiles/flat_tiling.h"
#include "congestion/tiles/globe_tiling.h"
#include "support/buffer.h"
#include "support/error.h"

namespace congestion {
namespace {

using tiles::Crossing;
using tiles::Tile;
using tiles::Visit;

[[noreturn]] void refuse_count() {
  throw Error(ErrorKind::limit_exceeded,
              "one value would give more than " + std::to_string(kMaxTiles) + " tiles",
              "Pass a larger tile_size or a smaller max_radius, or first drop wild fixes with "
              "ST_Untangle.");
}

template <class Tiling>
class Cutter {
 public:
  Cutter(const Lines& lines, const Tiling& tiling, Tracker& tracker)
      : lines_(lines),
        tiling_(tiling),
        tracker_(tracker),
        runs_(tracker),
        coordinates_(tracker),
        vertex_counts_(tracker) {}

  void cut(const std::function<void(const TileRow&)>& visit) {
    refuse_too_many();
    find_runs();
    sort(runs_.begin(), runs_.end(), tracker_, [](const Run& a, const Run& b) {
      return std::tie(a.tile, a.line, a.first) < std::tie(b.tile, b.line, b.first);
    });
    std::size_t count = 0;
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      tracker_.tick();
      if ((i == 0 || runs_[i].tile != runs_[i - 1].tile) && ++count > kMaxTiles) refuse_count();
    }
    for (const Run* run = runs_.begin(); run != runs_.end();) {
      const Tile tile = run->tile;
      const Window window = tiling_.window(tile);
      coordinates_.clear();
      vertex_counts_.clear();
      for (; run != runs_.end() && run->tile == tile; ++run) copy(*run, window);
      if (!vertex_counts_.empty()) visit({tile, tiling_.cell(tile), coordinates_, vertex_counts_});
    }
  }

 private:
  using Window = typename Tiling::Window;

  // Segments in a row that all meet one tile's window. Each is named by its first vertex.
  struct Run {
    Tile tile;
    std::uint32_t line;
    std::uint32_t first;
    std::uint32_t last;
  };

  [[nodiscard]] const double* vertex(std::size_t line, std::size_t i) const {
    return lines_.lines[line].coordinates + i * lines_.stride();
  }

  static Point<2> place(const double* vertex) { return {vertex[0], vertex[1]}; }

  // The same for both ways along a segment, so that a retraced one still coincides with itself.
  static std::optional<Visit> clip(const Window& window, const Point<2>& a, const Point<2>& b) {
    if (a <= b) return window.clip(a, b);
    std::optional<Visit> visit = window.clip(b, a);
    if (!visit) return visit;
    for (Crossing* crossing : {&visit->enter, &visit->leave}) crossing->share = 1 - crossing->share;
    return Visit{visit->leave, visit->enter};
  }

  template <class F>
  void for_each_segment(F visit) {
    for (std::size_t line = 0; line < lines_.lines.size(); ++line) {
      tracker_.tick();
      for (std::size_t i = 0; i + 1 < lines_.lines[line].vertex_count; ++i) {
        tracker_.tick(4);
        visit(place(vertex(line, i)), place(vertex(line, i + 1)));
      }
    }
  }

  // Finding ten million tiles takes half a minute, and counting them a fraction of a second.
  void refuse_too_many() {
    const double across = tiling_.cells_across() + 2;
    double most = across * across * static_cast<double>(lines_.lines.size());
    for_each_segment([&](const Point<2>& a, const Point<2>& b) {
      if (!(tiling_.least_tiles(a, b) <= kMaxTiles)) refuse_count();
      most += across * tiling_.cells_along(a, b);
    });
    if (most <= kMaxTiles) return;
    tiles::Census census(kMaxTiles, tracker_);
    for_each_segment([&](const Point<2>& a, const Point<2>& b) {
      tiling_.count(a, b, census);
      if (census.is_over()) refuse_count();
    });
  }

  void find_runs() {
    Buffer<Tile> near(tracker_);
    Buffer<std::size_t> open(tracker_);  // the runs that the last segment is in, by tile
    Buffer<std::size_t> next(tracker_);
    for (std::uint32_t line = 0; line < lines_.lines.size(); ++line) {
      tracker_.tick();
      open.clear();
      for (std::uint32_t i = 0; i + 1 < lines_.lines[line].vertex_count; ++i) {
        find_tiles(place(vertex(line, i)), place(vertex(line, i + 1)), near);
        next.clear();
        const std::size_t* old = open.begin();
        for (const Tile tile : near) {
          tracker_.tick();
          while (old != open.end() && runs_[*old].tile < tile) ++old;
          const bool goes_on = old != open.end() && runs_[*old].tile == tile;
          next.push_back(goes_on ? *old : runs_.size());
          if (!goes_on) runs_.push_back({tile, line, i, i});
          runs_[next.back()].last = i;
        }
        std::swap(open, next);
      }
    }
  }

  // Those whose window the segment meets, in order.
  void find_tiles(const Point<2>& a, const Point<2>& b, Buffer<Tile>& near) {
    near.clear();
    tiling_.add_near(a, b, near, tracker_);
    if (near.size() == 1) return;
    sort(near.begin(), near.end(), tracker_, std::less());
    std::optional<Tile> previous;
    const Tile* end = std::remove_if(near.begin(), near.end(), [&](Tile tile) {
      tracker_.tick(16);
      return std::exchange(previous, tile) == tile || !clip(tiling_.window(tile), a, b);
    });
    near.resize(static_cast<std::size_t>(end - near.begin()));
  }

  void copy(const Run& run, const Window& window) {
    bool is_open = false;
    for (std::uint32_t i = run.first; i <= run.last; ++i) {
      tracker_.tick(8);
      const double* a = vertex(run.line, i);
      const double* b = vertex(run.line, i + 1);
      const std::optional<Visit> visit = clip(window, place(a), place(b));
      if (visit && !(is_open && visit->enter.is_vertex)) {
        vertex_counts_.push_back(0);
        add(visit->enter, a, a, b);
      }
      if (visit) add(visit->leave, b, a, b);
      is_open = visit && visit->leave.is_vertex;
    }
  }

  // A crossing of the segment ab, at its end `own`.
  void add(const Crossing& crossing, const double* own, const double* a, const double* b) {
    ++vertex_counts_.back();
    for (std::size_t k = 0; k < lines_.stride(); ++k) {
      const double between = k < 2 ? crossing.at[k] : std::lerp(a[k], b[k], crossing.share);
      coordinates_.push_back(crossing.is_vertex ? own[k] : between);
    }
  }

  const Lines& lines_;
  Tiling tiling_;
  Tracker& tracker_;
  Buffer<Run> runs_;
  Buffer<double> coordinates_;  // of one tile
  Buffer<std::size_t> vertex_counts_;
};

}  // namespace

void cut_into_tiles(const Lines& lines, double tile_size, double max_radius, Tracker& tracker,
                    const std::function<void(const TileRow&)>& visit) {
  for (const auto& [name, size] : {std::pair("tile_size", tile_size), {"max_radius", max_radius}}) {
    if (size >= 1e-290 && size <= 1e290) continue;
    throw Error(ErrorKind::invalid_input,
                "argument \"" + std::string(name) + "\" must be a positive length",
                "Pass a number from 1e-290 to 1e290, in the geometry's units or in metres.");
  }
  if (lines.geography) {
    const tiles::GlobeTiling globe(tile_size / lines.sphere_radius,
                                   max_radius / lines.sphere_radius);
    Cutter(lines, globe, tracker).cut(visit);
  } else {
    Cutter(lines, tiles::FlatTiling(tile_size, max_radius), tracker).cut(visit);
  }
}

}  // namespace congestion
