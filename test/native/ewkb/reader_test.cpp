#include "ewkb/reader.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/heap_arena.h"
#include "common/input_support.h"
#include "geometry/point.h"

namespace congestion::input_support {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;
using testing::StartsWith;

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr VertexFormat kSkip{.skip_nonfinite = true};

struct Reading {
  std::vector<Numbers> lines;
  Census census;
};

Reading read(const Ewkb& ewkb, const VertexFormat& format = {}) {
  HeapArena arena;
  Tracker tracker;
  LineStore store(format.stride());
  const Census census = read_ewkb(ewkb.bytes, format, store, arena, tracker);
  return {contents(store), census};
}

std::string refusal(const Ewkb& ewkb, const VertexFormat& format = {}) {
  return error_of([&] { read(ewkb, format); });
}

Ewkb circular_string(const Numbers& values) { return Ewkb().type(8).vertices(values); }

// A point, a polygon with a hole in the other byte order, and a nested line.
Ewkb mixed_collection() {
  Ewkb ewkb;
  ewkb.type(7 | kSrid).put(4326).count(3);
  ewkb.type(1).numbers({9, 9});
  ewkb.type(3, true).count(2).vertices({0, 0, 4, 0, 0, 4, 0, 0}).vertices({1, 1, 2, 1, 1, 1});
  return ewkb.type(5).count(2).type(2).vertices({}).type(2).vertices({5, 5, 6, 6});
}

TEST(EwkbReader, NamesAnUnknownTypeAndHintsAtCurveToLine) {
  EXPECT_THAT(refusal(Ewkb().type(7).count(1).type(21 | kZ).count(3)),
              AllOf(StartsWith("22023: "), HasSubstr("unknown geometry type 21 (NURBSCURVE)"),
                    HasSubstr("ST_CurveToLine")));
  EXPECT_THAT(refusal(Ewkb().type(99)), HasSubstr("unknown geometry type 99 HINT"));
}

TEST(EwkbReader, ReadsEveryPartSeparatelyInEitherByteOrder) {
  const Reading reading = read(mixed_collection());
  EXPECT_THAT(reading.lines, ElementsAre(Numbers{0, 0, 4, 0, 0, 4, 0, 0}, Numbers{1, 1, 2, 1, 1, 1},
                                         Numbers{5, 5, 6, 6}));
  EXPECT_EQ(reading.census.points, 1);
  EXPECT_EQ(reading.census.line_vertices, 9);
  EXPECT_EQ(read_ewkb_header(mixed_collection().bytes).srid, 4326);
}

TEST(EwkbReader, KeepsOnlyTheWantedCoordinates) {
  const Ewkb zm = Ewkb().type(2 | kZ | kM).vertices({1, 2, 3, 4, 5, 6, 7, 8}, 4);
  const Ewkb m = Ewkb().type(2 | kM).vertices({1, 2, 4, 5, 6, kInfinity}, 3);
  EXPECT_THAT(read(zm).lines, ElementsAre(Numbers{1, 2, 5, 6}));
  EXPECT_THAT(read(zm, {.keep_z = true}).lines, ElementsAre(Numbers{1, 2, 3, 5, 6, 7}));
  EXPECT_THAT(read(zm, {.keep_m = true}).lines, ElementsAre(Numbers{1, 2, 4, 5, 6, 8}));
  EXPECT_THAT(read(m, {.keep_z = true, .keep_m = true}).lines,
              ElementsAre(ElementsAre(1, 2, 0, 4, 5, 6, 0, IsNan())));
}

TEST(EwkbReader, NonfiniteZMattersOnlyInThreeDimensions) {
  const Ewkb line = Ewkb().type(2 | kZ | kM).vertices({0, 0, 0, kNaN, 1, 0.5, kNaN, 0}, 4);
  EXPECT_THAT(read(line).lines, ElementsAre(Numbers{0, 0, 1, 0.5}));
  EXPECT_THAT(refusal(line, {.keep_z = true}), HasSubstr("(1 0.5 NaN)"));
}

TEST(EwkbReader, NamesANonfiniteVertexByItsPlaceInTheWholeGeometry) {
  Ewkb ewkb;
  ewkb.type(7).count(3).type(1).numbers({0, 0}).type(2).vertices({0, 0, 1, 1});
  ewkb.type(2).vertices({0, 0, -kInfinity, 7});
  EXPECT_THAT(refusal(ewkb), AllOf(StartsWith("22023: vertex 5 "), HasSubstr("(-Infinity 7)"),
                                   HasSubstr("nonfinite=skip")));
  EXPECT_THAT(refusal(Ewkb().type(1).numbers({kNaN, 1})), StartsWith("22023: vertex 1 "));
  EXPECT_THAT(refusal(linestring({kNaN, kNaN})), StartsWith("22023: vertex 1 "));
}

TEST(EwkbReader, SkippingAVertexCutsTheLine) {
  const Ewkb line = linestring({kNaN, 0, 1, 1, 2, 2, 3, kNaN, 4, 4, kInfinity, 5, 6, 6, 7, 7});
  EXPECT_THAT(read(line, kSkip).lines, ElementsAre(Numbers{1, 1, 2, 2}, Numbers{6, 6, 7, 7}));
}

TEST(EwkbReader, CountsPointsButNotEmptyOnes) {
  Ewkb ewkb;
  ewkb.type(4).count(3).type(1).numbers({0, 0}).type(1).numbers({kNaN, kNaN});
  const Reading reading = read(ewkb.type(1).numbers({1, 1}));
  EXPECT_THAT(reading.lines, IsEmpty());
  EXPECT_EQ(reading.census.points, 2);
  EXPECT_TRUE(reading.census.only_points());
}

TEST(EwkbReader, ArcsStepAroundTheirCircleAtAnyScale) {
  for (const double radius : {1e-300, 1e-7, 1.0, 1e300}) {
    for (const double side : {1.0, -1.0}) {
      const auto lines = read(circular_string({radius, 0, 0, side * radius, -radius, 0})).lines;
      ASSERT_EQ(lines.size(), 1);
      ASSERT_EQ(lines[0].size(), 2 * 65);
      for (std::size_t i = 0; i <= 64; ++i) {
        const double angle = side * std::numbers::pi * static_cast<double>(i) / 64;
        EXPECT_NEAR(lines[0][2 * i] / radius, std::cos(angle), 1e-14);
        EXPECT_NEAR(lines[0][2 * i + 1] / radius, std::sin(angle), 1e-14);
      }
    }
  }
}

TEST(EwkbReader, DegenerateArcsKeepTheirVertices) {
  for (const Numbers& arc :
       {Numbers{0, 0, 0.1, 0.1, 0.3, 0.3}, Numbers{0, 0, 5, 0, 2, 0}, Numbers{0, 0, 0, 0, 1, 2},
        Numbers{3, 3, 3, 3, 3, 3}, Numbers{0, 0, 1, 1}}) {
    EXPECT_THAT(read(circular_string(arc)).lines, ElementsAre(arc));
  }
}

TEST(EwkbReader, SkippingAVertexDropsItsArcs) {
  const Numbers first{0, 0, 1, 1, 2, 0};
  const Numbers last{4, 0, 5, 1, 6, 0};
  EXPECT_THAT(
      read(circular_string({0, 0, 1, 1, 2, 0, kNaN, 0, 4, 0, 5, 1, 6, 0}), kSkip).lines,
      ElementsAre(read(circular_string(first)).lines[0], read(circular_string(last)).lines[0]));
  EXPECT_THAT(read(circular_string({0, 0, 1, 1, kNaN, 0, 3, 1, 4, 0}), kSkip).lines, IsEmpty());
}

TEST(EwkbReader, RefusesAnArcBeyondTheRangeOfDouble) {
  EXPECT_THAT(refusal(circular_string({0, 0, 1.7e308, 1e307, 1e308, 0})),
              StartsWith("22023: the arc from vertex 1 "));
}

TEST(EwkbReader, NestingIsLimited) {
  const auto nested = [](int levels) {
    Ewkb ewkb;
    for (int level = 1; level < levels; ++level) ewkb.type(7).count(1);
    return ewkb.type(2).vertices({0, 0, 1, 1});
  };
  EXPECT_EQ(read(nested(200)).lines.size(), 1);
  EXPECT_THAT(refusal(nested(201)), StartsWith("54000: "));
}

TEST(EwkbReader, RefusesDamagedInput) {
  const auto invalid = StartsWith("22023: invalid EWKB");
  for (Ewkb cut = mixed_collection(); !cut.bytes.empty();) {
    cut.bytes.pop_back();
    EXPECT_THAT(refusal(cut), invalid);
  }
  EXPECT_THAT(refusal(mixed_collection().put(0)), invalid);
  EXPECT_THAT(refusal(Ewkb().type(13).count(0)), StartsWith("22023: unsupported"));
  EXPECT_THAT(refusal(Ewkb().type(2).count(0xffffffff)), invalid);
  EXPECT_THAT(refusal(Ewkb().put<char>(2).count(2).count(0)), invalid);
}

}  // namespace
}  // namespace congestion::input_support
