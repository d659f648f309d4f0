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
#include <type_traits>

#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/state/progress.h"
#include "congestion/search/state/tuning.h"
#include "congestion/search/ways/way.h"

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
class BoxSearch {
  static constexpr std::size_t D = S::dims;

 public:
  BoxSearch(Progress<S>& progress, SlabBounds<S, T>& bounds, const Visit<S>& slab,
            SlabWays<S>& rivals)
      : progress_(progress), bounds_(bounds), slab_(slab), rivals_(rivals) {}

  // Defers the boxes whose bound is within the pass's looseness of the best. It also defers all
  // that is left after `allowance` of work, once float proves too coarse, or once a rival succeeds.
  SlabResult<D> run(double allowance) && {
    allowance_end_ = budget_.spent() + allowance;
    budget_.spend(slab_.list.size());
    bounds_.uses_steps = progress_.has(Device::steps);
    explore(bounds_.start(slab_.whole(), slab_.list, tuning::kSlackPerSize), 0, 1);
    return result_;
  }

 private:
  // A box that has been split.
  struct Parent {
    Children<D> children;
    std::size_t first;  // its list
    std::size_t count;
    int depth;
  };

  enum class Fate { split, settle, defer, abandon };

  // The box has the last list, from `first`.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxBoxDepth
  void explore(const RegionBox<D>& box, std::size_t first, int depth) {
    assert(depth < kMaxBoxDepth);
    Parent parent;
    parent.first = first;
    parent.count = bounds_.from(first).size();
    parent.depth = depth;
    const Children<D>& children = parent.children;
    ++splits_;
    budget_.spend(parent.count + kLanes);
    const double unit = bounds_.congestion_unit();
    const double least = bar();
    bounds_.split(box, first, std::min(least, result_.estimate) / unit, parent.children);

    const Triage triage = kernels_.triage(children.bound, children.estimate, least / unit);
    result_.closed.settle(triage.most_below * unit);
    double estimate = children.estimate[triage.favourite] * unit;
    result_.estimate = std::max(result_.estimate, estimate);
    rivals_.attempt(result_.estimate);
    const auto offer_favourite = [&] {
      if (incumbent_.is_promising(estimate, children.middle[D][triage.favourite] * frame_.unit)) {
        incumbent_.offer(frame_.middle_of(children.box(triage.favourite)));
      }
      estimate = 0;
    };

    const std::uint32_t items_in_use = bounds_.item_count();
    for (unsigned pending = triage.above; pending != 0;) {
      bounds_.limit_items(items_in_use);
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

  // NOLINTNEXTLINE(misc-no-recursion): kMaxBoxDepth
  void explore_part(const Parent& parent, std::size_t lane) {
    const double unit = bounds_.congestion_unit();
    const RegionBox<D> part = parent.children.box(lane);
    double bound = std::min(slab_.bound, parent.children.bound[lane] * unit);
    if (try_close(part, bound, fate_by_bound(part, bound))) return;

    const double cutoff = cutoff_of(part);
    bound = std::min(bound, bounds_.bound_closely(parent.children, lane, cutoff / unit) * unit);
    if (try_close(part, bound, fate_by_bound(part, bound))) return;
    if (try_close_small(part, bound, parent.depth)) return;
    if (bound <= std::min(incumbent_.threshold(), aim())) {
      budget_.spend_on_tie(parent.count + kLanes);
    }

    const double room = 1 - parent.children.estimate[lane] * unit / (cutoff * (1 + looseness_));
    bounds_.enter(part, parent.first, parent.count, lane, slack_for(part, room));
    const std::size_t first = parent.first + parent.count;
    if (bounds_.from(first).empty() && part.inside == 0) return;
    if (bounds_.is_dominated(part, first, goal_.max_radius)) return result_.closed.pass_over(bound);
    explore(part, first, parent.depth + 1);
  }

  // Closing a box.

  [[nodiscard]] double aim() const {
    return progress_.policy.aim(incumbent_.threshold(), result_.estimate, splits_);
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
        budget_.spent() > allowance_end_ || rivals_.cut();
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
      if (!is_too_small(box, bound) && depth + 1 < kMaxBoxDepth) return false;
      const double near = 4 * (frame_.size_of(box) + bounds_.slack()) * frame_.unit;
      const double before = budget_.spent();
      incumbent_.offer_snapped(frame_.middle_of(box), near);
      if (bound > incumbent_.threshold()) {
        stuck_bound_ = std::max(stuck_bound_, bound);
      } else {
        budget_.spend_on_tie(budget_.spent() - before);  // or it would pay for further ties
      }
    }
    return try_close(box, bound, needs_double() ? Fate::defer : Fate::abandon);
  }

  [[nodiscard]] bool is_too_small(const RegionBox<D>& box, double bound) const {
    const bool only_ties = bound <= incumbent_.threshold();
    return frame_.size_of(box) < std::max({only_ties ? goal_.tolerance / 64 : 0,
                                           margin::Precision<T>::min_half, bounds_.slack() / 4});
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

  // Guesses.

  // Slack adds to the bound, so a box with little `room` below the cutoff can afford little of it.
  [[nodiscard]] double slack_for(const RegionBox<D>& box, double room) const {
    const double most = tuning::kSlackPerSize * frame_.size_of(box);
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

  Progress<S>& progress_;
  SlabBounds<S, T>& bounds_;
  const Visit<S>& slab_;
  SlabWays<S>& rivals_;
  const Goal<D>& goal_ = progress_.goal;
  Budget& budget_ = progress_.budget;
  Incumbent<S>& incumbent_ = progress_.incumbent;
  const Kernels& kernels_ = kernels();
  const SlabFrame<D>& frame_ = bounds_.frame();
  const double looseness_ = slab_.looseness;

  double stuck_bound_ = 0;  // the highest of a stuck box
  std::size_t splits_ = 0;
  double allowance_end_ = 0;
  SlabResult<D> result_;
};

}  // namespace congestion
