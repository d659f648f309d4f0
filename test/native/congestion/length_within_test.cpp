// The lengths of the rows within a place add up to the length of that place.
#include <gtest/gtest.h>

#include <numbers>
#include <tuple>

#include "common/front_door.h"
#include "common/property.h"

namespace congestion::test {
namespace {

class LengthWithin : public InEachMode {};
INSTANTIATE_IN_EACH_MODE(LengthWithin);

double sum_over_rows(const Request& request, const Point<3>& center, double radius) {
  Tracker tracker;
  const double sphere_radius = request.lines.geography ? request.lines.sphere_radius : 0;
  double sum = 0;
  for (const Line& line : request.lines.lines) {
    sum += length_within(request.row_of(line).bytes, sphere_radius, {center, radius},
                         request.options, tracker);
  }
  return sum;
}

void expect_adds_up(const Request& request, const Place& place) {
  const double sum = sum_over_rows(request, place.center, place.radius);
  if (!request.lines.geography) {
    EXPECT_NEAR(sum, place.length, place.length * 1e-9);
    return;
  }
  // A centre in degrees is rounded by some nanometres.
  const Range length =
      request.scene.plausible_length(request.scene.ball(place.center, place.radius));
  const auto blur = static_cast<double>((length.high - length.low) * request.scene.unit());
  EXPECT_NEAR(sum, place.length, blur);
}

// On a lattice, the best squares have lines along their sides.
TEST_P(LengthWithin, AddsUpToADetailAndToEachHotspot) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    if (request.scene.segments.empty()) return;
    if (dice.one_in(2)) {
      std::tie(request.options.min_radius, request.options.max_radius) =
          random_radius_limits(request.scene, dice);
    }
    if (const auto place = request.measure().place) expect_adds_up(request, *place);
    Tracker tracker;
    for (const Hotspot& hotspot :
         find_hotspots(request.lines, 3, 0, request.options, tracker).ranked) {
      expect_adds_up(request, hotspot.place);
    }
  };
  for_all(25, lattice, GetParam(), property);
  for_all(15, small, GetParam(), property);
  for_all(10, awkward, GetParam(), property);
  for_all(1, track, GetParam(), property);
}

TEST_P(LengthWithin, IsWhatTheReferenceMeasuresInAnyRegion) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    const Request request(drawing, GetParam());
    if (request.scene.segments.empty()) return;
    const auto& line = dice.pick(drawing);
    if (line.empty()) return;
    const Vertex center = dice.pick(line);
    const double radius = random_radius_limits(request.scene, dice).first + 1e-3;
    const Range length = request.scene.plausible_length(request.scene.ball(center, radius));
    const Real sum = sum_over_rows(request, center, radius) / request.scene.unit();
    EXPECT_GE(sum, length.low);
    EXPECT_LE(sum, length.high);
  };
  for_all(100, awkward, GetParam(), property);
  for_all(5, track, GetParam(), property);
}

TEST(LengthWithinARegion, OfAnySizeAndPlace) {
  const Request square({{{1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}}}, kSquares);
  EXPECT_EQ(sum_over_rows(square, {0, 0, 0}, 1), 8);
  EXPECT_EQ(sum_over_rows(square, {0, 0, 0}, 1 - 1e-15), 0);
  EXPECT_EQ(sum_over_rows(square, {1, 0, 0}, 0), 0);
  EXPECT_EQ(sum_over_rows(square, {0, 0, 0}, 1e308), 8);
  EXPECT_EQ(sum_over_rows(square, {1e308, -1e308, 0}, 1), 0);
  const Request equator({{{0, 0, 0}, {90, 0, 0}}}, kCaps);
  for (const double radius : {2.1e7, 5e7, 1e308}) {
    EXPECT_NEAR(sum_over_rows(equator, {-135, 0, 0}, radius), kEarthRadius * std::numbers::pi / 2,
                1e-6);
  }
}

}  // namespace
}  // namespace congestion::test
