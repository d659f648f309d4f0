// What the searches of cones, slabs and rasters share.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/proof.h"
#include "congestion/search/bounds/zone_index.h"
#include "congestion/search/budget.h"
#include "congestion/search/goal.h"
#include "congestion/search/incumbent.h"
#include "congestion/search/index/index.h"
#include "congestion/search/search.h"
#include "support/tracker.h"

namespace congestion {

template <class S>
struct Progress {
  static constexpr std::size_t D = S::dims;

  Progress(const Index<S>& index, const Goal<D>& goal, Tracker& tracker,
           ZoneIndex<S>* zones = nullptr)
      : goal(goal),
        zones(zones),
        budget(index.segment_count(), S::spherical ? 2 : D, goal.tolerance, goal.effort),
        incumbent(index, goal, zones, budget, tracker) {}

  [[nodiscard]] bool must_stop() const { return incumbent.has_decided() || budget.exhausted(); }

  // `all` is a proof for all regions that are not dominated.
  Outcome<D> outcome(const Proof<D>& all) {
    const bool out_of_effort = budget.exhausted();
    if (!goal.is_decision()) incumbent.polish();
    // The floor is the bound of the regions that are too large for the first cone.
    const double upper_bound = std::max({all.upper_bound(), incumbent.peak(), goal.floor});
    return {{incumbent.best(), upper_bound * (1 + margin::kShortFormula)},
            all.open_at(),
            out_of_effort,
            budget.spent()};
  }

  const Goal<D>& goal;
  ZoneIndex<S>* zones;  // that regions must stay clear of, if any
  Budget budget;
  Incumbent<S> incumbent;
  Proof<D> proof;
};

}  // namespace congestion
