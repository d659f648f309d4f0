// The search of cones. A first pass goes down all of them and looks loosely into their slabs, which
// finds a good region cheaply. Later passes finish the deferred slabs, the most promising first.
#include "search/search.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <utility>

#include "search/bounds/dominance.h"
#include "search/bounds/gather.h"
#include "search/bounds/long_lines.h"
#include "search/bounds/margins.h"
#include "search/bounds/run_bounds.h"
#include "search/bounds/zones.h"
#include "search/progress.h"
#include "search/slab_search.h"
#include "search/tuning.h"

namespace congestion {
namespace {

static_assert(std::max(tuning::kSmallSlabHalfSide, tuning::kLargeSlabHalfSide) <
              margin::kMaxSlabHalfSide);
static_assert(std::max(tuning::kSmallSlabDepth, tuning::kLargeSlabDepth) < margin::kMaxSlabDepth);

// A cone that waits to be visited.
template <class S>
struct PendingCone {
  Cone<S::dims> cone;
  double bound;
  bool top_is_searched;    // its regions of the full radius are accounted for elsewhere
  std::size_t list_begin;  // its parent's list, until it has gathered its own
  std::size_t list_end;

  [[nodiscard]] bool has_long_list() const { return list_end - list_begin > tuning::kLongList; }

  [[nodiscard]] Slab<S::dims> slab(double min_radius) const {
    const double depth = has_long_list() ? tuning::kLargeSlabDepth : tuning::kSmallSlabDepth;
    return {cone, std::max(min_radius, cone.radius / depth)};
  }

  // Of a slab's centres.
  [[nodiscard]] double max_half_side() const {
    const double half =
        cone.radius * (has_long_list() ? tuning::kLargeSlabHalfSide : tuning::kSmallSlabHalfSide);
    return S::spherical ? std::min(half, margin::kMaxPatch) : half;
  }

  [[nodiscard]] bool is_narrow() const {
    return max_norm(cone.centers.half_sides()) <= max_half_side();
  }

  [[nodiscard]] bool splits_along(std::size_t k) const {
    const Point<S::dims> half = cone.centers.half_sides();
    const double middle = cone.centers.center()[k];
    return half[k] > std::max(max_half_side(), max_norm(half) / 2) &&
           cone.centers.low[k] < middle && middle < cone.centers.high[k];
  }

  [[nodiscard]] bool can_split() const {
    for (std::size_t k = 0; k < S::dims; ++k) {
      if (splits_along(k)) return true;
    }
    return false;
  }
};

template <class S>
class Search {
  static constexpr std::size_t D = S::dims;

 public:
  Search(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : index_(index),
        goal_(goal),
        tracker_(tracker),
        progress_(index, goal, tracker),
        in_float_(index, goal, progress_, tracker),
        in_double_(index, goal, progress_, tracker),
        pending_(tracker),
        deferred_(tracker),
        lists_(tracker),
        near_zones_(tracker) {}

  Outcome<D> run() {
    const Ref root = index_.root();
    const double root_bound =
        (root.is_segment() ? kSegmentBound<S> * root.copies : index_.node(root).bound) *
        (1 + margin::kSum);
    if (root_bound <= incumbent_.threshold()) return {{{}, root_bound}};
    incumbent_.seed();

    looseness_ = std::max(goal_.tolerance, tuning::kFirstLooseness);
    descend_cones(root_bound);
    while (!deferred_.empty()) {
      looseness_ /= tuning::kLoosenessStep;
      if (looseness_ <= 2 * goal_.tolerance) looseness_ = goal_.tolerance;
      finish_slabs();
    }
    const bool out_of_effort = budget_.exhausted();
    if (!goal_.is_decision()) incumbent_.polish();
    // The floor is the bound of the regions that are too large for the first cone.
    const double upper_bound = std::max({proof_.upper_bound(), incumbent_.peak(), goal_.floor});
    return {{incumbent_.best(), upper_bound * (1 + margin::kShortFormula)},
            proof_.open_at(),
            out_of_effort};
  }

 private:
  struct DeferredSlab {
    Slab<D> slab;
    Remainder<D> remainder;
  };

  // Cones.

  void descend_cones(double root_bound) {
    lists_.push_back(index_.root());
    pending_.push_back({first_cone(index_, goal_), root_bound, false, 0, 1});
    while (!pending_.empty()) {
      const PendingCone<S> next = pending_.back();
      pending_.pop_back();
      if (progress_.must_stop()) {
        abandon(next);
      } else if (!progress_.try_settle(next.bound, next.cone.radius)) {
        visit(next);
      }
    }
  }

  void visit(PendingCone<S> next) {
    Cone<D>& cone = next.cone;
    if constexpr (S::spherical) cone.centers = fit_to_sphere(cone.centers);
    if (cone.centers.empty()) return;
    const Zones<S> zones = zones_near(cone);
    if (zones.block(cone.centers, goal_.min_radius)) return;

    const Glance<D> glance = gather(cone, zones, next.list_begin, next.list_end);
    next.list_begin = std::exchange(next.list_end, lists_.size());
    if (list_of(next).empty() || try_settle(next, glance.bound)) return;

    const double gathered_radius = cone.radius;
    drop_dominated(next, zones, glance.content);
    if (cone.centers.empty()) return;

    const ConeBounds runs =
        RunBounds<S>::of(index_, list_of(next), next.slab(goal_.min_radius), tracker_);
    budget_.spend(2 * list_of(next).size());
    if (try_settle(next, runs.cone) || try_settle_long_lines(next)) return;
    if (goal_.min_radius > 0 && try_settle(next, runs.length / goal_.min_radius)) return;
    if (next.bound <= incumbent_.threshold()) budget_.spend_on_tie(3 * list_of(next).size() + 8);
    divide(next, zones, runs, cone.radius < tuning::kRegatherBelow * gathered_radius);
  }

  // Shrinks the cone, perhaps to nothing.
  void drop_dominated(PendingCone<S>& next, const Zones<S>& zones, const Box<D>& content) {
    Cone<D>& cone = next.cone;
    const double radius = cone.radius;
    if (next.top_is_searched &&
        repeats_larger_scale(index_, list_of(next), std::identity(), cone, zones, tracker_)) {
      cone.centers = {};
    } else if (zones.empty()) {
      fit_to_content<S>(cone, content, goal_.min_radius);
    } else if constexpr (!S::round) {
      cone.centers = zones.fit_where_free(cone.centers, content);
    }
    if (cone.radius < radius) next.top_is_searched = false;
  }

  // Takes the largest regions off a cone if it can, and leaves the rest pending in parts.
  void divide(PendingCone<S> next, const Zones<S>& zones, const ConeBounds& runs,
              bool list_is_coarse) {
    Cone<D>& cone = next.cone;
    if (cone.radius < margin::resolution<S>(cone.centers)) return abandon(next);
    const Slab<D> slab = next.slab(goal_.min_radius);
    if (const double useful = runs.length / incumbent_.bar(); useful < slab.min_radius) {
      proof_.settle(incumbent_.bar());  // there is too little length for a larger region to pass it
      cone.radius = useful;
      next.top_is_searched = true;
    } else if (list_is_coarse) {
      // Its parts gather their own.
    } else if (next.is_narrow()) {
      search_slab(slab, std::min(next.bound, runs.slab), list_of(next), zones);
      if (slab.min_radius == goal_.min_radius) return;
      cone.radius = slab.min_radius;
      next.top_is_searched = true;
    } else if (!next.can_split()) {
      return abandon(next);
    }
    push_parts(next);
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

  // Takes in another bound on a cone.
  bool try_settle(PendingCone<S>& next, double bound) {
    next.bound = std::min(next.bound, bound);
    return progress_.try_settle(next.bound, next.cone.radius);
  }

  bool try_settle_long_lines(PendingCone<S>& next) {
    const std::span<const Ref> list = list_of(next);
    if (!LongLines<S>::apply_to(next.cone, list)) return false;
    const LongLines<S> lines(index_, next.cone, list);
    budget_.spend(list.size() * list.size());
    const double bound = lines.bound();
    if (bound > incumbent_.threshold()) {
      lines.for_each_lookout([&](const Region<D>& region) { incumbent_.offer(region); });
    }
    return try_settle(next, bound);
  }

  void abandon(const PendingCone<S>& next) {
    proof_.abandon(next.bound, next.cone.centers.center());
  }

  // Lists.

  // The zones that matter to a cone, or to the regions that dominate its own.
  Zones<S> zones_near(const Cone<D>& cone) {
    if (goal_.zones.empty()) return Zones<S>();
    tracker_.tick(goal_.zones.size());
    return Zones<S>(goal_.zones).near(reach_of<S>(cone), 2 * cone.radius, near_zones_);
  }

  // Puts what the cone may meet of the entries from `begin` to `end` after them.
  Glance<D> gather(const Cone<D>& cone, const Zones<S>& zones, std::size_t begin, std::size_t end) {
    assert(end <= lists_.size());
    lists_.resize(end);
    Gatherer<S> gatherer(index_, cone, zones, tuning::kGrain, lists_, tracker_);
    index_.scan(
        end - begin, [&](std::size_t i) { return lists_[begin + i]; },
        [&](Ref ref) { gatherer.gather(ref); });
    budget_.spend(lists_.size() - begin + 8);
    return gatherer.glance();
  }

  [[nodiscard]] std::span<const Ref> list_of(const PendingCone<S>& next) const {
    return {lists_.data() + next.list_begin, lists_.data() + next.list_end};
  }

  // Slabs.

  void search_slab(const Slab<D>& slab, double bound, std::span<const Ref> list,
                   const Zones<S>& zones) {
    if (progress_.try_settle(bound, slab.cone.radius)) return;
    const bool is_last_pass = looseness_ == goal_.tolerance;
    const bool suits_float = looseness_ >= tuning::kMinFloatLooseness;
    Remainder<D> remainder{bound, slab.cone.centers.center()};
    if (suits_float) remainder = in_float_.run(slab, bound, list, zones, looseness_);
    if ((is_last_pass || !suits_float) && remainder.bound > 0 && !progress_.must_stop()) {
      remainder = in_double_.run(slab, bound, list, zones, looseness_);
    }
    if (is_last_pass) {
      proof_.abandon(remainder.bound, remainder.center);
    } else if (remainder.bound > 0) {
      deferred_.push_back({slab, remainder});
    }
  }

  void finish_slabs() {
    Buffer<DeferredSlab> slabs(tracker_);
    std::swap(slabs, deferred_);
    sort(slabs.begin(), slabs.end(), tracker_, [](const DeferredSlab& a, const DeferredSlab& b) {
      return a.remainder.estimate > b.remainder.estimate;
    });
    for (const auto& [slab, remainder] : slabs) {
      tracker_.tick();
      if (progress_.must_stop()) {
        proof_.abandon(remainder.bound, remainder.center);
      } else if (!progress_.try_settle(remainder.bound, slab.cone.radius)) {
        const Zones<S> zones = zones_near(slab.cone);
        gather(slab.cone, zones, 0, 1);
        search_slab(slab, remainder.bound, {lists_.begin() + 1, lists_.end()}, zones);
      }
    }
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Tracker& tracker_;
  Progress<S> progress_;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Proof<D>& proof_ = progress_.proof;
  SlabSearch<S, float> in_float_;
  SlabSearch<S, double> in_double_;
  double looseness_ = 0;  // of this pass
  Buffer<PendingCone<S>> pending_;
  Buffer<DeferredSlab> deferred_;
  Buffer<Ref> lists_;  // of the cones on the way down, after the index's root
  Buffer<Zone<D>> near_zones_;
};

}  // namespace

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker) {
  assert(goal.zones.empty() || goal.floor > 0);
  return Search<S>(index, goal, tracker).run();
}

#define INSTANTIATE(S) \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
