// Sifts one set through a raster. Each of its regions ends under a settled bound, or in one of the
// smaller sets that are left over.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/raster/chart.h"
#include "congestion/raster/scan.h"
#include "congestion/sieve/look.h"
#include "congestion/sieve/patches.h"
#include "congestion/sieve/set.h"
#include "congestion/sieve/standing.h"

namespace congestion {

template <class S>
class Mesh {
  static constexpr std::size_t D = S::dims;

 public:
  // The set's cone suits a chart.
  Mesh(const Set<D>& set, const Look<D>& look, const SieveSizes& sizes)
      : set_(set),
        look_(look),
        batch_vertices_(sizes.batch_vertices),
        chart_(set.slab, look.content),
        side_(std::max(max_norm(chart_.sides()), set.slab.cone.radius)),
        finest_pixel_(
            std::max({side_ / sizes.pixels, chart_.least_pixel(), chart_.useful_pixel()})) {}

  // Whether it would tell more than the last raster that the set went through.
  [[nodiscard]] bool is_sharper() const {
    constexpr double kLeastGain = 1.3;
    return blur_at(finest_pixel_) * kLeastGain < set_.blur && finest_pixel_ < side_ / 8;
  }

  // Whether all regions are under a pixel, so that it can bound them but not guess at the best.
  [[nodiscard]] bool is_blind() const { return set_.slab.cone.radius < finest_pixel_; }

  Buffer<Set<D>> sift(Pile<S>& pile, Raster& raster, Standing<S>& standing, Tracker& tracker) {
    const Window<S> window(set_.slab.cone);
    const double pixel = choose_pixel(standing.goal.tolerance);
    chart_.start(pixel, look_.length, set_.slab.min_radius < pixel, raster);
    pile.read(window, [&](const Run<D>& run) { chart_.draw(run.vertices, run.copies, raster); });
    standing.budget.spend(look_.segments + raster.pixel_count() / 4);

    // Measuring takes a reading, so the first scan trusts its estimates. If the best region then
    // falls short of them, a second scan holds to what is known.
    for (bool trusts_estimates = true;; trusts_estimates = false) {
      RasterScan<S> scan(chart_, set_.slab, standing.goal.min_radius, raster, tracker);
      double threshold = standing.threshold();
      do {
        standing.budget.spend(scan.run_level(threshold) / 8);
        if (trusts_estimates) threshold = std::max(threshold, scan.estimate());
      } while (scan.try_refine());
      if (const auto guess = scan.guess(); guess && standing.is_promising(scan.estimate())) {
        standing.offer(*guess, pile, window);
      }
      if (trusts_estimates && scan.settled_bound() > standing.threshold()) continue;
      standing.proof.settle(scan.settled_bound());
      return left_over(scan, raster, standing, tracker);
    }
  }

 private:
  [[nodiscard]] double blur_at(double pixel) const {
    return pixel + set_.slab.cone.radius * chart_.distortion();
  }

  // Long segments take a step for each pixel, so they get coarser rasters first. The bound is about
  // 1.5 pixels too wide, which says how fine the last raster must be.
  [[nodiscard]] double choose_pixel(double tolerance) const {
    constexpr double kStepsPerSegment = 8;
    const double cheap =
        look_.length / static_cast<double>(look_.segments_with_copies) / kStepsPerSegment;
    const double enough = tolerance * (set_.slab.min_radius + set_.slab.cone.radius) / 5;
    const double next = std::min({8 * finest_pixel_, set_.slab.cone.radius / 16, set_.blur / 2});
    const bool can_finish = set_.blur < 16 * enough && set_.slab.min_radius > 0;
    return std::max(finest_pixel_, std::min({cheap, next, can_finish ? enough : set_.blur / 4}));
  }

  Buffer<Set<D>> left_over(const RasterScan<S>& scan, const Raster& raster, Standing<S>& standing,
                           Tracker& tracker) {
    Buffer<Patch<D>> open(tracker);
    for (const Strip& strip : scan.open()) {
      tracker.tick(8);
      if (strip.bound <= standing.threshold()) {
        standing.proof.settle(strip.bound);
        continue;
      }
      const Box<2> pixels = scan.pixels_of(strip);
      const Box<D> centers = chart_.centers_at({{pixels, strip.most}, strip.least});
      if (centers.empty()) continue;
      open.push_back({{{centers, strip.most}, strip.least}, pixels, strip.bound});
    }
    // A long segment is in the load of many pixels.
    const double load = raster.load_in(Box<2>{{0, 0}, {kInfinity, kInfinity}});
    const double batch_load = load < kInfinity ? load / look_.segments * batch_vertices_ : 1;
    const PatchScale scale{chart_.pixel(), side_, batch_load, standing.threshold()};
    Buffer<Set<D>> sets(tracker);
    for (const Patch<D>& patch :
         PatchMaker<D>::cover({open.data(), open.size()}, raster, scale, tracker)) {
      sets.push_back({patch.slab, std::min(set_.bound, patch.bound), look_.length,
                      blur_at(chart_.pixel()), set_.pile});
    }
    return sets;
  }

  const Set<D>& set_;
  const Look<D>& look_;
  std::size_t batch_vertices_;
  Chart<S> chart_;
  double side_;
  double finest_pixel_;
};

}  // namespace congestion
