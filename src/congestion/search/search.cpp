// The order of the search. For one value, a first pass goes down all cones and looks loosely into
// their slabs, which finds a good region cheaply, and later passes finish what it deferred. For a
// further hotspot, rounds with ever lower floors take up only the sets that could hold it.
#include "congestion/search/search.h"

#include <algorithm>
#include <cassert>
#include <tuple>
#include <utility>

#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/cone_search.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {
namespace {

template <class S>
class Search {
  static constexpr std::size_t D = S::dims;

 public:
  Search(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : index_(index),
        goal_(goal),
        tracker_(tracker),
        progress_(index, goal, tracker),
        cones_(index, goal, progress_, tracker) {}

  Outcome<D> run() {
    const Deferred<D> all = everything();
    if (all.bound <= incumbent_.threshold()) return {{{}, all.bound}};
    incumbent_.seed();
    double looseness = std::max(goal_.tolerance, tuning::kFirstLooseness);
    for (deferred_.push_back(all); !deferred_.empty();) {
      take_up(-kInfinity, looseness);
      looseness /= tuning::kLoosenessStep;
      if (looseness <= 2 * goal_.tolerance) looseness = goal_.tolerance;
    }
    return outcome(progress_.proof);
  }

  Outcome<D> run_on(Frontier<S>& frontier, double expected) {
    progress_.keeps_all = true;
    if (std::exchange(frontier.is_started, true)) {
      swap_with(frontier);
    } else {
      deferred_.push_back(everything());
      incumbent_.seed();
    }
    double floor = expected;
    double step = 1;
    do {
      step *= tuning::kFloorStep;
      floor = std::max(goal_.floor, std::min(floor, proof_of_deferred().upper_bound()) * step);
      incumbent_.set_floor(floor);
      take_up(incumbent_.bar(), goal_.tolerance);
    } while (floor > goal_.floor && incumbent_.bar() == floor && !progress_.must_stop());
    const Proof<D> proof = proof_of_deferred();
    swap_with(frontier);
    return outcome(proof);
  }

 private:
  void swap_with(Frontier<S>& frontier) {
    std::swap(deferred_, frontier.sets);
    std::swap(progress_.kept_lists, frontier.lists);
  }

  Deferred<D> everything() {
    const Ref root = index_.root();
    const double bound =
        root.is_segment() ? kSegmentBound<S> * root.copies : index_.node(root).bound;
    return deferred_cone<D>({first_cone(index_, goal_), goal_.min_radius}, {},
                            bound * (1 + margin::kSum));
  }

  // Searches the deferred sets whose bound is above `least`, the most promising first.
  void take_up(double least, double looseness) {
    Buffer<Deferred<D>> sets(tracker_);
    std::size_t kept = 0;
    for (const Deferred<D>& set : deferred_) {
      tracker_.tick();
      if (set.bound > least) {
        sets.push_back(set);
      } else {
        deferred_[kept++] = set;
      }
    }
    deferred_.resize(kept);
    sort(sets.begin(), sets.end(), tracker_, [](const Deferred<D>& a, const Deferred<D>& b) {
      return std::tie(a.estimate, a.slab.cone.radius, a.open_at) >
             std::tie(b.estimate, b.slab.cone.radius, b.open_at);
    });
    for (const Deferred<D>& set : sets) {
      tracker_.tick();
      if (progress_.must_stop() || set.bound <= incumbent_.cutoff(set.slab.cone.radius)) {
        progress_.give_up(set);
      } else {
        cones_.run(set, looseness);
      }
    }
  }

  Proof<D> proof_of_deferred() {
    Proof<D> proof;
    proof.settle(progress_.least_kept);
    for (const Deferred<D>& set : deferred_) {
      tracker_.tick();
      proof.abandon(set.bound, set.open_at);
    }
    return proof;
  }

  Outcome<D> outcome(const Proof<D>& proof) {
    const bool out_of_effort = progress_.budget.exhausted();
    if (!goal_.is_decision()) incumbent_.polish();
    // The floor is the bound of the regions that are too large for the first cone.
    const double upper_bound = std::max({proof.upper_bound(), incumbent_.peak(), goal_.floor});
    return {{incumbent_.best(), upper_bound * (1 + margin::kShortFormula)},
            proof.open_at(),
            out_of_effort};
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Tracker& tracker_;
  Progress<S> progress_;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Buffer<Deferred<D>>& deferred_ = progress_.deferred;
  ConeSearch<S> cones_;
};

}  // namespace

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker) {
  assert(goal.zones.empty());
  return Search<S>(index, goal, tracker).run();
}

template <class S>
Outcome<S::dims> search_on(Frontier<S>& frontier, double expected, const Index<S>& index,
                           const Goal<S::dims>& goal, Tracker& tracker) {
  assert(goal.floor > 0 && !goal.zones.empty());
  return Search<S>(index, goal, tracker).run_on(frontier, expected);
}

#define INSTANTIATE(S)                                                                  \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, Tracker&); \
  template Outcome<S::dims> search_on<S>(Frontier<S>&, double, const Index<S>&,         \
                                         const Goal<S::dims>&, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
