// Each bound on a node or a cone, alone, against the reference on regions sampled in random cones.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "congestion/search/bound_rig.h"
#include "congestion/search/bounds/detours.h"
#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/drawing.h"
#include "congestion/search/bounds/long_lines.h"
#include "congestion/search/bounds/road_bounds.h"

namespace congestion::test {
namespace {

// The point `share` of the way from a to b, which may be above 1.
Vector towards(const Scene& scene, const Vector& a, const Vector& b, Real share) {
  const Real angle = scene.mode.geography ? scene.length({a, b}) : 0;
  if (angle == 0) return along(a, b, share);
  const Real of_a = std::sin((1 - share) * angle) / std::sin(angle);
  const Real of_b = std::sin(share * angle) / std::sin(angle);
  return {a[0] * of_a + b[0] * of_b, a[1] * of_a + b[1] * of_b, a[2] * of_a + b[2] * of_b};
}

// In the norm of the slack, which on the sphere is the chord.
Real gap_between(const Mode& mode, const Vector& a, const Vector& b) {
  return Scene({}, mode.round ? kBalls : kCubes).distance(a, b);
}

using ConeBound = InEachMode;
INSTANTIATE_IN_EACH_MODE(ConeBound);

TEST_P(ConeBound, OfANode) {
  Tally tally("node");
  for_all_rigs(100, GetParam(), [&](auto& rig) {
    for (std::uint32_t id = 0; id < rig.index.nodes().size(); ++id) {
      const Scene below = rig.scene_of({{id, 0}});
      rig.sample(rig.random_slab(below), [&](const Ball& ball) {
        tally.check(below.plausible_length(ball).low / ball.radius,
                    rig.index.nodes()[id].bound * (1 + margin::kSum));
      });
    }
  });
  tally.expect_sharp();
}

TEST_P(ConeBound, AStretchStaysWithinItsPiecesSlack) {
  Tally tally("slack of a stretch");
  for_all_rigs(100, GetParam(), [&]<class S>(Rig<S>& rig) {
    for (const auto& node : rig.index.nodes()) {
      if (node.is_cell()) continue;
      const auto& origin = rig.index.vertex(node.stretch.first);
      const Piece<S::dims> piece = node_piece(rig.index, node, origin);
      Real travelled = 0;
      for (std::uint32_t i = node.stretch.first; i < node.stretch.last; ++i) {
        const Vector a = rig.position(rig.index.vertex(i));
        const Vector b = rig.position(rig.index.vertex(i + 1));
        const Real length = rig.scene.length({a, b}) * node.stretch.copies;
        for (const Real share : {0.0, 0.5, 1.0}) {
          Vector real = towards(rig.scene, a, b, share);
          for (std::size_t k = 0; k < S::dims; ++k) real[k] -= origin[k];
          const Vector stand_in = along(vector_of(piece.start), vector_of(piece.end),
                                        (travelled + share * length) / piece.length);
          tally.check(gap_between(GetParam(), real, stand_in), piece.slack);
        }
        travelled += length;
      }
    }
  });
  tally.expect_sharp();
}

TEST_P(ConeBound, TheListHoldsAllThatItsRegionsMeet) {
  Tally length("length of the list");
  Tally glance("glance");
  for_all_rigs(300, GetParam(), [&](auto& rig) {
    const auto slab = rig.random_slab(rig.scene, rig.dice.magnitude(1, 100));
    if (rig.dice.one_in(3)) rig.add_zones(slab);
    const auto gathered = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2));
    const Scene listed = rig.scene_of(gathered.list);
    rig.sample(slab, [&](const Ball& ball) {
      length.check(rig.length_in(ball), listed.plausible_length(ball).high);
      glance.check(rig.length_in(ball) / ball.radius, gathered.glance.bound);
    });
  });
  length.expect_sharp();
  glance.expect_sharp();
}

TEST_P(ConeBound, OfRuns) {
  Tally length("length");
  Tally monotone("monotone runs");
  for_all_rigs(600, GetParam(), [&]<class S>(Rig<S>& rig) {
    const auto slab = rig.random_slab(rig.scene);
    const Glance<S::dims> glance = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2)).glance;
    rig.sample(slab, [&](const Ball& ball) {
      length.check(rig.length_in(ball), glance.length);
      monotone.check(rig.length_in(ball) / ball.radius, glance.bound);
    });
    rig.sample({slab.cone, slab.cone.radius / 100}, [&](const Ball& ball) {
      monotone.check(rig.length_in(ball) / ball.radius, glance.bound);
    });
  });
  length.expect_sharp();
  monotone.expect_sharp();
}

TEST_P(ConeBound, OfProfiles) {
  Tally one("one profile");
  const auto check = [&]<class S>(Rig<S>& rig) {
    const auto slab = rig.random_slab(rig.scene, rig.dice.magnitude(0.1, 30));
    auto [list, glance] = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2));
    if (list.empty()) return;
    glance.segments = static_cast<std::size_t>(rig.dice.magnitude(1, 1e4));  // sets the bins
    RoadBounds<S> single(rig.index, rig.dice.magnitude(1e-3, 1), rig.tracker);
    single.draw(slab.cone, list, glance);
    for (const double least : {slab.min_radius, slab.min_radius / 100}) {
      rig.sample({slab.cone, least}, [&](const Ball& ball) {
        const Real congestion = rig.length_in(ball) / ball.radius;
        const auto radius = static_cast<double>(ball.radius);
        one.check(congestion, single.bound(radius));
        if (congestion > 0) {
          EXPECT_GT(single.radius_for(static_cast<double>(congestion) * 0.999), radius);
        }
      });
    }
  };
  for_all_rigs(300, GetParam(), check);
  Dice dice(1);
  for (int i = 0; i < 100; ++i) with_rig(draw("(-4 0,4 0),(0 -4,0 4)"), GetParam(), dice, check);
  one.expect_sharp();
}

TEST_P(ConeBound, OfLongLines) {
  Tally tally("long lines");
  for_all_rigs(300, GetParam(), [&]<class S>(Rig<S>& rig) {
    const auto slab = rig.random_slab(rig.scene, 1e4);
    std::vector<Ref> list;
    for (const Ref top : rig.gather(slab.cone, 0).list) {
      rig.index.descend(top, rig.tracker, [&](Ref ref) {
        if (ref.is_segment()) list.push_back(ref);
        return !ref.is_segment();
      });
    }
    if (!LongLines<S>::apply_to(slab.cone)) return;
    LongLines<S> lines(rig.index, rig.tracker);
    double bound = lines.bound(slab.cone, list, 0, 1e-3);
    // Ever lower targets, until one cannot be met.
    for (int i = 0; i < 20 && bound > 0; ++i) {
      const double target = bound * (1 - 0.3 / (1 + i * i));
      bound = std::min(bound, lines.narrow(target));
    }
    const auto check = [&](const Ball& ball) {
      tally.check(rig.length_in(ball) / ball.radius, bound);
    };
    rig.sample(slab, check);
    // Regions at random would seldom meet a line.
    const Box<S::dims> near = slab.cone.centers.intersection(
        Box<S::dims>{rig.point_of(rig.anchor), rig.point_of(rig.anchor)}.grown(slab.cone.radius));
    if (!near.empty()) rig.sample({{near, slab.cone.radius}, slab.min_radius}, check);
  });
  tally.expect_sharp();
}

TEST_P(ConeBound, OfDetours) {
  Tally tally("detours");
  for_all_rigs(300, GetParam(), [&]<class S>(Rig<S>& rig) {
    auto slab = rig.random_slab(rig.scene);
    const double least = slab.min_radius / 100;
    if (rig.dice.one_in(2)) slab.min_radius = 0;
    const auto list = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2)).list;
    Detours<S> detours(rig.index, slab, rig.dice.magnitude(1e-3, 0.1));
    const double bound = detours.bound(list, 0, kInfinity);
    const auto check = [&](const Ball& ball) {
      tally.check(rig.length_in(ball) / ball.radius, bound);
    };
    rig.sample({slab.cone, std::max(least, slab.min_radius)}, check);

    // With no limit to the regions, the bound is nearly that of the worst two points.
    const Slab<S::dims> all{{{}, kInfinity}, 0};
    Detours<S> free(rig.index, all, 1e-3);
    const double most = free.bound(std::array{rig.index.root()}, 0, kInfinity);
    if (most == kInfinity || free.worst().empty()) return;
    const auto [low, high] = free.worst();
    const Vector center = rig.position(free.worst().center());
    const Real radius =
        S::spherical ? std::asin(norm(high - low) / 2) : shape_norm<S>(high - low) / 2;
    if (radius > 1e6 * margin::resolution<S>(free.worst())) {
      tally.check(rig.length_in({center, radius}) / radius, most);
    }
  });
  tally.expect_sharp();
}

// There is no raster in space.
using FlatConeBound = InEachMode;
INSTANTIATE_TEST_SUITE_P(, FlatConeBound, testing::Values(kSquares, kDisks, kCaps),
                         testing::PrintToStringParamName());

TEST_P(FlatConeBound, OfARaster) {
  Tally length("raster");
  for_all_rigs(200, GetParam(), [&]<class S>(Rig<S>& rig) {
    if constexpr (kHasChart<S>) {
      auto slab = rig.random_slab(rig.scene, 1);
      if (!Chart<S>::suits(slab.cone)) return;
      const double pixel = slab.cone.radius / rig.dice.magnitude(1, 300);
      if (rig.dice.one_in(3)) slab.min_radius = std::min(slab.min_radius, pixel / 8);
      const auto [list, glance] = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2));
      Turn<S::dims> turn;
      if (S::round && rig.dice.one_in(2)) {
        turn = {unit(rig.point_of(vector_of(rig.dice.point(S::dims, 1)))), rig.dice.between(1, 8)};
      }
      Chart<S> chart(slab, glance.content, turn);
      if (list.empty() || pixel < chart.least_pixel()) return;
      Raster raster(S::round, rig.tracker);
      chart.start(pixel, glance.length, true, raster);
      draw_list(rig.index, list, slab.cone, chart, raster, rig.tracker);
      raster.seal(3);

      // A pixel of centres at random, and the regions that the chart says belong to it.
      const Box<2> centers = chart.centers_in_pixels();
      for (int i = 0; i < 8; ++i) {
        const int coarseness = rig.dice.between(0, 2) * rig.dice.between(0, 1);
        const Point<2> at = make_point<2>([&](std::size_t k) {
          return static_cast<double>(sample_between(centers.low[k], centers.high[k], rig.dice));
        });
        const auto radius =
            static_cast<double>(sample_between(slab.min_radius, slab.cone.radius, rig.dice));
        const auto place = chart.centers_at({{{at, at}, radius}, radius});
        if (place.empty()) continue;
        const Real inside = rig.length_in(
            {rig.position(place.center()), radius * (1 - 4e-3 * pixel / slab.cone.radius)});
        const int x = static_cast<int>(std::floor(at[0] / (1 << coarseness)));
        const int y = static_cast<int>(std::floor(at[1] / (1 << coarseness)));
        const int lane = rig.dice.between(0, kRow - 1);
        const int notches = Chart<S>::notches_for(radius, pixel, coarseness, raster);
        std::size_t work = 0;
        length.check(inside, raster.lengths(coarseness, x - lane, y, notches, work)[lane] *
                                 raster.quantum());
      }
    }
  });
  length.expect_sharp();
}

// Only the region round a lone segment within one pixel comes near this bound.
TEST_P(FlatConeBound, OfARastersLoad) {
  Tally load("load");
  for_all_rigs(2000, GetParam(), [&]<class S>(Rig<S>& rig) {
    if constexpr (kHasChart<S>) {
      const auto& [a, b] = rig.dice.pick(rig.scene.segments);
      const Ball ball{towards(rig.scene, a, b, 0.5), rig.scene.distance(a, b) / 2};
      const double pixel = static_cast<double>(ball.radius) * rig.dice.magnitude(1.1, 8);
      const auto center = rig.point_of(ball.center);
      const Slab<S::dims> slab{{{center, center}, pixel * rig.dice.magnitude(1, 4)}, 0};
      if (!Chart<S>::suits(slab.cone)) return;
      const auto [list, glance] = rig.gather(slab.cone, rig.dice.magnitude(0.01, 2));
      Chart<S> chart(slab, glance.content);
      if (list.empty() || pixel < chart.least_pixel()) return;
      Raster raster(S::round, rig.tracker);
      chart.start(pixel, glance.length, true, raster);
      draw_list(rig.index, list, slab.cone, chart, raster, rig.tracker);
      const Point<2> at = chart.centers_in_pixels().center();
      load.check(rig.length_in(ball) / ball.radius,
                 kSegmentBound<S> * raster.load_near(static_cast<int>(std::floor(at[0])),
                                                     static_cast<int>(std::floor(at[1]))));
    }
  });
  load.expect_sharp();
}

TEST_P(ConeBound, ADominatedRegionLosesNothingByScaling) {
  constexpr Real kScale = 1.001;
  Tally tally("dominance");
  for_all_rigs(600, GetParam(), [&]<class S>(Rig<S>& rig) {
    auto slab = rig.random_slab(rig.scene);
    const auto list = rig.gather(slab.cone, 0).list;
    if (!repeats_larger_scale(rig.index, list, std::identity(), slab.cone, rig.tracker)) {
      return;
    }
    const Scene listed = rig.scene_of(list);
    rig.sample(
        {{slab.cone.centers, slab.cone.radius * 0.9}, slab.cone.radius / 10},
        [&](const Ball& ball) {
          const auto scaled_about = [&](const Vector& hub) {
            const Ball larger{towards(listed, hub, ball.center, kScale), ball.radius * kScale};
            return listed.plausible_length(larger).high / kScale;
          };
          Real best = scaled_about(ball.center);
          for (const auto& segment : listed.segments) {
            for (const Vector& end : segment) {
              if (listed.distance(end, ball.center) > ball.radius * kScale) continue;
              best = std::max(best, scaled_about(end));
            }
          }
          tally.check(rig.length_in(ball), best + 1e-7L * ball.radius);  // scaling rounds
        });
  });
  tally.expect_sharp();
}

TEST_P(ConeBound, AFittedConeKeepsTheSmallestRegionRoundASegment) {
  Tally tally("fitted radius");
  for_all_rigs(200, GetParam(), [&]<class S>(Rig<S>& rig) {
    const auto& [a, b] = rig.dice.pick(rig.scene.segments);
    const auto content = Box<S::dims>::spanning(rig.point_of(a), rig.point_of(b));
    Cone<S::dims> cone{{Box<S::dims>().high, Box<S::dims>().low}, kInfinity};
    fit_to_content<S>(cone, content, 0);
    tally.check(rig.scene.distance(a, b) / 2, cone.radius);
    EXPECT_TRUE(cone.centers.contains(rig.point_of(towards(rig.scene, a, b, 0.5))));
  });
  tally.expect_sharp();
}

// However wide the content, the cone's own radius says how far off it a centre may be.
TEST(FittedCone, KeepsTheCentreOfACapRoundARing) {
  for (const double radius : {1e-3, 0.3, 0.78, 1.5, 1.6, 3.0}) {
    const Box<3> ring_and_more{{-1, -1, -1}, {1, 1, std::cos(radius)}};
    Cone<3> cone{{{-1, -1, -1}, {1, 1, 2}}, radius};
    fit_to_content<Caps>(cone, ring_and_more, 0);
    EXPECT_EQ(cone.radius, radius);
    EXPECT_TRUE(cone.centers.contains({0, 0, 1})) << radius;
    if (radius < 0.5) {
      EXPECT_LT(cone.centers.high[2] - 1, (1 - std::cos(radius)) / 100) << radius;
    }
  }
}

TEST_P(ConeBound, ZonesBlockNoClearRegionAndMissNoOther) {
  int blocked = 0;
  int untouched = 0;
  for_all_rigs(300, GetParam(), [&](auto& rig) {
    const auto slab = rig.random_slab(rig.scene, 0.3);
    std::vector<Ball> balls;
    rig.sample(slab, [&](const Ball& ball) { balls.push_back(ball); });
    rig.add_zones(slab);
    const bool blocks = rig.zones().block(slab.cone.centers, slab.min_radius);
    const bool may_touch = rig.zones().may_touch(slab.cone.centers, slab.cone.radius);
    blocked += blocks ? 1 : 0;
    untouched += may_touch ? 0 : 1;
    for (const Ball& ball : balls) {
      EXPECT_FALSE(blocks && rig.is_clear(ball));
      EXPECT_TRUE(may_touch || rig.is_clear({ball.center, ball.radius * 0.9999}));
    }
  });
  EXPECT_GT(blocked, 0);
  EXPECT_GT(untouched, 0);
}

TEST(SphereBound, AFittedBoxKeepsItsPointsOfTheSphere) {
  Dice dice(1);
  for (int i = 0; i < 10000; ++i) {
    const Point<3> point = unit(dice.point(3, 1));
    const double size = dice.magnitude(1e-15, 2);
    Box<3> box = Box<3>::spanning(point + dice.point(3, size), point + dice.point(3, size));
    box.add(point);
    ASSERT_TRUE(fit_to_sphere(box).contains(point)) << i;
  }
}

}  // namespace
}  // namespace congestion::test
