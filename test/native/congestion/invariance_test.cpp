// Changes to the input or the shape whose effect on the congestion is known.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

Detail proved(const Drawing& drawing, const Mode& mode) {
  const Request request(drawing, mode);
  const Detail detail = request.measure();
  request.expect_proved(detail, 0);
  return detail;
}

TEST(Invariance, DisksAreAtMostSquaresWhichAreAtMostRootDTimesDisks) {
  for (const auto& shapes : {std::pair(kDisks, kSquares), std::pair(kBalls, kCubes)}) {
    for_all(40, small, shapes.first, [&](const Drawing& drawing, Dice&) {
      const Detail round = proved(drawing, shapes.first);
      const Detail square = proved(drawing, shapes.second);
      expect_at_most(round, 1, square);
      expect_at_most(square, std::sqrt(shapes.first.dims), round);
    });
  }
}

TEST(Invariance, RoundRegionsIgnoreRotation) {
  for (const Mode& mode : {kDisks, kBalls, kCaps}) {
    for_all(30, generic, mode, [&](const Drawing& drawing, Dice& dice) {
      expect_agree(proved(drawing, mode), proved(rotated(drawing, mode, dice), mode), 1e-6);
    });
  }
}

TEST(Invariance, FlatInputInAnyAxisPlaneGivesThePlanarValue) {
  for (const auto& modes : {std::pair(kSquares, kCubes), std::pair(kDisks, kBalls)}) {
    const auto property = [&](const Drawing& drawing, Dice& dice) {
      const int turn = dice.between(0, 2);
      const double height = dice.one_in(2) ? 0 : dice.uniform(-1000, 1000);
      const Drawing lifted = mapped(drawing, [&](Vertex v) {
        v[2] = height;
        std::rotate(v.begin(), v.begin() + turn, v.end());
        return v;
      });
      expect_agree(proved(drawing, modes.first), proved(lifted, modes.second));
    };
    for_all(40, small, modes.first, property);
    for_all(1, track, modes.first, property);
  }
}

TEST(Invariance, ASmallPatchOfTheGlobeGivesThePlanarValue) {
  for_all(30, generic, kDisks, [](const Drawing& drawing, Dice& dice) {
    const Drawing patch = mapped(drawing, [](const Vertex& v) { return v * 1e-3; });
    expect_agree(proved(drawing, kDisks), proved(rotated(patch, kCaps, dice), kCaps), 1e-4);
  });
}

TEST(Invariance, ScaleAndTranslationChangeNothing) {
  for (const Mode& mode : {kSquares, kDisks, kCubes, kBalls, kSiftedSquares, kSiftedDisks}) {
    for_all(10, generic, mode, [&](const Drawing& drawing, Dice&) {
      const Detail plain = proved(drawing, mode);
      for (const double scale : {1e-300, -1e-160, 1e160, 1e300}) {
        const Drawing scaled = mapped(drawing, [&](const Vertex& v) { return v * scale; });
        expect_agree(plain, proved(scaled, mode));
        expect_agree(plain, Request(scaled, mode, "method=quadtree").measure());
      }
    });
    for_all(20, lattice, mode, [&](const Drawing& drawing, Dice& dice) {
      const Vertex shift = make_point<3>([&](std::size_t k) {
        return k < mode.dims ? std::round(dice.magnitude(1, 1e12)) * dice.between(-1, 1) : 0;
      });
      const Drawing moved = mapped(drawing, [&](const Vertex& v) { return v + shift; });
      expect_agree(proved(drawing, mode), proved(moved, mode));
    });
  }
}

TEST(Invariance, TheEndsOfTheRangeOfDoublesGiveTheSameValue) {
  for (const double scale : {0x1p-1070, 0x1p-1022, 0x1.fp1023}) {
    const Drawing ring =
        mapped(draw("(-1 -1,1 -1,1 1,-1 1,-1 -1)"), [&](const Vertex& v) { return v * scale; });
    const Detail detail = Request(ring, kSquares).measure();
    expect_holds(detail, 8);
    EXPECT_TRUE(detail.converged) << scale;
  }
}

using Invariant = InEachMode;
INSTANTIATE_IN_EACH_MODE(Invariant);
INSTANTIATE_IN_SIFTED_MODES(Invariant);

TEST_P(Invariant, TheOrderOfLinesAndTheirMChangeNoBit) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    // Pieces that share their ends, as the rows of a table may.
    Drawing pieces;
    for (const auto& line : drawing) {
      pieces.emplace_back();
      for (const Vertex& vertex : line) {
        pieces.back().push_back(vertex);
        if (dice.one_in(static_cast<int>(line.size()) / 20 + 3)) pieces.push_back({vertex});
      }
    }
    const char* options = dice.pick(std::array{"", "", "method=quadtree", "max_radius=3"});
    const Detail first = Request(pieces, GetParam(), options).measure();
    for (int i = static_cast<int>(pieces.size()) - 1; i > 0; --i) {
      std::swap(pieces[i], pieces[dice.between(0, i)]);
    }
    EXPECT_EQ(fields_of(first), fields_of(Request(pieces, GetParam(), options, true).measure()));
  };
  for_all(30, lattice, GetParam(), property);
  for_all(1, track, GetParam(), property);
}

// As one line it takes a few cones; as a thousand, each corner would need its own search.
TEST(Invariance, RowsOfAStaircaseJoinUpInAnyDirection) {
  Drawing rows;
  const auto corner = [](int i) {
    return Vertex{3 * std::ceil(i / 2.0), 2 * std::floor(i / 2.0), 0};
  };
  for (int i = 0; i < 1000; ++i) {
    rows.push_back({corner(i), corner(i + 1)});
    if (i % 3 == 0) std::swap(rows.back()[0], rows.back()[1]);
  }
  const Detail detail = Request(rows, kDisks, "effort=0.001").measure();
  EXPECT_TRUE(detail.converged);
  EXPECT_EQ(detail.segments, 1000);
  expect_holds(detail, std::sqrt(8.0));
}

TEST_P(Invariant, RepeatingEveryLineMultipliesTheValue) {
  for_all(20, small, GetParam(), [](const Drawing& drawing, Dice& dice) {
    const int times = dice.between(2, 5);
    Drawing repeated;
    for (int i = 0; i < times; ++i) {
      for (auto line : drawing) {
        if (dice.one_in(2)) std::reverse(line.begin(), line.end());
        if (dice.one_in(4)) line.push_back(line.back());
        repeated.push_back(line);
      }
    }
    const Detail once = proved(drawing, GetParam());
    const Detail often = proved(repeated, GetParam());
    expect_at_most(often, times, once, 1e-6);
    expect_at_most(once, 1.0 / times, often, 1e-6);
    EXPECT_EQ(often.segments, times * once.segments);
  });
}

}  // namespace
}  // namespace congestion::test
