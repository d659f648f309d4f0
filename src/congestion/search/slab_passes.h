// What one pass does with a slab. Boxes in floats come first. If they are slow, a profile or a
// raster may do better, and if floats are too coarse, doubles.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/policy.h"
#include "congestion/search/raster_search.h"
#include "congestion/search/road_search.h"
#include "congestion/search/slab_search.h"

namespace congestion {

template <class S>
class SlabPasses {
  static constexpr std::size_t D = S::dims;

 public:
  SlabPasses(const Index<S>& index, Progress<S>& progress, Policy<D>& policy, RoadSearch<S>& roads,
             RasterSearch<S>& rasters, Tracker& tracker)
      : progress_(progress),
        policy_(policy),
        roads_(roads),
        rasters_(rasters),
        in_float_(index, progress, policy, tracker),
        in_double_(index, progress, policy, tracker),
        parts_(tracker) {}

  // Gives up or defers each of its regions. It defers those within `looseness` of the best.
  void run(Deferred<D> set, const Sighting<S>& seen, double looseness) {
    set.is_slab = true;
    set.bound = std::min(set.bound, seen.glance.length / set.slab.min_radius);
    if (set.bound <= progress_.incumbent.cutoff(set.slab.cone.radius)) return policy_.give_up(set);
    const bool is_last = looseness == progress_.goal.tolerance;
    // In a loose pass, one hard slab must not use up what the others need to be looked at.
    const double all = is_last ? kInfinity : progress_.budget.limit() / 64;
    SlabResult<D> result;
    const auto leaves_work = [&](auto& boxes, double allowance) {
      result = boxes.run(set.slab, set.bound, seen.list, seen.zones, looseness, allowance);
      set.estimate = std::max(set.estimate, result.estimate);
      return is_last && result.deferred.upper_bound() > 0 && !progress_.must_stop();
    };
    bool goes_on = true;
    if (is_last && seen.glance.segments >= tuning::kLeastRoadSegments) {
      const double allowance = tuning::kBoxWork + tuning::kBoxWorkPerSegment * seen.glance.segments;
      goes_on = looseness < tuning::kMinFloatLooseness ? leaves_work(in_double_, allowance)
                                                       : leaves_work(in_float_, allowance);
      if (goes_on && try_without_boxes(set, seen)) return;
    }
    if (goes_on && looseness >= tuning::kMinFloatLooseness) goes_on = leaves_work(in_float_, all);
    if (goes_on) leaves_work(in_double_, all);

    const Proof<D>& deferred = result.deferred;
    if (is_last) result.closed.abandon(deferred.upper_bound(), deferred.open_at());
    policy_.give_up(under(result.closed, set));
    if (!is_last && deferred.upper_bound() > 0) policy_.defer(under(deferred, set));
  }

 private:
  static Deferred<D> under(const Proof<D>& proof, Deferred<D> set) {
    set.bound = std::min(set.bound, proof.upper_bound());
    set.open_at = proof.open_at();
    set.dominated_bound = proof.dominated_bound();
    return set;
  }

  bool try_without_boxes(const Deferred<D>& set, const Sighting<S>& seen) {
    const Slab<D>& slab = set.slab;
    const double radius = slab.cone.radius;
    Turn<D> turn;
    if (roads_.may_be_road(seen)) {
      if (const auto cut = roads_.try_slab(slab, seen);
          cut.radius <= std::max(slab.min_radius, 0.9 * radius)) {
        policy_.give_up({{slab.cone, cut.radius}, cut.bound});
        if (cut.radius > slab.min_radius) defer_parts(set, cut.radius, kInfinity);
        return true;
      }
      if (roads_.is_bent(slab) && defer_parts(set, radius, 0.7 * radius)) return true;
      const RoadShape<D>& road = roads_.shape();
      const double aspect =
          std::min(8.0, tuning::kAspectPerThinness * radius / (road.width + road.sway));
      if (S::round && aspect >= 2) turn = {road.way, static_cast<int>(aspect)};
    }
    if constexpr (kHasChart<S>) {
      if (!progress_.goal.devices.has(Device::rasters) || !policy_.is_final()) return false;
      const double room = 1 - set.estimate / progress_.incumbent.threshold();
      const double pixel = rasters_.choose_fine_pixel(slab, seen.glance, turn, room, set.pixel);
      if (pixel == kInfinity) return false;
      for (const Slab<D>& rest : rasters_.run(slab, seen.list, seen.glance, pixel,
                                              tuning::kFineRasterWorkPerSegment, turn)) {
        policy_.defer({rest, set.bound, rasters_.estimate(), pixel});
      }
      return true;
    }
    return false;
  }

  // Defers its regions of up to `radius`, in narrow slabs, unless that would change nothing.
  bool defer_parts(const Deferred<D>& set, double radius, double half_side) {
    const PendingCone<S> whole{
        {set.slab.cone.centers, radius}, set.slab.min_radius, set.bound, set.pixel};
    parts_.clear();
    if (!whole.split(half_side, parts_) && radius == set.slab.cone.radius) return false;
    for (const PendingCone<S>& part : parts_)
      policy_.defer({part.whole(), set.bound, set.estimate, set.pixel});
    return true;
  }

  Progress<S>& progress_;
  Policy<D>& policy_;
  RoadSearch<S>& roads_;
  RasterSearch<S>& rasters_;
  SlabSearch<S, float> in_float_;
  SlabSearch<S, double> in_double_;
  Buffer<PendingCone<S>> parts_;
};

}  // namespace congestion
