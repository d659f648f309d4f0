// What the tests of single bounds share: an index, the reference in its coordinates, and random
// cones, zones and regions.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "common/front_door.h"
#include "common/property.h"
#include "common/roads.h"
#include "congestion/hotspots/clear_bounds.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/index/index.h"
#include "congestion/search/one_value.h"
#include "congestion/search/state/progress.h"
#include "geometry/cone.h"
#include "geometry/import.h"

namespace congestion::test {

// Compares one bound with the reference, many times.
class Tally {
 public:
  explicit Tally(const char* name) : name_(name) {}

  void check(Real reference, Real bound) {
    EXPECT_LE(reference, bound) << name_;
    failures_if_shaved_ += reference > 0.99L * bound ? 1 : 0;
  }

  // The checks are sharp enough to catch a bound that is 1% too low. Thinned ones may not be.
  void expect_sharp() const { EXPECT_TRUE(failures_if_shaved_ > 0 || kThinning > 1) << name_; }

 private:
  const char* name_;
  int failures_if_shaved_ = 0;
};

template <std::size_t D>
Vector vector_of(const Point<D>& point) {
  return {point[0], point[1], D == 3 ? point[D - 1] : 0};
}

// Towards an end of the range two times in three, since linear bounds are tightest there.
inline Real sample_between(Real low, Real high, Dice& dice) {
  return low + (high - low) * std::clamp(dice.uniform(-1, 2), 0.0, 1.0);
}

template <class S>
class Rig {
 public:
  static constexpr std::size_t D = S::dims;
  using Space = S;

  Rig(const Request& request, Dice& rolls)
      : dice(rolls),
        mode_(request.scene.mode),
        input_(import_lines<S>(request.lines, Frame<S>(request.lines, 0, tracker), tracker)),
        index(input_.chains, tracker),
        scene(scene_of({index.root()})) {}

  // All that lies below `refs`, copies included.
  [[nodiscard]] Scene scene_of(const std::vector<Ref>& refs) {
    Scene part({}, mode_);
    for (const Ref top : refs) {
      index.descend(top, tracker, [&](Ref ref) {
        if (!ref.is_segment()) return true;
        part.segments.insert(part.segments.end(), ref.copies,
                             {position(index.start(ref)), position(index.end(ref))});
        return false;
      });
    }
    return part;
  }

  static Vector position(const Point<D>& point) {
    return S::spherical ? normalized(vector_of(point)) : vector_of(point);
  }

  static Point<D> point_of(const Vector& vector) {
    return make_point<D>([&](std::size_t k) { return static_cast<double>(vector[k]); });
  }

  [[nodiscard]] Real length_in(const Ball& ball) const { return scene.plausible_length(ball).low; }

  // A slab of about the size of some segment of `part`, whose centres hold `anchor`: a point of it.
  Slab<D> random_slab(const Scene& part, double max_half_side = 3) {
    const Scene::Segment& segment = dice.pick(part.segments);
    const Vector on =
        along(segment[0], segment[1], dice.one_in(2) ? 0.5 : sample_between(0, 1, dice));
    anchor = S::spherical ? normalized(on) : on;
    const Point<D> center = point_of(anchor);
    const double size = dice.one_in(4) ? dice.between(1, 8) / 4.0 : dice.magnitude(1e-3, 30);
    double radius = std::max(static_cast<double>(part.length(segment)) * size,
                             1e5 * margin::resolution<S>({center, center}));
    double half = radius * dice.magnitude(1e-3, 1) * max_half_side;
    if (S::spherical) radius = std::min(radius, std::numbers::pi);
    if (S::spherical) half = std::min(half, margin::kMaxPatch * 0.99);
    const auto offset = [&](std::size_t) { return dice.one_in(8) ? 0 : dice.uniform(0, half); };
    Box<D> centers{center - make_point<D>(offset), center + make_point<D>(offset)};
    if constexpr (S::spherical) centers = fit_to_sphere(centers.grown(kSphereResolution));
    return {{centers, radius}, dice.one_in(4) ? radius : radius / dice.magnitude(1, 3)};
  }

  // None if the centre that was tried is not on the sphere.
  std::optional<Ball> random_region(const Vector& low, const Vector& high, Real least, Real most) {
    Ball ball{{}, sample_between(least, most, dice)};
    for (std::size_t k = 0; k < D; ++k) ball.center[k] = sample_between(low[k], high[k], dice);
    if constexpr (S::spherical) {
      const std::size_t k = longest_axis(point_of(ball.center));
      const Real a = ball.center[(k + 1) % 3];
      const Real b = ball.center[(k + 2) % 3];
      ball.center[k] = std::copysign(std::sqrt(1 - a * a - b * b), ball.center[k]);
      if (!(low[k] <= ball.center[k] && ball.center[k] <= high[k])) return std::nullopt;
    }
    return ball;
  }

  // Calls visit(Ball) on some regions of the slab that are clear of the zones, the first round the
  // anchor.
  template <class F>
  void sample(const Slab<D>& slab, F visit) {
    const auto& [low, high] = slab.cone.centers;
    for (int i = 0; i < 8; ++i) {
      std::optional<Ball> ball =
          random_region(vector_of(low), vector_of(high), slab.min_radius, slab.cone.radius);
      if (ball && i == 0 && slab.cone.centers.contains(point_of(anchor))) ball->center = anchor;
      if (ball && is_clear(*ball)) visit(*ball);
    }
  }

  // Replaces the zones by up to three whose edges run through the slab.
  void add_zones(const Slab<D>& slab) {
    zones_.clear();
    for (int i = dice.between(1, 3); i > 0; --i) {
      const double radius = slab.cone.radius * dice.magnitude(0.1, 10);
      const double apart = radius + slab.cone.radius * dice.uniform(0, 1.2);
      const Point<D> from = point_of(anchor);
      Point<D> way = point_of(vector_of(dice.point(D, 1)));
      if constexpr (S::spherical) {
        way = GreatCircle(from, unit(way)).at(apart) - from;
      } else {
        way = way * (apart / shape_norm<S>(way));
      }
      zones_.push_back(make_zone<S>({from + way, radius}));
    }
  }

  [[nodiscard]] Zones<S> zones() const { return Zones<S>(zones_); }

  // By more than the hair, and the rounding of the reference.
  [[nodiscard]] bool is_clear(const Ball& ball) const {
    return std::all_of(zones_.begin(), zones_.end(), [&](const Zone<D>& zone) {
      return scene.distance(ball.center, position(zone.center)) >
             (zone.radius + ball.radius) * (1 + 1e-7L) + (S::spherical ? 1e-14L : 0);
    });
  }

  struct Gathered {
    std::vector<Ref> list;
    Glance<D> glance;
  };

  Gathered gather(const Cone<D>& cone, double grain) {
    Buffer<Ref> list(tracker);
    Gatherer<S> gatherer(index, cone, grain, list, tracker);
    gather_clear(gatherer, index.root(), zones());
    return {{list.begin(), list.end()}, gatherer.glance()};
  }

  Tracker tracker;
  Dice& dice;

 private:
  Mode mode_;
  Imported<D> input_;
  std::vector<Zone<D>> zones_;

 public:
  Index<S> index;
  Scene scene;
  Vector anchor{};
};

// Treats all regions as one value does, and keeps the sets that it is handed.
template <class S, std::size_t D = S::dims>
struct Recorder final : OneValue<S> {
  using OneValue<S>::OneValue;
  void give_up(const Deferred<D>& set) override { given_up.push_back(set); }
  void defer(const Deferred<D>& set) override { deferred.push_back(set); }

  std::vector<Deferred<D>> given_up;
  std::vector<Deferred<D>> deferred;
};

// Calls check(Rig&), if the drawing has any length.
template <class F>
void with_rig(const Drawing& drawing, const Mode& mode, Dice& dice, F check) {
  const Request request(drawing, mode);
  if (request.scene.segments.empty()) return;
  const auto in = [&]<class S>(S) {
    Rig<S> rig(request, dice);
    check(rig);
  };
  if (mode.geography) return in(Caps());
  if (mode.dims == 3) return mode.round ? in(Balls()) : in(Cubes());
  return mode.round ? in(Disks()) : in(Squares());
}

// The same on drawings of all kinds, `count` of them small. The first has straight lines along the
// axes and diagonals, on which bounds are exact.
template <class F>
void for_all_rigs(int count, const Mode& mode, F check) {
  const auto property = [&](const Drawing& drawing, Dice& dice) {
    with_rig(drawing, mode, dice, check);
  };
  Dice dice(1);
  for (int i = 0; i < 20; ++i) {
    property(draw("(0 0 0,1 1 1,2 2 2,3 3 3),(9 0,10 0,11 0.01,12 0,12 2)"), dice);
  }
  for_all(count, small, mode, property);
  for_all(count / 4, awkward, mode, property);
  for_all(count / 4, plateau, mode, property);
  for_all(count / 10, roads, mode, property);
}

}  // namespace congestion::test
