// Searches a thick slab on a raster, from coarse pixels to fine ones. Each region ends under a
// settled bound, or in one of the few smaller slabs that are left over.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "congestion/raster/chart.h"
#include "congestion/raster/scan.h"
#include "congestion/search/bounds/drawing.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/clusters.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class RasterSearch {
  static constexpr std::size_t D = S::dims;

 public:
  RasterSearch(const Index<S>& index, const Goal<D>& goal, Progress<S>& progress, Tracker& tracker)
      : index_(index),
        goal_(goal),
        progress_(progress),
        tracker_(tracker),
        raster_(S::round, tracker),
        left_over_(tracker) {}

  // The pixel for a raster of `slab`, if one is likely to pay; else infinity. `is_whole` says that
  // its list is one node, which no other cone will draw again.
  [[nodiscard]] double choose_pixel(const Slab<D>& slab, const Glance<D>& glance,
                                    bool is_whole) const {
    const double length = glance.length;
    const auto segments = static_cast<double>(glance.segments);
    if (segments < tuning::kLeastRasterSegments || !Chart<S>::suits(slab.cone)) return kInfinity;
    const Chart<S> chart(slab, glance.content);
    const double radius = slab.cone.radius;
    const double side = std::max(max_norm(chart.sides()), radius);
    const double thickness = 4 * length * std::min(radius, side / 2) / (side * side);
    if (thickness < std::max(tuning::kLeastThickness,
                             progress_.incumbent.bar() * tuning::kLeastThicknessShare)) {
      return kInfinity;
    }

    // A deep slab gets a first look. For a thin one, the bound is about 1.5 pixels too wide.
    const bool is_deep = slab.min_radius * tuning::kThinRasterDepth < radius;
    const double root = std::sqrt(segments);
    const double wanted =
        is_deep ? side / std::clamp(root, 128.0, 320.0)
                : std::max(side / std::min(tuning::kPixelsPerRoot * root, tuning::kMostPixels),
                           goal_.tolerance * (slab.min_radius + radius) / 4);
    const double pixel = std::max(wanted, chart.useful_pixel());
    // Boxes take short segments a node at a time, so those are drawn only once, or to finish.
    const bool is_sharp = pixel == wanted && (is_whole || !is_deep);
    const bool pays = is_sharp || segments * pixel <= tuning::kSegmentsPerPixel * length;
    const bool fits = pixel < radius / 8 && pixel > chart.least_pixel() &&
                      max_norm(slab.cone.centers.half_sides()) < side;
    return pays && fits ? pixel : kInfinity;
  }

  // The same for a slab that boxes were slow on, whose best region is `room` below the threshold.
  // Boxes are slow on noise. And on a thin road, pixels can be few.
  [[nodiscard]] double choose_fine_pixel(const Slab<D>& slab, const Glance<D>& glance,
                                         const Turn<D>& turn, double room,
                                         double last_pixel) const {
    const auto segments = static_cast<double>(glance.segments);
    if (segments < tuning::kLeastRasterSegments / 2 || !Chart<S>::suits(slab.cone) ||
        (index_.roughness() < tuning::kRoughForRasters && turn.aspect < 3)) {
      return kInfinity;
    }
    const Chart<S> chart(slab, glance.content, turn);
    const double radius = slab.cone.radius;
    const double pixel = std::min(last_pixel, radius * std::max(room, goal_.tolerance)) / 2;
    const double pixels = chart.sides()[0] / pixel * chart.sides()[1] / pixel / turn.aspect;
    const bool fits =
        pixel > std::max({radius / 800, chart.least_pixel(), radius * chart.distortion() / 4}) &&
        pixels < std::min(tuning::kFinePixelsPerSegment * segments,
                          4 * tuning::kMostPixels * tuning::kMostPixels);
    return fits ? pixel : kInfinity;
  }

  // `list` is the list of the slab's cone. It goes no finer after `most_work` for each segment at
  // one coarseness. The result is valid until the next call.
  std::span<const Slab<D>> run(const Slab<D>& slab, std::span<const Ref> list,
                               const Glance<D>& glance, double pixel,
                               std::size_t most_work = tuning::kRasterWorkPerSegment,
                               const Turn<D>& turn = {}) {
    Chart<S> chart(slab, glance.content, turn);
    chart.start(pixel, glance.length, slab.min_radius < pixel, raster_);
    draw_list(index_, list, slab.cone, chart, raster_, tracker_);
    progress_.budget.spend(4 * glance.segments);

    RasterScan<S> scan(chart, slab, goal_.min_radius, raster_, tracker_);
    std::size_t work = 0;
    do {
      work = scan.run_level(progress_.incumbent.threshold());
      progress_.budget.spend(work / 8);
      offer_guess(scan);
    } while (work <= most_work * glance.segments && !progress_.must_stop() && scan.try_refine());
    progress_.proof.settle(scan.settled_bound());

    Clusters clusters(pixel, goal_.devices.has(Device::clusters), tracker_);
    for (const Strip& strip : scan.open()) {
      clusters.add({{scan.pixels_of(strip), strip.most}, strip.least});
    }
    left_over_.clear();
    for (const Slab<2>& cluster : clusters.all()) {
      left_over_.push_back({{chart.centers_at(cluster), cluster.cone.radius}, cluster.min_radius});
    }
    return {left_over_.data(), left_over_.size()};
  }

  // The best that the last raster saw.
  [[nodiscard]] double estimate() const { return estimate_; }

 private:
  void offer_guess(const RasterScan<S>& scan) {
    estimate_ = scan.estimate();
    if (!progress_.incumbent.is_promising(estimate_, 0)) return;
    if (const auto region = scan.guess()) progress_.incumbent.offer(*region);
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Progress<S>& progress_;
  Tracker& tracker_;
  Raster raster_;
  Buffer<Slab<D>> left_over_;
  double estimate_ = 0;
};

}  // namespace congestion
