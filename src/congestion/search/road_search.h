// When profiles are drawn. They settle a shared road at once, and are wasted on most other input.
#pragma once

#include <cmath>
#include <cstddef>

#include "congestion/search/bounds/road_bounds.h"
#include "congestion/search/pending_cone.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class RoadSearch {
  static constexpr std::size_t D = S::dims;

 public:
  // The regions of a slab from `radius` up have `bound`, which is at most the threshold.
  struct Cut {
    double radius = kInfinity;
    double bound = 0;
  };

  RoadSearch(const Index<S>& index, Progress<S>& progress, Tracker& tracker)
      : progress_(progress), bounds_(index, progress.goal.tolerance, tracker) {}

  [[nodiscard]] bool may_be_road(const Sighting<S>& seen) const {
    const double filling = seen.filling(progress_.incumbent.threshold());
    return progress_.goal.devices.has(Device::profiles) &&
           seen.glance.segments >= tuning::kLeastRoadSegments && filling > 0.6 && filling < 1.8;
  }

  // For a cone on the way down. The cut takes at least half its radius, or is none.
  Cut try_cone(const PendingCone<S>& next, const Sighting<S>& seen) {
    if (!may_be_road(seen)) return {};
    const bool is_plain = seen.list.size() == 1 &&
                          std::abs(seen.filling(progress_.incumbent.threshold()) - 0.95) < 0.15;
    if (!is_plain && !credit_.allows(1.5 * seen.glance.segments + 200, progress_.budget)) return {};
    draw(next.slab(), seen);
    const double spent = progress_.budget.spent();
    const Cut cut = finish(next.min_radius);
    const bool pays = cut.radius <= std::max(next.min_radius, next.cone.radius / 2);
    credit_.record(pays, progress_.budget.spent() - spent);
    return pays ? cut : Cut{};
  }

  // For a slab that boxes were slow on.
  Cut try_slab(const Slab<D>& slab, const Sighting<S>& seen) {
    draw(slab, seen);
    return finish(slab.min_radius);
  }

  // Whether the last slab failed for a bend, which smaller ones see less of.
  [[nodiscard]] bool is_bent(const Slab<D>& slab) const {
    return S::round && shape_.sway > shape_.width &&
           bounds_.bound(slab.min_radius) < 1.1 * progress_.incumbent.threshold();
  }
  [[nodiscard]] const RoadShape<D>& shape() const { return shape_; }

 private:
  [[nodiscard]] bool is_open(const Slab<D>& slab) const {
    return bounds_.bound(slab.min_radius) > progress_.incumbent.threshold();
  }

  void draw(const Slab<D>& slab, const Sighting<S>& seen) {
    shape_ = bounds_.draw(slab.cone, seen.list, seen.glance);
    if (is_open(slab) && !shape_.worst.empty()) progress_.incumbent.offer_around(shape_.worst);
  }

  Cut finish(double min_radius) {
    progress_.budget.spend(bounds_.take_work());
    const double radius = std::max(min_radius, bounds_.radius_for(progress_.incumbent.threshold()));
    return {radius, bounds_.bound(radius)};
  }

  Progress<S>& progress_;
  RoadBounds<S> bounds_;
  RoadShape<D> shape_;
  Credit credit_;
};

}  // namespace congestion
