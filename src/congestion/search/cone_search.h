// One pass over a deferred set: which bounds a cone is tried with, and how it is divided. Each of
// its regions ends up dominated, blocked by a zone, or in a set that is given up or deferred.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>

#include "congestion/search/bounds/detours.h"
#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/long_lines.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/pending_cone.h"
#include "congestion/search/policy.h"
#include "congestion/search/progress.h"
#include "congestion/search/raster_search.h"
#include "congestion/search/road_search.h"
#include "congestion/search/slab_passes.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class ConeSearch {
  static constexpr std::size_t D = S::dims;

 public:
  ConeSearch(const Index<S>& index, Progress<S>& progress, Policy<D>& policy, Tracker& tracker)
      : index_(index),
        progress_(progress),
        policy_(policy),
        tracker_(tracker),
        long_lines_(index, tracker),
        roads_(index, progress, tracker),
        rasters_(index, goal_, progress, tracker),
        slabs_(index, progress, policy, roads_, rasters_, tracker),
        pending_(tracker),
        lists_(tracker),
        near_zones_(tracker) {}

  // Defers the slabs whose bound is within `looseness` of the best.
  void run(const Deferred<D>& set, double looseness);

 private:
  // Each try_ says whether that was the end of the cone, or left the rest of it pending.

  void visit(PendingCone<S> next, double looseness) {
    Cone<D>& cone = next.cone;
    if constexpr (S::spherical) cone.centers = fit_to_sphere(cone.centers);
    if (cone.centers.empty() || try_gather(next)) return;
    next.has_large_slabs = policy_.is_final() && seen_.list.size() > tuning::kLongList;
    const double finer_radius = tuning::kRegatherBelow * cone.radius;
    if (try_dominance(next) || try_long_lines(next) || try_detours(next)) return;
    // On the globe the first cones are far too large, and each would draw the same raster.
    if (S::spherical && try_shrink(next, tuning::kRegatherBelow * cone.radius)) return;
    if (const auto cut = roads_.try_cone(next, seen_); cut.radius < kInfinity) {
      return cut_down(next, cut.radius, cut.bound);
    }
    if (try_raster(next)) return;
    if (next.bound <= incumbent_.threshold()) budget_.spend_on_tie(3 * seen_.list.size() + 8);
    if (is_too_small(cone)) return policy_.give_up(next.deferred());
    const Slab<D> slab = next.slab();
    if (try_shrink(next, slab.min_radius)) return;
    if (cone.radius < finer_radius) {
      next.split(next.max_half_side(), pending_);  // each part gathers a finer list
    } else if (next.is_narrow()) {
      slabs_.run({slab, next.bound, 0, next.pixel}, seen_, looseness);
      go_on_below(next, slab.min_radius);
    } else if (!next.split(next.max_half_side(), pending_)) {
      pending_.pop_back();
      policy_.give_up(next.deferred());
    }
  }

  // Narrows the cone's list to what it may meet. That follows its parent's, in place of later ones.
  bool try_gather(PendingCone<S>& next) {
    const Cone<D>& cone = next.cone;
    if (progress_.zones != nullptr) {
      // Also those that matter to the slightly larger regions that dominate its own.
      const double growth = margin::kGrowth * cone.radius + margin::resolution<S>(cone.centers);
      seen_.zones = progress_.zones->near({cone.centers, cone.radius + 2 * growth}, near_zones_);
      if (seen_.zones.block(cone.centers, next.min_radius)) return true;
    }
    lists_.resize(next.list_end);
    Gatherer<S> gatherer(index_, cone, seen_.zones, tuning::kGrain, lists_, tracker_);
    gatherer.joins_runs = has(Device::runs);
    index_.scan(
        next.list_end - next.list_begin, [&](std::size_t i) { return lists_[next.list_begin + i]; },
        [&](Ref ref) { gatherer.gather(ref); });
    budget_.spend(lists_.size() - next.list_begin + 8);
    next.list_begin = std::exchange(next.list_end, lists_.size());
    seen_.list = {lists_.data() + next.list_begin, lists_.end()};
    seen_.glance = gatherer.glance();
    if (seen_.list.empty()) return true;
    return try_settle(next, std::min(seen_.glance.bound, seen_.glance.length / next.min_radius));
  }

  // The cone's regions from `radius` up are accounted for.
  void go_on_below(PendingCone<S> next, double radius) {
    if (radius <= next.min_radius) return;
    next.cone.radius = radius;
    next.top_is_searched = true;
    next.split(next.max_half_side(), pending_);
  }

  // Gives up the regions from `radius` up, which have `bound`.
  void cut_down(const PendingCone<S>& next, double radius, double bound) {
    policy_.give_up({{next.cone, radius}, bound});
    go_on_below(next, radius);
  }

  // Below a threshold of 2, only measuring a segment ends the search, and a tiny cap is not
  // measured.
  [[nodiscard]] bool is_too_small(const Cone<D>& cone) const {
    return cone.radius < margin::resolution<S>(cone.centers) ||
           (S::spherical && incumbent_.threshold() < 2 &&
            4 * cone.radius < std::min(margin::kLeastUsualCap, goal_.max_radius));
  }

  [[nodiscard]] bool has(Device device) const { return goal_.devices.has(device); }

  // Bounds on a cone.

  bool try_settle(PendingCone<S>& next, double bound) {
    next.bound = std::min(next.bound, bound);
    if (!(next.bound <= incumbent_.cutoff(next.cone.radius))) return false;
    policy_.give_up(next.deferred());
    return true;
  }

  // A later zone may undo dominance, and only a whole cone can be put aside for that.
  bool try_dominance(PendingCone<S>& next) {
    Cone<D>& cone = next.cone;
    if (next.top_is_searched &&
        repeats_larger_scale(index_, seen_.list, std::identity(), cone, seen_.zones, tracker_)) {
      policy_.give_up({.slab = next.whole(), .bound = 0, .dominated_bound = next.bound});
      return true;
    }
    const double radius = cone.radius;
    if (policy_.is_final()) fit_to_content<S>(cone, seen_.glance.content, goal_.min_radius);
    if (cone.radius < radius) next.top_is_searched = false;
    return cone.centers.empty() || cone.radius < next.min_radius;
  }

  // Drops the regions that are too large for the list to fill, if that leaves under `radius`.
  bool try_shrink(const PendingCone<S>& next, double radius) {
    const double low = policy_.aim(0, incumbent_.bar());
    const double useful = seen_.glance.length / low;
    if (!(useful < radius && useful > next.min_radius)) return false;
    cut_down(next, useful, low);
    return true;
  }

  bool try_long_lines(PendingCone<S>& next) {
    const Glance<D>& glance = seen_.glance;
    const auto segments = static_cast<double>(glance.segments);
    // Nothing else could finish such a cone, so it needs no credit.
    const bool is_vast = max_norm(next.cone.centers.half_sides()) > 256 * next.cone.radius;
    if (glance.strides < tuning::kLongStride * next.cone.radius * segments ||
        !has(Device::long_lines) ||
        glance.segments > std::max(tuning::kMostStrands, seen_.list.size()) ||
        !LongLines<S>::apply_to(next.cone) ||
        Strands<S>::stretch_in(window_of<S>(next.cone)) > 1 + goal_.tolerance / 4 ||
        !(is_vast || long_lines_credit_.allows(2 * segments + 20, budget_))) {
      return false;
    }
    double target = incumbent_.threshold();
    double bound = long_lines_.bound(next.cone, seen_.list, target, goal_.tolerance / 4);
    while (long_lines_.lookout() && !progress_.must_stop()) {
      incumbent_.offer(*long_lines_.lookout());
      if (std::exchange(target, incumbent_.threshold()) == incumbent_.threshold()) break;
      bound = long_lines_.narrow(target);
    }
    budget_.spend(long_lines_.work());
    long_lines_credit_.record(bound <= target, long_lines_.work());
    next.bound = std::min(next.bound, bound);
    if (bound <= target) policy_.give_up(next.deferred());
    return bound <= target;
  }

  bool try_detours(PendingCone<S>& next) {
    if (!has(Device::detours) || incumbent_.bar() > tuning::kMostBarForDetours<S>) return false;
    // A bound that is too high still leads to a good region, which the first cone has yet to find.
    const bool holds_all = seen_.list.size() == 1 && seen_.list[0] == index_.root();
    Detours<S> detours(index_, next.whole(), goal_.tolerance / 2);
    const double bound = detours.bound(
        seen_.list, policy_.aim(0, incumbent_.cutoff(next.cone.radius)) * (1 - margin::kSum),
        holds_all ? kInfinity : incumbent_.threshold() * tuning::kDetourReach<S>);
    budget_.spend(detours.work() / 4);
    tracker_.tick(detours.work());
    if (bound > incumbent_.threshold() && bound < kInfinity && !detours.worst().empty()) {
      incumbent_.offer_around(detours.worst());
    }
    return try_settle(next, bound);
  }

  bool try_raster(const PendingCone<S>& next) {
    if constexpr (kHasChart<S>) {
      const double most = std::min(next.cone.radius, Chart<S>::kMaxRadius);
      if (!has(Device::rasters) || !policy_.is_final() || most < next.min_radius) return false;
      const Slab<D> slab{{next.cone.centers, most}, next.min_radius};
      const double pixel = rasters_.choose_pixel(slab, seen_.glance, seen_.list.size() == 1);
      if (!(pixel * 1.5 < next.pixel)) return false;
      if (most < next.cone.radius) policy_.defer({{next.cone, most}, next.bound, 0, 0});
      for (const Slab<D>& rest : rasters_.run(slab, seen_.list, seen_.glance, pixel)) {
        policy_.defer({rest, next.bound, rasters_.estimate(), pixel});
      }
      return true;
    }
    return false;
  }

  const Index<S>& index_;
  Progress<S>& progress_;
  const Goal<D>& goal_ = progress_.goal;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Policy<D>& policy_;
  Tracker& tracker_;
  LongLines<S> long_lines_;
  Credit long_lines_credit_;
  RoadSearch<S> roads_;
  RasterSearch<S> rasters_;
  SlabPasses<S> slabs_;
  Buffer<PendingCone<S>> pending_;
  Buffer<Ref> lists_;  // of the cones on the way down, one after the other
  Buffer<Zone<D>> near_zones_;
  Sighting<S> seen_;  // by the cone that is being visited
};

template <class S>
void ConeSearch<S>::run(const Deferred<D>& set, double looseness) {
  tracker_.tick();
  if (progress_.must_stop() || set.bound <= incumbent_.cutoff(set.slab.cone.radius)) {
    return policy_.give_up(set);
  }
  lists_.assign(1, index_.root());
  PendingCone<S> next{set.slab.cone, set.slab.min_radius, std::max(set.bound, set.dominated_bound),
                      set.pixel};
  if (set.is_slab) {
    if (!try_gather(next))
      slabs_.run({set.slab, next.bound, set.estimate, set.pixel}, seen_, looseness);
    return;
  }
  for (pending_.push_back(next); !pending_.empty();) {
    next = pending_.back();
    pending_.pop_back();
    if (progress_.must_stop()) {
      policy_.give_up(next.deferred());
    } else if (!try_settle(next, next.bound)) {
      visit(next, looseness);
    }
  }
}

// It is slow to compile, so search.cpp does that once for all.
#define CONGESTION_DECLARE(S) \
  extern template void ConeSearch<S>::run(const Deferred<S::dims>&, double);
CONGESTION_FOR_EACH_SPACE(CONGESTION_DECLARE)
#undef CONGESTION_DECLARE

}  // namespace congestion
