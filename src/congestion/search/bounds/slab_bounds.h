// All that must be true within one slab: its boxes, their lists and their bounds. The arguments
// that come from tuning.h only choose among sound answers.
//
// Boxes are visited depth first. A box's list lies in one stack with those of its ancestors, and is
// named by where it starts there.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/linear_bound.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/bounds/slab_lists.h"
#include "congestion/search/bounds/zones.h"
#include "congestion/search/kernel/kernel.h"
#include "geometry/cone.h"

namespace congestion {

// T is float or double. Congestion here and in Children is in units of congestion_unit().
template <class S, class T>
class SlabBounds {
  static constexpr std::size_t D = S::dims;

 public:
  SlabBounds(const Index<S>& index, Tracker& tracker)
      : index_(index), tracker_(tracker), lists_(index, tracker) {}

  // Returns the box of all the slab's regions, whose list starts at 0. `list` is its cone's.
  RegionBox<D> start(const Slab<D>& slab, std::span<const Ref> list, const Zones<S>& zones,
                     double slack_per_size) {
    const Box<D>& centers = slab.cone.centers;
    assert(max_norm(centers.half_sides()) <= margin::kMaxSlabHalfSide * slab.cone.radius);
    assert(!S::spherical || max_norm(centers.half_sides()) <= margin::kMaxPatch);
    assert(slab.min_radius <= slab.cone.radius);
    assert(slab.min_radius * margin::kMaxSlabDepth >= slab.cone.radius);
    frame_ = {centers.center(), slab.cone.radius};
    if (S::spherical) frame_.normal_axis = longest_axis(frame_.origin);
    zones_ = zones;

    const double scale = 1 / frame_.unit;
    const Point<D> half = centers.farthest_offset(frame_.origin) * scale;
    RegionBox<D> root{};
    std::copy(half.begin(), half.end(), root.half.begin());
    root.half[D] = (frame_.unit - slab.min_radius) * scale / 2;
    root.middle[D] = 1 - root.half[D];
    lists_.reset(slab.cone, list, zones, frame_.size_of(root) * slack_per_size);
    return root;
  }

  // Cuts the box that has the last list in sixteen, and bounds each part. Zones are not tried on a
  // part whose bound is at most `harmless`.
  void split(const RegionBox<D>& box, std::size_t first, bool use_joints, Children<D>& children,
             double harmless = 0) {
    lists_.split(frame_, box, first, use_joints, children);
    assert(std::ranges::none_of(children.bound, [](double bound) { return std::isnan(bound); }));
    if (zones_.empty()) return;
    tracker_.tick(kLanes * zones_.size());
    zones_.for_each_near(frame_.slab_of(box).cone, [&](const Zones<S>& zone) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        if (children.bound[lane] <= harmless) {
          children.estimate[lane] = 0;
          continue;
        }
        const RegionBox<D> part = children.box(lane);
        if (zone.allow(frame_.middle_of(part))) continue;
        children.estimate[lane] = 0;
        if (zone.block(frame_.centers_of(part), frame_.least_radius(part))) {
          children.bound[lane] = 0;
        }
      }
    });
  }

  // A part's linear bound, with the steps and zones that do most to bring it below `target`.
  [[nodiscard]] LinearBound<D> tightened(const Children<D>& children, std::size_t lane,
                                         double target, bool use_steps = true) const {
    LinearBound<D> linear(children, lane);
    if (!S::round && use_steps) linear.use_steps(children, lane, target);
    if (zones_.empty()) return linear;
    zones_.for_each_gap(frame_.slab_of(children.box(lane)),
                        [&](double value, const std::array<double, D + 1>& gradient) {
                          linear.use_constraint(value / frame_.unit, gradient, target);
                        });
    return linear;
  }

  // Makes the list of `box`, which lies in the part `lane` of the box whose list has `count`
  // entries from `first`. It follows that list, in place of any later ones.
  void enter(const RegionBox<D>& box, std::size_t first, std::size_t count, std::size_t lane,
             double max_slack) {
    lists_.select(first, count, lane, max_slack);
    if (zones_.empty()) return;
    if constexpr (S::round) {
      zones_.for_each_shadow(frame_.slab_of(box).cone, [&](const auto& shadow) {
        lists_.keep_outside(shadow, first + count);
      });
    } else {
      lists_.keep_within(zones_.room(frame_.centers_of(box), frame_.least_radius(box)),
                         first + count);
    }
  }

  // Whether all regions of the box that has the last list are dominated by larger ones.
  [[nodiscard]] bool is_dominated(const RegionBox<D>& box, std::size_t first,
                                  double max_radius) const {
    if (box.inside > 0) return false;
    const Cone<D> cone = frame_.slab_of(box).cone;
    if (cone.radius * (1 + margin::kGrowth) >= max_radius) return false;
    const auto ref_of = [&](std::uint32_t id) { return lists_.segment_or_node(id); };
    return repeats_larger_scale(index_, lists_.from(first), ref_of, cone, zones_, tracker_);
  }

  [[nodiscard]] const SlabFrame<D>& frame() const { return frame_; }
  [[nodiscard]] const Zones<S>& zones() const { return zones_; }
  [[nodiscard]] double congestion_unit() const { return lists_.congestion_unit(); }
  SlabLists<S, T>& lists() { return lists_; }
  [[nodiscard]] const SlabLists<S, T>& lists() const { return lists_; }

 private:
  const Index<S>& index_;
  Tracker& tracker_;
  SlabLists<S, T> lists_;
  SlabFrame<D> frame_{};
  Zones<S> zones_;
};

}  // namespace congestion
