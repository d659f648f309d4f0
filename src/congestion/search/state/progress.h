// What all parts of one search share.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/proof.h"
#include "congestion/search/index/index.h"
#include "congestion/search/state/budget.h"
#include "congestion/search/state/goal.h"
#include "congestion/search/state/incumbent.h"
#include "congestion/search/state/policy.h"
#include "congestion/search/state/visit.h"
#include "support/tracker.h"

namespace congestion {

template <class S>
struct Progress {
  static constexpr std::size_t D = S::dims;

  [[nodiscard]] bool must_stop() const { return incumbent.has_decided() || budget.exhausted(); }
  [[nodiscard]] bool has(Device device) const { return goal.devices.has(device); }

  // Takes a further bound on the set, and gives the set up if it needs no more proof.
  bool try_settle(Visit<S>& visit, double bound) {
    visit.bound = std::min(visit.bound, bound);
    const bool is_settled = visit.bound <= incumbent.cutoff(visit.cone.radius);
    if (is_settled) policy.give_up(visit.deferred());
    return is_settled;
  }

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

  const Index<S>& index;
  const Goal<D>& goal;
  Policy<S>& policy;
  Budget& budget;
  Tracker& tracker;
  Incumbent<S> incumbent{index, goal, policy, budget, tracker};
};

}  // namespace congestion
