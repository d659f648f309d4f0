// Long segments under a small radius. A cone over them is far wider than its regions, and splitting
// it down to their size would take time in proportion to their length. Seen along a bundle of them,
// each is a small blur, and only the way across is left to search.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "congestion/search/bounds/cone.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/piece.h"
#include "congestion/search/tuning.h"
#include "geometry/headings.h"
#include "support/buffer.h"

namespace congestion {

template <class S>
class LongLines {
  static constexpr std::size_t D = S::dims;
  static constexpr std::size_t kAcross = S::spherical ? 1 : D - 1;

 public:
  static bool apply_to(const Cone<D>& cone, std::span<const Ref> list) {
    const double radii = max_norm(cone.centers.half_sides()) / cone.radius;
    const bool is_wide =
        radii > (list.size() <= tuning::kFewLongLines ? tuning::kLongLinesHalfSide
                                                      : tuning::kManyLongLinesHalfSide);
    return is_wide && (!S::spherical || cone.radius < 0.1) &&
           std::all_of(list.begin(), list.end(), [](Ref ref) { return ref.is_segment(); });
  }

  LongLines(const Index<S>& index, Tracker& tracker)
      : index_(index), tracker_(tracker), lines_(tracker), pending_(tracker) {}

  // A bound for the cone, which is not narrowed below `target`, or by less than `tolerance`.
  double bound(const Cone<D>& cone, std::span<const Ref> list, double target, double tolerance) {
    radius_ = cone.radius;
    look_along(window_of<S>(cone), list);
    Box<kAcross> all;
    for (const Line& line : lines_) all.add(line.blur);
    work_ = 4 * list.size();
    peak_ = 0;
    const double rounding = 1 + margin::kSum + (S::spherical ? radius_ * radius_ : 0);
    double bound = 0;
    pending_.clear();
    // No centre outside `all` is nearer to any line than its nearest point in there.
    if (!lines_.empty()) pending_.push_back({all, bound_at(all)});
    for (int tries = 0; !pending_.empty(); ++tries) {
      const View view = pending_.back();
      pending_.pop_back();
      if (view.bound <= std::max(target / rounding, peak_ * (1 + tolerance)) ||
          tries > tuning::kMostViews<kAcross>) {
        bound = std::max(bound, view.bound);
      } else {
        halve(view.centers);
      }
    }
    return bound * rounding;
  }

  // Regions where the last bound was highest. Without measuring them, the search would creep along
  // lines that close in slowly, and improve a little at each step.
  template <class F>
  void for_each_lookout(F visit) const {
    if (peak_ == 0) return;
    const auto gap = [&](const Line& line) { return norm(line.blur.center() - peak_at_); };
    const Line& line = *std::min_element(lines_.begin(), lines_.end(),
                                         [&](auto& a, auto& b) { return gap(a) < gap(b); });
    const auto look = [&](double share) {
      Point<D> center = point_along<S>(index_.start(line.ref), index_.end(line.ref), share);
      const Point<kAcross> aside = peak_at_ - across(center - origin_);
      for (std::size_t k = 0; k < kAcross; ++k) center = center + normals_[k] * aside[k];
      visit(Region<D>{center, radius_});
    };
    const double inset = std::min(0.5, 2 * radius_ * line.ref.copies / index_.length(line.ref));
    look(line.span.at(0.5));
    if (line.span.from == 0) look(inset);
    if (line.span.to == 1) look(1 - inset);
  }

  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  struct Line {
    Ref ref;
    Span span;
    Point<D> start;  // relative to the origin
    Point<D> end;
    Point<D> heading;
    Box<kAcross> blur;
  };

  struct View {
    Box<kAcross> centers;
    double bound;
  };

  // On the sphere, the way across is the height above the plane of one great circle.
  void look_along(const Region<D>& window, std::span<const Ref> list) {
    origin_ = S::spherical ? Point<D>{} : window.center;
    lines_.clear();
    Point<D> sum{};
    for (const Ref ref : list) {
      tracker_.tick(16);
      Piece<D> piece;
      if (!segment_piece(index_, ref, window, 0, {}, piece)) continue;
      Line line{ref, piece.span, piece.start, piece.end, {}, {}};
      if constexpr (S::spherical) {
        const GreatCircle circle(index_.start(ref), index_.end(ref));
        const double length = distance<S>(index_.start(ref), index_.end(ref));
        line.start = circle.at(piece.span.from * length);
        line.end = circle.at(piece.span.to * length);
        line.heading = cross(circle.start, circle.tangent);
      } else {
        line.heading = unit(index_.end(ref) - index_.start(ref));
      }
      const double weight = norm(piece.end - piece.start) / window.radius + 0x1p-30;
      sum = sum + line.heading * std::copysign(weight, dot(sum, line.heading));
      lines_.push_back(line);
    }
    if (lines_.empty()) return;
    choose_normals(unit(sum));
    for (Line& line : lines_) {
      line.blur = Box<kAcross>::spanning(across(line.start), across(line.end));
      double error = margin::kWindow * window.radius;
      if constexpr (S::spherical) {
        // An arc is its chord c, stretched from the origin by at most 1 + c^2 / 2 for c up to 1.
        const double square = dot(line.end - line.start, line.end - line.start);
        error = 4 * kSphereResolution +
                (square > 1 ? 2 : max_norm(line.blur.farthest_offset({})) * square / 2);
      }
      line.blur = line.blur.grown(error);
    }
  }

  void choose_normals(const Point<D>& heading) {
    if constexpr (S::spherical) {
      normals_[0] = heading;
    } else if constexpr (D == 2) {
      normals_[0] = {-heading[1], heading[0]};
    } else {
      Point<3> other{};
      other[longest_axis(heading) == 2 ? 0 : 2] = 1;
      normals_[0] = unit(cross(heading, other));
      normals_[1] = cross(heading, normals_[0]);
    }
  }

  [[nodiscard]] Point<kAcross> across(const Point<D>& offset) const {
    return make_point<kAcross>([&](std::size_t k) { return dot(offset, normals_[k]); });
  }

  void halve(const Box<kAcross>& centers) {
    const Point<kAcross> middle = centers.center();
    if (const double value = bound_at({middle, middle}); value > peak_) {
      peak_ = value;
      peak_at_ = middle;
    }
    std::array<View, 2> halves{{{centers, 0}, {centers, 0}}};
    const std::size_t k = longest_axis(centers.half_sides());
    halves[0].centers.high[k] = halves[1].centers.low[k] = middle[k];
    for (View& half : halves) half.bound = bound_at(half.centers);
    if (halves[0].bound > halves[1].bound) std::swap(halves[0], halves[1]);
    for (const View& half : halves) pending_.push_back(half);
  }

  // Each line lies beyond a plane, as far from the centre as its blur is. What a region has beyond
  // that plane is a growing share of it, so the largest radius is the worst.
  double bound_at(const Box<kAcross>& centers) {
    tracker_.tick(lines_.size());
    work_ += lines_.size() / 4;
    const double scale = (1 - margin::kDifference) / radius_;
    double sum = 0;
    for (const Line& line : lines_) {
      const Point<kAcross> gap =
          upper(line.blur.low - centers.high, {}) - upper(centers.low - line.blur.high, {});
      if (max_norm(gap) < 2 * radius_) sum += chord_beyond(line, gap * scale) * line.ref.copies;
    }
    return sum;
  }

  // In a region of radius 1. A cap's chord is longer by under its radius squared, as a share.
  [[nodiscard]] double chord_beyond(const Line& line, const Point<kAcross>& gap) const {
    const double square = dot(gap, gap);
    if constexpr (S::round) {
      return 2 * std::sqrt(std::max(0.0, 1 - square));
    } else {
      Point<D> way{};
      for (std::size_t k = 0; k < kAcross; ++k) way = way + normals_[k] * gap[k];
      // The corner beyond the plane reaches depth / |way[k]| along the axis k. A tiny rate would
      // magnify rounding.
      const double depth = sum_norm(way) * (1 + margin::kDifference) - square;
      if (depth < 0) return 0;
      double chord = 2 / max_norm(line.heading);
      for (std::size_t k = 0; k < D; ++k) {
        const double rate = std::abs(way[k] * line.heading[k]);
        if (depth < chord * rate && rate > square / 1024) chord = depth / rate;
      }
      return chord;
    }
  }

  const Index<S>& index_;
  Tracker& tracker_;
  Buffer<Line> lines_;
  Buffer<View> pending_;

  // Of the last cone.
  double radius_ = 0;
  Point<D> origin_{};
  std::array<Point<D>, kAcross> normals_{};
  double peak_ = 0;
  Point<kAcross> peak_at_{};
  std::size_t work_ = 0;
};

}  // namespace congestion
