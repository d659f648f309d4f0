#include "search/search.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <utility>

#include "search/bounds/cone.h"
#include "search/bounds/long_lines.h"
#include "search/bounds/run_bounds.h"
#include "search/bounds/zones.h"
#include "search/incumbent.h"
#include "search/slab.h"

namespace congestion {
namespace {

// Float resolves a slab well enough for any tolerance from here up.
constexpr double kMinFloatTolerance = 0.004;
// The first pass leaves open what is within this share of the best.
constexpr double kFirstLooseness = 0.5;
// A cone's list opens the nodes on its border that are larger than this share of its reach.
constexpr double kGrain = 0.5;
// Neighbouring slabs see the same segments, so large ones repeat less work on a long list. On a
// short list small ones are better, as most of them are settled without a split.
struct SlabSize {
  double half_side;  // of its cell of centres, in units of its largest radius
  double depth;      // its largest radius over its least
};
constexpr SlabSize kSmallSlab{1.4, 2};
constexpr SlabSize kLargeSlab{3, 3};
constexpr std::size_t kLongList = 150;
// On the sphere, a slab's centres must be a patch that is not too curved.
constexpr double kMaxPatch = 0.25;

// A first pass goes down all cones and looks loosely into their slabs, which finds a good region
// cheaply. Later passes finish the slabs that are still open, the most promising first.
template <class S>
class Search {
  static constexpr std::size_t D = S::dims;

 public:
  Search(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : index_(index),
        goal_(goal),
        tracker_(tracker),
        budget_(index.segment_count(), S::spherical ? 2 : D, goal.tolerance, goal.effort),
        incumbent_(index, goal, budget_, tracker),
        in_float_(index, goal, incumbent_, budget_, tracker),
        in_double_(index, goal, incumbent_, budget_, tracker),
        pending_(tracker),
        open_slabs_(tracker),
        lists_(tracker),
        near_zones_(tracker) {}

  Outcome<D> run() {
    const Ref root = index_.root();
    const double root_bound =
        (root.is_segment() ? kSegmentBound<S> * root.copies : index_.node(root).bound) * kSumMargin;
    if (root_bound <= incumbent_.threshold()) return {{{}, root_bound}};
    incumbent_.seed();

    double looseness = std::max(goal_.tolerance, kFirstLooseness);
    descend_cones(root_bound, looseness);
    while (!open_slabs_.empty()) {
      looseness = looseness > 64 * goal_.tolerance ? looseness / 32 : goal_.tolerance;
      finish_slabs(looseness);
    }
    const bool out_of_effort = budget_.exhausted();
    if (!goal_.is_decision()) incumbent_.polish();
    Bracket<D> bracket = incumbent_.bracket();
    bracket.upper_bound = std::max(bracket.upper_bound, goal_.floor) * (1 + 4 * kEpsilon);
    return {bracket, out_of_effort};
  }

 private:
  struct PendingCone {
    Cone<D> cone;
    double bound;
    bool top_is_searched;    // its regions of the full radius are accounted for elsewhere
    std::size_t list_begin;  // its parent's list in lists_
    std::size_t list_end;

    [[nodiscard]] SlabSize slab_size() const {
      return list_end - list_begin > kLongList ? kLargeSlab : kSmallSlab;
    }
  };

  struct OpenSlab {
    Slab<D> slab;
    Remainder remainder;
  };

  void descend_cones(double root_bound, double looseness) {
    const Box<D> box = index_.box(index_.root());
    // Without zones, a region round everything is the largest that makes sense.
    double radius = goal_.zones.empty() ? 2 * norm(box.half_sides())
                                        : index_.length(index_.root()) / goal_.floor;
    radius = std::clamp(radius, goal_.min_radius, goal_.max_radius);
    Cone<D> cone{box, radius};
    // A zone may push the centre off the input, but not out of a plane that holds it all.
    for (std::size_t k = 0; k < D && !goal_.zones.empty(); ++k) {
      if (box.low[k] == box.high[k]) continue;
      cone.centers.low[k] -= radius;
      cone.centers.high[k] += radius;
    }
    if constexpr (S::spherical) {
      cone = {{{-1, -1, -1}, {1, 1, 1}}, std::min(goal_.max_radius, std::numbers::pi)};
    }
    lists_.push_back(index_.root());
    pending_.push_back({cone, root_bound, false, 0, 1});
    while (!pending_.empty()) {
      const PendingCone next = pending_.back();
      pending_.pop_back();
      if (incumbent_.must_stop()) {
        incumbent_.settle(next.bound);
      } else if (!incumbent_.settles(next.bound, next.cone.radius)) {
        visit(next, looseness);
      }
    }
  }

  // The zones that matter to a cone, or to the regions that stand in for its own.
  Zones<S> zones_near(const Cone<D>& cone) {
    if (goal_.zones.empty()) return Zones<S>();
    tracker_.tick(goal_.zones.size());
    return Zones<S>(goal_.zones).near(reach_of<S>(cone), 2 * cone.radius, near_zones_);
  }

  // Appends to lists_ what the cone may meet of the entries from `begin` to `end`.
  Glance<D> gather(const Cone<D>& cone, const Zones<S>& zones, std::size_t begin, std::size_t end) {
    lists_.resize(end);
    Gatherer<S> gatherer(index_, cone, zones, kGrain, lists_, tracker_);
    index_.scan(
        end - begin, [&](std::size_t i) { return lists_[begin + i]; },
        [&](Ref ref) { gatherer.gather(ref); });
    budget_.spend(lists_.size() - begin + 8);
    return gatherer.glance();
  }

  [[nodiscard]] std::span<const Ref> list_from(std::size_t begin) const {
    return {lists_.data() + begin, lists_.size() - begin};
  }

  void visit(PendingCone next, double looseness) {
    Cone<D>& cone = next.cone;
    if constexpr (S::spherical) cone.centers = fit_to_sphere(cone.centers);
    if (cone.centers.empty()) return;
    const Zones<S> zones = zones_near(cone);
    if (zones.block(cone.centers, goal_.min_radius)) return;

    const Glance<D> glance = gather(cone, zones, next.list_begin, next.list_end);
    next.list_begin = std::exchange(next.list_end, lists_.size());
    const std::span<const Ref> list = list_from(next.list_begin);
    if (list.empty() || settles_by(glance.bound * kSumMargin, next)) return;
    if (next.top_is_searched &&
        repeats_larger_scale(index_, list, std::identity(), cone, zones, tracker_)) {
      return;
    }

    const double gathered_radius = cone.radius;
    if (zones.empty()) {
      fit_to_content<S>(cone, glance.content, goal_.min_radius);
    } else if constexpr (!S::round) {
      cone.centers = zones.fit_where_free(cone.centers, glance.content);
    }
    if (cone.centers.empty()) return;
    if (cone.radius < gathered_radius) next.top_is_searched = false;

    const Slab<D> slab{cone, std::max(goal_.min_radius, cone.radius / next.slab_size().depth)};
    const ConeBounds bounds = RunBounds<S>::of(index_, list, cone, slab.min_radius, tracker_);
    budget_.spend(2 * list.size());
    if (settles_by(bounds.cone, next) || settles_as_long_lines(list, next)) return;
    if (goal_.min_radius > 0 && settles_by(bounds.length / goal_.min_radius, next)) return;
    if (next.bound <= incumbent_.threshold()) budget_.spend_on_tie(3 * list.size() + 8);
    if (cone.radius < resolution<S>(cone.centers)) return incumbent_.settle(next.bound);

    if (const double useful = bounds.length / incumbent_.level(); useful < slab.min_radius) {
      // There is too little length here for a larger region to matter.
      cone.radius = useful;
      next.top_is_searched = true;
    } else if (cone.radius < 0.7 * gathered_radius) {
      // The list is too coarse for the cone that is left, whose parts gather their own.
    } else if (is_narrow(next)) {
      search_slab(slab, std::min(next.bound, bounds.slab), list, zones, looseness);
      if (slab.min_radius == goal_.min_radius) return;
      cone.radius = slab.min_radius;
      next.top_is_searched = true;
    } else if (!can_split(next)) {
      return incumbent_.settle(next.bound);
    }
    push_parts(next);
  }

  // Takes in another bound on a cone, and returns whether that settles it.
  bool settles_by(double bound, PendingCone& next) {
    next.bound = std::min(next.bound, bound);
    return incumbent_.settles(next.bound, next.cone.radius);
  }

  bool settles_as_long_lines(std::span<const Ref> list, PendingCone& next) {
    if (!LongLines<S>::apply_to(next.cone, list)) return false;
    const LongLines<S> lines(index_, next.cone, list);
    budget_.spend(list.size() * list.size());
    const double bound = lines.bound() * kSumMargin;
    if (bound > incumbent_.threshold()) lines.look_ahead(incumbent_);
    return settles_by(bound, next);
  }

  static double max_half_side(const PendingCone& next) {
    const double half = next.cone.radius * next.slab_size().half_side;
    return S::spherical ? std::min(half, kMaxPatch) : half;
  }

  static bool is_narrow(const PendingCone& next) {
    return max_norm(next.cone.centers.half_sides()) <= max_half_side(next);
  }

  static bool splits_along(const PendingCone& next, std::size_t k) {
    const Cone<D>& cone = next.cone;
    const Point<D> half = cone.centers.half_sides();
    const double middle = cone.centers.center()[k];
    return half[k] > std::max(max_half_side(next), max_norm(half) / 2) &&
           cone.centers.low[k] < middle && middle < cone.centers.high[k];
  }

  static bool can_split(const PendingCone& next) {
    for (std::size_t k = 0; k < D; ++k) {
      if (splits_along(next, k)) return true;
    }
    return false;
  }

  void push_parts(const PendingCone& whole) {
    const std::size_t first = pending_.size();
    pending_.push_back(whole);
    const Point<D> middle = whole.cone.centers.center();
    for (std::size_t k = 0; k < D; ++k) {
      if (!splits_along(whole, k)) continue;
      for (std::size_t i = first, end = pending_.size(); i < end; ++i) {
        pending_.push_back(pending_[i]);
        pending_[i].cone.centers.high[k] = pending_.back().cone.centers.low[k] = middle[k];
      }
    }
  }

  void search_slab(const Slab<D>& slab, double bound, std::span<const Ref> list,
                   const Zones<S>& zones, double looseness) {
    if (incumbent_.settles(bound, slab.cone.radius)) return;
    const bool is_last_pass = looseness == goal_.tolerance;
    Remainder remainder{bound, 0};
    if (looseness >= kMinFloatTolerance) remainder = in_float_.run(slab, list, zones, looseness);
    const bool needs_double = is_last_pass || looseness < kMinFloatTolerance;
    if (needs_double && remainder.bound > 0 && !incumbent_.must_stop()) {
      remainder = in_double_.run(slab, list, zones, looseness);
    }
    remainder.bound = std::min(remainder.bound, bound);
    if (is_last_pass) {
      incumbent_.settle(remainder.bound);
    } else if (remainder.bound > 0) {
      open_slabs_.push_back({slab, remainder});
    }
  }

  void finish_slabs(double looseness) {
    Buffer<OpenSlab> slabs(tracker_);
    std::swap(slabs, open_slabs_);
    sort(slabs.begin(), slabs.end(), tracker_, [](const OpenSlab& a, const OpenSlab& b) {
      return a.remainder.estimate > b.remainder.estimate;
    });
    for (const auto& [slab, remainder] : slabs) {
      tracker_.tick();
      if (incumbent_.must_stop()) {
        incumbent_.settle(remainder.bound);
      } else if (!incumbent_.settles(remainder.bound, slab.cone.radius)) {
        const Zones<S> zones = zones_near(slab.cone);
        gather(slab.cone, zones, 0, 1);
        search_slab(slab, remainder.bound, list_from(1), zones, looseness);
      }
    }
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Tracker& tracker_;
  Budget budget_;
  Incumbent<S> incumbent_;
  SlabSearch<S, float> in_float_;
  SlabSearch<S, double> in_double_;
  Buffer<PendingCone> pending_;
  Buffer<OpenSlab> open_slabs_;
  Buffer<Ref> lists_;  // of the cones on the way down, after the index's root
  Buffer<Region<D>> near_zones_;
};

}  // namespace

template <class S>
Outcome<S::dims> search(const Index<S>& index, const Goal<S::dims>& goal, Tracker& tracker) {
  return Search<S>(index, goal, tracker).run();
}

#define INSTANTIATE(S) \
  template Outcome<S::dims> search<S>(const Index<S>&, const Goal<S::dims>&, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
