// One pass over one slab: which box is split next, which regions are measured, and when a box is
// closed. The bounds come from SlabBounds.
//
// Each part of a box that is split ends in one of five ways. It is split in turn, it is dominated,
// or its bound is settled, abandoned, or deferred to a later pass.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/policy.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

// What a pass showed of a slab. Each of its regions is under one of the two proofs.
template <std::size_t D>
struct SlabResult {
  Proof<D> closed;
  Proof<D> deferred;
  double estimate = 0;  // the best seen
};

// T is float or double. The first is twice as fast, and enough for usual tolerances.
template <class S, class T>
class SlabSearch {
  static constexpr std::size_t D = S::dims;

 public:
  SlabSearch(const Index<S>& index, Progress<S>& progress, const Policy<D>& policy,
             Tracker& tracker)
      : index_(index),
        goal_(progress.goal),
        policy_(policy),
        progress_(progress),
        tracker_(tracker),
        bounds_(index, tracker),
        nearby_(tracker) {}

  // Defers the boxes whose bound is within `looseness` of the best, and all that is left after
  // `allowance` of work, or once float proves too coarse. `list` is the list of the slab's cone,
  // and `bound` a bound that is already known.
  SlabResult<D> run(const Slab<D>& slab, double bound, std::span<const Ref> list,
                    const Zones<S>& zones, double looseness, double allowance) {
    slab_bound_ = bound;
    looseness_ = looseness;
    stuck_bound_ = 0;
    splits_ = 0;
    allowance_end_ = budget_.spent() + allowance;
    result_ = {};
    budget_.spend(list.size());
    explore(bounds_.start(slab, list, zones, slack_per_size(list.size())), 0, 1);
    return result_;
  }

 private:
  // A split at least halves a box's longest side, weighted. It starts under 2^3 and ends at
  // Precision::min_half, 2^-32, so this depth is never reached. Each takes 4 kB of stack.
  static constexpr int kMaxDepth = 40;

  // A box that has been split.
  struct Parent {
    Children<D> children;
    std::size_t first;  // its list
    std::size_t count;
    int depth;
  };

  enum class Fate { split, settle, defer, abandon };

  // The box has the last list, from `first`.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth
  void explore(const RegionBox<D>& box, std::size_t first, int depth) {
    assert(depth < kMaxDepth);
    Parent parent;
    parent.first = first;
    parent.count = bounds_.lists().from(first).size();
    parent.depth = depth;
    const Children<D>& children = parent.children;
    ++splits_;
    budget_.spend(parent.count + kLanes);
    const double unit = bounds_.congestion_unit();
    const double least = bar();
    bounds_.split(box, first,
                  goal_.devices.has(Device::joints) &&
                      is_plateau(parent.count, tuning::kSplitsBeforeJoints<S>),
                  parent.children, std::min(least, result_.estimate) / unit);

    const Triage triage = kernels_.triage(children.bound, children.estimate, least / unit);
    result_.closed.settle(triage.most_below * unit);
    double estimate = children.estimate[triage.favourite] * unit;
    result_.estimate = std::max(result_.estimate, estimate);
    const auto offer_favourite = [&] {
      if (incumbent_.is_promising(estimate, children.middle[D][triage.favourite] * frame_.unit)) {
        incumbent_.offer(frame_.middle_of(children.box(triage.favourite)));
      }
      estimate = 0;
    };

    const std::uint32_t items_in_use = bounds_.lists().item_count();
    for (unsigned pending = triage.above; pending != 0;) {
      bounds_.lists().limit_items(items_in_use);
      // Once a good region is known, the order of all but the first part hardly matters.
      const bool is_ordered = pending == triage.above || looseness_ > goal_.tolerance;
      const std::size_t lane =
          is_ordered ? most_promising(children, pending) : std::countr_zero(pending);
      pending &= ~(1U << lane);
      // Measuring waits until it can close a box, since a deeper box may offer a better region.
      if (children.bound[lane] * unit <= estimate * (1 + looseness_)) offer_favourite();
      explore_part(parent, lane);
    }
    offer_favourite();
  }

  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth
  void explore_part(const Parent& parent, std::size_t lane) {
    const double unit = bounds_.congestion_unit();
    const RegionBox<D> part = parent.children.box(lane);
    double bound = std::min(slab_bound_, parent.children.bound[lane] * unit);
    if (try_close(part, bound, fate_by_bound(part, bound))) return;

    const LinearBound<D> linear =
        bounds_.tightened(parent.children, lane, bar() / unit, goal_.devices.has(Device::steps));
    if (!S::round || !bounds_.zones().empty()) {
      bound = std::min(bound, linear.max_congestion() * unit);
      if (try_close(part, bound, fate_by_bound(part, bound))) return;
    }
    if (try_close_small(part, bound, parent.depth)) return;
    if (bound <= std::min(incumbent_.threshold(), aim())) {
      budget_.spend_on_tie(parent.count + kLanes);
    }

    const double cutoff = cutoff_of(part);
    const RegionBox<D> box =
        goal_.devices.has(Device::trimming) ? linear.trimmed_to(cutoff / unit) : part;
    result_.closed.settle(cutoff);  // for what was trimmed off
    if (try_settle_by_runs(box, parent.count)) return;

    const double room = 1 - parent.children.estimate[lane] * unit / (cutoff * (1 + looseness_));
    bounds_.enter(box, parent.first, parent.count, lane, slack_for(box, part, room, parent.count));
    const std::size_t first = parent.first + parent.count;
    if (bounds_.lists().from(first).empty() && box.inside == 0) return;
    if (bounds_.is_dominated(box, first, goal_.max_radius)) return result_.closed.pass_over(bound);
    explore(box, first, parent.depth + 1);
  }

  // Closing a box.

  [[nodiscard]] double aim() const {
    const double enough = incumbent_.threshold();
    return splits_ > tuning::kSplitsForLaterRanks ? enough : policy_.aim(result_.estimate, enough);
  }
  [[nodiscard]] double bar() const { return std::min(incumbent_.bar(), aim()); }
  [[nodiscard]] double cutoff_of(const RegionBox<D>& box) const {
    return std::min(incumbent_.cutoff(frame_.most_radius(box)), aim());
  }

  [[nodiscard]] Fate fate_by_bound(const RegionBox<D>& box, double bound) const {
    if (bound <= cutoff_of(box)) return Fate::settle;
    if (S::spherical && is_too_small_to_measure() &&
        bound <= result_.estimate * (1 + goal_.tolerance / 2)) {
      return Fate::abandon;
    }
    const bool can_wait =
        (looseness_ > goal_.tolerance && bound <= incumbent_.bar() * (1 + looseness_)) ||
        budget_.spent() > allowance_end_;
    return can_wait || needs_double() || progress_.must_stop() ? Fate::defer : Fate::split;
  }

  // Passes the bound on, unless the box is to be split, and says whether it did.
  bool try_close(const RegionBox<D>& box, double bound, Fate fate) {
    if (fate == Fate::settle) {
      result_.closed.settle(bound);
    } else if (fate == Fate::abandon) {
      result_.closed.abandon(bound, frame_.middle_of(box).center);
    } else if (fate == Fate::defer) {
      result_.deferred.abandon(bound, frame_.middle_of(box).center);
    }
    return fate != Fate::split;
  }

  // A box is stuck if it is too small to split, and its bound is still too high.
  bool try_close_small(const RegionBox<D>& box, double bound, int depth) {
    if (!is_beside_stuck(box, bound)) {
      if (!is_too_small(box, bound) && depth + 1 < kMaxDepth) return false;
      const double near = 4 * (frame_.size_of(box) + bounds_.lists().slack()) * frame_.unit;
      incumbent_.offer_snapped(frame_.middle_of(box), near);
      if (bound > incumbent_.threshold()) stuck_bound_ = std::max(stuck_bound_, bound);
    }
    return try_close(box, bound, needs_double() ? Fate::defer : Fate::abandon);
  }

  [[nodiscard]] bool is_too_small(const RegionBox<D>& box, double bound) const {
    const bool only_ties = bound <= incumbent_.threshold();
    return frame_.size_of(box) <
           std::max({only_ties ? goal_.tolerance / 64 : 0, margin::Precision<T>::min_half,
                     bounds_.lists().slack() / 4});
  }

  // A stuck box has as many neighbours like it as can be told apart.
  [[nodiscard]] bool is_beside_stuck(const RegionBox<D>& box, double bound) const {
    return frame_.size_of(box) < 0x1p-7 && bound <= stuck_bound_ * (1 + goal_.tolerance / 4);
  }

  // No such cap can raise the bar, so the best of them is as low as their bound can get.
  [[nodiscard]] bool is_too_small_to_measure() const {
    return frame_.unit < std::min(margin::kLeastUsualCap, goal_.max_radius);
  }

  [[nodiscard]] bool needs_double() const { return std::is_same_v<T, float> && stuck_bound_ > 0; }

  // A chain's directions can settle squares that linear bounds cannot, beside a zone on a nearly
  // straight track.
  bool try_settle_by_runs(const RegionBox<D>& box, std::size_t list_size) {
    const double work = 2.0 * (list_size + kLanes);
    if (S::round || bounds_.zones().empty() || !goal_.devices.has(Device::box_runs) ||
        !is_plateau(list_size, tuning::kSplitsBeforeRuns) || !runs_credit_.allows(work, budget_)) {
      return false;
    }
    const Cone<D> cone = frame_.slab_of(box).cone;
    nearby_.clear();
    Gatherer<S> gatherer(index_, cone, bounds_.zones(), frame_.size_of(box), nearby_, tracker_);
    gatherer.gather(index_.root());
    budget_.spend(2 * (nearby_.size() + kLanes));
    const double bound = gatherer.glance().bound;
    const bool settles = bound <= incumbent_.cutoff(cone.radius);
    runs_credit_.record(settles, work);
    return settles && try_close(box, bound, Fate::settle);
  }

  // Guesses.

  [[nodiscard]] bool is_plateau(std::size_t list_size, std::size_t splits) const {
    return splits_ > splits && list_size <= tuning::kShortList;
  }

  // Finer items save splits, which matter more where lists are short.
  static double slack_per_size(std::size_t list_size) {
    return list_size > tuning::kShortList ? tuning::kSlackPerSizeIfLong : 0.25;
  }

  // Slack adds to the bound, so a box with little `room` below the cutoff can afford little of it.
  [[nodiscard]] double slack_for(const RegionBox<D>& box, const RegionBox<D>& untrimmed,
                                 double room, std::size_t list_size) const {
    const double most =
        slack_per_size(list_size) * std::max(frame_.size_of(box), frame_.size_of(untrimmed) / 2);
    return std::clamp(room * tuning::kSlackPerRoom, most / 6, most);
  }

  static std::size_t most_promising(const Children<D>& children, unsigned lanes) {
    auto best = static_cast<std::size_t>(std::countr_zero(lanes));
    double best_promise = -kInfinity;
    for (; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
      const double promise = children.bound[lane] + 2 * children.estimate[lane];
      best = promise >= best_promise ? lane : best;
      best_promise = std::max(best_promise, promise);
    }
    return best;
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  const Policy<D>& policy_;
  Progress<S>& progress_;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Tracker& tracker_;
  const Kernels& kernels_ = kernels();
  SlabBounds<S, T> bounds_;
  const SlabFrame<D>& frame_ = bounds_.frame();
  Buffer<Ref> nearby_;
  Credit runs_credit_;

  // Of this pass over this slab.
  double slab_bound_ = 0;
  double looseness_ = 0;
  double stuck_bound_ = 0;  // the highest of a stuck box
  std::size_t splits_ = 0;
  double allowance_end_ = 0;
  SlabResult<D> result_;
};

}  // namespace congestion
