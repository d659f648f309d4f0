// A slab holds the regions of a cone whose radii are within a small factor of its largest. This
// searches one, by cutting boxes of regions in sixteen until each is bounded well enough.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "search/bounds/cone.h"
#include "search/bounds/linear_bound.h"
#include "search/bounds/run_bounds.h"
#include "search/bounds/slab_lists.h"
#include "search/bounds/zones.h"
#include "search/incumbent.h"
#include "search/kernel/kernel.h"

namespace congestion {

template <std::size_t D>
struct Slab {
  Cone<D> cone;
  double min_radius;
};

// What is left of a slab after a pass.
struct Remainder {
  double bound = 0;     // of the boxes that are still open; 0 if none is
  double estimate = 0;  // the best seen
};

// T is float or double. The first is twice as fast, and enough for usual tolerances.
template <class S, class T>
class SlabSearch {
  static constexpr std::size_t D = S::dims;
  static constexpr bool kIsFloat = std::is_same_v<T, float>;

 public:
  SlabSearch(const Index<S>& index, const Goal<D>& goal, Incumbent<S>& incumbent, Budget& budget,
             Tracker& tracker)
      : index_(index),
        goal_(goal),
        incumbent_(incumbent),
        budget_(budget),
        tracker_(tracker),
        lists_(index, tracker),
        nearby_(tracker) {}

  // Leaves open the boxes whose bound is within `looseness` of the best, and in float all that is
  // left once float proves too coarse. `list` is what the slab's regions may meet.
  Remainder run(const Slab<D>& slab, std::span<const Ref> list, const Zones<S>& zones,
                double looseness) {
    const Box<D>& centers = slab.cone.centers;
    const Point<D> origin = centers.center();
    frame_ = {origin, slab.cone.radius, longest_axis(origin)};
    zones_ = zones;
    looseness_ = looseness;
    stuck_bound_ = 0;
    splits_ = 0;
    share_before_ = budget_.share_spent();
    remainder_ = {};

    const double scale = 1 / frame_.unit;
    RegionBox<D> root{};
    for (std::size_t k = 0; k < D; ++k) {
      root.half[k] = std::max(centers.high[k] - origin[k], origin[k] - centers.low[k]) * scale;
    }
    root.half[D] = (frame_.unit - slab.min_radius) * scale / 2;
    root.middle[D] = 1 - root.half[D];

    budget_.spend(list.size());
    lists_.reset(slab.cone, list, zones, root.size() * kSlackPerSize);
    explore(root, 0);
    return remainder_;
  }

 private:
  static constexpr double kSlackPerSize = 0.35;
  // A slab that takes many splits has a plateau, where dearer bounds pay if the list is short.
  static constexpr std::size_t kSplitsBeforeJoints = 100;
  static constexpr std::size_t kSplitsBeforeRuns = 1000;
  static constexpr std::size_t kShortList = 256;

  // The box's list is the last of lists_, from `first`.
  void explore(const RegionBox<D>& box, std::size_t first) {
    const std::size_t count = lists_.from(first).size();
    ++splits_;
    budget_.spend(count + kLanes);
    Children<D> children;
    lists_.split(frame_, box, first, count <= kShortList && splits_ > kSplitsBeforeJoints,
                 children);
    if (!zones_.empty()) apply_zones(children);

    const double unit = lists_.congestion_unit();
    const Triage triage =
        kernels_.triage(children.bound, children.estimate, incumbent_.level() / unit);
    const std::size_t favourite = triage.favourite;
    double estimate = children.estimate[favourite] * unit;
    unsigned pending = triage.above;
    remainder_.estimate = std::max(remainder_.estimate, estimate);
    const auto offer_favourite = [&] {
      if (incumbent_.is_promising(estimate, children.middle[D][favourite] * frame_.unit)) {
        incumbent_.offer(frame_.middle_of(children.box(favourite)));
      }
      estimate = 0;
    };

    const std::uint32_t items_in_use = lists_.item_count();
    while (pending != 0) {
      lists_.limit_items(items_in_use);
      const std::size_t lane = most_promising(children, pending);
      pending &= ~(1U << lane);
      // Measuring waits until it can close a box, since a deeper box may offer a better region.
      if (children.bound[lane] * unit <= estimate * (1 + looseness_)) offer_favourite();
      explore_part(children, lane, first, count);
    }
    offer_favourite();
  }

  void explore_part(const Children<D>& children, std::size_t lane, std::size_t first,
                    std::size_t count) {
    const double unit = lists_.congestion_unit();
    const RegionBox<D> whole = children.box(lane);
    const double radius = frame_.most_radius(whole);
    double bound = children.bound[lane] * unit;
    if (closes(bound, radius)) return;
    LinearBound<D> linear(children, lane);
    if (!S::round || !zones_.empty()) {
      tighten(linear, children, lane);
      bound = std::min(bound, linear.max_congestion() * unit);
      if (closes(bound, radius)) return;
    }
    if (ends_by_size(whole, bound)) return;
    if (bound <= incumbent_.threshold()) budget_.spend_on_tie(count + kLanes);

    const double cutoff = incumbent_.cutoff(radius);
    incumbent_.settle(cutoff);
    const RegionBox<D> box = linear.box_above(cutoff / unit);
    if (splits_ > kSplitsBeforeRuns && count <= kShortList && closes_by_runs(box)) return;

    // Slack adds to the bound, so a box that is close to the best can afford little of it.
    const double room = 1 - children.estimate[lane] * unit / (cutoff * (1 + looseness_));
    const double slack = kSlackPerSize * std::max(box.size(), whole.size() / 2);
    lists_.select(first, count, lane, std::clamp(room / 5, slack / 6, slack));
    if (!zones_.empty()) {
      lists_.keep_within(zones_.room(frame_.centers_of(box), frame_.least_radius(box)),
                         first + count);
    }
    if (!repeats_larger_scale(box, first + count)) explore(box, first + count);
  }

  void tighten(LinearBound<D>& linear, const Children<D>& children, std::size_t lane) {
    const double level = incumbent_.level() / lists_.congestion_unit();
    if constexpr (!S::round) linear.use_steps(children, lane, level);
    if (zones_.empty()) return;
    const RegionBox<D> box = children.box(lane);
    const Box<D> centers = frame_.centers_of(box);
    zones_.for_each_gap(centers, frame_.least_radius(box), frame_.most_radius(box),
                        [&](double value, const std::array<double, D + 1>& gradient) {
                          linear.use_constraint(value / frame_.unit, gradient, level);
                        });
  }

  // Whether this pass is done with a box, which is then settled or left open.
  bool closes(double bound, double radius) {
    if (incumbent_.settles(bound, radius)) return true;
    // In a loose pass, one hard slab must not use up what the others need to be looked at.
    const bool is_loose =
        looseness_ > goal_.tolerance && (bound <= incumbent_.level() * (1 + looseness_) ||
                                         budget_.share_spent() > share_before_ + 1.0 / 64);
    if (!is_loose && !(kIsFloat && stuck_bound_ > 0) && !incumbent_.must_stop()) return false;
    remainder_.bound = std::max(remainder_.bound, bound);
    return true;
  }

  // Whether a box is too small to be worth splitting. It is then settled or left open.
  bool ends_by_size(const RegionBox<D>& box, double bound) {
    const double size = box.size();
    const bool only_ties = bound <= incumbent_.threshold();
    // A box that no split could settle has as many neighbours like it as can be told apart.
    const bool is_like_stuck = size < 0x1p-7 && bound <= stuck_bound_ * (1 + goal_.tolerance / 4);
    if (!is_like_stuck) {
      const double least = only_ties ? goal_.tolerance / 64 : 0;
      if (size >= std::max({least, Precision<T>::min_half, lists_.slack() / 4})) return false;
      incumbent_.offer_snapped(frame_.middle_of(box), 4 * (size + lists_.slack()) * frame_.unit);
      if (bound > incumbent_.threshold()) stuck_bound_ = std::max(stuck_bound_, bound);
    }
    if (kIsFloat && stuck_bound_ > 0) {
      remainder_.bound = std::max(remainder_.bound, bound);
    } else {
      incumbent_.settle(bound);
    }
    return true;
  }

  // A chain's directions can settle a box that linear bounds cannot, as on a zigzag. This costs
  // more than a split, so it goes on only while it works about half of the time.
  bool closes_by_runs(const RegionBox<D>& box) {
    runs_credit_ += 1.0 / 64;
    if (runs_credit_ < 1) return false;
    const Cone<D> cone{frame_.centers_of(box), frame_.most_radius(box)};
    nearby_.clear();
    Gatherer<S>(index_, cone, zones_, box.size(), nearby_, tracker_).gather(index_.root());
    budget_.spend(3 * nearby_.size() + 2 * kLanes);
    const ConeBounds bounds = RunBounds<S>::of(index_, {nearby_.data(), nearby_.size()}, cone,
                                               frame_.least_radius(box), tracker_);
    const bool settled = incumbent_.settles(bounds.slab, cone.radius);
    runs_credit_ = std::min(64.0, runs_credit_ + (settled ? 1 : -1));
    return settled;
  }

  bool repeats_larger_scale(const RegionBox<D>& box, std::size_t first) {
    if (box.inside > 0) return false;
    const Cone<D> cone{frame_.centers_of(box), frame_.most_radius(box)};
    if (cone.radius * (1 + 0x1p-30) >= goal_.max_radius) return false;
    const auto ref_of = [&](std::uint32_t id) { return lists_.ref(id); };
    return congestion::repeats_larger_scale(index_, lists_.from(first), ref_of, cone, zones_,
                                            tracker_);
  }

  void apply_zones(Children<D>& children) {
    tracker_.tick(kLanes * zones_.size());
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const RegionBox<D> box = children.box(lane);
      if (zones_.block(frame_.centers_of(box), frame_.least_radius(box))) children.bound[lane] = 0;
      if (!zones_.allow(frame_.middle_of(box))) children.estimate[lane] = 0;
    }
  }

  static std::size_t most_promising(const Children<D>& children, unsigned lanes) {
    std::size_t best = 0;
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
  Incumbent<S>& incumbent_;
  Budget& budget_;
  Tracker& tracker_;
  const Kernels& kernels_ = kernels();
  SlabLists<S, T> lists_;
  Buffer<Ref> nearby_;
  double runs_credit_ = 8;

  SlabFrame<D> frame_{};
  Zones<S> zones_;
  double looseness_ = 0;
  double stuck_bound_ = 0;  // the highest bound of a box too small to split
  std::size_t splits_ = 0;
  double share_before_ = 0;
  Remainder remainder_;
};

}  // namespace congestion
