// The bounds on boxes of regions, against the reference, on random ways down random slabs. Each
// device is forced on, where the search would wait until it pays.
#include "congestion/search/bounds/slab_bounds.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "congestion/search/bound_rig.h"

namespace congestion::test {
namespace {

struct Devices {
  bool joints = false;
  bool tighten = false;  // steps, and the zones' constraints
  bool zones = false;
};

// A device's own tally gets only the parts whose bound it lowered.
struct Tallies {
  Tally plain{"kernel"};
  Tally joints{"joints"};
  Tally tightened{"steps or zones"};
};

template <class S, class T>
class Descent {
  static constexpr std::size_t D = S::dims;
  using Local = std::array<double, D + 1>;

 public:
  Descent(Rig<S>& rig, const Devices& devices, Tallies& tallies)
      : rig_(rig),
        devices_(devices),
        tallies_(tallies),
        bounds_(rig.index, zones_, goal_.devices, budget_, rig.tracker) {
    goal_.devices.switch_off(Device::joints);
  }

  void run() {
    const Slab<D> slab = rig_.random_slab(rig_.scene);
    if (devices_.zones) rig_.add_zones(slab);
    const auto list = rig_.gather(slab.cone, dice_.magnitude(0.01, 2)).list;
    zones_ = rig_.zones();
    RegionBox<D> box = bounds_.start(slab, list, dice_.magnitude(0.01, 1));
    // Towards the most length, as the search goes, or towards where the bounds are loosest.
    const bool seeks_length = dice_.one_in(2);
    for (std::size_t first = 0; frame().size_of(box) > margin::Precision<T>::min_half;) {
      const std::size_t count = bounds_.from(first).size();
      Children<D> plain;
      bounds_.split(box, first, 0, plain);
      Children<D> children = plain;
      if (devices_.joints) bounds_.sum_parts(frame(), box, first, true, children);
      expect_cover(box, children);

      std::size_t lane = 0;
      double best_promise = -1;
      for (int i = 0; i < 3; ++i) {
        const std::size_t tried = dice_.between(0, kLanes - 1);
        const bool joined = children.length[tried] < plain.length[tried];
        check_part(children, tried, joined);
        const double promise =
            std::abs(children.bound[tried] + (seeks_length ? 1 : -1) * children.estimate[tried]);
        if (children.bound[tried] > 0 && promise > best_promise) {
          best_promise = promise;
          lane = tried;
        }
      }
      if (best_promise < 0 || dice_.one_in(10)) return;
      box = children.box(lane);
      bounds_.enter(box, first, count, lane, frame().size_of(box) * dice_.magnitude(0.01, 1));
      first += count;
    }
  }

 private:
  [[nodiscard]] const SlabFrame<D>& frame() const { return bounds_.frame(); }

  // Calls visit(the region, its place in the slab) on some clear regions of the box.
  template <class F>
  void sample(const RegionBox<D>& box, F visit) {
    const Real unit = frame().unit;
    const auto end = [&](std::size_t k, int side) {
      return (Real{box.middle[k]} + side * box.half[k]) * unit;
    };
    Vector low{};
    Vector high{};
    for (std::size_t k = 0; k < D; ++k) {
      low[k] = frame().origin[k] + end(k, -1);
      high[k] = frame().origin[k] + end(k, 1);
    }
    for (int i = 0; i < 5; ++i) {
      const std::optional<Ball> ball = rig_.random_region(low, high, end(D, -1), end(D, 1));
      if (!ball || !rig_.is_clear(*ball)) continue;
      Local local{};
      for (std::size_t k = 0; k < D; ++k) local[k] = (ball->center[k] - frame().origin[k]) / unit;
      local[D] = ball->radius / unit;
      if (holds(box, local, 1e-13)) visit(*ball, local);  // rounding may have moved it out
    }
  }

  static bool holds(const RegionBox<D>& box, const Local& local, double near = 1e-12) {
    for (std::size_t k = 0; k <= D; ++k) {
      if (std::abs(local[k] - box.middle[k]) > box.half[k] + near) return false;
    }
    return true;
  }

  void expect_cover(const RegionBox<D>& box, const Children<D>& children) {
    sample(box, [&](const Ball&, const Local& local) {
      bool covered = false;
      for (std::size_t lane = 0; lane < kLanes; ++lane) covered |= holds(children.box(lane), local);
      EXPECT_TRUE(covered);
    });
  }

  void check_part(const Children<D>& children, std::size_t lane, bool joined) {
    const RegionBox<D> part = children.box(lane);
    if (*std::min_element(part.half.begin(), part.half.end()) < 0) return;  // off the sphere
    const double unit = bounds_.congestion_unit();
    const LinearBound<D> plain(children, lane);
    const double target =
        std::lerp(children.estimate[lane], plain.max_congestion(), dice_.uniform(-0.5, 1));
    const LinearBound<D> linear =
        devices_.tighten ? bounds_.with_zones(children, lane, target) : plain;
    const bool tightened = linear.max_congestion() < plain.max_congestion();
    const double closest = bounds_.bound_closely(children, lane, target);
    sample(part, [&](const Ball& ball, const Local& local) {
      const Real length = rig_.length_in(ball) / frame().unit / unit;
      const Real congestion = length / local[D];
      // Evaluating the function here rounds, which near a length of 0 no margin is there to cover.
      const double noise = 1e-12;
      Tally& kernel = joined ? tallies_.joints : tallies_.plain;
      kernel.check(congestion, children.bound[lane] + noise);
      kernel.check(length, plain.length_at(local) + noise);
      Tally& further = tightened ? tallies_.tightened : tallies_.plain;
      further.check(congestion, linear.max_congestion() + noise);
      tallies_.plain.check(congestion, closest + noise);
      further.check(length, linear.length_at(local) + noise);
    });
  }

  Rig<S>& rig_;
  Dice& dice_ = rig_.dice;
  Devices devices_;
  Tallies& tallies_;
  Goal<D> goal_;
  Budget budget_{rig_.index, goal_};
  Zones<S> zones_;
  ClearBounds<S, T> bounds_;  // without zones, these are the plain ones
};

// Returns the tallies of float and of double.
std::array<Tallies, 2> descend(const Mode& mode, const Devices& devices) {
  std::array<Tallies, 2> tallies;
  for_all_rigs(200, mode, [&]<class S>(Rig<S>& rig) {
    Descent<S, float>(rig, devices, tallies[0]).run();
    Descent<S, double>(rig, devices, tallies[1]).run();
  });
  return tallies;
}

using SlabBound = InEachMode;
INSTANTIATE_IN_EACH_MODE(SlabBound);

TEST_P(SlabBound, OfTheKernelAlone) {
  for (const Tallies& tallies : descend(GetParam(), {})) tallies.plain.expect_sharp();
}

TEST_P(SlabBound, WithJoints) {
  for (const Tallies& tallies : descend(GetParam(), {.joints = true})) {
    tallies.joints.expect_sharp();
  }
}

TEST_P(SlabBound, WithSteps) {
  for (const Tallies& tallies : descend(GetParam(), {.tighten = true})) {
    (GetParam().round ? tallies.plain : tallies.tightened).expect_sharp();  // a ball has no sides
  }
}

TEST_P(SlabBound, WithZones) {
  for (const Tallies& tallies : descend(GetParam(), {.tighten = true, .zones = true})) {
    tallies.tightened.expect_sharp();
  }
}

TEST_P(SlabBound, WithAllDevices) {
  for (const Tallies& tallies : descend(GetParam(), {true, true, true})) {
    tallies.plain.expect_sharp();
  }
}

}  // namespace
}  // namespace congestion::test
