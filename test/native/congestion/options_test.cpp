#include "congestion/options.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "common/input_support.h"

namespace congestion {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

Options parse(const std::string& text) { return parse_options(text, false); }

std::string refusal(const std::string& text, bool geography = false) {
  return input_support::error_of([&] { parse_options(text, geography); });
}

TEST(Options, DefaultsAreThoseOfTheReference) {
  EXPECT_EQ(parse(""), parse("tolerance=0.01 min_radius=none max_radius=none shape=square dims=2 "
                             "method=certified effort=1 nonfinite=error"));
  EXPECT_EQ(parse(" ,;\n"), Options());
}

TEST(Options, EveryKeyReachesItsField) {
  const Options options = parse(
      "tolerance=0.5 min_radius=2 max_radius=3 shape=disk dims=3 effort=4 "
      "seed=18446744073709551615 trees=32 alpha=64 nonfinite=skip");
  EXPECT_EQ(options.tolerance, 0.5);
  EXPECT_EQ(options.min_radius, 2);
  EXPECT_EQ(options.max_radius, 3);
  EXPECT_EQ(options.shape, Shape::disk);
  EXPECT_EQ(options.dims, 3);
  EXPECT_EQ(options.effort, 4);
  EXPECT_EQ(options.estimator.seed, UINT64_MAX);
  EXPECT_EQ(options.estimator.trees, 32);
  EXPECT_EQ(options.estimator.alpha, 64);
  EXPECT_TRUE(options.skip_nonfinite);
  EXPECT_EQ(parse("method=quadtree").method, Method::quadtree);
}

TEST(Options, EveryKeyTakesPartInEquality) {
  for (const char* text :
       {"tolerance=1e-6", "min_radius=1", "max_radius=1", "shape=disk", "dims=3", "method=quadtree",
        "effort=2", "seed=77", "trees=31", "alpha=63", "nonfinite=skip"}) {
    EXPECT_NE(parse(text), Options()) << text;
  }
}

TEST(Options, SpellingDoesNotMatter) {
  for (const char* text :
       {"SHAPE=Disk,Tolerance=1E-1", "\tshape = disk ;; tolerance =+.10,",
        "tolerance= 0.1\nshape=disk", "shape=square tolerance=5 shape=disk tolerance=0.1",
        "shape=disk tolerance=0.1 dims=2.0",
        "shape=disk tolerance=0.1 max_radius=Infinity min_radius=0"}) {
    EXPECT_EQ(parse(text), parse("shape=disk tolerance=0.1")) << text;
  }
  EXPECT_FALSE(std::signbit(parse("min_radius=-0").min_radius));
}

TEST(Options, BadValuesNameTheKeyAndWhatItAccepts) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> bad_values{
      {"tolerance", {"0", "9e-7", "10.1", "-1", "1%", "0x1p-3", "1e", "1e999", "+-1", "++1"}},
      {"min_radius", {"-1", "inf"}},
      {"max_radius", {"0", "-1", "-inf", "1e-999"}},
      {"shape", {"circle", "diskette", "dis"}},
      {"dims", {"1", "4", "2.5"}},
      {"method", {"exact"}},
      {"effort", {"0", "-1", "1000001", "inf"}},
      {"seed", {"-1", "1.5", "18446744073709551616"}},
      {"trees", {"0", "33", "1e30"}},
      {"alpha", {"0", "65", "1.5"}},
      {"nonfinite", {"true"}}};
  for (const auto& [key, values] : bad_values) {
    const auto names_key = StartsWith("22023: option \"" + key + "\" must be ");
    const std::string prefix = key + "=";
    for (const std::string& value : values) {
      EXPECT_THAT(refusal(prefix + value), AllOf(names_key, HasSubstr('"' + value + '"')));
    }
    for (const char* rest : {"", "=", " 1", "=,dims=2", "==1", "=nan"}) {
      EXPECT_THAT(refusal(key + rest), names_key);
    }
  }
  EXPECT_THAT(refusal("tolerance=11"), HasSubstr("from 1e-6 to 10"));
}

TEST(Options, UnknownKeysAreNamedWithTheKnownOnes) {
  EXPECT_THAT(refusal("dims=2 radius=5"),
              AllOf(StartsWith("22023: unknown option \"radius\""), HasSubstr("max_radius")));
  EXPECT_THAT(refusal("=5"), StartsWith("22023: unknown option"));
  EXPECT_THAT(refusal("max_radius=2,5"), StartsWith("22023: unknown option \"5\""));
}

TEST(Options, UnsupportedCombinationsAreRefused) {
  EXPECT_THAT(refusal("min_radius=2 max_radius=1"), StartsWith("22023: option \"min_radius\""));
  EXPECT_EQ(refusal("min_radius=2 max_radius=2"), "no error");
  EXPECT_THAT(refusal("method=quadtree min_radius=1"), StartsWith("22023: method=quadtree"));
  EXPECT_THAT(refusal("max_radius=1 method=quadtree"), StartsWith("22023: method=quadtree"));
}

TEST(Options, GeographyIsMeasuredWithDisks) {
  EXPECT_EQ(parse_options("", true), parse("shape=disk"));
  EXPECT_EQ(parse_options("shape=disk dims=2", true), parse("shape=disk"));
  for (const char* text : {"shape=square", "dims=3"}) {
    EXPECT_THAT(refusal(text, true),
                AllOf(StartsWith(std::string("22023: ") + text), HasSubstr("ST_Transform")));
  }
}

TEST(Options, AGeographicRadiusFitsTheGlobe) {
  EXPECT_EQ(refusal("min_radius=20015114 max_radius=1e99", true), "no error");
  EXPECT_THAT(refusal("min_radius=20015115", true), StartsWith("22023: option \"min_radius\""));
}

TEST(Options, LengthIsLimited) {
  EXPECT_EQ(refusal(std::string(1024, ' ')), "no error");
  EXPECT_THAT(refusal(std::string(1025, ' ')), StartsWith("54000: "));
}

}  // namespace
}  // namespace congestion
