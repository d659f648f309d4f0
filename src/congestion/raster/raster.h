// Length summed by pixel, which bounds a square in constant time and a disk in time proportional to
// its radius, however many segments there are. All positions and radii here are in pixels.
//
// Sums are whole numbers, rounded up, so the order of the adding changes no bit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "congestion/raster/stairs.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

class Raster {
 public:
  explicit Raster(bool round, Tracker& tracker);

  // Starts afresh, over [0, width] x [0, height]. A pixel is `aspect` times as high as it is wide,
  // and radii count its width. All that is added comes to under 64 times `total_length`.
  void reset(int width, int height, int aspect, double total_length, bool with_loads);
  [[nodiscard]] std::size_t pixel_count() const { return lengths_.size(); }
  [[nodiscard]] int aspect() const { return aspect_; }
  // Spreads `length` evenly from `start` to `end`, and adds `load` to each pixel on the way. What
  // is outside is left out. Coordinates are under 2^20.
  void add(const Point<2>& start, const Point<2>& end, double length, std::uint64_t load) {
    const Point<2> low = lower(start, end);
    const Point<2> high = upper(start, end);
    const auto x = static_cast<int>(high[0]);
    const auto y = static_cast<int>(high[1]);
    const bool is_in_one_pixel = low[0] >= x && low[1] >= y && std::min(x, y) >= 0;
    if (is_in_one_pixel && x < width_ && y < height_) {
      lengths_[y * width_ + x] += rounded_up(length * units_per_length_);
      if (!loads_.empty()) loads_[y * width_ + x] += load;
    } else {
      spread(start, end, length * units_per_length_, load);
    }
  }
  // Ends the adding. At each coarseness k below `levels`, pixels are 2^k times as wide.
  void seal(int levels);

  // Radii go in notches, of which a pixel has this many.
  [[nodiscard]] int notches() const { return round_ ? 4 : 1; }
  // For kRow pixels from (x, y) rightwards: at least the length, in units of quantum(), that is
  // under `radius` notches from any point of that pixel. Adds the steps taken to `work`.
  RowOfSums lengths(int coarseness, int x, int y, int radius, std::size_t& work);
  [[nodiscard]] double quantum() const { return quantum_; }
  // The load of the finest pixels that `box` touches. Without loads it is infinite.
  [[nodiscard]] double load_in(const Box<2>& box) const;
  // At least the load that is under one pixel from any point of the finest pixel (x, y).
  [[nodiscard]] double load_near(int x, int y) const {
    return load_in({{x - 1.0, y - 1.0}, {x + 1.0, y + 1.0}});
  }

 private:
  // Where a SummedArea lies in sums_.
  struct Level {
    std::size_t first;
    int width;
    int height;
  };

  static std::int64_t rounded_up(double units) { return static_cast<std::int64_t>(units) + 1; }
  void spread(Point<2> start, Point<2> end, double units, std::uint64_t load);
  const Stair* staircase(int radius);
  void add_level(int width, int height);

  bool round_;
  Tracker& tracker_;
  StairSummer sum_stairs_ = stair_summer();
  int width_ = 0;
  int height_ = 0;
  int aspect_ = 1;
  double units_per_length_ = 0;
  double quantum_ = 0;
  Buffer<std::int64_t> lengths_;  // in those units
  Buffer<std::uint64_t> loads_;
  Buffer<std::uint32_t> sums_;
  Buffer<Level> levels_;
  Buffer<Stair> stairs_;
  Buffer<std::uint32_t> first_stairs_;  // for each radius; 0 until it is needed
};

}  // namespace congestion
