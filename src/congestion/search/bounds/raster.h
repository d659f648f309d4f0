// Length summed by pixel, which bounds a square in constant time and a disk in time proportional to
// its radius, however many segments there are. All positions and radii here are in pixels.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "congestion/search/kernel/kernel.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

class Raster {
 public:
  static constexpr int kRow = kLanes;
  using Row = std::array<std::uint32_t, kLanes>;

  explicit Raster(bool round, Tracker& tracker);

  // Starts afresh, over [0, width] x [0, height]. A pixel is `aspect` times as high as it is wide,
  // and radii count its width.
  void reset(int width, int height, int aspect, bool with_loads);
  [[nodiscard]] int aspect() const { return aspect_; }
  // Spreads `length` evenly from `start` to `end`, and adds `load` to each pixel on the way. What
  // is outside is left out. Coordinates are under 2^20.
  void add(Point<2> start, Point<2> end, double length, std::uint32_t load);
  // Ends the adding. At each coarseness k below `levels`, pixels are 2^k times as wide.
  void seal(int levels);

  // Radii go in notches, of which a pixel has this many.
  [[nodiscard]] int notches() const { return round_ ? 4 : 1; }
  // For kRow pixels from (x, y) rightwards: at least the length, in units of quantum(), that is
  // under `radius` notches from any point of that pixel. Adds the steps taken to `work`.
  Row lengths(int coarseness, int x, int y, int radius, std::size_t& work);
  [[nodiscard]] double quantum() const { return quantum_; }
  // At least the load that is under one pixel from any point of the finest pixel (x, y).
  [[nodiscard]] double load_near(int x, int y) const;

 private:
  // Where a SummedArea lies in sums_.
  struct Level {
    std::size_t first;
    int width;
    int height;
  };

  const Stair* staircase(int radius);
  void add_level(int width, int height);

  bool round_;
  Tracker& tracker_;
  const Kernels& kernels_ = kernels();
  int width_ = 0;
  int height_ = 0;
  int aspect_ = 1;
  double quantum_ = 0;
  Buffer<double> lengths_;
  Buffer<std::uint32_t> loads_;
  Buffer<std::uint32_t> sums_;
  Buffer<Level> levels_;
  Buffer<Stair> stairs_;
  Buffer<std::uint32_t> first_stairs_;  // for each radius; 0 until it is needed
};

}  // namespace congestion
