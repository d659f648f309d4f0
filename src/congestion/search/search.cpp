// The search for one value. A first pass goes down all cones and looks loosely into their slabs,
// which finds a good region cheaply. Later passes finish what it deferred.
#include "congestion/search/search.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "congestion/search/cone_search.h"
#include "congestion/search/policy.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker) {
  return search(index, goal, all_regions(index, goal, false).slab, tracker);
}

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, const Slab<S::dims>& slab,
                        Tracker& tracker) {
  constexpr std::size_t D = S::dims;
  Progress<S> progress(index, goal, tracker);
  const Deferred<D> all{slab, bound_of_all(index)};
  if (all.bound <= progress.incumbent.threshold()) return {{{}, all.bound}};
  progress.incumbent.seed();

  Buffer<Deferred<D>> next_pass(tracker);
  OneValue<D> policy(progress.proof, next_pass);
  ConeSearch<S> cones(index, progress, policy, tracker);
  double looseness = std::max(goal.tolerance, tuning::kFirstLooseness);
  for (next_pass.push_back(all); !next_pass.empty();) {
    Buffer<Deferred<D>> sets = std::exchange(next_pass, Buffer<Deferred<D>>(tracker));
    sort(sets.begin(), sets.end(), tracker, [](const Deferred<D>& a, const Deferred<D>& b) {
      return std::tie(a.estimate, a.slab.cone.radius, a.open_at) >
             std::tie(b.estimate, b.slab.cone.radius, b.open_at);
    });
    for (const Deferred<D>& set : sets) cones.run(set, looseness);
    looseness /= tuning::kLoosenessStep;
    if (looseness <= 2 * goal.tolerance) looseness = goal.tolerance;
  }
  return progress.outcome(progress.proof);
}

#define INSTANTIATE(S)                                                                             \
  template void ConeSearch<S>::run(const Deferred<S::dims>&, double);                              \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, Tracker&);            \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, const Slab<S::dims>&, \
                                      Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
