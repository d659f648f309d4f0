// Covers what a raster left open by a few slabs, each with a window far smaller than the raster.
// They are cut along the axes of the coordinates, not the chart's, so that their boxes hardly
// overlap.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "congestion/raster/raster.h"
#include "geometry/cone.h"
#include "support/buffer.h"

namespace congestion {

// About the most by which one more raster lowers a bound.
inline constexpr double kMostGainOfRaster = 64;

template <std::size_t D>
struct Patch {
  Slab<D> slab;
  Box<2> pixels;  // that its centres lie in
  double bound;
};

struct PatchScale {
  double pixel;
  double side;        // of the raster
  double batch_load;  // about the raster's load for as many segments as make a batch
  double threshold;
};

template <std::size_t D>
class PatchMaker {
 public:
  static Buffer<Patch<D>> cover(std::span<Patch<D>> open, const Raster& raster,
                                const PatchScale& scale, Tracker& tracker) {
    PatchMaker maker(raster, scale, tracker);
    // Small radii are open wherever lines are thick. Apart from the others, they need small
    // windows.
    const double small = maker.small_radius_;
    maker.divide(open, 0, small);
    maker.divide(open, small, kWidth * small);
    maker.divide(open, kWidth * small, kInfinity);
    return std::move(maker.patches_);
  }

 private:
  // A patch's centres span about this many radii, so its window is a quarter wider.
  static constexpr double kWidth = 8;

  PatchMaker(const Raster& raster, const PatchScale& scale, Tracker& tracker)
      : raster_(raster),
        scale_(scale),
        small_radius_(scale.side / (2 * kWidth * kWidth)),
        tracker_(tracker),
        patches_(tracker) {}

  // Covers the regions of `open` with radii above `least` and up to `most`.
  // NOLINTNEXTLINE(misc-no-recursion): each call halves a side or a radius, of under 2^11 pixels
  void divide(std::span<Patch<D>> open, double least, double most) {
    open = open.first(move_to_front(open, [&](const Slab<D>& slab) {
      const bool starts_below = slab.min_radius < most || slab.cone.radius <= most;
      return slab.cone.radius > least && starts_below;
    }));
    if (open.empty()) return;
    const Patch<D> all = round(open, least, most);
    const double radius = all.slab.cone.radius;
    const Point<D> sides = all.slab.cone.centers.half_sides() * 2;
    const double width = max_norm(sides);
    const bool zooms_in = width + 2 * radius <= scale_.side / 2;

    if (zooms_in ? is_too_wide(all, width) : width > radius) {
      const std::size_t axis = longest_axis(sides);
      const double middle = all.slab.cone.centers.center()[axis];
      const std::size_t low = move_to_front(
          open, [&](const Slab<D>& slab) { return slab.cone.centers.center()[axis] < middle; });
      if (low > 0 && low < open.size()) {
        divide(open.first(low), least, most);
        return divide(open.subspan(low), least, most);
      }
    } else if (!zooms_in && radius > 2 * all.slab.min_radius) {
      divide(open, least, radius / 2);
      return divide(open, radius / 2, most);
    }
    patches_.push_back(all);
  }

  [[nodiscard]] bool is_too_wide(const Patch<D>& patch, double width) const {
    const double radius = patch.slab.cone.radius;
    if (width <= kWidth * radius) return false;
    const Box<2> window = patch.pixels.grown(radius / scale_.pixel);
    const double batches = raster_.load_in(window) / scale_.batch_load;
    if (batches < 1.0 / 16) return false;
    // One more raster would not settle it, so its lines are better searched at once.
    const bool is_hopeless = patch.bound > kMostGainOfRaster * scale_.threshold;
    return width > kWidth * small_radius_ || (is_hopeless && batches > 0.9 && batches < kWidth);
  }

  static Patch<D> round(std::span<const Patch<D>> open, double least, double most) {
    Patch<D> all = open[0];
    for (const Patch<D>& patch : open) {
      all.slab.cone.centers.add(patch.slab.cone.centers);
      all.slab.cone.radius = std::max(all.slab.cone.radius, patch.slab.cone.radius);
      all.slab.min_radius = std::min(all.slab.min_radius, patch.slab.min_radius);
      all.pixels.add(patch.pixels);
      all.bound = std::max(all.bound, patch.bound);
    }
    all.slab.cone.radius = std::min(all.slab.cone.radius, most);
    all.slab.min_radius = std::max(all.slab.min_radius, least);
    return all;
  }

  // Counts those that pass the test.
  template <class F>
  std::size_t move_to_front(std::span<Patch<D>> open, F test) {
    tracker_.tick(open.size());
    const auto passes = [&](const Patch<D>& patch) { return test(patch.slab); };
    return std::partition(open.begin(), open.end(), passes) - open.begin();
  }

  const Raster& raster_;
  PatchScale scale_;
  double small_radius_;
  Tracker& tracker_;
  Buffer<Patch<D>> patches_;
};

}  // namespace congestion
