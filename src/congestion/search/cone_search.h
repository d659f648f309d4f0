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
#include "congestion/search/bounds/run_bounds.h"
#include "congestion/search/bounds/zones.h"
#include "congestion/search/cone_lists.h"
#include "congestion/search/pending_cone.h"
#include "congestion/search/progress.h"
#include "congestion/search/raster_search.h"
#include "congestion/search/slab_search.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class ConeSearch {
  static constexpr std::size_t D = S::dims;

 public:
  ConeSearch(const Index<S>& index, const Goal<D>& goal, Progress<S>& progress, Tracker& tracker)
      : index_(index),
        goal_(goal),
        progress_(progress),
        tracker_(tracker),
        in_float_(index, goal, progress, tracker),
        in_double_(index, goal, progress, tracker),
        on_raster_(index, goal, progress, tracker),
        long_lines_(index, tracker),
        pending_(tracker),
        lists_(index, progress, tracker),
        near_zones_(tracker) {}

  // Defers the slabs whose bound is within `looseness` of the best.
  void run(const Deferred<D>& set, double looseness) {
    looseness_ = looseness;
    const auto& [cone, min_radius] = set.slab;
    const double bound = std::max(set.bound, set.dominated_bound);
    ListRange list = lists_.recall(set.kept_list);
    if (set.is_cone) return descend({cone, min_radius, bound, set.pixel, set.kept_list, list});
    const Zones<S> zones = zones_near(cone);
    if (zones.block(cone.centers, min_radius)) return;
    lists_.gather(cone, zones, list);
    search_slab(set.slab, bound, lists_[list], set.kept_list, zones);
  }

 private:
  // Cones.

  void descend(const PendingCone<S>& first) {
    for (pending_.push_back(first); !pending_.empty();) {
      PendingCone<S> next = pending_.back();
      pending_.pop_back();
      if (progress_.must_stop()) {
        progress_.give_up(next.deferred());
      } else if (!try_settle(next, next.bound)) {
        visit(next);
      }
    }
  }

  void visit(PendingCone<S> next) {
    Cone<D>& cone = next.cone;
    if constexpr (S::spherical) cone.centers = fit_to_sphere(cone.centers);
    if (cone.centers.empty()) return;
    const Zones<S> zones = zones_near(cone);
    if (zones.block(cone.centers, next.min_radius)) return;

    const Glance<D> glance = lists_.gather(cone, zones, next.list);
    if (list_of(next).empty() || try_settle(next, glance.bound)) return;

    next.has_large_slabs = !progress_.keeps_all && next.list.size() > tuning::kLongList;
    const double gathered_radius = cone.radius;
    drop_dominated(next, zones, glance.content);
    if (cone.centers.empty() || cone.radius < next.min_radius || try_long_lines(next)) return;

    const ConeBounds runs = RunBounds<S>::of(index_, list_of(next), next.slab(), tracker_);
    budget_.spend(2 * next.list.size());
    if (try_settle(next, runs.cone)) return;
    if (next.min_radius > 0 && try_settle(next, runs.length / next.min_radius)) return;
    if (try_detours(next)) return;
    // On the globe the first cones are far too large, and each would draw the same raster.
    if (S::spherical && !progress_.keeps_all &&
        try_shrink(next, runs.length, tuning::kRegatherBelow * cone.radius)) {
      return pending_.push_back(next);
    }
    if (try_raster(next, glance, runs.length)) return;
    if (next.bound <= incumbent_.threshold()) budget_.spend_on_tie(3 * next.list.size() + 8);
    divide(next, zones, runs, cone.radius < tuning::kRegatherBelow * gathered_radius);
  }

  // Shrinks the cone, perhaps to nothing. A later zone may undo that, and only a whole cone can be
  // put aside for it.
  void drop_dominated(PendingCone<S>& next, const Zones<S>& zones, const Box<D>& content) {
    Cone<D>& cone = next.cone;
    const double radius = cone.radius;
    if (next.top_is_searched &&
        repeats_larger_scale(index_, list_of(next), std::identity(), cone, zones, tracker_)) {
      Deferred<D> dominated = next.deferred();
      std::swap(dominated.bound, dominated.dominated_bound);
      progress_.give_up(dominated);
      cone.centers = {};
    } else if (!progress_.keeps_all) {
      fit_to_content<S>(cone, content, goal_.min_radius);
    }
    if (cone.radius < radius) next.top_is_searched = false;
  }

  // Takes the largest regions off a cone if it can, and leaves the rest pending in parts.
  void divide(PendingCone<S> next, const Zones<S>& zones, const ConeBounds& runs,
              bool list_is_coarse) {
    Cone<D>& cone = next.cone;
    if (is_too_small(cone)) return progress_.give_up(next.deferred());
    const Slab<D> slab = next.slab();
    if (try_shrink(next, runs.length, slab.min_radius) || list_is_coarse) {
      // Its parts gather their own lists.
    } else if (next.is_narrow()) {
      if (next.kept_list.size() == 0) next.kept_list = lists_.keep(next.list);
      search_slab(slab, std::min(next.bound, runs.slab), list_of(next), next.kept_list, zones);
      if (slab.min_radius == next.min_radius) return;
      cone.radius = slab.min_radius;
      next.top_is_searched = true;
    } else if (!next.can_split()) {
      return progress_.give_up(next.deferred());
    }
    push_parts(next);
  }

  // Gives up the regions that are too large for `length` to fill, if that leaves under `radius`.
  bool try_shrink(PendingCone<S>& next, double length, double radius) {
    const double low = incumbent_.bar() * (progress_.keeps_all ? tuning::kKeptLengthShare : 1);
    const double useful = length / low;
    if (!(useful < radius && useful > next.min_radius)) return false;
    progress_.give_up(deferred_cone<D>({next.cone, useful}, next.kept_list, low));
    next.cone.radius = useful;
    next.top_is_searched = true;
    return true;
  }

  // Below a threshold of 2, only measuring a segment ends the search, and a tiny cap is not
  // measured.
  [[nodiscard]] bool is_too_small(const Cone<D>& cone) const {
    return cone.radius < margin::resolution<S>(cone.centers) ||
           (S::spherical && incumbent_.threshold() < 2 &&
            4 * cone.radius < std::min(margin::kLeastUsualCap, goal_.max_radius));
  }

  void push_parts(const PendingCone<S>& whole) {
    const std::size_t first = pending_.size();
    pending_.push_back(whole);
    const Point<D> middle = whole.cone.centers.center();
    for (std::size_t k = 0; k < D; ++k) {
      if (!whole.splits_along(k)) continue;
      for (std::size_t i = first, end = pending_.size(); i < end; ++i) {
        pending_.push_back(pending_[i]);
        pending_[i].cone.centers.high[k] = pending_.back().cone.centers.low[k] = middle[k];
      }
    }
  }

  // Bounds on a cone. Each says whether that was the end of it.

  bool try_settle(PendingCone<S>& next, double bound) {
    next.bound = std::min(next.bound, bound);
    if (!(next.bound <= incumbent_.cutoff(next.cone.radius))) return false;
    progress_.give_up(next.deferred());
    return true;
  }

  bool try_long_lines(PendingCone<S>& next) {
    if (!LongLines<S>::apply_to(next.cone, list_of(next))) return false;
    const double target = incumbent_.cutoff(next.cone.radius) * (1 - 2 * margin::kSum);
    const double bound = long_lines_.bound(next.cone, list_of(next), target, goal_.tolerance / 4);
    budget_.spend(long_lines_.work());
    if (bound > incumbent_.threshold()) {
      long_lines_.for_each_lookout([&](const Region<D>& region) { incumbent_.offer(region); });
    }
    return try_settle(next, bound);
  }

  bool try_detours(PendingCone<S>& next) {
    if (incumbent_.bar() > tuning::kMostBarForDetours<S>) return false;
    const std::span<const Ref> list = list_of(next);
    const double share = progress_.keeps_all ? tuning::kKeptDetourShare : 1 - margin::kSum;
    // A bound that is too high still leads to a good region, which the first cone has yet to find.
    const bool holds_all = list.size() == 1 && list[0] == index_.root();
    Detours<S> detours(index_, next.whole(), goal_.tolerance / 2);
    const double bound =
        detours.bound(list, incumbent_.cutoff(next.cone.radius) * share,
                      holds_all ? kInfinity : incumbent_.threshold() * tuning::kDetourReach<S>);
    budget_.spend(detours.work() / 4);
    tracker_.tick(detours.work());
    if (bound > incumbent_.threshold() && bound < kInfinity && !detours.worst().empty()) {
      incumbent_.offer_around(detours.worst());
    }
    return try_settle(next, bound);
  }

  // A raster settles regions by the threshold alone, which would leave later ranks nothing.
  bool try_raster(const PendingCone<S>& next, const Glance<D>& glance, double length) {
    if constexpr (kHasChart<S>) {
      const double most = std::min(next.cone.radius, Chart<S>::kMaxRadius);
      if (progress_.keeps_all || most < next.min_radius) return false;
      const Slab<D> slab{{next.cone.centers, most}, next.min_radius};
      const double pixel = on_raster_.choose_pixel(slab, glance, length, next.list.size() == 1);
      if (!(pixel * tuning::kFinerPixel < next.pixel)) return false;
      const auto defer = [&](const Slab<D>& rest, double estimate, double last_pixel) {
        progress_.deferred.push_back(deferred_cone(rest, next.kept_list, next.bound));
        progress_.deferred.back().estimate = estimate;
        progress_.deferred.back().pixel = last_pixel;
      };
      if (most < next.cone.radius) defer({next.cone, most}, 0, 0);
      for (const Slab<D>& rest : on_raster_.run(slab, list_of(next), glance, pixel)) {
        defer(rest, on_raster_.estimate(), pixel);
      }
      return true;
    }
    return false;
  }

  // Lists.

  // The zones that matter to a cone, or to the slightly larger regions that dominate its own.
  Zones<S> zones_near(const Cone<D>& cone) {
    if (goal_.zones.empty()) return Zones<S>();
    tracker_.tick(goal_.zones.size());
    const double growth = 2 * (margin::kGrowth * cone.radius + margin::resolution<S>(cone.centers));
    return Zones<S>(goal_.zones).near(cone.centers, cone.radius + growth, near_zones_);
  }

  [[nodiscard]] std::span<const Ref> list_of(const PendingCone<S>& next) const {
    return lists_[next.list];
  }

  // Slabs.

  void search_slab(const Slab<D>& slab, double bound, std::span<const Ref> list, ListRange kept,
                   const Zones<S>& zones) {
    Remainder<D> remainder{bound, slab.cone.centers.center()};
    if (bound <= incumbent_.cutoff(slab.cone.radius)) {
      return progress_.give_up({slab, false, kept, bound, remainder.center});
    }
    const bool is_last_pass = looseness_ == goal_.tolerance;
    const bool suits_float = looseness_ >= tuning::kMinFloatLooseness;
    Proof<D>& proof = progress_.proof;
    if (progress_.keeps_all) proof = {};  // to hold this slab's bound alone
    if (suits_float) remainder = in_float_.run(slab, bound, list, zones, looseness_);
    if ((is_last_pass || !suits_float) && remainder.bound > 0 && !progress_.must_stop()) {
      remainder = in_double_.run(slab, bound, list, zones, looseness_);
    }
    if (is_last_pass) proof.abandon(remainder.bound, remainder.center);
    if (progress_.keeps_all) {
      progress_.give_up({slab, false, kept, std::min(bound, proof.upper_bound()), proof.open_at(),
                         remainder.estimate, proof.dominated_bound()});
    } else if (!is_last_pass && remainder.bound > 0) {
      progress_.deferred.push_back(
          {slab, false, kept, remainder.bound, remainder.center, remainder.estimate});
    }
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Progress<S>& progress_;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Tracker& tracker_;
  SlabSearch<S, float> in_float_;
  SlabSearch<S, double> in_double_;
  RasterSearch<S> on_raster_;
  LongLines<S> long_lines_;
  double looseness_ = 0;  // of this pass
  Buffer<PendingCone<S>> pending_;
  ConeLists<S> lists_;
  Buffer<Zone<D>> near_zones_;
};

}  // namespace congestion
