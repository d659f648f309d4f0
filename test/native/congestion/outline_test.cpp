// Outlines, read back and judged by GEOS.
#include "congestion/outline.h"

#include <geos_c.h>
#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <numbers>
#include <random>
#include <string>

#include "geometry/sphere.h"

namespace congestion {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr double kDegree = kPi / 180;

class Drawing {
 public:
  explicit Drawing(const Buffer<std::byte>& ewkb)
      : geos_(GEOS_init_r()),
        geometry_(GEOSGeomFromWKB_buf_r(geos_, reinterpret_cast<const unsigned char*>(ewkb.data()),
                                        ewkb.size())) {}
  Drawing(const Drawing&) = delete;
  Drawing& operator=(const Drawing&) = delete;
  ~Drawing() {
    GEOSGeom_destroy_r(geos_, geometry_);
    GEOS_finish_r(geos_);
  }

  [[nodiscard]] bool valid() const { return GEOSisValid_r(geos_, geometry_) == 1; }
  [[nodiscard]] int srid() const { return GEOSGetSRID_r(geos_, geometry_); }
  [[nodiscard]] int parts() const { return GEOSGetNumGeometries_r(geos_, geometry_); }
  [[nodiscard]] int vertices() const { return GEOSGetNumCoordinates_r(geos_, geometry_); }
  [[nodiscard]] double z() const { return number(GEOSGeomGetZ_r); }
  [[nodiscard]] double area() const { return number(GEOSArea_r); }
  [[nodiscard]] Point<2> low() const {
    return {number(GEOSGeom_getXMin_r), number(GEOSGeom_getYMin_r)};
  }
  [[nodiscard]] Point<2> high() const {
    return {number(GEOSGeom_getXMax_r), number(GEOSGeom_getYMax_r)};
  }
  [[nodiscard]] bool covers(const Point<2>& at) const {
    GEOSGeometry* point = GEOSGeom_createPointFromXY_r(geos_, at[0], at[1]);
    const GEOSPreparedGeometry* prepared = GEOSPrepare_r(geos_, geometry_);
    const bool inside = GEOSPreparedIntersects_r(geos_, prepared, point) == 1;
    GEOSPreparedGeom_destroy_r(geos_, prepared);
    GEOSGeom_destroy_r(geos_, point);
    return inside;
  }

 private:
  double number(int (*get)(GEOSContextHandle_t, const GEOSGeometry*, double*)) const {
    double value = 0;
    get(geos_, geometry_, &value);
    return value;
  }

  GEOSContextHandle_t geos_;
  GEOSGeometry* geometry_;
};

Drawing draw(const Place& place, const char* options, bool geography = false) {
  Tracker tracker;
  return Drawing(outline_ewkb(place, parse_options(options, geography), 4326, geography, tracker,
                              kEarthRadius));
}

// The radius is in degrees.
Drawing draw_cap(const Point<2>& center, double radius) {
  return draw({{center[0], center[1], 0}, radius * kDegree * kEarthRadius}, "", true);
}

// Where one arrives after `distance` degrees on `bearing`.
Point<2> travel(const Point<2>& from, double bearing, double distance) {
  const long double latitude = from[1] * kDegree;
  const long double angle = distance * kDegree;
  const long double north = std::sin(angle) * std::cos(bearing);
  const long double x = std::cos(angle) * std::cos(latitude) - north * std::sin(latitude);
  const long double y = std::sin(angle) * std::sin(bearing);
  const long double z = std::cos(angle) * std::sin(latitude) + north * std::cos(latitude);
  return {std::remainder(from[0] + static_cast<double>(std::atan2(y, x)) / kDegree, 360),
          static_cast<double>(std::atan2(z, std::hypot(x, y))) / kDegree};
}

void expect_true_cap(const Point<2>& center, double radius, std::mt19937& random) {
  SCOPED_TRACE(testing::Message() << std::hexfloat << center[0] << " " << center[1] << " " << radius
                                  << std::defaultfloat << " (" << center[0] << " " << center[1]
                                  << " " << radius << ")");
  const Drawing cap = draw_cap(center, radius);
  ASSERT_TRUE(cap.valid());
  EXPECT_LT(cap.vertices(), 1500);
  const Box<2> world{{-180, -90}, {180, 90}};
  EXPECT_TRUE(world.contains(cap.low()) && world.contains(cap.high()));
  const double spare = 1e-3 * std::min(radius, 180 - radius);
  std::uniform_real_distribution<double> fraction;
  for (int sample = 0; sample < 12; ++sample) {
    const double bearing = 2 * kPi * fraction(random);
    const double beyond = std::lerp(radius + spare, 180, fraction(random));
    ASSERT_TRUE(cap.covers(travel(center, bearing, radius))) << bearing;
    ASSERT_TRUE(cap.covers(travel(center, bearing, radius * fraction(random)))) << bearing;
    ASSERT_FALSE(cap.covers(travel(center, bearing, radius + spare))) << bearing;
    ASSERT_FALSE(cap.covers(travel(center, bearing, beyond))) << bearing;
  }
}

TEST(Outline, ASquareIsExact) {
  const Drawing square = draw({{10, 20, 30}, 0.25}, "dims=3");
  EXPECT_EQ(square.low(), (Point<2>{9.75, 19.75}));
  EXPECT_EQ(square.high(), (Point<2>{10.25, 20.25}));
  EXPECT_EQ(square.area(), 0.25);
  EXPECT_EQ(square.srid(), 4326);
}

TEST(Outline, StaysFiniteAtTheEndOfTheRange) {
  EXPECT_EQ(draw({{1.5e308, 0, 0}, 1e308}, "").high()[0], std::numeric_limits<double>::max());
}

TEST(Outline, ADiskIsCoveredWithLittleToSpare) {
  const Drawing disk = draw({{1, 2, 0}, 3}, "shape=disk");
  EXPECT_TRUE(disk.valid());
  for (int step = 0; step < 628; ++step) {
    const Point<2> spoke = Point<2>{std::cos(step / 100.0), std::sin(step / 100.0)} * 3;
    EXPECT_TRUE(disk.covers(Point<2>{1, 2} + spoke * (1 - 1e-14)));
    EXPECT_FALSE(disk.covers(Point<2>{1, 2} + spoke * 1.001));
  }
}

TEST(Outline, TheCenterHasZOnlyInThreeDimensions) {
  Tracker tracker;
  const Place place{{1, 2, 3}, 4};
  const Drawing flat(center_ewkb(place, Options(), 0, tracker));
  EXPECT_EQ(flat.low(), (Point<2>{1, 2}));
  EXPECT_TRUE(std::isnan(flat.z()));
  EXPECT_EQ(Drawing(center_ewkb(place, parse_options("dims=3", false), 0, tracker)).z(), 3);
}

TEST(Outline, TheAntimeridianCutsACapInTwo) {
  EXPECT_EQ(draw_cap({179, 10}, 2).parts(), 2);
  EXPECT_EQ(draw_cap({176, 10}, 2).parts(), 1);
  EXPECT_EQ(draw_cap({179, 89}, 2).parts(), 1);
}

TEST(Outline, TheLargestCapIsTheWorldAndTheSmallestIsStillValid) {
  EXPECT_EQ(draw_cap({5, 5}, 180).area(), 360 * 180);
  EXPECT_EQ(draw_cap({5, 5}, 1000).area(), 360 * 180);
  for (const Point<2>& center : {Point<2>{180, 0}, {179.9, 89.9}, {0, -90}, {-33, 60}}) {
    EXPECT_TRUE(draw_cap(center, 1e-30).valid());
    EXPECT_TRUE(draw_cap(center, 180 - 1e-9).valid());
  }
}

TEST(Outline, CapsWhoseEdgeMeetsAPoleOrTheAntimeridian) {
  std::mt19937 random(1);
  for (const double longitude : {-180.0, -90.0, 0.0, 150.0, 180.0}) {
    for (const double latitude : {-90.0, -60.0, 0.0, 1e-7, 30.0, 89.9999, 90.0}) {
      for (const double radius : {1e-4, 30.0, 60.0, 90.0, 120.0, 150.0, 179.9999}) {
        expect_true_cap({longitude, latitude}, radius, random);
      }
    }
  }
}

TEST(Outline, TinyCapsThatGrazeTheAntimeridianOrAPole) {
  for (const double radius : {1e-9, 1e-7, 2e-6}) {
    for (int step = 0; step < 100; ++step) {
      const double gap = radius * (1 + step * 5e-6);
      EXPECT_TRUE(draw_cap({180 - gap, 0}, radius).valid()) << radius << " " << step;
      EXPECT_TRUE(draw_cap({-gap, 0}, 180 - radius).valid()) << radius << " " << step;
      EXPECT_TRUE(draw_cap({170, 90 - gap}, radius).valid()) << radius << " " << step;
      EXPECT_TRUE(draw_cap({10, 90 - gap}, 180 - radius).valid()) << radius << " " << step;
    }
  }
}

TEST(Outline, RandomCaps) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> sign(-1, 1);
  std::uniform_real_distribution<double> fraction;
  const auto small = [&] { return std::pow(10, 1 - 7 * fraction(random)); };
  for (int i = 0; i < 600; ++i) {
    const double size = i % 2 == 0 ? small() : 90 * fraction(random);
    const double radius = i % 3 == 0 ? 180 - size : size;
    // Where the edge, once it is given its margin, grazes a pole or the antimeridian.
    const double grazing = size * (1 + 5e-4 * sign(random));
    const double longitude = i % 5 == 0 ? (radius > 90 ? 0 : 180) - grazing : 180 * sign(random);
    const double latitude = i % 5 == 0   ? 0
                            : i % 5 == 1 ? std::copysign(90 - grazing, sign(random))
                                         : 90 * sign(random);
    expect_true_cap({longitude, latitude}, radius, random);
  }
}

TEST(Outline, EachAllocationMayFail) {
  struct Failing : Tracker {
    int allowed = 0;
    void* system_reallocate(void* block, std::size_t bytes) override {
      return allowed-- > 0 ? Tracker::system_reallocate(block, bytes) : nullptr;
    }
  };
  for (const double radius : {1e5, 1.9e7}) {
    for (int allowed = 0;; ++allowed) {
      Failing tracker;
      tracker.allowed = allowed;
      try {
        EXPECT_TRUE(Drawing(outline_ewkb({{180, 5, 0}, radius}, {}, 0, true, tracker, kEarthRadius))
                        .valid());
        EXPECT_GT(allowed, 3);
        break;
      } catch (const std::bad_alloc&) {
        EXPECT_EQ(tracker.memory_used(), 0);
      }
    }
  }
}

}  // namespace
}  // namespace congestion
