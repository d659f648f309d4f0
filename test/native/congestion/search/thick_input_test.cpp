// Input that is thick enough for a raster, against the reference and hill climbing.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "congestion/search/bound_rig.h"
#include "congestion/search/ways/by_raster.h"

namespace congestion::test {
namespace {

// A parked receiver, taxis on a grid, chords, or one street; at any size, and anywhere on the
// globe.
Drawing thick(const Mode& mode, Dice& dice) {
  const int kind = dice.between(0, 3);
  const double size = dice.magnitude(1e-5, 30);
  const Vertex origin{dice.uniform(-180, 180), dice.uniform(-55, 55), 0};
  Drawing drawing(1);
  for (int i = dice.between(550, 900); i > 0; --i) {
    Vertex at = kind == 2 ? dice.point(2, 1) : (dice.point(2, 1) + dice.point(2, 1)) * 0.5;
    if (kind == 1) at[i % 2] = std::round(at[i % 2] * 6) / 6;
    if (kind == 3) at[1] *= 0.02;
    drawing[0].push_back(origin + at * size);
  }
  if (dice.one_in(2)) {  // a knot far smaller than a pixel, which may be the worst place
    const Vertex knot = origin + dice.point(2, size);
    drawing.emplace_back();
    for (int i = dice.between(50, 900); i > 0; --i) {
      drawing[1].push_back(knot + dice.point(2, size * 1e-3));
    }
  }
  return mode.geography && dice.one_in(2) ? rotated(drawing, mode, dice) : drawing;
}

class Thick : public InEachMode {};
INSTANTIATE_TEST_SUITE_P(, Thick, testing::Values(kSquares, kDisks, kCaps),
                         testing::PrintToStringParamName());

TEST_P(Thick, IsProved) {
  for_all(10, thick, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    if (dice.one_in(2)) {
      const double radius = request.measure().place.value().radius;
      request.options.max_radius = radius * dice.magnitude(0.3, 2);
      if (dice.one_in(2)) request.options.min_radius = request.options.max_radius;
    }
    const Detail detail = request.measure();
    request.expect_proved(detail, 1);
    EXPECT_EQ(request.is_packed(detail.upper_bound).packed, true);
    EXPECT_EQ(request.is_packed(detail.congestion() / 1.011).packed, false);
  });
}

TEST_P(Thick, HasItsHotspotsRanked) {
  for_all(2, thick, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    const Scene& scene = request.scene;
    request.options.max_radius =
        static_cast<double>(scene.length(scene.segments[0]) * scene.unit() / 4);
    Tracker tracker;
    const Hotspots found = find_hotspots(request.lines, 4, 0, request.options, tracker);
    EXPECT_TRUE(found.open_ranks.empty());
    request.expect_ranked(found, 4, 0, [&](const Scene& same, const Rules& rules) {
      return climb(same, rules, 1, {}, dice);
    });
  });
}

template <class S>
struct WithPixel final : ByRaster<S> {
  WithPixel(Progress<S>& progress, Raster& raster, double pixel)
      : ByRaster<S>(progress, raster, false), pixel(pixel) {}
  [[nodiscard]] std::optional<double> choose_pixel(const Visit<S>& /*visit*/,
                                                   const Chart<S>& /*chart*/,
                                                   double /*radius*/) const override {
    return pixel;
  }

  double pixel;
};

// Any input will do here, since the raster is forced on.
TEST_P(Thick, ARasterLeavesOverAllThatItDoesNotSettle) {
  Tally tally("raster search");
  for_all_rigs(200, GetParam(), [&]<class S>(Rig<S>& rig) {
    if constexpr (kHasChart<S>) {
      auto slab = rig.random_slab(rig.scene, 1);
      const double least = slab.min_radius;
      if (rig.dice.one_in(2)) slab.min_radius = 0;
      if (!Chart<S>::suits(slab.cone)) return;
      const auto gathered = rig.gather(slab.cone, 0.5);
      const double pixel = slab.cone.radius / rig.dice.magnitude(2, 250);
      if (gathered.list.empty() || pixel < Chart<S>(slab, gathered.glance.content).least_pixel()) {
        return;
      }
      // As a decision, so that the threshold stays put. Many segments keep the search going.
      const Goal<S::dims> goal{.floor = rig.dice.uniform(1.5, 6), .stop_above = 1e9};
      Recorder<S> policy(rig.index, goal, rig.tracker);
      Budget budget(rig.index, goal);
      Progress<S> progress{rig.index, goal, policy, budget, rig.tracker};
      Visit<S> visit{.cone = slab.cone,
                     .min_radius = slab.min_radius,
                     .bound = kInfinity,
                     .pixel = kInfinity,
                     .list = gathered.list,
                     .glance = gathered.glance};
      visit.glance.segments = 3000;
      Raster raster(S::round, rig.tracker);
      if (!WithPixel<S>(progress, raster, pixel).attempt(visit)) return;
      const auto check = [&](const Ball& ball) {
        const bool is_left = std::ranges::any_of(policy.deferred, [&](const auto& set) {
          const auto& rest = set.slab;
          return rest.cone.centers.grown(1e-6 * pixel).contains(rig.point_of(ball.center)) &&
                 rest.min_radius <= ball.radius && ball.radius <= rest.cone.radius;
        });
        if (!is_left) tally.check(rig.length_in(ball) / ball.radius, policy.given_up.at(0).bound);
      };
      for (int i = 0; i < 8; ++i) rig.sample({slab.cone, least}, check);
      if (slab.min_radius == 0) rig.sample({{slab.cone.centers, 2 * pixel}, pixel / 100}, check);
    }
  });
  tally.expect_sharp();
}

}  // namespace
}  // namespace congestion::test
