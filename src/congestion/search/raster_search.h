// Searches a thick slab on a raster, from coarse pixels to fine ones. Each region ends under a
// settled bound, or in one of the few smaller slabs that are left over.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "congestion/search/bounds/chart.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/raster_scan.h"
#include "congestion/search/clusters.h"
#include "congestion/search/progress.h"
#include "congestion/search/tuning.h"

namespace congestion {

template <class S>
class RasterSearch {
  static constexpr std::size_t D = S::dims;
  static constexpr int kRow = Raster::kRow;

 public:
  RasterSearch(const Index<S>& index, const Goal<D>& goal, Progress<S>& progress, Tracker& tracker)
      : index_(index),
        goal_(goal),
        progress_(progress),
        tracker_(tracker),
        raster_(S::round, tracker),
        strips_(tracker),
        open_(tracker),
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
    const double pixel = std::max(wanted, radius * std::min(1.0 / 24, chart.distortion() / 4));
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
    pixel_ = pixel;
    chart.draw(index_, list, pixel, slab.min_radius < pixel, raster_, tracker_);
    coarseness_ = 0;
    while (slab.cone.radius > 16 * size() * pixel) ++coarseness_;
    raster_.seal(coarseness_ + 1);
    progress_.budget.spend(4 * glance.segments);

    strips_.clear();
    centers_ = chart.centers_in_pixels();
    add_strips(centers_, coarseness_, slab.min_radius, slab.cone.radius);
    for (;; --coarseness_) {
      open_.clear();
      best_ = {};
      RasterScan<S> level(raster_, pixel, coarseness_, progress_.proof, open_);
      for (const Strip& strip : strips_) {
        level.scan(strip, progress_.incumbent.threshold(), [&](auto... seen) { note(seen...); });
      }
      progress_.budget.spend(level.work() / 8);
      offer_best(chart);
      if (coarseness_ == 0 || level.work() > most_work * glance.segments || progress_.must_stop())
        break;
      strips_.clear();
      for (const Strip& strip : open_) {
        add_strips(pixels_of(strip), coarseness_ - 1, strip.least, strip.most);
      }
    }

    Clusters clusters(pixel, goal_.devices.has(Device::clusters), tracker_);
    for (const Strip& strip : open_) clusters.add({{pixels_of(strip), strip.most}, strip.least});
    left_over_.clear();
    for (const Slab<2>& cluster : clusters.all()) {
      left_over_.push_back({{chart.centers_at(cluster), cluster.cone.radius}, cluster.min_radius});
    }
    return {left_over_.data(), left_over_.size()};
  }

  // The best that the last raster saw.
  [[nodiscard]] double estimate() const { return best_.congestion; }

 private:
  struct Guess {
    double congestion;
    Point<2> center;  // in the finest pixels
    double radius;
  };

  // Of a pixel at this coarseness, in the finest.
  [[nodiscard]] double size() const { return 1 << coarseness_; }

  [[nodiscard]] Box<2> pixels_of(const Strip& strip) const {
    return {{strip.x * size(), strip.y * size()},
            {(strip.x + strip.count) * size(), (strip.y + 1) * size()}};
  }

  // Covers the centres in `pixels`, which are the finest.
  void add_strips(const Box<2>& pixels, int coarseness, double least, double most) {
    const Box<2> box = pixels.intersection(centers_);
    const double scale = 1.0 / (1 << coarseness);
    const auto first = [&](std::size_t k) {
      return static_cast<int>(std::floor(box.low[k] * scale));
    };
    const auto end = [&](std::size_t k) {
      return std::max(first(k) + 1, static_cast<int>(std::ceil(box.high[k] * scale)));
    };
    for (int y = first(1); y < end(1); ++y) {
      for (int x = first(0); x < end(0); x += kRow) {
        tracker_.tick();
        strips_.push_back({x, y, std::min(kRow, end(0) - x), least, most});
      }
    }
  }

  void note(int x, int y, int notches, double most, double length) {
    // The pixels that were summed make up about the region that is this much larger.
    constexpr double kGrowth = S::round ? 1.27 : 0.5;
    const double pixels = notches / static_cast<double>(raster_.notches()) + kGrowth;
    const double radius = pixels * size() * pixel_ + (most - Chart<S>::image_of(most));
    const double congestion = length / std::max(radius, goal_.min_radius);
    if (congestion > best_.congestion) {
      best_ = {congestion, {(x + 0.5) * size(), (y + 0.5) * size()}, radius};
    }
  }

  void offer_best(const Chart<S>& chart) {
    if (!progress_.incumbent.is_promising(best_.congestion, 0)) return;
    const Point<2> center = centers_.nearest(best_.center);
    const double radius = std::min(best_.radius, Chart<S>::kMaxRadius);
    const Box<D> place = chart.centers_at({{{center, center}, radius}, radius});
    if (!place.empty()) progress_.incumbent.offer({place.center(), best_.radius});
  }

  const Index<S>& index_;
  const Goal<D>& goal_;
  Progress<S>& progress_;
  Tracker& tracker_;
  Raster raster_;
  Buffer<Strip> strips_;
  Buffer<Strip> open_;
  Buffer<Slab<D>> left_over_;

  // Of this raster.
  double pixel_ = 0;
  Box<2> centers_;
  int coarseness_ = 0;
  Guess best_{};
};

}  // namespace congestion
