// All that must be true within one slab: its boxes, their lists and their bounds. A slack or a
// target only chooses among sound answers.
//
// Boxes are visited depth first. A box's list lies in one stack with those of its ancestors, and is
// named by where it starts there.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/linear_bound.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/bounds/slab_lists.h"
#include "congestion/search/kernel/kernel.h"
#include "geometry/cone.h"

namespace congestion {

// T is float or double. Congestion here and in Children is in units of congestion_unit().
template <class S, class T>
class SlabBounds : public SlabLists<S, T> {
  static constexpr std::size_t D = S::dims;

 public:
  using SlabLists<S, T>::SlabLists;

  // Returns the box of all the slab's regions, whose list starts at 0. `list` is its cone's.
  virtual RegionBox<D> start(const Slab<D>& slab, std::span<const Ref> list,
                             double slack_per_size) {
    const Box<D>& centers = slab.cone.centers;
    assert(max_norm(centers.half_sides()) <= margin::kMaxSlabHalfSide * slab.cone.radius);
    assert(!S::spherical || max_norm(centers.half_sides()) <= margin::kMaxPatch);
    assert(slab.min_radius <= slab.cone.radius);
    assert(slab.min_radius * margin::kMaxSlabDepth >= slab.cone.radius);
    frame_ = {centers.center(), slab.cone.radius};
    if (S::spherical) frame_.normal_axis = longest_axis(frame_.origin);

    const double scale = 1 / frame_.unit;
    const Point<D> half = centers.farthest_offset(frame_.origin) * scale;
    RegionBox<D> root{};
    std::copy(half.begin(), half.end(), root.half.begin());
    root.half[D] = (frame_.unit - slab.min_radius) * scale / 2;
    root.middle[D] = 1 - root.half[D];
    this->reset(slab.cone, list, frame_.size_of(root) * slack_per_size);
    return root;
  }

  // Cuts the box that has the last list in sixteen, and bounds each part. A bound of at most
  // `target` need be no tighter.
  virtual void split(const RegionBox<D>& box, std::size_t first, double /*target*/,
                     Children<D>& children) {
    this->sum_parts(frame_, box, first, false, children);
  }

  // A second bound on one part, which takes more work to get below `target`.
  virtual double bound_closely(const Children<D>& children, std::size_t lane, double target) {
    return S::round ? children.bound[lane] : with_steps(children, lane, target).max_congestion();
  }

  // Makes the list of `box`, which is the part `lane` of the box whose list has `count` entries
  // from `first`. It follows that list, in place of any later ones.
  virtual void enter(const RegionBox<D>& /*box*/, std::size_t first, std::size_t count,
                     std::size_t lane, double max_slack) {
    this->select(first, count, lane, max_slack);
  }

  // Whether all regions of the box that has the last list are dominated by larger ones.
  [[nodiscard]] virtual bool is_dominated(const RegionBox<D>& box, std::size_t first,
                                          double max_radius) const {
    if (box.inside > 0) return false;
    const Cone<D> cone = frame_.slab_of(box).cone;
    if (cone.radius * (1 + margin::kGrowth) >= max_radius) return false;
    const auto ref_of = [&](std::uint32_t id) { return this->segment_or_node(id); };
    return repeats_larger_scale(this->index_, this->from(first), ref_of, cone, this->tracker_);
  }

  [[nodiscard]] LinearBound<D> with_steps(const Children<D>& children, std::size_t lane,
                                          double target) const {
    LinearBound<D> linear(children, lane);
    if (!S::round && uses_steps) linear.use_steps(children, lane, target);
    return linear;
  }

  [[nodiscard]] const SlabFrame<D>& frame() const { return frame_; }

  bool uses_steps = true;

 private:
  SlabFrame<D> frame_{};
};

}  // namespace congestion
