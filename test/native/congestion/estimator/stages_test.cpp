// Each stage of the estimator against brute force, and the paper's inequalities.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "common/oracles.h"
#include "common/property.h"
#include "congestion/estimator/batches.h"
#include "congestion/estimator/candidates.h"
#include "congestion/estimator/registration.h"
#include "congestion/estimator/sampled_load.h"
#include "congestion/estimator/short_congestion.h"

namespace congestion::test {
namespace {

using namespace estimator;

constexpr double kSlack = 1e-5;  // of a cell's side: above its padding and a float's rounding

template <std::size_t D>
constexpr Mode kBoxes = D == 2 ? kSquares : kCubes;

template <std::size_t D>
Sheet<D> make_sheet(const Drawing& drawing, std::uint32_t most_copies, Dice& dice,
                    Tracker& tracker) {
  Sheet<D> sheet(0, 0, tracker);
  for_each_edge(drawing, [&](const Vertex& a, const Vertex& b) {
    sheet.add(make_point<D>([&](std::size_t k) { return a[k]; }),
              make_point<D>([&](std::size_t k) { return b[k]; }),
              dice.between(1, static_cast<int>(most_copies)));
  });
  return sheet;
}

template <std::size_t D>
Buffer<Mark<D>> all_marks(const Grid<D>& grid, int alpha, Tracker& tracker) {
  Buffer<Mark<D>> marks(tracker);
  Buffer<Candidate> candidates = find_candidates(grid, 1, tracker);
  mark_candidates(grid, candidates, candidates.size(), marks, tracker);
  for (std::uint32_t i = 0; i < grid.sheet().copies.size(); ++i) {
    if (grid.sheet().copies[i] > 0) SegmentWalk<D>(grid, i, alpha).mark(marks);
  }
  return marks;
}

// One refined quadtree, and the paper's naive algorithm: every segment against every cell.
template <std::size_t D>
struct Refined {
  Refined(const Drawing& drawing, int threshold, std::uint32_t most_copies, Dice& dice)
      : alpha(threshold),
        sheet(make_sheet<D>(drawing, most_copies, dice, tracker)),
        grid(sheet, alpha, Random(dice.between(0, 1 << 30)), dice.between(0, 2), tracker),
        marks(all_marks(grid, alpha, tracker)),
        tree(grid, marks, tracker) {}

  struct Naive {
    double short_congestion = 0;
    double long_congestion = 0;
    double load = 0;
  };

  // The length of a segment inside `cell`, scaled about its centre.
  [[nodiscard]] Real inside(std::size_t segment, const Cell<D>& cell, double scale) const {
    Scene::Segment ends{};
    Ball ball{{}, cell.radius * scale};
    for (std::size_t k = 0; k < D; ++k) {
      ends[0][k] = Real{sheet.vertices[segment][k]} - cell.anchor[k];
      ends[1][k] = Real{sheet.vertices[segment + 1][k]} - cell.anchor[k];
      ball.center[k] = cell.offset[k];
    }
    return clipper.length_inside(ends, ball);
  }

  [[nodiscard]] double length(std::size_t segment) const {
    return norm(sheet.vertices[segment + 1] - sheet.vertices[segment]);
  }

  [[nodiscard]] Naive naive(const Cell<D>& cell, double scale) const {
    Naive sums;
    for (std::size_t i = 0; i < sheet.copies.size(); ++i) {
      if (sheet.copies[i] == 0) continue;
      const double congestion = inside(i, cell, scale) * sheet.copies[i] / cell.radius;
      const bool is_long = length(i) >= alpha * cell.radius;
      (is_long ? sums.long_congestion : sums.short_congestion) += congestion;
      if (is_long && congestion > 0) sums.load += sheet.copies[i];
    }
    return sums;
  }

  // The maxima over the nodes and the cells that compression skips, up to `levels` above each.
  [[nodiscard]] Naive naive_maxima(double scale, int levels) const {
    Naive most;
    for (std::uint32_t v = 0; v < tree.size(); ++v) {
      for (int up = 0; up <= levels && tree[v].level + up <= grid.top(); ++up) {
        const Naive sums = naive(tree.cell(v, up), scale);
        most.short_congestion = std::max(most.short_congestion, sums.short_congestion);
        most.load = std::max(most.load, sums.load);
      }
    }
    return most;
  }

  ExactLoad<D> count(std::size_t threshold) {
    const auto copies = [&](std::uint32_t segment) -> double { return sheet.copies[segment]; };
    return exact_load(tree, copies, threshold, 0, tracker);
  }

  // Both parts of the estimate, from a tree that is built in batches.
  std::pair<ShortCongestion<D>, Load<D>> in_batches(std::size_t count, int seed = 1) {
    std::pair<ShortCongestion<D>, Load<D>> found;
    Batches<D>(grid, alpha, {}, count, tracker).for_each([&](const Tree<D>& batch) {
      add_short_congestion(batch, found.first, tracker);
      add_load(batch, Random(seed), found.second, tracker);
    });
    return found;
  }

  const Scene clipper{{}, kBoxes<D>};
  Tracker tracker;
  int alpha;
  Sheet<D> sheet;
  Grid<D> grid;
  Buffer<Mark<D>> marks;
  Tree<D> tree;
};

// Runs property(Refined, Dice) in two and three dimensions.
template <class F>
void for_all_trees(int count, F property) {
  const auto in = [&]<std::size_t D>() {
    for_all(count, small, kBoxes<D>, [&](const Drawing& drawing, Dice& dice) {
      const int alpha = dice.one_in(20) ? 64 : dice.pick(std::array{1, 2, 2, 3, 20});
      Refined<D> refined(drawing, alpha, 3, dice);
      property(refined, dice);
    });
  };
  in.template operator()<2>();
  in.template operator()<3>();
}

// The distance between the centres of two cells in the maximum norm.
template <std::size_t D>
double gap(const Cell<D>& a, const Cell<D>& b) {
  return max_norm(a.anchor - b.anchor + a.offset - b.offset);
}

// Segments of about `length` through the square of `spread` round the origin.
Drawing star(int count, double length, double spread, Dice& dice) {
  Drawing drawing;
  for (int i = 0; i < count; ++i) {
    const Vertex arm = unit(dice.point(2, 1)) * (length * dice.uniform(0.3, 1));
    const Vertex middle = dice.point(2, spread);
    drawing.push_back({middle - arm, middle + arm});
  }
  return drawing;
}

TEST(Wide, AddsLikeANativeInteger) {
  __extension__ using Native = unsigned __int128;
  Dice dice(1);
  Random random(1);
  std::array<std::uint64_t, 2> words{};
  Native expected = 0;
  for (int i = 0; i < 20000; ++i) {
    const std::int64_t value = static_cast<std::int64_t>(random.next()) >> dice.between(0, 63);
    const int position = dice.between(-70, 127);
    add_shifted(words, value, position);
    expected += position >= 0 ? static_cast<Native>(value) << position
                              : static_cast<Native>(value >> std::min(-position, 63));
    const int from = dice.between(-63, 127);
    ASSERT_EQ(bits_from(words, from),
              static_cast<std::uint64_t>(from >= 0 ? expected >> from : expected << -from));
  }
}

TEST(Wide, CarriesThroughEveryWord) {
  WideStorage words{};
  add_shifted(words, -1, 0);
  EXPECT_EQ(std::count(words.begin(), words.end(), ~std::uint64_t{0}), 16);
  add_shifted(words, 1, 0);
  EXPECT_EQ(words, WideStorage{});
}

TEST(Random, IsSplitMix64) {
  Random random(1234567);
  EXPECT_EQ(random.peek(1), 3203168211198807973U);
  EXPECT_EQ(random.next(), 6457827717110365317U);
}

TEST(Cell, MeetsIsExactForSegmentsOfAnyLength) {
  for (const double far : {1e2, 1e9, 1e17, 1e40, 1e140}) {
    const Point<3> a{-3 * far, -3 * far, 6 * far};
    const Point<3> b{7 * far, 7 * far, -14 * far};
    EXPECT_TRUE(meets<3>(a, b, {{1, 0, -1}, {0.99, 0, -1}, 1})) << far;
    EXPECT_FALSE(meets<3>(a, b, {{1, 0, -1}, {1.01, 0, -1}, 1})) << far;
    EXPECT_FALSE(meets<3>(a, b, {{0, 0, 3}, {0, 0, 0.01}, 1})) << far;
  }
}

TEST(Grid, SomeShiftHoldsEverySquareInACellAtMostKFitTimesAsWide) {
  for_all_trees(60, []<std::size_t D>(Refined<D>& refined, Dice& dice) {
    const Random draw(dice.between(0, 1 << 30));
    std::vector<Grid<D>> grids;
    grids.reserve(kShifts<D>);
    for (int shift = 0; shift < kShifts<D>; ++shift) {
      grids.emplace_back(refined.sheet, refined.alpha, draw, shift, refined.tracker);
    }
    const double extent = max_norm(refined.sheet.bounds.high - refined.sheet.bounds.low);
    for (std::uint32_t vertex = 0; vertex < refined.sheet.vertices.size(); ++vertex) {
      const double radius = dice.magnitude(grids[0].side(kFinestLevel), extent);
      const int level = grids[0].level_within(kFit<D> * 2 * radius);
      EXPECT_TRUE(std::any_of(grids.begin(), grids.end(), [&](const Grid<D>& grid) {
        const Cell<D> cell = grid.cell({vertex, kFinestLevel, {}}, level);
        return max_norm(cell.offset) + radius <= cell.radius;
      }));
    }
  });
}

TEST(Grid, TheSeedChangesScaleAndShift) {
  Tracker tracker;
  Dice dice(1);
  const Sheet<2> sheet = make_sheet<2>(draw("(0 0,1 1)"), 1, dice, tracker);
  std::set<double> sides;
  std::set<Point<2>> sixteenths;
  for (int seed = 0; seed < 200; ++seed) {
    const Grid<2> grid(sheet, 2, Random(seed), 0, tracker);
    const int level = grid.level_within(1);
    sides.insert(grid.side(level));
    const Point<2> inside = grid.fraction(0, level);
    sixteenths.insert({std::floor(4 * inside[0]), std::floor(4 * inside[1])});
  }
  EXPECT_GT(sides.size(), 100U);
  EXPECT_EQ(sixteenths.size(), 16U);
}

TEST(Tree, IsACompressedQuadtreeOfItsMarks) {
  for_all_trees(60, []<std::size_t D>(Refined<D>& refined, Dice&) {
    const Tree<D>& tree = refined.tree;
    std::size_t marks = 0;
    for (std::uint32_t v = 0; v < tree.size(); ++v) {
      const Cell<D> cell = tree.cell(v);
      for (const Mark<D>& mark : tree.marks(v)) {
        ++marks;
        EXPECT_EQ(mark.address.level, tree[v].level);
        EXPECT_LT(gap(cell, refined.grid.cell(mark.address, tree[v].level)), kSlack * cell.radius);
      }
      std::vector<Cell<D>> quadrants;
      tree.for_each_child(v, [&](std::uint32_t child) {
        ASSERT_LT(tree[child].level, tree[v].level);
        const Cell<D> quadrant = tree.cell(child, tree[v].level - 1 - tree[child].level);
        EXPECT_NEAR(gap(cell, quadrant) / cell.radius, 0.5, kSlack);
        for (const Cell<D>& other : quadrants) EXPECT_GT(gap(quadrant, other), quadrant.radius);
        quadrants.push_back(quadrant);
      });
      EXPECT_TRUE(!tree.marks(v).empty() || quadrants.size() >= 2);
    }
    EXPECT_EQ(marks, refined.marks.size());
    EXPECT_EQ(tree[tree.size() - 1].first, 0U);
  });
}

TEST(Tree, StaysSmallOverTheWholeRangeOfCoordinates) {
  Dice dice(1);
  Refined<2> refined({{{0, 0}, {0x1p-400, 0}, {0x1p-400, 0x1p-400}, {0, 0}},
                      {{-0x1.fp479, -0x1.fp479}, {0x1.fp479, 0x1.fp479}}},
                     2, 1, dice);
  EXPECT_LT(refined.tree.size(), 60U);
  EXPECT_GE(refined.count(9).load, 3);
}

TEST(Candidates, SeparateEachPairOfVerticesOnce) {
  for_all_trees(60, []<std::size_t D>(Refined<D>& refined, Dice&) {
    Buffer<Mark<D>> marks = mark_vertices(refined.grid, 1, refined.tracker);
    const Tree<D> tree(refined.grid, marks, refined.tracker);
    const auto leaves = [&](std::uint32_t v) {
      std::map<std::uint32_t, Point<D>> found;
      for (std::uint32_t u = tree[v].first; u <= v; ++u) {
        if (tree[u].first == u) found[u] = refined.sheet.vertices[tree.address(u).vertex];
      }
      return found;
    };
    std::set<std::pair<std::uint32_t, std::uint32_t>> covered;
    const auto check = [&](std::uint32_t u, std::uint32_t v, const Box<D>& box) {
      double nearest = kInfinity;
      double widest = 0;
      for (const auto& [i, p] : leaves(u)) {
        for (const auto& other : leaves(u)) widest = std::max(widest, max_norm(p - other.second));
        for (const auto& [j, q] : leaves(v)) {
          EXPECT_TRUE(covered.insert(std::minmax(i, j)).second);
          EXPECT_TRUE(box.contains(p) && box.contains(q));
          nearest = std::min(nearest, max_norm(p - q));
        }
      }
      EXPECT_GE(nearest, kSeparation * widest);
    };
    for_each_separated_pair(tree, refined.tracker, check);
    const std::size_t count = leaves(tree.size() - 1).size();
    EXPECT_EQ(covered.size(), count * (count - 1) / 2);
  });
}

TEST(Candidates, HoldEverySegmentInASquareOfItsOwnSize) {
  for_all_trees(60, []<std::size_t D>(Refined<D>& refined, Dice&) {
    const Buffer<Candidate> candidates = find_candidates(refined.grid, 1, refined.tracker);
    const auto& vertices = refined.sheet.vertices;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      if (refined.sheet.copies[i] == 0) continue;
      EXPECT_TRUE(std::any_of(candidates.begin(), candidates.end(), [&](const Candidate& square) {
        const double reach = std::max(max_norm(vertices[i] - vertices[square.vertex]),
                                      max_norm(vertices[i + 1] - vertices[square.vertex]));
        // A vertex that shares its leaf may be a cell away from the one that stands for it.
        return reach <= square.radius + refined.grid.side(kVertexLevel) &&
               square.radius <= 2 * (1 + 2 / kSeparation) * 2 * refined.length(i);
      }));
    }
  });
}

TEST(Candidates, AreLinearInNumberAndEachIsMarkedInOneGrid) {
  Tracker tracker;
  Dice dice(1);
  const Sheet<2> sheet = make_sheet<2>(star(2000, 1, 1, dice), 1, dice, tracker);
  Buffer<Candidate> candidates =
      find_candidates(Grid<2>(sheet, 2, Random(1), 0, tracker), 1, tracker);
  EXPECT_LT(candidates.size(), 4 * sheet.vertices.size());
  std::size_t left = candidates.size();
  for (int shift = 0; shift < kShifts<2>; ++shift) {
    const Grid<2> grid(sheet, 2, Random(1), shift, tracker);
    Buffer<Mark<2>> marks(tracker);
    const std::size_t before =
        std::exchange(left, mark_candidates(grid, candidates, left, marks, tracker));
    EXPECT_EQ(marks.size(), before - left);
    for (const Mark<2>& mark : marks) {
      const Cell<2> cell = grid.cell(mark.address, mark.address.level);
      EXPECT_LE(max_norm(cell.offset) / cell.radius + 2 * mark.amount, 1 + kSlack);
      EXPECT_GE(2 * mark.amount * kFit<2>, 1 - kSlack);
    }
  }
  EXPECT_EQ(left, 0U);
}

TEST(Registration, SharesEachSegmentAmongTheLargestCellsForWhichItIsLong) {
  for_all_trees(100, []<std::size_t D>(Refined<D>& refined, Dice&) {
    std::map<std::uint32_t, std::pair<double, std::size_t>> totals;
    for (const Mark<D>& mark : refined.marks) {
      if (mark.kind == MarkOf::candidate) continue;
      const std::uint32_t segment = mark.address.vertex;
      const double amount = double{mark.amount} / refined.sheet.copies[segment];
      const Cell<D> cell = refined.grid.cell(mark.address, mark.address.level);
      EXPECT_GE(refined.length(segment) * (1 + 1e-12), refined.alpha * cell.radius);
      EXPECT_LT(refined.length(segment) * (1 - 1e-12), refined.alpha * cell.radius * 2);
      const Real most = refined.inside(segment, cell, 1 + kSlack) / (2 * cell.radius);
      EXPECT_GT(most, 0);
      EXPECT_LE(amount, most + kSlack);
      EXPECT_GE(amount + kSlack, refined.inside(segment, cell, 1 - kSlack) / 2 / cell.radius);
      totals[segment].first += amount * 2 * cell.radius;
      ++totals[segment].second;
    }
    for (std::uint32_t i = 0; i < refined.sheet.copies.size(); ++i) {
      if (refined.sheet.copies[i] == 0) continue;
      EXPECT_NEAR(totals[i].first / refined.length(i), 1, 1e-6);
      EXPECT_LE(totals[i].second, 4 * (refined.alpha + 1U) + 1);
    }
  });
}

TEST(Registration, CountsASegmentOnAGridLineOnceAndMarksBothSides) {
  Tracker tracker;
  Dice dice(1);
  // The frame fixes the bounds and the shortest segment, and so the grid.
  Drawing drawing = draw("(0 0,0.001 0),(8 8,7 8),(1 4,3 4)");
  const Sheet<2> probe = make_sheet<2>(drawing, 1, dice, tracker);
  const Grid<2> probed(probe, 2, Random(1), 0, tracker);
  const Cell<2> cell = probed.cell({4, kFinestLevel, {}}, probed.level_within(2));
  for (int nudge = -40; nudge <= 40; ++nudge) {
    drawing[2][0][1] = drawing[2][1][1] = 4 + cell.offset[1] + cell.radius + nudge * 1e-12;
    const Sheet<2> sheet = make_sheet<2>(drawing, 1, dice, tracker);
    const Grid<2> grid(sheet, 2, Random(1), 0, tracker);
    Buffer<Mark<2>> marks(tracker);
    SegmentWalk<2>(grid, 4, 2).mark(marks);
    double length = 0;
    std::set<int> rows;
    for (const Mark<2>& mark : marks) {
      length += mark.amount * 2 * cell.radius;
      rows.insert(mark.address.step[1]);
    }
    EXPECT_NEAR(length, 2, 1e-6);
    EXPECT_EQ(rows.size(), 2U);
  }
}

TEST(ShortCongestion, MatchesTheNaiveAlgorithm) {
  for_all_trees(50, [](auto& refined, Dice& dice) {
    const auto found = refined.in_batches(dice.pick(std::array{1, 2, 16, 100})).first;
    EXPECT_GE(found.congestion * (1 + kSlack),
              refined.naive_maxima(1 - kSlack, 3).short_congestion);
    EXPECT_LE(found.congestion * (1 - kSlack),
              refined.naive(found.cell, 1 + kSlack).short_congestion);
  });
}

TEST(ExactLoad, MatchesTheNaiveAlgorithm) {
  for_all_trees(50, [](auto& refined, Dice&) {
    const auto found = refined.count(100);
    EXPECT_EQ(found.overflow, 0U);
    EXPECT_GE(found.load, refined.naive_maxima(1, 2).load);
    EXPECT_LE(found.load, refined.naive(found.cell, 1 + kSlack).load);
  });
}

TEST(ExactLoad, GivesUpJustPastItsThreshold) {
  Dice dice(1);
  Refined<2> refined(star(50, 1, 0, dice), 2, 1, dice);
  EXPECT_EQ(refined.count(50).load, 50);
  EXPECT_EQ(refined.count(49).overflow, 50U);
}

TEST(SampledLoad, IsExactWhileListsAreShortHoweverManyTheCopies) {
  Dice dice(1);
  Refined<2> refined(star(kLoadThreshold, 1, 0, dice), 2, 1000000, dice);
  const Load<2> found = refined.in_batches(1).second;
  EXPECT_EQ(found.halvings, 0);
  EXPECT_EQ(found.upper_bound, refined.naive(found.cell, 1).load);
}

TEST(SampledLoad, RunsOnDenseInputAndBracketsTheLoad) {
  Dice dice(1);
  for (const std::uint32_t most_copies : {1, 5, 100000}) {
    // Lengths of several levels, so that the heaviest list is pushed together from many nodes.
    Drawing drawing;
    for (const double length : {1.0, 10.0, 100.0, 1000.0}) {
      const Drawing more = star(1000, length, 0.3, dice);
      drawing.insert(drawing.end(), more.begin(), more.end());
    }
    Refined<2> refined(drawing, 2, most_copies, dice);
    const double load = refined.count(drawing.size()).load;
    std::set<double> bounds;
    for (int seed = 0; seed < 10; ++seed) {
      const Load<2> found = refined.in_batches(seed % 2 == 0 ? 1 : 16, seed).second;
      EXPECT_GE(found.halvings, 3);
      EXPECT_GE(found.upper_bound, load);
      EXPECT_LE(found.upper_bound, 2.2 * refined.naive(found.cell, 1 + kSlack).load);
      bounds.insert(found.upper_bound);
    }
    EXPECT_GT(bounds.size(), 3U);
  }
}

TEST(Batches, FindTheLoadOfTheNaiveAlgorithm) {
  for_all_trees(50, [](auto& refined, Dice& dice) {
    const auto found = refined.in_batches(dice.between(2, 100)).second;
    EXPECT_GE(found.upper_bound, refined.naive_maxima(1, 2).load);
    EXPECT_LE(found.upper_bound, refined.naive(found.cell, 1 + kSlack).load);
  });
}

TEST(Batches, SumACellThatAllOfThemShare) {
  Dice dice(1);
  Refined<2> refined(star(3000, 0.01, 1, dice), 2, 3, dice);
  const ShortCongestion<2> found = refined.in_batches(16).first;
  EXPECT_GT(found.cell.radius, 0.25);
  EXPECT_NEAR(found.congestion / refined.naive(found.cell, 1).short_congestion, 1, kSlack);
  EXPECT_NEAR(found.congestion / refined.in_batches(1).first.congestion, 1, kSlack);
}

TEST(Batches, EachHoldAboutTheirShareOfTheMarks) {
  Dice dice(1);
  Refined<2> refined(star(3000, 0.01, 1, dice), 2, 1, dice);
  Buffer<Mark<2>> candidates = mark_vertices(refined.grid, 7, refined.tracker);
  std::set<std::uint32_t> seen;
  Batches<2>(refined.grid, 2, candidates, 16, refined.tracker).for_each([&](const Tree<2>& batch) {
    std::size_t marks = 0;
    for (std::uint32_t v = 0; v < batch.size(); ++v) {
      marks += batch.marks(v).size();
      for (const Mark<2>& mark : batch.marks(v)) {
        if (mark.kind == MarkOf::candidate) seen.insert(mark.address.vertex);
      }
    }
    EXPECT_LT(marks, refined.marks.size() / 8);
  });
  EXPECT_EQ(seen.size(), candidates.size());
}

TEST(Paper, InequalitiesHoldInEveryCell) {
  for_all(40, lattice, kSquares, [](const Drawing& drawing, Dice& dice) {
    Refined<2> refined(drawing, dice.pick(std::array{1, 2, 20}), 1, dice);
    const double exact = best_square(Scene(drawing, kSquares)).congestion * (1 + 1e-9);
    const double alpha = refined.alpha;
    for (std::uint32_t v = 0; v < refined.tree.size(); ++v) {
      const Cell<2> cell = refined.tree.cell(v);
      const auto sums = refined.naive(cell, 1);
      EXPECT_LE(sums.short_congestion + sums.long_congestion, exact);
      EXPECT_LE(sums.long_congestion, std::sqrt(8) * sums.load * (1 + 1e-9));
      EXPECT_LE(sums.load, (1 + alpha) / alpha * exact);
      EXPECT_GE(refined.naive(cell, 1 + alpha).long_congestion * (1 + 1e-9), alpha * sums.load);
    }
  });
}

}  // namespace
}  // namespace congestion::test
