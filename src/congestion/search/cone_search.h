// Walks down the cones of a deferred set. Each is settled in one of the ways of ways/ways.h, or is
// divided. So each of its regions ends up dominated, or in a set that is handed to the policy.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/state/progress.h"
#include "congestion/search/state/tuning.h"
#include "congestion/search/state/visit.h"
#include "congestion/search/ways/ways.h"

namespace congestion {

template <class S>
class ConeSearch {
  static constexpr std::size_t D = S::dims;

 public:
  // `head_start` is work that was spent before the search.
  ConeSearch(Progress<S>& progress, double head_start);
  ~ConeSearch();

  // Defers the slabs whose bound is within `looseness` of the best.
  void run(const Deferred<D>& set, double looseness);

 private:
  // The lists of the cones on the way down lie one after the other.
  struct ListPlace {
    std::size_t begin = 0;
    std::size_t end = 1;
  };

  struct Pending {
    Slab<D> set;
    double bound;
    double pixel;
    bool top_is_searched;
    ListPlace parent;
  };

  void walk(const Pending& next, double looseness) {
    Visit<S> visit{.cone = next.set.cone,
                   .min_radius = next.set.min_radius,
                   .bound = next.bound,
                   .pixel = next.pixel,
                   .top_is_searched = next.top_is_searched,
                   .looseness = looseness};
    if (progress_.must_stop()) return policy_.give_up(visit.deferred());
    if (progress_.try_settle(visit, visit.bound)) return;
    if constexpr (S::spherical) visit.cone.centers = fit_to_sphere(visit.cone.centers);
    if (visit.cone.centers.empty() || try_settle_at_a_glance(visit, next.parent)) return;
    if (policy_.try_dominate(visit)) return;
    if (is_too_small(visit.cone)) return policy_.give_up(visit.deferred());

    if (ways_.for_cones.try_settle(visit)) return;
    if (visit.bound <= progress_.incumbent.threshold()) {
      progress_.budget.spend_on_tie(3 * visit.list.size() + 8);
    }
    const bool has_shrunk = visit.cone.radius < next.set.cone.radius;
    if (has_shrunk || can_split(visit.cone.centers, visit.max_half_side())) return divide(visit);
    policy_.give_up(visit.deferred());
  }

  // Narrows the parent's list to what the cone may meet. It follows that, in place of later ones.
  bool try_settle_at_a_glance(Visit<S>& visit, const ListPlace& parent) {
    lists_.resize(parent.end);
    Gatherer<S> gatherer(progress_.index, visit.cone, tuning::kGrain, lists_, progress_.tracker);
    gatherer.joins_runs = progress_.has(Device::runs);
    policy_.gather(visit.whole(), gatherer, lists_, parent.begin);
    progress_.budget.spend(lists_.size() - parent.begin + 8);
    last_list_ = {parent.end, lists_.size()};
    visit.list = {lists_.data() + parent.end, lists_.end()};
    visit.glance = gatherer.glance();
    if (visit.list.empty()) return true;
    const double by_length = visit.glance.length / visit.min_radius;
    return progress_.try_settle(visit, std::min(visit.glance.bound, by_length));
  }

  // Its parts come next. It is its own only part if it is narrow enough for a slab.
  void divide(const Visit<S>& visit) {
    for_each_part(visit.cone.centers, visit.max_half_side(), [&](const Box<D>& centers) {
      const Slab<D> part{{centers, visit.cone.radius}, visit.min_radius};
      pending_.push_back({part, visit.bound, visit.pixel, visit.top_is_searched, last_list_});
    });
  }

  // Below a threshold of 2, only measuring a segment ends the search, and a tiny cap is not
  // measured.
  [[nodiscard]] bool is_too_small(const Cone<D>& cone) const {
    return cone.radius < margin::resolution<S>(cone.centers) ||
           (S::spherical && progress_.incumbent.threshold() < 2 &&
            4 * cone.radius < std::min(margin::kLeastUsualCap, progress_.goal.max_radius));
  }

  Progress<S>& progress_;
  Policy<S>& policy_ = progress_.policy;
  Ways<S> ways_;
  Buffer<Pending> pending_{progress_.tracker};
  Buffer<Ref> lists_{progress_.tracker};
  ListPlace last_list_;
};

template <class S>
ConeSearch<S>::ConeSearch(Progress<S>& progress, double head_start)
    : progress_(progress), ways_{progress, head_start} {}

template <class S>
ConeSearch<S>::~ConeSearch() = default;

template <class S>
void ConeSearch<S>::run(const Deferred<D>& set, double looseness) {
  progress_.tracker.tick();
  if (progress_.must_stop() || set.bound <= progress_.incumbent.cutoff(set.slab.cone.radius)) {
    return policy_.give_up(set);
  }
  lists_.assign(1, progress_.index.root());
  const double bound = std::max(set.bound, set.dominated_bound);
  if (set.is_slab) {
    Visit<S> slab{.cone = set.slab.cone,
                  .min_radius = set.slab.min_radius,
                  .bound = bound,
                  .pixel = set.pixel,
                  .looseness = looseness,
                  .estimate = set.estimate};
    if (!try_settle_at_a_glance(slab, {})) ways_.boxes.search(slab);
    return;
  }
  pending_.push_back({set.slab, bound, set.pixel, false, {}});
  while (!pending_.empty()) {
    const Pending next = pending_.back();
    pending_.pop_back();
    walk(next, looseness);
  }
}

// It is slow to compile, so search.cpp does that once for all.
#define CONGESTION_DECLARE(S) extern template class ConeSearch<S>;
CONGESTION_FOR_EACH_SPACE(CONGESTION_DECLARE)
#undef CONGESTION_DECLARE

}  // namespace congestion
