// What the searches of cones, slabs and rasters share.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/proof.h"
#include "congestion/search/budget.h"
#include "congestion/search/frontier.h"
#include "congestion/search/goal.h"
#include "congestion/search/incumbent.h"
#include "congestion/search/index/index.h"
#include "support/tracker.h"

namespace congestion {

template <class S>
struct Progress {
  static constexpr std::size_t D = S::dims;

  Progress(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : budget(index.segment_count(), S::spherical ? 2 : D, goal.tolerance, goal.effort),
        incumbent(index, goal, budget, tracker),
        deferred(tracker),
        kept_lists(tracker),
        least_kept(goal.floor * (1 + goal.tolerance)) {}

  // Ends the work on a set, whether or not its bound is low enough.
  void give_up(const Deferred<D>& set) {
    if (!keeps_all) {
      proof.abandon(set.bound, set.open_at);
    } else if (std::max(set.bound, set.dominated_bound) > least_kept) {
      deferred.push_back(set);
    }
  }

  // Settles regions of up to `radius` if `bound` shows that they do not matter, and says whether.
  bool try_settle(double bound, double radius) {
    if (!(bound <= incumbent.cutoff(radius))) return false;
    proof.settle(bound);
    return true;
  }

  [[nodiscard]] bool must_stop() const { return incumbent.has_decided() || budget.exhausted(); }

  Budget budget;
  Incumbent<S> incumbent;
  Proof<D> proof;
  Buffer<Deferred<D>> deferred;
  Buffer<Ref> kept_lists;
  // For hotspots: sets that are given up stay deferred, unless no rank can need them.
  bool keeps_all = false;
  double least_kept;
};

}  // namespace congestion
