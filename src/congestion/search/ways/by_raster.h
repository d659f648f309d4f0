// Searches a set on a raster, from coarse pixels to fine ones. Each region ends under a settled
// bound, or in one of a few smaller sets that are deferred.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "congestion/raster/chart.h"
#include "congestion/raster/scan.h"
#include "congestion/search/bounds/drawing.h"
#include "congestion/search/ways/clusters.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByRaster : public Way<S> {
  static constexpr std::size_t D = S::dims;

 public:
  // A step is a pixel that a segment crosses.
  ByRaster(Progress<S>& progress, Raster& raster, bool counts_steps)
      : Way<S>(progress), raster_(raster), counts_steps_(counts_steps) {}

  [[nodiscard]] double cost(const Visit<S>& visit) const override {
    const std::optional<Plan> plan = plan_for(visit);
    return plan ? plan->cost : kInfinity;
  }

  std::optional<double> attempt(Visit<S>& visit) override {
    const std::optional<Plan> plan = plan_for(visit);
    if (!plan) return std::nullopt;
    const double radius = plan->slab.cone.radius;
    if (radius < visit.cone.radius) {
      // No raster is drawn of the rest.
      progress_.policy.defer({.slab = {visit.cone, radius}, .bound = visit.bound, .pixel = 0});
    }
    if constexpr (kHasChart<S>) search(*plan, visit);
    return visit.min_radius;
  }

 protected:
  using Way<S>::progress_;

  // The pixel for this chart of the set's regions of up to `radius`, if it is of any use.
  [[nodiscard]] virtual std::optional<double> choose_pixel(const Visit<S>& visit,
                                                           const Chart<S>& chart,
                                                           double radius) const = 0;

 private:
  // Boxes are quick on fewer.
  static constexpr std::size_t kLeastSegments = 500;
  // They take 55 MB.
  static constexpr double kMostPixels = 1 << 22;

  struct Plan {
    Slab<D> slab;  // what a chart can show of the set
    double pixel;
    double cost;  // of the drawing
  };

  [[nodiscard]] std::optional<Plan> plan_for(const Visit<S>& visit) const {
    const double radius = std::min(visit.cone.radius, Chart<S>::kMaxRadius);
    const Slab<D> slab{{visit.cone.centers, radius}, visit.min_radius};
    if (!kHasChart<S> || !progress_.has(Device::rasters) || radius < slab.min_radius ||
        visit.glance.segments < kLeastSegments || !Chart<S>::suits(slab.cone)) {
      return std::nullopt;
    }
    const Chart<S> chart(slab, visit.glance.content, visit.turn);
    const std::optional<double> pixel = choose_pixel(visit, chart, radius);
    const bool is_sharper = pixel && *pixel * 1.5 < visit.pixel;
    if (!is_sharper || *pixel <= chart.least_pixel()) return std::nullopt;
    const Point<2> sides = chart.sides() * (1 / *pixel);
    const double pixels = (sides[0] + 3) * (sides[1] / visit.turn.aspect + 3);
    if (pixels > kMostPixels) return std::nullopt;
    const double steps = visit.glance.length_once / *pixel;
    const auto segments = static_cast<double>(visit.glance.segments);
    return Plan{slab, *pixel, 3 * segments + (pixels + (counts_steps_ ? steps : 0)) / 4};
  }

  // The scan takes several times more work at each finer level, so it ends with the first that has
  // half the cost of the drawing.
  void search(const Plan& plan, const Visit<S>& visit) {
    Incumbent<S>& incumbent = progress_.incumbent;
    Chart<S> chart(plan.slab, visit.glance.content, visit.turn);
    chart.start(plan.pixel, visit.glance.length, visit.min_radius < plan.pixel, raster_);
    draw_list(progress_.index, visit.list, plan.slab.cone, chart, raster_, progress_.tracker);
    progress_.budget.spend(plan.cost);

    RasterScan<S> scan(chart, plan.slab, progress_.goal.min_radius, raster_, progress_.tracker);
    std::size_t work = 0;
    do {
      work = scan.run_level(incumbent.threshold()) / 8;
      progress_.budget.spend(work);
      const std::optional<Region<D>> guess = scan.guess();
      if (guess && incumbent.is_promising(scan.estimate(), 0)) incumbent.offer(*guess);
    } while (work <= plan.cost / 2 && !progress_.must_stop() && scan.try_refine());
    progress_.policy.give_up({plan.slab, scan.settled_bound()});

    Clusters clusters(plan.pixel, progress_.has(Device::clusters), progress_.tracker);
    for (const Strip& strip : scan.open()) {
      clusters.add({{scan.pixels_of(strip), strip.most}, strip.least});
    }
    for (const Slab<2>& cluster : clusters.all()) {
      const Slab<D> rest{{chart.centers_at(cluster), cluster.cone.radius}, cluster.min_radius};
      progress_.policy.defer({rest, visit.bound, scan.estimate(), plan.pixel});
    }
  }

  Raster& raster_;
  bool counts_steps_;
};

// Narrows a cone to where its best regions are.
template <class S>
class ByConeRaster final : public ByRaster<S> {
 public:
  // Its steps count as free, since the boxes to come would pay far more for those long segments.
  ByConeRaster(Progress<S>& progress, Raster& raster) : ByRaster<S>(progress, raster, false) {}

 private:
  [[nodiscard]] std::optional<double> choose_pixel(const Visit<S>& visit, const Chart<S>& chart,
                                                   double radius) const override {
    const double side = std::max(max_norm(chart.sides()), radius);
    const double mean_congestion =
        4 * visit.glance.length_once * std::min(radius, side / 2) / (side * side);
    if (mean_congestion < tuning::kLeastThickness) return std::nullopt;
    // A deep cone gets a first look, with about a pixel for each segment. A thin one gets more, up
    // to what would settle it: the bound is about 1.5 pixels too wide.
    const bool is_deep = visit.min_radius * 8 < radius;
    const double root = std::sqrt(static_cast<double>(visit.glance.segments));
    const double affordable =
        side / std::clamp(is_deep ? std::min(root, 320.0) : 4 * root, 128.0, 1024.0);
    const double enough =
        is_deep ? 0 : this->progress_.goal.tolerance * (visit.min_radius + radius) / 4;
    const double pixel = std::max({affordable, enough, chart.useful_pixel()});
    const bool fits = pixel < radius / 8 && max_norm(visit.cone.centers.half_sides()) < side;
    // Boxes take short segments a node at a time, so those are drawn only once, or to finish.
    const bool is_sharp = pixel > chart.useful_pixel() && (visit.list.size() == 1 || !is_deep);
    const bool are_short =
        static_cast<double>(visit.glance.segments) * pixel > 4 * visit.glance.length_once;
    return fits && (is_sharp || !are_short) ? std::optional(pixel) : std::nullopt;
  }
};

// Settles a slab, with pixels that fit in the room between its best region and the threshold.
template <class S>
class BySlabRaster final : public ByRaster<S> {
 public:
  BySlabRaster(Progress<S>& progress, Raster& raster) : ByRaster<S>(progress, raster, true) {}

 private:
  [[nodiscard]] std::optional<double> choose_pixel(const Visit<S>& visit, const Chart<S>& chart,
                                                   double radius) const override {
    const double room = 1 - visit.estimate / this->progress_.incumbent.threshold();
    const double pixel =
        std::min(visit.pixel, radius * std::max(room, this->progress_.goal.tolerance)) / 2;
    if (pixel <= radius * std::max(1.0 / 800, chart.distortion() / 4)) return std::nullopt;
    return pixel;
  }
};

}  // namespace congestion
