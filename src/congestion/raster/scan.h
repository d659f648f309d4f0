// Bounds the regions of a slab on its raster, from coarse pixels to fine ones. After each level,
// every region is under the settled bound, or in a strip that is left open.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "congestion/raster/chart.h"
#include "congestion/raster/raster.h"

namespace congestion {

// The regions with a centre in `count` pixels from (x, y) rightwards, in a range of radii.
struct Strip {
  int x;
  int y;
  int count;
  double least;
  double most;
  double bound;
};

template <class S>
class RasterScan {
  static constexpr std::size_t D = S::dims;

 public:
  // `chart` has drawn the slab's lines on `raster`, which this seals. No region under
  // `least_radius` is guessed at.
  RasterScan(const Chart<S>& chart, const Slab<D>& slab, double least_radius, Raster& raster,
             Tracker& tracker)
      : chart_(chart),
        least_radius_(least_radius),
        raster_(raster),
        tracker_(tracker),
        centers_(chart.centers_in_pixels()),
        strips_(tracker),
        open_(tracker) {
    while (slab.cone.radius > 16 * size() * chart.pixel()) ++coarseness_;
    raster.seal(coarseness_ + 1);
    add_strips(centers_, coarseness_, slab.min_radius, slab.cone.radius);
  }

  // Settles the regions of this level whose bound is at most `threshold`, and counts the steps.
  std::size_t run_level(double threshold) {
    open_.clear();
    best_ = {};
    work_ = 0;
    for (const Strip& strip : strips_) scan(strip, threshold);
    return work_;
  }

  // Moves on to the next level with what is open. Returns false after the finest.
  bool try_refine() {
    if (coarseness_ == 0) return false;
    strips_.clear();
    for (const Strip& strip : open_) {
      add_strips(pixels_of(strip), coarseness_ - 1, strip.least, strip.most);
    }
    --coarseness_;
    return true;
  }

  [[nodiscard]] double settled_bound() const { return settled_bound_; }
  [[nodiscard]] const Buffer<Strip>& open() const { return open_; }
  // In the finest pixels.
  [[nodiscard]] Box<2> pixels_of(const Strip& strip) const {
    return {{strip.x * size(), strip.y * size()},
            {(strip.x + strip.count) * size(), (strip.y + 1) * size()}};
  }

  // About the highest congestion that the last level saw, and a region that has about that.
  [[nodiscard]] double estimate() const { return best_.congestion; }
  [[nodiscard]] std::optional<Region<D>> guess() const {
    const Point<2> center = centers_.nearest(best_.center);
    const double radius = std::min(best_.radius, Chart<S>::kMaxRadius);
    const Box<D> place = chart_.centers_at({{{center, center}, radius}, radius});
    if (place.empty()) return std::nullopt;
    return Region<D>{place.center(), best_.radius};
  }

 private:
  struct Guess {
    double congestion;
    Point<2> center;  // in the finest pixels
    double radius;
  };

  // Of a pixel at this coarseness, in the finest.
  [[nodiscard]] double size() const { return 1 << coarseness_; }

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
        strips_.push_back({x, y, std::min(kRow, end(0) - x), least, most, kInfinity});
      }
    }
  }

  // Goes down the radii. One length settles all of them down to where it would pass the threshold.
  // Where that is no step at all, a pixel's worth of radii is left open.
  void scan(const Strip& strip, double threshold) {
    const double pixel = chart_.pixel() * size();
    const double blur = Chart<S>::kBlur * chart_.pixel();
    const std::size_t first_open = open_.size();
    const auto notches_for = [&](double radius) {
      return Chart<S>::notches_for(radius, chart_.pixel(), coarseness_, raster_);
    };
    for (double most = strip.most;;) {
      const int notches = notches_for(most);
      const RowOfSums row = raster_.lengths(coarseness_, strip.x, strip.y, notches, work_);
      const auto* longest = std::max_element(row.begin(), row.begin() + strip.count);
      const double length = *longest * raster_.quantum();
      if (length == 0) return;
      note(strip.x + static_cast<int>(longest - row.begin()), strip.y, notches, most, length);

      const double settled_from = length / threshold * (1 + margin::kShortFormula);
      if (settled_from <= strip.least) return settle(length / strip.least);
      if (settled_from < most && notches_for(settled_from) < notches) {
        settle(threshold);
        most = settled_from;
        continue;
      }
      const bool is_last = notches <= raster_.notches();
      const double least =
          is_last ? strip.least : std::max({strip.least, most - pixel, pixel - 2 * blur});
      leave_open(
          {strip.x, strip.y, strip.count, least, most, 0}, first_open, threshold, [&](int i) {
            const double by_length = row[i] == 0 ? 0 : row[i] * raster_.quantum() / least;
            if (by_length <= threshold || !is_last || coarseness_ > 0) return by_length;
            return std::min(by_length, kSegmentBound<S> * raster_.load_near(strip.x + i, strip.y));
          });
      if (least == strip.least) return;
      most = least;
    }
  }

  void settle(double bound) { settled_bound_ = std::max(settled_bound_, bound); }

  // Keeps the pixels whose bound is too high, with the radii just above if those are open too.
  template <class F>
  void leave_open(Strip strip, std::size_t first_open, double threshold, F bound_at) {
    int first = strip.count;
    int end = 0;
    for (int i = 0; i < strip.count; ++i) {
      const double bound = bound_at(i);
      if (bound <= threshold) {
        settle(bound);
      } else {
        first = std::min(first, i);
        end = i + 1;
        strip.bound = std::max(strip.bound, bound);
      }
    }
    if (end == 0) return;
    end += strip.x;
    strip.x += first;
    if (open_.size() > first_open && open_.back().least <= strip.most) {
      const Strip& above = open_.back();
      end = std::max(end, above.x + above.count);
      strip.x = std::min(strip.x, above.x);
      strip.most = above.most;
      strip.bound = std::max(strip.bound, above.bound);
      open_.pop_back();
    }
    strip.count = end - strip.x;
    open_.push_back(strip);
  }

  void note(int x, int y, int notches, double most, double length) {
    // The pixels that were summed make up about the region that is this much larger.
    constexpr double kGrowth = S::round ? 1.27 : 0.5;
    const double pixels = notches / static_cast<double>(raster_.notches()) + kGrowth;
    const double radius = pixels * size() * chart_.pixel() + (most - Chart<S>::image_of(most));
    const double congestion = length / std::max(radius, least_radius_);
    if (congestion > best_.congestion) {
      best_ = {congestion, {(x + 0.5) * size(), (y + 0.5) * size()}, radius};
    }
  }

  const Chart<S>& chart_;
  double least_radius_;
  Raster& raster_;
  Tracker& tracker_;
  Box<2> centers_;
  Buffer<Strip> strips_;
  Buffer<Strip> open_;
  int coarseness_ = 0;
  double settled_bound_ = 0;

  // Of this level.
  Guess best_{};
  std::size_t work_ = 0;
};

}  // namespace congestion
