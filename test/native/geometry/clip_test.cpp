// Clipping, against GEOS and the long-double reference.
#include "geometry/clip.h"

#include <geos_c.h>
#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <utility>

#include "common/property.h"
#include "common/reference.h"

namespace congestion::test {
namespace {

class Geos {
 public:
  Geos() = default;
  Geos(const Geos&) = delete;
  Geos& operator=(const Geos&) = delete;
  ~Geos() { GEOS_finish_r(context_); }

  double length_inside(const Point<2>& a, const Point<2>& b, const Region<2>& region, bool round) {
    const auto own = [&](GEOSGeometry* geometry) {
      const auto destroy = [this](GEOSGeometry* g) { GEOSGeom_destroy_r(context_, g); };
      return std::unique_ptr<GEOSGeometry, decltype(destroy)>(geometry, destroy);
    };
    const std::array<double, 4> ends{a[0], a[1], b[0], b[1]};
    const auto line = own(GEOSGeom_createLineString_r(
        context_, GEOSCoordSeq_copyFromBuffer_r(context_, ends.data(), 2, 0, 0)));
    const auto center =
        own(GEOSGeom_createPointFromXY_r(context_, region.center[0], region.center[1]));
    const auto shape = own(GEOSBufferWithStyle_r(context_, center.get(), region.radius, 64,
                                                 round ? GEOSBUF_CAP_ROUND : GEOSBUF_CAP_SQUARE,
                                                 GEOSBUF_JOIN_ROUND, 1));
    double length = NAN;
    GEOSLength_r(context_, own(GEOSIntersection_r(context_, line.get(), shape.get())).get(),
                 &length);
    return length;
  }

 private:
  GEOSContextHandle_t context_ = GEOS_init_r();
};

template <std::size_t D, class T>
Point<D> narrowed(const std::array<T, 3>& v) {
  return make_point<D>([&](std::size_t k) { return static_cast<double>(v[k]); });
}

TEST(Clip, SquaresMatchGeosOnTheirSidesAndCornersToo) {
  Geos geos;
  for_all(300, lattice, kSquares, [&](const Drawing& drawing, Dice& dice) {
    const Region<2> square{{dice.between(-6, 6) / 2.0, dice.between(-6, 6) / 2.0},
                           dice.between(1, 8) / 2.0};
    for_each_edge(drawing, [&](const Vertex& from, const Vertex& to) {
      const Point<2> a = narrowed<2>(from);
      const Point<2> b = narrowed<2>(to);
      EXPECT_NEAR(length_inside<Squares>(a, b, square), geos.length_inside(a, b, square, false),
                  1e-12);
    });
  });
}

TEST(Clip, DisksLieBetweenPolygonsOfGeos) {
  Geos geos;
  for_all(50, generic, kDisks, [&](const Drawing& drawing, Dice& dice) {
    const Region<2> disk{narrowed<2>(drawing[0][0] + dice.point(2, 2)), dice.magnitude(0.5, 10)};
    for_each_edge(drawing, [&](const Vertex& from, const Vertex& to) {
      const Point<2> a = narrowed<2>(from);
      const Point<2> b = narrowed<2>(to);
      const double length = length_inside<Disks>(a, b, disk);
      EXPECT_GE(length + 1e-12, geos.length_inside(a, b, disk, true));
      EXPECT_LE(length - 1e-12, geos.length_inside(a, b, {disk.center, disk.radius * 1.001}, true));
    });
  });
}

template <class S>
void check_against_reference(const Mode& mode) {
  constexpr std::size_t D = S::dims;
  for_all(500, small, mode, [&](const Drawing& drawing, Dice& dice) {
    Scene scene(drawing, mode);
    for (const Scene::Segment& segment : std::exchange(scene.segments, {})) {
      // A region of any size near the segment, often grazing it or holding just one end.
      const Point<D> a = narrowed<D>(segment[0]);
      const Point<D> b = narrowed<D>(segment[1]);
      if (a == b) continue;
      const double t = dice.one_in(3) ? dice.between(0, 1) : dice.uniform(0, 1);
      Region<D> region{a + (b - a) * t, distance<S>(a, b) * dice.magnitude(1e-9, 4)};
      if (S::spherical && dice.one_in(3)) region.radius = dice.uniform(0, 3.14);
      if (S::spherical) region = {unit(region.center), std::min(region.radius, 3.14)};
      region.center = region.center + narrowed<D>(dice.point(D, region.radius));
      if (S::spherical) region.center = unit(region.center);

      Ball ball{{}, region.radius};
      std::copy(region.center.begin(), region.center.end(), ball.center.begin());
      if (S::spherical) ball.center = normalized(ball.center);
      scene.segments = {segment};
      const Range expected = scene.plausible_length(ball);
      EXPECT_GE(length_inside<S>(a, b, region), expected.low);
      EXPECT_LE(length_inside<S>(a, b, region), expected.high);

      clip<S>(a, b, distance<S>(a, b), region, [&](const Part<D>& part) {
        const double slack = 1e-9 * region.radius + (S::spherical ? 1e-13 : 0);
        EXPECT_LE(std::max(shape_norm<S>(part.start), shape_norm<S>(part.end)),
                  region.radius + slack);
        const double chord = S::spherical ? chord_of(part.length) : part.length;
        EXPECT_NEAR(norm(part.end - part.start), chord, slack);
        const auto [first, second] = scene.parts(segment, {ball.center, ball.radius + slack});
        const Real middle = (part.offset + part.length / 2) / scene.length(segment);
        const Real margin = slack / scene.length(segment) + 1e-15;
        EXPECT_TRUE((middle + margin >= first.low && middle - margin <= first.high) ||
                    (middle + margin >= second.low && middle - margin <= second.high));
      });
    }
  });
}

TEST(Clip, SquaresMatchTheReference) { check_against_reference<Squares>(kSquares); }
TEST(Clip, DisksMatchTheReference) { check_against_reference<Disks>(kDisks); }
TEST(Clip, CubesMatchTheReference) { check_against_reference<Cubes>(kCubes); }
TEST(Clip, BallsMatchTheReference) { check_against_reference<Balls>(kBalls); }
TEST(Clip, CapsMatchTheReference) { check_against_reference<Caps>(kCaps); }

TEST(Clip, ARegionIsMeasuredHoweverLongTheSegment) {
  for (const double far : {1e3, 1e12, 1e18, 1e25, 1e40, 1e100}) {
    const Point<2> a{-3 * far, -3 * far};
    const Point<2> b{7 * far, 7 * far};
    EXPECT_NEAR(length_inside<Squares>(a, b, {{0.5, 0}, 1}), 1.5 * std::sqrt(2), 1e-9) << far;
    EXPECT_NEAR(length_inside<Disks>(a, b, {{1, 0}, 1}), std::sqrt(2), 1e-9) << far;
    EXPECT_EQ(length_inside<Squares>(a, b, {{2.5, 0}, 1}), 0) << far;
  }
}

}  // namespace
}  // namespace congestion::test
