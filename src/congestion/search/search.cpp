// The search for one value. A first pass goes down all cones and looks loosely into their slabs,
// which finds a good region cheaply. Later passes finish what it deferred.
#include "congestion/search/search.h"

#include <algorithm>
#include <tuple>

#include "congestion/search/cone_search.h"
#include "congestion/search/one_value.h"
#include "congestion/search/state/progress.h"
#include "congestion/search/state/tuning.h"

namespace congestion {

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker) {
  const auto cone = first_cone<S>(index.box(index.root()), goal.min_radius, goal.max_radius);
  return search(index, goal, {cone, goal.min_radius}, tracker);
}

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, const Slab<S::dims>& slab,
                        Tracker& tracker) {
  constexpr std::size_t D = S::dims;
  OneValue<S> policy(index, goal, tracker);
  Budget budget(index, goal);
  Progress<S> progress{index, goal, policy, budget, tracker};
  const Deferred<D> all{slab, bound_of_all(index)};
  if (all.bound <= progress.incumbent.threshold()) return {{{}, all.bound}};
  progress.incumbent.seed();

  ConeSearch<S> cones(progress, tuning::kIndexWork * static_cast<double>(index.segment_count()));
  double looseness = std::max(goal.tolerance, tuning::kFirstLooseness);
  policy.defer(all);
  while (policy.has_deferred()) {
    Buffer<Deferred<D>> sets = policy.take_deferred();
    sort(sets.begin(), sets.end(), tracker, [](const Deferred<D>& a, const Deferred<D>& b) {
      return std::tie(a.estimate, a.slab.cone.radius, a.open_at) >
             std::tie(b.estimate, b.slab.cone.radius, b.open_at);
    });
    for (const Deferred<D>& set : sets) cones.run(set, looseness);
    looseness /= tuning::kLoosenessStep;
    if (looseness <= 2 * goal.tolerance) looseness = goal.tolerance;
  }
  return progress.outcome(policy.proof());
}

#define INSTANTIATE(S)                                                                             \
  template class ConeSearch<S>;                                                                    \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, Tracker&);            \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, const Slab<S::dims>&, \
                                      Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
