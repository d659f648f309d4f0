// The bounds within a slab, on only its regions that are clear of the zones.
//
// Later ranks end on the plateaus beside zones, where a track is nearly straight. So two dearer
// bounds pay here, joints and the runs of a box, once a slab has taken many splits.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "congestion/hotspots/zones.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/slab_bounds.h"
#include "congestion/search/state/budget.h"
#include "congestion/search/state/devices.h"

namespace congestion {

// Leaves out what is in a zone, and opens the nodes on its edge.
template <class S, std::size_t D = S::dims>
void gather_clear(Gatherer<S>& gatherer, Ref top, const Zones<S>& zones) {
  using Verdict = typename Gatherer<S>::Verdict;
  gatherer.gather(top, [&](const Box<D>& box, const Box<D>& seen) {
    if (zones.block(seen, 0)) return Verdict::drop;
    return zones.cut_into(box) ? Verdict::open : Verdict::keep;
  });
}

template <class S, class T>
class ClearBounds final : public SlabBounds<S, T> {
  static constexpr std::size_t D = S::dims;
  using Base = SlabBounds<S, T>;
  using Base::index_;
  using Base::tracker_;

 public:
  using Base::frame;

  // `zones` always has those that are near the slab.
  ClearBounds(const Index<S>& index, const Zones<S>& zones, const Devices& devices, Budget& budget,
              Tracker& tracker)
      : Base(index, tracker), zones_(zones), devices_(devices), budget_(budget), nearby_(tracker) {}

  RegionBox<D> start(const Slab<D>& slab, std::span<const Ref> list,
                     double slack_per_size) override {
    splits_ = 0;
    return Base::start(slab, list, slack_per_size);
  }

  void split(const RegionBox<D>& box, std::size_t first, double target,
             Children<D>& children) override {
    ++splits_;
    list_size_ = this->from(first).size();
    const bool uses_joints = devices_.has(Device::joints) && is_plateau(kSplitsBeforeJoints);
    this->sum_parts(frame(), box, first, uses_joints, children);
    if (zones_.empty()) return;
    tracker_.tick(kLanes * zones_.size());
    zones_.for_each_near(frame().slab_of(box).cone, [&](const Zones<S>& zone) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) apply(zone, target, children, lane);
    });
  }

  double bound_closely(const Children<D>& children, std::size_t lane, double target) override {
    if (zones_.empty()) return Base::bound_closely(children, lane, target);
    const double bound = with_zones(children, lane, target).max_congestion();
    const double work = 2.0 * (list_size_ + kLanes);
    const bool tries_runs = !S::round && bound > target && devices_.has(Device::box_runs) &&
                            is_plateau(kSplitsBeforeRuns) && runs_credit_.covers(work, budget_);
    if (!tries_runs) return bound;
    const double by_runs = bound_by_runs(children.box(lane)) / this->congestion_unit();
    runs_credit_.record(by_runs <= target, work);
    return std::min(bound, by_runs);
  }

  void enter(const RegionBox<D>& box, std::size_t first, std::size_t count, std::size_t lane,
             double max_slack) override {
    Base::enter(box, first, count, lane, max_slack);
    if (zones_.empty()) return;
    if constexpr (S::round) {
      zones_.for_each_shadow(frame().slab_of(box).cone,
                             [&](const auto& shadow) { keep_outside(shadow, first + count); });
    } else {
      keep_within(zones_.room(frame().centers_of(box), frame().least_radius(box)), first + count);
    }
  }

  [[nodiscard]] bool is_dominated(const RegionBox<D>& box, std::size_t first,
                                  double max_radius) const override {
    return Base::is_dominated(box, first, max_radius) && zones_.let_grow(frame().slab_of(box).cone);
  }

  // A part's linear bound, with the steps and zones that do most to bring it below `target`.
  [[nodiscard]] LinearBound<D> with_zones(const Children<D>& children, std::size_t lane,
                                          double target) const {
    LinearBound<D> linear = this->with_steps(children, lane, target);
    zones_.for_each_gap(frame().slab_of(children.box(lane)),
                        [&](double value, const std::array<double, D + 1>& gradient) {
                          linear.use_constraint(value / frame().unit, gradient, target);
                        });
    return linear;
  }

 private:
  static constexpr std::size_t kSplitsBeforeJoints = S::round ? 30 : 100;
  static constexpr std::size_t kSplitsBeforeRuns = 5;

  [[nodiscard]] bool is_plateau(std::size_t splits) const {
    return splits_ > splits && list_size_ <= 256;
  }

  bool make_piece(Ref ref, Span span, const Region<D>& window, Piece<D>& piece) const override {
    if (zones_.empty()) return Base::make_piece(ref, span, window, piece);
    return !zones_.block(index_.box(ref), 0) && Base::make_piece(ref, span, window, piece) &&
           zones_.trim(piece, window, tracker_);
  }

  // Only a part whose middle is clear keeps its estimate, and only one that may be its bound.
  void apply(const Zones<S>& zone, double target, Children<D>& children, std::size_t lane) const {
    if (children.bound[lane] <= target) {
      children.estimate[lane] = 0;
      return;
    }
    const RegionBox<D> part = children.box(lane);
    if (zone.allow(frame().middle_of(part))) return;
    children.estimate[lane] = 0;
    if (zone.block(frame().centers_of(part), frame().least_radius(part))) children.bound[lane] = 0;
  }

  // A chain's directions can settle squares that linear bounds cannot.
  double bound_by_runs(const RegionBox<D>& box) {
    nearby_.clear();
    Gatherer<S> gatherer(index_, frame().slab_of(box).cone, frame().size_of(box), nearby_,
                         tracker_);
    gather_clear(gatherer, index_.root(), zones_);
    budget_.spend(2 * (nearby_.size() + kLanes));
    return gatherer.glance().bound;
  }

  // Drops from the last list what does not enter the open box `room`.
  void keep_within(const Box<D>& room, std::size_t first) {
    this->drop_items(first, [&](Ref ref, const Item<T, D>& /*item*/) {
      const Box<D> box = index_.box(ref);
      bool enters = true;
      for (std::size_t k = 0; k < D; ++k) {
        enters &= box.high[k] > room.low[k] && box.low[k] < room.high[k];
      }
      return !enters;
    });
  }

  // Likewise what lies in a shadow. That is convex, so an item's ends decide.
  void keep_outside(const typename Zones<S>::Shadow& shadow, std::size_t first) {
    const double scale = 1 / frame().unit;
    const Point<D> center = (shadow.center - frame().origin) * scale;
    const double depth = shadow.depth * scale - margin::kDifference * max_norm(center);
    this->drop_items(first, [&](Ref /*ref*/, const Item<T, D>& item) {
      const auto hides = [&](double along) {
        const Point<D> offset = make_point<D>(
            [&](std::size_t k) { return item.start[k] + along * item.direction[k] - center[k]; });
        const double room = depth - dot(offset, shadow.way) - item.slack * (1 + shadow.sway);
        return room > 0 && dot(offset, offset) * shadow.sway * shadow.sway < room * room;
      };
      return hides(0) && hides(item.extent);
    });
  }

  const Zones<S>& zones_;
  const Devices& devices_;
  Budget& budget_;
  Buffer<Ref> nearby_;
  Credit runs_credit_;
  std::size_t splits_ = 0;     // of this slab
  std::size_t list_size_ = 0;  // at the last split
};

}  // namespace congestion
