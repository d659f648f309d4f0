// Sifts the large caps of lines that are spread too widely for one chart. Charts side by side would
// each have to draw most of the globe.
//
// One reading sums length by the cells of a cube round the sphere, and each cell becomes a dot. A
// cap holds no more length than the dots do that are within a slack of it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>

#include "congestion/search/kernel/kernel.h"
#include "congestion/sieve/pile.h"
#include "congestion/sieve/set.h"
#include "congestion/sieve/standing.h"
#include "geometry/trigonometry.h"

namespace congestion {

class Globe {
 public:
  Globe(std::uint64_t vertex_count, const SieveSizes& sizes, Standing<Caps>& standing,
        Tracker& tracker)
      : side_(std::max(
            16, std::min(static_cast<int>(std::sqrt(vertex_count) / 8), sizes.pixels * 3 / 8))),
        standing_(standing),
        tracker_(tracker),
        dots_(tracker),
        left_over_(tracker) {}

  // Dots tell little of smaller caps.
  [[nodiscard]] double least_radius() const { return 8 * slack_; }

  // Returns the parts of `set` that it does not settle.
  const Buffer<Set<3>>& sift(const Set<3>& set, Pile<Caps>& pile) {
    draw(pile);
    // As on a raster, estimates find a good region before the bounds are held against it.
    is_scouting_ = true;
    divide(set.slab, {dots_.data(), dots_.size()}, 0);
    if (guess_.length > 0) standing_.offer(guess_.region);
    is_scouting_ = false;
    divide(set.slab, {dots_.data(), dots_.size()}, 0);
    for (Set<3>& part : left_over_) part.bound = std::min(part.bound, set.bound);
    return left_over_;
  }

 private:
  struct Dot {
    std::array<float, 3> at;
    float length;
  };

  struct Sums {
    double most;               // in any cap of a slab
    double inside;             // of the dots that all of them hold
    MeasuredRegion<3> middle;  // with about its length
    std::span<Dot> undecided;
  };

  [[nodiscard]] std::size_t cell_of(const Point<3>& point) const {
    const std::size_t axis = longest_axis(point);
    const double scale = side_ / (2 * std::abs(point[axis]));
    const auto place = [&](std::size_t k) {
      return std::min(static_cast<int>(point[k % 3] * scale + side_ / 2.0), side_ - 1);
    };
    const std::size_t face = 2 * axis + (point[axis] < 0 ? 1 : 0);
    return (face * side_ + place(axis + 1)) * side_ + place(axis + 2);
  }

  [[nodiscard]] Point<3> middle_of(std::size_t cell) const {
    const std::size_t face = cell / side_ / side_;
    Point<3> point{};
    point[face / 2] = face % 2 == 0 ? 1 : -1;
    point[(face / 2 + 1) % 3] = (2.0 * (cell / side_ % side_) + 1) / side_ - 1;
    point[(face / 2 + 2) % 3] = (2.0 * (cell % side_) + 1) / side_ - 1;
    return unit(point);
  }

  // Sums are whole numbers, rounded up, so the order of the lines changes no bit.
  void draw(Pile<Caps>& pile) {
    const double units_per_length = 0x1p60 / static_cast<double>(pile.segment_count());
    Buffer<std::uint64_t> cells(tracker_);
    cells.assign(std::size_t{6} * side_ * side_, 0);
    const auto add_arc = [&](const Point<3>& a, const Point<3>& b, std::uint32_t copies) {
      const double angle = angle_between(a, b);
      const int parts = static_cast<int>(angle / longest_part_) + 1;
      const auto units = static_cast<std::int64_t>(angle / parts * copies * units_per_length) + 1;
      tracker_.tick(4 * parts);
      for (int i = 0; i < parts; ++i) {
        const double share = (i + 0.5) / parts;
        const bool is_short = angle < kLongestFlatArc;
        cells[cell_of(is_short ? a + (b - a) * share : point_along<Caps>(a, b, share))] += units;
      }
    };
    pile.read_all([&](const Run<3>& run) {
      run.for_each_segment(
          [&](const Point<3>& a, const Point<3>& b) { add_arc(a, b, run.copies); });
    });
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      tracker_.tick();
      if (cells[cell] == 0) continue;
      const auto [x, y, z] = middle_of(cell);
      const double length = static_cast<double>(cells[cell]) / units_per_length;
      dots_.push_back({{static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)},
                       static_cast<float>(length * (1 + kFloatRounding))});
    }
  }

  // `inside` stands for the dots that the slab's caps cannot miss. They may also hold `dots`.
  // NOLINTNEXTLINE(misc-no-recursion): each call halves a side, from pi down to the slack
  void divide(Slab<3> slab, std::span<Dot> dots, double inside) {
    Box<3>& centers = slab.cone.centers;
    centers = fit_to_sphere(centers);
    if (centers.empty()) return;
    const double spread = spread_of(centers);
    const Sums sums = sum_near(slab, spread, dots, inside);
    if (sums.middle.congestion() > guess_.congestion()) guess_ = sums.middle;

    const double bound = sums.most / slab.min_radius;
    const double depth = slab.cone.radius - slab.min_radius;
    const bool is_last = std::max(2 * spread, depth) < slack_ || standing_.budget.exhausted();
    if (is_scouting_) {
      if (is_last || bound <= guess_.congestion() * kScoutingLooseness) return;
    } else if (bound <= standing_.threshold()) {
      return standing_.proof.settle(bound);
    } else if (is_last) {
      return leave_over({slab, bound, sums.most});
    }

    Slab<3> other = slab;
    const std::size_t axis = longest_axis(centers.half_sides());
    if (depth > spread) {
      slab.cone.radius = other.min_radius = sums.middle.region.radius;
    } else {
      centers.high[axis] = other.cone.centers.low[axis] = centers.center()[axis];
    }
    divide(slab, sums.undecided, sums.inside);
    divide(other, sums.undecided, sums.inside);
  }

  // Moves the dots that it leaves undecided to the front.
  Sums sum_near(const Slab<3>& slab, double spread, std::span<Dot> dots, double inside) {
    tracker_.tick(dots.size());
    standing_.budget.spend(dots.size() / 8 + kLanes);
    const Point<3> center =
        spread < std::numbers::pi ? unit(slab.cone.centers.center()) : Point<3>{0, 0, 1};
    const double middle_radius = (slab.min_radius + slab.cone.radius) / 2;
    const double within_all = cosine(slab.min_radius - spread);
    const double within_middle = cosine(middle_radius);
    const double within_some = cosine(slab.cone.radius + spread + slack_) - kFloatRounding;

    double most = inside;
    double in_middle = inside;
    std::size_t kept = 0;
    for (Dot& each : dots) {
      const double nearness = dot({each.at[0], each.at[1], each.at[2]}, center);
      // Without branches, as none could be foreseen.
      const auto length_if = [&](bool is_near) {
        return each.length * static_cast<float>(is_near);
      };
      most += length_if(nearness >= within_some);
      in_middle += length_if(nearness > within_middle);
      inside += length_if(nearness > within_all);
      std::swap(each, dots[kept]);
      kept += static_cast<int>(nearness >= within_some) - static_cast<int>(nearness > within_all);
    }
    return {
        most * (1 + margin::kSum), inside, {{center, middle_radius}, in_middle}, dots.first(kept)};
  }

  // At least the angle from the direction of the box's middle to any unit vector in the box.
  static double spread_of(const Box<3>& centers) {
    const double sine = norm(centers.half_sides()) / norm(centers.center()) * (1 + margin::kSum);
    return sine < 1 ? trig::asin(sine) + kSphereResolution : std::numbers::pi;
  }

  static double cosine(double angle) { return trig::cos(std::clamp(angle, 0.0, std::numbers::pi)); }

  // Joins it to a set that is nearby and of like radii, so that few rasters follow.
  void leave_over(const Set<3>& set) {
    tracker_.tick(left_over_.size());
    for (Set<3>& other : left_over_) {
      Slab<3> both = other.slab;
      both.cone.centers.add(set.slab.cone.centers);
      both.cone.radius = std::max(both.cone.radius, set.slab.cone.radius);
      both.min_radius = std::min(both.min_radius, set.slab.min_radius);
      const bool is_nearby = max_norm(both.cone.centers.half_sides()) <= margin::kMaxPatch;
      if (!is_nearby || both.cone.radius > 4 * both.min_radius) continue;
      other = {both, std::max(other.bound, set.bound), std::max(other.length, set.length)};
      return;
    }
    left_over_.push_back(set);
  }

  static constexpr double kScoutingLooseness = 1.1;
  static constexpr double kFloatRounding = 0x1p-22;
  // Up to here, a share of an arc's chord is within 2^-14 of that share of the arc.
  static constexpr double kLongestFlatArc = 1.0 / 8;

  int side_;  // of a face, in cells
  double longest_part_ = 1.0 / side_;
  // From the middle of a part of an arc to its ends, and to the middle of its cell. A cell is
  // 2 / side wide, and no distance on a face is shorter than its angle.
  double slack_ = longest_part_ / 2 + std::numbers::sqrt2 / side_ + 0x1p-14;
  Standing<Caps>& standing_;
  Tracker& tracker_;
  Buffer<Dot> dots_;
  bool is_scouting_ = false;
  MeasuredRegion<3> guess_;
  Buffer<Set<3>> left_over_;
};

}  // namespace congestion
