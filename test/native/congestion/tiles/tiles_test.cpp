// The promise of tiles, against the reference and against the whole input.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "common/front_door.h"
#include "common/property.h"
#include "congestion/tiles/flat_tiling.h"
#include "congestion/tiles/globe_tiling.h"
#include "congestion/tiles/tiles.h"
#include "support/error.h"

namespace congestion::test {
namespace {

struct Cut {
  Box<2> cell;
  Drawing drawing;
};

std::map<tiles::Tile, Cut> cut(const Request& request, double size, double radius) {
  std::map<tiles::Tile, Cut> rows;
  Tracker tracker;
  cut_into_tiles(request.lines, size, radius, tracker, [&](const TileRow& row) {
    EXPECT_FALSE(rows.contains(row.tile));
    Cut& part = rows[row.tile] = {row.cell, {}};
    const double* vertex = row.coordinates.data();
    for (const std::size_t count : row.vertex_counts) {
      part.drawing.emplace_back();
      for (std::size_t i = 0; i < count; ++i, vertex += request.lines.stride()) {
        part.drawing.back().push_back(
            {vertex[0], vertex[1], request.lines.dims == 3 ? vertex[2] : 0});
      }
    }
  });
  return rows;
}

// On the plane, lattices then lie along the edges of cells, and their knots on the corners. On the
// globe, rows of 1 to 3 degrees have edges at whole degrees too.
double tile_size_for(const Scene& scene, Dice& dice) {
  double extent = 0;
  for (const auto& segment : scene.segments) {
    const double from_origin =
        scene.mode.geography
            ? 0
            : static_cast<double>(std::abs(segment[0][0]) + std::abs(segment[0][1]));
    extent = std::max(
        {extent, static_cast<double>(scene.length(segment) * scene.unit()), from_origin * 1e-6});
  }
  const double degree = scene.mode.geography ? kEarthRadius * std::numbers::pi / 180 : 1;
  const double round = degree * dice.between(1, 3);
  const bool fits = round > extent / 10 && round < extent * 10;
  return std::max(fits && dice.one_in(2) ? round : extent * dice.magnitude(0.1, 3),
                  scene.mode.geography ? 0.1 : 0);
}

// Across the antimeridian or over a pole, half of the time.
Drawing anywhere(const Mode& mode, Dice& dice) {
  Drawing drawing = dice.pick(std::array{lattice, lattice, generic, awkward})(mode, dice);
  if (!mode.geography || dice.one_in(2)) return drawing;
  const int place = dice.between(0, 2);
  return mapped(lattice(mode, dice), [&](const Vertex& v) {
    if (place == 0) return Vertex{std::remainder(v[0] + 180, 360), v[1], 0};
    const double latitude = 90 - std::hypot(v[0], v[1]);
    return Vertex{std::atan2(v[1], v[0]) * 180 / std::numbers::pi,
                  place == 1 ? latitude : -latitude, 0};
  });
}

using Tiles = InEachMode;
INSTANTIATE_IN_EACH_MODE(Tiles);

TEST_P(Tiles, HoldAllOfTheirOwnRegionsAndNoMoreOfAny) {
  for_all(60, anywhere, GetParam(), [](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, GetParam());
    const Scene& whole = request.scene;
    if (whole.segments.empty()) return;
    const double size = tile_size_for(whole, dice);
    const double radius =
        std::min(size * dice.magnitude(0.01, 2), whole.mode.geography ? 2e7 : kInfinity);
    const auto rows = cut(request, size, radius);
    for (const auto& [tile, part] : rows) {
      const Scene scene(part.drawing, whole.mode);
      const auto check = [&, &cell = part.cell](double spread) {
        Vertex center = drawing[0][0];
        for (std::size_t k = 0; k < 2; ++k) {
          const double share =
              std::clamp(dice.uniform(-1, 2), 0.0, 1.0) + dice.uniform(-spread, spread);
          center[k] = std::lerp(cell.low[k], cell.high[k], share);
        }
        if (whole.mode.geography) center[1] = std::clamp(center[1], -90.0, 90.0);
        const double own = radius * (dice.one_in(2) ? 1 : dice.uniform(0.1, 1));
        const double slack = 1e-7 * (own + size) + (whole.mode.geography ? 1e-6 : 0);
        const auto length = [&](const Scene& in, double grown) {
          return in.plausible_length(in.ball(center, own + grown)).low * in.unit();
        };
        EXPECT_LE(length(scene, -slack), length(whole, slack) + 100 * slack);
        if (spread == 0) {
          EXPECT_LE(length(whole, -slack), length(scene, 0) + 100 * slack);
        }
      };
      for (const double spread : {0, 0, 0, 0, 1, 1}) check(spread);
    }

    // No tile is missing: whatever is near a line lies in a cell that has a row.
    for (const auto& line : drawing) {
      if (line.size() < 2) continue;
      Vertex near = dice.pick(line);
      const double step = radius * dice.uniform(-1, 1);
      near[1] =
          whole.mode.geography ? std::clamp(near[1] + step / 111196, -90.0, 90.0) : near[1] + step;
      if (whole.mode.geography) near[0] = std::remainder(near[0], 360);
      EXPECT_TRUE(std::any_of(rows.begin(), rows.end(), [&](const auto& row) {
        return row.second.cell.contains({near[0], near[1]});
      }));
    }
  });
}

TEST_P(Tiles, HaveTheCongestionOfTheWholeAsTheirGreatest) {
  for_all(25, anywhere, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam(), "effort=0.01");
    if (request.scene.segments.empty()) return;
    const double size = tile_size_for(request.scene, dice) * 2;
    request.options.max_radius = size * dice.magnitude(0.02, 1);
    Detail greatest;
    for (const auto& [tile, part] : cut(request, size, request.options.max_radius)) {
      Request own(part.drawing, GetParam());
      own.options = request.options;
      const Detail detail = own.measure();
      if (detail.congestion() > greatest.congestion()) greatest.place = detail.place;
      greatest.upper_bound = std::max(greatest.upper_bound, detail.upper_bound);
    }
    expect_agree(greatest, request.measure(), 1e-6);
  });
}

// The count may refuse an input only if it really has more tiles, and should miss few.
TEST_P(Tiles, AreCountedFromBelow) {
  for_all(20, anywhere, GetParam(), [](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, GetParam());
    if (request.scene.segments.empty()) return;
    const double size = tile_size_for(request.scene, dice) / dice.between(1, 30);
    const double radius = size * dice.magnitude(0.01, 3);
    const auto exceeds = [&](double limit) {
      Tracker tracker;
      tiles::Census census(static_cast<std::size_t>(limit), tracker);
      for_each_edge(drawing, [&](const Vertex& a, const Vertex& b) {
        if (GetParam().geography) {
          tiles::GlobeTiling(size / kEarthRadius, radius / kEarthRadius)
              .count({a[0], a[1]}, {b[0], b[1]}, census);
        } else {
          tiles::FlatTiling(size, radius).count({a[0], a[1]}, {b[0], b[1]}, census);
        }
      });
      return census.is_over();
    };
    const auto count = static_cast<double>(cut(request, size, radius).size());
    EXPECT_FALSE(exceeds(count));
    EXPECT_TRUE(GetParam().geography || exceeds(0.9 * count));
  });
}

// Finding the tiles themselves would pass this limit on memory long before that on tiles.
TEST_P(Tiles, AreRefusedEarlyHoweverTheLengthIsSpread) {
  const double unit = GetParam().geography ? 1 : 111'195;
  for (const int segments : {1, 3, 1000}) {
    // About 11 million tiles: along the equator, 180 degrees, a slant, and over the pole.
    for (const char* ends :
         {"(0 0,25 0)", "(180 -15,180 18)", "(170 40,200 55)", "(20 70,20 103)"}) {
      const auto line = draw(ends)[0];
      Drawing drawing(1);
      for (int i = 0; i <= segments; ++i) {
        Vertex at = (line[0] + (line[1] - line[0]) * (1.0 * i / segments)) * unit;
        if (GetParam().geography && at[1] > 90) at = {at[0] - 180, 180 - at[1], 0};
        drawing[0].push_back(at);
      }
      Tracker tracker(std::size_t{40} << 20U);
      try {
        cut_into_tiles(Request(drawing, GetParam()).lines, 1, 1.01, tracker, [](const TileRow&) {});
        ADD_FAILURE() << ends;
      } catch (const Error& error) {
        EXPECT_STREQ(error.what(), "one value would give more than 10000000 tiles")
            << ends << segments;
      }
    }
  }
}

TEST(GlobeCells, CoverTheGlobeOnceAndAreAboutSquare) {
  for (const double rows : {1, 2, 3, 7, 180}) {
    const double size = std::numbers::pi / rows;
    const tiles::GlobeTiling tiling(size, size);
    double area = 0;
    for (int j = 0; j < rows; ++j) {
      for (double east = -180, i = 0; east < 180; ++i) {
        const auto [low, high] = tiling.cell({static_cast<int>(i), j});
        ASSERT_EQ(low[0], std::exchange(east, high[0]));
        ASSERT_LE(east, 180);
        constexpr double kDegree = std::numbers::pi / 180;
        const double own = (high[0] - low[0]) * kDegree *
                           (std::sin(high[1] * kDegree) - std::sin(low[1] * kDegree));
        EXPECT_NEAR(own / (size * size), 0.9, 0.3);
        area += own;
      }
    }
    EXPECT_NEAR(area, 4 * std::numbers::pi, 1e-9);
  }
}

}  // namespace
}  // namespace congestion::test
