// Settles the large regions on a shared road, where the noise of many passes averages out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "congestion/search/bounds/road_bounds.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByProfile : public Way<S> {
  static constexpr std::size_t D = S::dims;

 public:
  using Way<S>::Way;

  [[nodiscard]] double cost(const Visit<S>& visit) const override {
    // A profile's densest stretch is no thinner than its mean, though the glance counts a little
    // more. And where the mean is far under the threshold, nothing ties.
    const Glance<D>& glance = visit.glance;
    const double mean = glance.length / shape_norm<S>(glance.content.half_sides());
    const double threshold = progress_.incumbent.threshold();
    const bool is_plateau = std::max(mean, threshold) < kMostRatio * std::min(mean, threshold);
    if (!is_plateau || !progress_.has(Device::profiles)) return kInfinity;
    return 2 * static_cast<double>(glance.segments) + tuning::kSetUpWork;
  }

  std::optional<double> attempt(Visit<S>& visit) override {
    Incumbent<S>& incumbent = progress_.incumbent;
    shape_ = bounds_.draw(visit.cone, visit.list, visit.glance);
    progress_.budget.spend(bounds_.take_work());
    if (bounds_.bound(visit.top().min_radius) > incumbent.threshold() && !shape_.worst.empty()) {
      incumbent.offer_around(shape_.worst);
    }
    const double radius = std::max(visit.min_radius, bounds_.radius_for(incumbent.threshold()));
    const double worthwhile = tuning::kWorthwhileCut * visit.cone.radius;
    if (radius > std::max(visit.min_radius, worthwhile)) return std::nullopt;
    progress_.policy.give_up({{visit.cone, radius}, bounds_.bound(radius)});
    return radius;
  }

 protected:
  static constexpr double kMostRatio = 1.8;

  using Way<S>::progress_;
  RoadBounds<S> bounds_{progress_.index, progress_.goal.tolerance, progress_.tracker};
  RoadShape<D> shape_;
};

// For a slab that it fails on, a profile also tells what may do better for disks.
template <class S>
class BySlabProfile final : public ByProfile<S> {
  using Way<S>::progress_;

 public:
  using ByProfile<S>::ByProfile;

  std::optional<double> attempt(Visit<S>& visit) override {
    const std::optional<double> cut = ByProfile<S>::attempt(visit);
    if (cut || !S::round) return cut;
    const auto& [way, width, sway, worst] = this->shape_;
    const double radius = visit.cone.radius;
    // Smaller slabs see less of a bend.
    const bool failed_for_bend = sway > width && this->bounds_.bound(visit.min_radius) <
                                                     1.1 * progress_.incumbent.threshold();
    const double half_side = tuning::kWorthwhileCut * radius;
    if (failed_for_bend && can_split(visit.cone.centers, half_side)) {
      for_each_part(visit.cone.centers, half_side, [&](const auto& centers) {
        progress_.policy.defer(
            {{{centers, radius}, visit.min_radius}, visit.bound, visit.estimate, visit.pixel});
      });
      return visit.min_radius;
    }
    // Along a thin road, pixels can be coarse across it.
    const double aspect = std::min(8.0, 3 * radius / (width + sway));
    if (aspect >= 2) visit.turn = {way, static_cast<int>(aspect)};
    return std::nullopt;
  }
};

}  // namespace congestion
