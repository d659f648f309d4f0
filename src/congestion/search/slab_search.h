// One pass over one slab: which box is split next, which regions are measured, and when a box is
// closed. The bounds come from SlabBounds.
//
// Each part of a box that is split ends in one of five ways. It is split in turn, it is dominated,
// or its bound is settled, abandoned, or deferred to a later pass in the Remainder.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/run_bounds.h"
#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

// What is left of a slab after a pass.
template <std::size_t D>
struct Remainder {
  double bound = 0;     // of the boxes that were deferred; 0 if none was
  Point<D> center{};    // of the one with that bound
  double estimate = 0;  // the best seen
};

// T is float or double. The first is twice as fast, and enough for usual tolerances.
template <class S, class T>
class SlabSearch {
  static constexpr std::size_t D = S::dims;

 public:
  SlabSearch(const Index<S>& index, const Goal<D>& goal, Progress<S>& progress, Tracker& tracker)
      : index_(index),
        goal_(goal),
        progress_(progress),
        tracker_(tracker),
        bounds_(index, tracker),
        nearby_(tracker) {}

  // Defers the boxes whose bound is within `looseness` of the best, and in float all that is left
  // once float proves too coarse. `list` is the list of the slab's cone, and `bound` a bound that
  // is already known.
  Remainder<D> run(const Slab<D>& slab, double bound, std::span<const Ref> list,
                   const Zones<S>& zones, double looseness) {
    slab_bound_ = bound;
    looseness_ = looseness;
    stuck_bound_ = 0;
    splits_ = 0;
    loose_end_ = budget_.after_share(tuning::kLooseSlabShare);
    remainder_ = {};
    budget_.spend(list.size());
    explore(bounds_.start(slab, list, zones, slack_per_size(list.size())), 0, 1);
    return remainder_;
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
    bounds_.split(box, first, is_plateau(parent.count, tuning::kSplitsBeforeJoints<S>),
                  parent.children, std::min(least, remainder_.estimate) / unit);

    const Triage triage = kernels_.triage(children.bound, children.estimate, least / unit);
    proof_.settle(triage.most_below * unit);
    double estimate = children.estimate[triage.favourite] * unit;
    remainder_.estimate = std::max(remainder_.estimate, estimate);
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

    const LinearBound<D> linear = bounds_.tightened(parent.children, lane, bar() / unit);
    if (!S::round || !bounds_.zones().empty()) {
      bound = std::min(bound, linear.max_congestion() * unit);
      if (try_close(part, bound, fate_by_bound(part, bound))) return;
    }
    if (try_close_small(part, bound, parent.depth)) return;
    if (bound <= std::min(incumbent_.threshold(), aim())) {
      budget_.spend_on_tie(parent.count + kLanes);
    }

    const double cutoff = cutoff_of(part);
    const RegionBox<D> box = linear.trimmed_to(cutoff / unit);
    proof_.settle(cutoff);  // for what was trimmed off
    if (try_settle_by_runs(box, parent.count)) return;

    const double room = 1 - parent.children.estimate[lane] * unit / (cutoff * (1 + looseness_));
    bounds_.enter(box, parent.first, parent.count, lane, slack_for(box, part, room, parent.count));
    const std::size_t first = parent.first + parent.count;
    if (bounds_.lists().from(first).empty() && box.inside == 0) return;
    if (bounds_.is_dominated(box, first, goal_.max_radius)) return proof_.pass_over(bound);
    explore(box, first, parent.depth + 1);
  }

  // Closing a box.

  // A slab that is kept for later ranks is bounded more closely than this one needs. Otherwise it
  // would be searched again each time that the bar falls a little.
  [[nodiscard]] double aim() const {
    if (!progress_.keeps_all || splits_ > tuning::kSplitsForLaterRanks) return kInfinity;
    const double own = std::max(remainder_.estimate, goal_.floor) * (1 + goal_.tolerance * 0.9);
    return own + std::max(0.0, incumbent_.threshold() - own) * tuning::kKeptGapShare;
  }
  [[nodiscard]] double bar() const { return std::min(incumbent_.bar(), aim()); }
  [[nodiscard]] double cutoff_of(const RegionBox<D>& box) const {
    return std::min(incumbent_.cutoff(frame_.most_radius(box)), aim());
  }

  [[nodiscard]] Fate fate_by_bound(const RegionBox<D>& box, double bound) const {
    if (bound <= cutoff_of(box)) return Fate::settle;
    if (S::spherical && is_too_small_to_measure() &&
        bound <= remainder_.estimate * (1 + goal_.tolerance / 2)) {
      return Fate::abandon;
    }
    // In a loose pass, one hard slab must not use up what the others need to be looked at.
    const bool can_wait =
        looseness_ > goal_.tolerance &&
        (bound <= incumbent_.bar() * (1 + looseness_) || budget_.spent() > loose_end_);
    return can_wait || needs_double() || progress_.must_stop() ? Fate::defer : Fate::split;
  }

  // Passes the bound on, unless the box is to be split, and says whether it did.
  bool try_close(const RegionBox<D>& box, double bound, Fate fate) {
    if (fate == Fate::settle) {
      proof_.settle(bound);
    } else if (fate == Fate::abandon) {
      proof_.abandon(bound, frame_.middle_of(box).center);
    } else if (fate == Fate::defer && bound > remainder_.bound) {
      remainder_.bound = bound;
      remainder_.center = frame_.middle_of(box).center;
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
           std::max({only_ties ? goal_.tolerance * tuning::kLeastTieBox : 0,
                     margin::Precision<T>::min_half, bounds_.lists().slack() / 4});
  }

  // A stuck box has as many neighbours like it as can be told apart.
  [[nodiscard]] bool is_beside_stuck(const RegionBox<D>& box, double bound) const {
    return frame_.size_of(box) < tuning::kStuckNeighbourSize &&
           bound <= stuck_bound_ * (1 + goal_.tolerance / 4);
  }

  // No such cap can raise the bar, so the best of them is as low as their bound can get.
  [[nodiscard]] bool is_too_small_to_measure() const {
    return frame_.unit < std::min(margin::kLeastUsualCap, goal_.max_radius);
  }

  [[nodiscard]] bool needs_double() const { return std::is_same_v<T, float> && stuck_bound_ > 0; }

  // A chain's directions can settle squares that linear bounds cannot, beside a zone on a nearly
  // straight track. This costs more than a split, so it goes on only while it works.
  bool try_settle_by_runs(const RegionBox<D>& box, std::size_t list_size) {
    if (S::round || bounds_.zones().empty() || !is_plateau(list_size, tuning::kSplitsBeforeRuns)) {
      return false;
    }
    runs_credit_ += 1 / tuning::kRunsRetryPeriod;
    if (runs_credit_ < 1) return false;
    const Slab<D> slab = frame_.slab_of(box);
    nearby_.clear();
    Gatherer<S>(index_, slab.cone, bounds_.zones(), frame_.size_of(box), nearby_, tracker_)
        .gather(index_.root());
    budget_.spend(3 * nearby_.size() + 2 * kLanes);
    const ConeBounds runs =
        RunBounds<S>::of(index_, {nearby_.data(), nearby_.size()}, slab, tracker_);
    const bool settled = progress_.try_settle(runs.slab, slab.cone.radius);
    runs_credit_ = std::min(tuning::kRunsRetryPeriod, runs_credit_ + (settled ? 1 : -1));
    return settled;
  }

  // Guesses.

  [[nodiscard]] bool is_plateau(std::size_t list_size, std::size_t splits) const {
    return splits_ > splits && list_size <= tuning::kShortList;
  }

  // Finer items save splits, which matter more where lists are short.
  static double slack_per_size(std::size_t list_size) {
    return list_size > tuning::kShortList ? tuning::kSlackPerSizeIfLong : tuning::kSlackPerSize;
  }

  // Slack adds to the bound, so a box with little `room` below the cutoff can afford little of it.
  [[nodiscard]] double slack_for(const RegionBox<D>& box, const RegionBox<D>& untrimmed,
                                 double room, std::size_t list_size) const {
    const double most =
        slack_per_size(list_size) * std::max(frame_.size_of(box), frame_.size_of(untrimmed) / 2);
    return std::clamp(room * tuning::kSlackPerRoom, most * tuning::kLeastSlackShare, most);
  }

  static std::size_t most_promising(const Children<D>& children, unsigned lanes) {
    auto best = static_cast<std::size_t>(std::countr_zero(lanes));
    double best_promise = -kInfinity;
    for (; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
      const double promise =
          children.bound[lane] + tuning::kEstimateWeight * children.estimate[lane];
      best = promise >= best_promise ? lane : best;
      best_promise = std::max(best_promise, promise);
    }
    return best;
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Progress<S>& progress_;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  Proof<D>& proof_ = progress_.proof;
  Tracker& tracker_;
  const Kernels& kernels_ = kernels();
  SlabBounds<S, T> bounds_;
  const SlabFrame<D>& frame_ = bounds_.frame();
  Buffer<Ref> nearby_;
  double runs_credit_ = 8;

  // Of this pass over this slab.
  double slab_bound_ = 0;
  double looseness_ = 0;
  double stuck_bound_ = 0;  // the highest of a stuck box
  std::size_t splits_ = 0;
  double loose_end_ = 0;  // of its share of the budget
  Remainder<D> remainder_;
};

}  // namespace congestion
