// The map from a cone's surroundings to the pixels of a raster. Each region is drawn within a
// region of the plane, its image. There is no chart for space.
//
// On the sphere it is the orthographic projection. A point at the angle a from a cap's centre c is
// c cos a + w sin a for a unit vector w. So it is drawn within |c| (cos a - cos r) + sin a of
// c cos r, which grows with a up to pi / 4. The image of a cap has that centre, and its radius
// is sin r.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>

#include "congestion/raster/margins.h"
#include "congestion/raster/raster.h"
#include "geometry/axes.h"
#include "geometry/cone.h"
#include "geometry/piece.h"

namespace congestion {

template <class S>
inline constexpr bool kHasChart = S::dims == 2 || S::spherical;

// Disks look the same from any side, so a chart can be turned along a road. Its pixels may then be
// coarser across the road, since that hardly moves where the road leaves a disk.
template <std::size_t D>
struct Turn {
  Point<D> way{1};
  int aspect = 1;
};

template <class S>
class Chart {
  static constexpr std::size_t D = S::dims;

 public:
  // How far, in pixels, a point may be from where it is drawn.
  static constexpr double kBlur = S::spherical ? 1.0 / 16 : margin::kPixelRounding;

  static constexpr double kMaxRadius = S::spherical ? std::numbers::pi / 4 : kInfinity;

  // On the sphere, all centres must be well within one half of it. For a unit vector p that is
  // within h of m, 2 p . m >= 1 + m . m - h^2.
  static bool suits(const Cone<D>& cone) {
    const Point<D> middle = cone.centers.center();
    const Point<D> half = cone.centers.half_sides();
    return !S::spherical || (cone.radius <= kMaxRadius && dot(middle, middle) > 0.25 &&
                             dot(half, half) < dot(middle, middle) + 0.25);
  }

  // At least the radius of a region's image.
  static double image_of(double radius) {
    const double square = radius * radius;
    return S::spherical ? radius * (1 - square * (1.0 / 6 - square * (1.0 / 120))) : radius;
  }

  // For Raster::lengths: enough notches to hold the image of a region of up to `radius`.
  static int notches_for(double radius, double pixel, int coarseness, const Raster& raster) {
    const double pixels =
        (image_of(radius) / pixel + kBlur + margin::kPixelRounding * (raster.aspect() - 1)) /
        (1 << coarseness);
    return static_cast<int>(pixels * raster.notches()) + 1;
  }

  // `content` is round all that the cone's regions meet.
  Chart(const Slab<D>& slab, const Box<D>& content, const Turn<D>& turn = {})
      : cone_(slab.cone),
        window_(window_of<S>(cone_)),
        axes_(axes_at<S>(window_.center, turn.way)),
        aspect_(turn.aspect) {
    assert(S::round || (turn.way[0] == 1 && turn.aspect == 1));
    centers_ = flat_box(cone_.centers);
    if constexpr (S::spherical) {
      centers_ = scaled(centers_, trig::cos(cone_.radius), trig::cos(slab.min_radius));
    }
    area_ = flat_box(content).intersection(
        centers_.grown(image_of(cone_.radius) * (1 + margin::kWindow)));
  }

  // Of the part of the plane that must be drawn.
  [[nodiscard]] Point<2> sides() const { return upper(area_.high - area_.low, {}); }
  // About the share by which an image is too large.
  [[nodiscard]] double distortion() const {
    const Point<2> far = centers_.farthest_offset({});
    return S::spherical ? dot(far, far) / 4 : 0;
  }
  // The distortion would swamp what a smaller pixel tells of the largest regions.
  [[nodiscard]] double useful_pixel() const {
    return cone_.radius * std::min(1.0 / 24, distortion() / 4);
  }
  // A smaller pixel would drown in rounding.
  [[nodiscard]] double least_pixel() const {
    return margin::kLeastPixelShare * window_.radius +
           margin::resolution<S>(cone_.centers) / margin::kPixelRounding * 8;
  }

  // Clears the raster for this chart, with a pixel to spare on each side. `length` is at least that
  // in the window.
  void start(double pixel, double length, bool with_loads, Raster& raster) {
    pixel_ = pixel;
    scale_ = {1 / pixel, 1 / (pixel * aspect_)};
    corner_ = area_.low - Point<2>{pixel, pixel * aspect_};
    raster.reset(static_cast<int>(sides()[0] * scale_[0]) + 3,
                 static_cast<int>(sides()[1] * scale_[1]) + 3, aspect_, length, with_loads);
  }
  [[nodiscard]] double pixel() const { return pixel_; }

  // Draws the segments from each vertex to the next.
  void draw(std::span<const Point<D>> vertices, std::uint32_t copies, Raster& raster) const {
    const auto is_near = [&](const Point<D>& vertex) {
      return max_norm(vertex - window_.center) <= kNear * window_.radius;
    };
    Point<2> from = in_pixels(flat(vertices[0] - window_.center));
    for (std::size_t i = 1; i < vertices.size(); ++i) {
      const Point<D>& a = vertices[i - 1];
      const Point<D>& b = vertices[i];
      const Point<2> to = in_pixels(flat(b - window_.center));
      const double length = distance<S>(a, b);
      if (is_near(a) && is_near(b) && is_straight(bulge<S>(length))) {
        raster.add(from, to, length * copies, copies);
      } else {
        draw_clipped(a, b, copies, raster);
      }
      from = to;
    }
  }

  // Draws lines of which only the box, the length and a bound on the congestion are known, if they
  // lie in one pixel. A load counts segments, so the bound goes in units of a segment's.
  bool try_draw_whole(const Box<D>& box, double length, double bound, Raster& raster) const {
    if (max_norm(box.high - box.low) > pixel_) return false;
    const Box<2> image = flat_box(box);
    const Point<2> low = in_pixels(image.low);
    const Point<2> high = in_pixels(image.high);
    const Point<2> middle{std::floor(low[0]) + 0.5, std::floor(low[1]) + 0.5};
    if (high[0] > middle[0] + 0.5 || high[1] > middle[1] + 0.5) return false;
    raster.add(middle, middle, length, static_cast<std::uint64_t>(bound / kSegmentBound<S>) + 1);
    return true;
  }

  // The pixels that hold the centres of the slab's images.
  [[nodiscard]] Box<2> centers_in_pixels() const {
    return {in_pixels(centers_.low), in_pixels(centers_.high)};
  }

  // A box round the centres of the slab's regions that have a radius in `images`, and whose image
  // has its centre in the pixels of that.
  [[nodiscard]] Box<D> centers_at(const Slab<2>& images) const {
    const Box<2> wide = images.cone.centers.grown(margin::kPixelRounding);
    const auto from_pixels = [&](const Point<2>& at) {
      return corner_ + Point<2>{at[0], at[1] * aspect_} * pixel_;
    };
    Box<2> flat{from_pixels(wide.low), from_pixels(wide.high)};
    std::array<Point<D>, 2> bases{window_.center, window_.center};
    if constexpr (S::spherical) {
      flat = scaled(flat, 1 / trig::cos(images.min_radius), 1 / trig::cos(images.cone.radius));
      const auto base = [&](const Point<2>& offset, double rounding) {
        return axes_[2] * std::sqrt(std::max(0.0, 1 - dot(offset, offset) + rounding));
      };
      bases = {base(flat.farthest_offset({}), -margin::kDifference),
               base(flat.nearest({}), margin::kDifference)};
    }
    Box<D> box;
    for (const double x : {flat.low[0], flat.high[0]}) {
      for (const double y : {flat.low[1], flat.high[1]}) {
        for (const Point<D>& base : bases) box.add(axes_[0] * x + axes_[1] * y + base);
      }
    }
    return box.grown(S::spherical ? 2 * kSphereResolution : 0).intersection(cone_.centers);
  }

 private:
  // A segment is clipped unless it ends within this many radii of the window's centre.
  static constexpr double kNear = 4;

  // Round the box times any factor from `a` to `b`.
  static Box<2> scaled(const Box<2>& box, double a, double b) {
    return {lower(box.low * a, box.low * b), upper(box.high * a, box.high * b)};
  }

  // Of an offset from the window's centre.
  [[nodiscard]] Point<2> flat(const Point<D>& offset) const {
    return {dot(offset, axes_[0]), dot(offset, axes_[1])};
  }

  [[nodiscard]] Box<2> flat_box(const Box<D>& box) const {
    const Box<D> offsets{box.low - window_.center, box.high - window_.center};
    const Point<2> middle = flat(offsets.center());
    const Point<2> reach =
        make_point<2>([&](std::size_t k) { return reach_along(axes_[k], offsets.half_sides()); });
    return {middle - reach, middle + reach};
  }

  [[nodiscard]] Point<2> in_pixels(const Point<2>& flat) const {
    return {(flat[0] - corner_[0]) * scale_[0], (flat[1] - corner_[1]) * scale_[1]};
  }

  // Whether an arc with this slack may be drawn as its chord.
  [[nodiscard]] bool is_straight(double slack) const { return slack <= kBlur / 2 * pixel_; }

  void draw_clipped(const Point<D>& a, const Point<D>& b, std::uint32_t copies,
                    Raster& raster) const {
    Piece<D> piece;
    if (!segment_piece<S>(a, b, copies, window_, kNear * window_.radius, {}, piece)) return;
    if constexpr (S::spherical) {
      if (!is_straight(piece.slack)) return draw_arc(a, b, copies, piece, raster);
    }
    raster.add(in_pixels(flat(piece.start)), in_pixels(flat(piece.end)), piece.length, copies);
  }

  // As chords that stray by under half the blur.
  void draw_arc(const Point<D>& a, const Point<D>& b, std::uint32_t copies, const Piece<D>& piece,
                Raster& raster) const {
    const GreatCircle circle(a, b);
    const double angle = distance<S>(a, b);
    const auto point_at = [&](double share) {
      return in_pixels(flat(circle.at(piece.span.at(share) * angle) - window_.center));
    };
    const int parts = static_cast<int>(piece.length / copies / std::sqrt(2 * kBlur * pixel_)) + 1;
    Point<2> from = point_at(0);
    for (int i = 1; i <= parts; ++i) {
      const Point<2> to = point_at(i / static_cast<double>(parts));
      raster.add(std::exchange(from, to), to, piece.length / parts, copies);
    }
  }

  Cone<D> cone_;
  Region<D> window_;
  std::array<Point<D>, D> axes_;
  int aspect_;
  Box<2> centers_;
  Box<2> area_;
  Point<2> corner_{};
  double pixel_ = 1;
  Point<2> scale_{};
};

}  // namespace congestion
