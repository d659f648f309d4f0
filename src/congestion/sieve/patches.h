// Covers what a raster left open by a few slabs, each with a window far smaller than the raster.
// Centres are in pixels here, and radii are not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "congestion/raster/raster.h"
#include "geometry/cone.h"
#include "support/buffer.h"

namespace congestion {

struct Patch {
  Slab<2> slab;
  double bound;
};

class PatchMaker {
 public:
  struct Scale {
    double pixel;
    double side;        // of the raster
    double batch_load;  // about the raster's load for as many segments as make a batch
    double threshold;
  };

  static Buffer<Patch> cover(std::span<Patch> open, const Raster& raster, const Scale& scale,
                             Tracker& tracker) {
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

  PatchMaker(const Raster& raster, const Scale& scale, Tracker& tracker)
      : raster_(raster),
        scale_(scale),
        small_radius_(scale.side / (2 * kWidth * kWidth)),
        tracker_(tracker),
        patches_(tracker) {}

  // Covers the regions of `open` with radii above `least` and up to `most`.
  // NOLINTNEXTLINE(misc-no-recursion): each call halves a side or a radius, of under 2^11 pixels
  void divide(std::span<Patch> open, double least, double most) {
    open = open.first(move_to_front(open, [&](const Slab<2>& slab) {
      const bool starts_below = slab.min_radius < most || slab.cone.radius <= most;
      return slab.cone.radius > least && starts_below;
    }));
    if (open.empty()) return;
    const Patch all = round(open, least, most);
    const auto [centers, radius] = all.slab.cone;
    const std::size_t axis = longest_axis(centers.half_sides());
    const double width = 2 * centers.half_sides()[axis] * scale_.pixel;
    const bool zooms_in = width + 2 * radius <= scale_.side / 2;

    if (zooms_in ? is_too_wide(all, width) : width > radius) {
      const double middle = all.slab.cone.centers.center()[axis];
      const std::size_t low = move_to_front(
          open, [&](const Slab<2>& slab) { return slab.cone.centers.center()[axis] < middle; });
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

  [[nodiscard]] bool is_too_wide(const Patch& patch, double width) const {
    const auto [centers, radius] = patch.slab.cone;
    if (width <= kWidth * radius) return false;
    tracker_.tick(static_cast<std::size_t>(width / scale_.pixel * width / scale_.pixel));
    const double batches =
        raster_.load_in(centers.grown(radius / scale_.pixel)) / scale_.batch_load;
    if (batches < 1.0 / 16) return false;
    // One more raster would not settle it, so its lines are better searched at once.
    const bool is_hopeless = patch.bound > kWidth * kWidth * scale_.threshold;
    return width > kWidth * small_radius_ || (is_hopeless && batches > 0.9 && batches < kWidth);
  }

  static Patch round(std::span<const Patch> open, double least, double most) {
    Patch all = open[0];
    for (const Patch& patch : open) {
      all.slab.cone.centers.add(patch.slab.cone.centers);
      all.slab.cone.radius = std::max(all.slab.cone.radius, patch.slab.cone.radius);
      all.slab.min_radius = std::min(all.slab.min_radius, patch.slab.min_radius);
      all.bound = std::max(all.bound, patch.bound);
    }
    all.slab.cone.radius = std::min(all.slab.cone.radius, most);
    all.slab.min_radius = std::max(all.slab.min_radius, least);
    return all;
  }

  // Counts those that pass the test.
  template <class F>
  std::size_t move_to_front(std::span<Patch> open, F test) {
    tracker_.tick(open.size());
    const auto passes = [&](const Patch& patch) { return test(patch.slab); };
    return std::partition(open.begin(), open.end(), passes) - open.begin();
  }

  const Raster& raster_;
  Scale scale_;
  double small_radius_;
  Tracker& tracker_;
  Buffer<Patch> patches_;
};

}  // namespace congestion
