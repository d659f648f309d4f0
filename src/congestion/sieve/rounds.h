// Finishes the slabs that meet too many lines to index, and that no raster can narrow: at a fine
// tolerance, under a limit that cuts a sharp edge, or with caps too large for a chart.
//
// They are cut into boxes as in the search. A box's linear bound is a sum over segments, so it is
// also the sum of its bounds on each batch. One round indexes each batch in turn, and splits many
// boxes on it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/index/index.h"
#include "congestion/search/state/tuning.h"
#include "congestion/sieve/set.h"
#include "congestion/sieve/shelf.h"
#include "congestion/sieve/standing.h"

namespace congestion {

template <class S>
class Rounds {
  static constexpr std::size_t D = S::dims;

 public:
  Rounds(Standing<S>& standing, Tracker& tracker)
      : standing_(standing), tracker_(tracker), slabs_(tracker), open_(tracker), list_(tracker) {}

  // Its least radius is above 0, and its centres span only a few radii.
  void add(const Set<D>& set) {
    const Slab<D>& slab = set.slab;
    for (double radius = slab.cone.radius;; radius /= 2) {
      add_in_patches({{slab.cone.centers, radius}, std::max(slab.min_radius, radius / 2)},
                     set.bound);
      if (radius / 2 <= slab.min_radius) return;
    }
  }

  // Passes a bound on all regions that were added to the proof.
  void run(Pile<S>& input, const SieveSizes& sizes) {
    sort(open_.begin(), open_.end(), tracker_, [](const OpenBox& a, const OpenBox& b) {
      return std::tie(a.bound, a.slab) < std::tie(b.bound, b.slab);
    });
    std::optional<Shelf<S>> shelf;
    while (take_boxes()) {
      if (!shelf) shelf.emplace(input, window_of_boxes(), sizes, tracker_);
      for (std::size_t i = 0; i < shelf->size(); ++i) bound_on(shelf->chains_of_batch(i));
      offer_best();
      open_parts();
    }
  }

 private:
  // Their sums take 15 MB.
  static constexpr std::size_t kBoxesPerRound = 4096;

  // A box, named by the way to it from its slab. Those that share a start of it lie side by side.
  struct OpenBox {
    std::uint32_t slab;
    std::uint8_t depth;
    std::array<std::uint8_t, kMaxBoxDepth> lanes;
    double bound;
  };

  struct Split {
    Children<D> parts{};  // summed over the batches, in units of congestion
    OpenBox box{};
    SlabFrame<D> frame{};
    bool meets_lines = false;
  };

  // NOLINTBEGIN(misc-no-recursion): each call halves a side of a few radii
  void add_in_patches(Slab<D> slab, double bound) {
    Box<D>& centers = slab.cone.centers;
    if constexpr (S::spherical) centers = fit_to_sphere(centers);
    if (centers.empty()) return;
    const double widest =
        std::min(2 * slab.cone.radius, S::spherical ? margin::kMaxPatch : kInfinity);
    if (!can_split(centers, widest)) {
      open_.push_back({static_cast<std::uint32_t>(slabs_.size()), 0, {}, bound});
      return slabs_.push_back(slab);
    }
    for_each_part(centers, widest, [&](const Box<D>& part) {
      add_in_patches({{part, slab.cone.radius}, slab.min_radius}, bound);
    });
  }
  // NOLINTEND(misc-no-recursion)

  // Takes the boxes of the next round from the top of the stack. Returns false if there are none.
  bool take_boxes() {
    splits_.clear();
    for (; !open_.empty() && splits_.size() < kBoxesPerRound; open_.pop_back()) {
      tracker_.tick(kLanes);
      const OpenBox& box = open_.back();
      if (box.bound <= standing_.threshold() || standing_.budget.exhausted()) {
        standing_.proof.settle(box.bound);
      } else {
        splits_.push_back({.box = box});
      }
    }
    return !splits_.empty();
  }

  [[nodiscard]] Window<S> window_of_boxes() const {
    Cone<D> all{{}, 0};
    const auto include = [&](const OpenBox& box) {
      if (box.bound > standing_.threshold()) all.centers.add(reach_of<S>(slabs_[box.slab].cone));
    };
    std::ranges::for_each(open_, include);
    std::ranges::for_each(splits_, include, &Split::box);
    return Window<S>(all);
  }

  // Calls visit(span) for each longest span of splits for which key(Split) is the same.
  // NOLINTBEGIN(misc-no-recursion): kMaxBoxDepth
  template <class Key, class F>
  static void for_each_group(std::span<Split> splits, Key key, F visit) {
    while (!splits.empty()) {
      const auto end = std::ranges::find_if(
          splits, [&](const Split& split) { return key(split) != key(splits[0]); });
      visit(std::span(splits.begin(), end));
      splits = {end, splits.end()};
    }
  }

  void bound_on(const Chains<D>& chains) {
    const Index<S> index(chains, tracker_);
    standing_.budget.spend(2 * chains.vertices.size());
    SlabBounds<S, double> bounds(index, tracker_);
    const auto slab_of = [](const Split& split) { return split.box.slab; };
    for_each_group(splits_, slab_of, [&](std::span<Split> splits) {
      const Slab<D>& slab = slabs_[splits[0].box.slab];
      list_.clear();
      Gatherer<S>(index, slab.cone, tuning::kGrain, list_, tracker_).gather(index.root());
      if (list_.empty()) return;
      descend(bounds, bounds.start(slab, {list_.data(), list_.size()}, kSlackPerSize), 0, 0,
              splits);
    });
  }

  // `box` has the last list, from `first`, and is on the way to each of `splits`.
  void descend(SlabBounds<S, double>& bounds, const RegionBox<D>& box, std::size_t first,
               std::size_t depth, std::span<Split> splits) {
    const std::size_t count = bounds.from(first).size();
    if (count == 0 && box.inside == 0) return;
    standing_.budget.spend(count + kLanes);
    Children<D> parts;
    bounds.split(box, first, 0, parts);
    if (splits[0].box.depth == depth) return add_to(splits[0], parts, bounds);

    const std::uint32_t items_in_use = bounds.item_count();
    const auto lane_of = [&](const Split& split) { return split.box.lanes[depth]; };
    for_each_group(splits, lane_of, [&](std::span<Split> below) {
      const std::size_t lane = lane_of(below[0]);
      const RegionBox<D> part = parts.box(lane);
      bounds.limit_items(items_in_use);
      bounds.enter(part, first, count, lane, kSlackPerSize * bounds.frame().size_of(part));
      descend(bounds, part, first + count, depth + 1, below);
    });
  }
  // NOLINTEND(misc-no-recursion)

  static void add_to(Split& split, const Children<D>& parts, const SlabBounds<S, double>& bounds) {
    const auto add = [](PerLane& sum, const PerLane& terms, double factor) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) sum[lane] += terms[lane] * factor;
    };
    const double unit = bounds.congestion_unit();
    Children<D>& sum = split.parts;
    split.meets_lines = true;
    split.frame = bounds.frame();
    sum.middle = parts.middle;
    sum.half = parts.half;
    // Summing batches rounds no more than the kernel's own summing does.
    add(sum.length, parts.length, unit * (1 + margin::Precision<double>::sum_error));
    add(sum.estimate, parts.estimate, unit);
    for (std::size_t k = 0; k <= D; ++k) add(sum.gradient[k], parts.gradient[k], unit);
    for (std::size_t side = 0; side < 2 * D && !S::round; ++side) {
      add(sum.step_slope[side], parts.step_slope[side], unit);
      add(sum.step_value[side], parts.step_value[side], unit);
    }
  }

  [[nodiscard]] double bound_of(const Split& split, std::size_t lane) const {
    const bool misses_sphere =
        S::spherical && split.meets_lines && split.parts.half[split.frame.normal_axis][lane] < 0;
    if (!split.meets_lines || misses_sphere) return 0;
    LinearBound<D> linear(split.parts, lane);
    const double plain = std::min(split.box.bound, linear.max_congestion());
    if (S::round || plain <= standing_.threshold()) return plain;
    linear.use_steps(split.parts, lane, standing_.bar());
    return std::min(plain, linear.max_congestion());
  }

  // The part of this round for which score(Split, lane) is highest.
  template <class F>
  std::pair<const Split*, std::size_t> best_part(F score) const {
    std::pair<const Split*, std::size_t> best{&splits_[0], 0};
    double best_score = -kInfinity;
    for (const Split& split : splits_) {
      tracker_.tick(8 * kLanes);
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double value = score(split, lane);
        if (value > best_score) best = {&split, lane};
        best_score = std::max(best_score, value);
      }
    }
    return best;
  }

  void offer_best() {
    const auto estimate_of = [](const Split& split, std::size_t lane) {
      return split.parts.estimate[lane];
    };
    const auto [favourite, lane] = best_part(estimate_of);
    if (standing_.is_promising(estimate_of(*favourite, lane))) {
      standing_.offer(favourite->frame.middle_of(favourite->parts.box(lane)));
    }
    if (S::round) return;

    const auto [worst, its_lane] =
        best_part([&](const Split& split, std::size_t i) { return bound_of(split, i); });
    if (bound_of(*worst, its_lane) <= standing_.threshold()) return;
    const RegionBox<D> box = worst->parts.box(its_lane);
    standing_.offer_snapped(worst->frame.middle_of(box),
                            4 * worst->frame.size_of(box) * worst->frame.unit);
  }

  // Puts the parts that stay above the threshold back on the stack.
  void open_parts() {
    for (auto split = splits_.rbegin(); split != splits_.rend(); ++split) {
      tracker_.tick(8 * kLanes);
      for (std::uint8_t lane = 0; lane < kLanes; ++lane) {
        OpenBox part = split->box;
        part.bound = bound_of(*split, lane);
        part.lanes[part.depth++] = lane;
        const bool can_split =
            part.depth < kMaxBoxDepth &&
            split->frame.size_of(split->parts.box(lane)) > margin::Precision<double>::min_half;
        if (part.bound > standing_.threshold() && can_split) {
          open_.push_back(part);
        } else {
          standing_.proof.settle(part.bound);
        }
      }
    }
  }

  // Finer than in the search, since a round costs far more than a longer list.
  static constexpr double kSlackPerSize = 1.0 / 16;

  Standing<S>& standing_;
  Tracker& tracker_;
  Buffer<Slab<D>> slabs_;
  Buffer<OpenBox> open_;
  std::vector<Split> splits_;  // a Buffer would not align them
  Buffer<Ref> list_;
};

}  // namespace congestion
