// A cone's segments as strands, in a frame that is turned along most of them.
//
// A strand adds at most its chord at the least distance that it may have from the centre. That is a
// growing share of the radius, so the largest radius bounds all. On the globe, the frame is the
// plane that the globe's centre projects onto. Arcs are straight there, and no shorter.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "congestion/search/bounds/bearings.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/piece.h"
#include "congestion/search/kernel/strand.h"
#include "geometry/axes.h"
#include "geometry/cone.h"
#include "geometry/headings.h"
#include "support/buffer.h"

namespace congestion {

template <class S>
class Strands {
  static constexpr std::size_t D = S::dims;

 public:
  static constexpr std::size_t F = S::spherical ? 2 : D;

  // At least the factor by which the projection widens a cap in the window.
  static double stretch_in(const Region<D>& window) {
    return S::spherical ? 1 + 2 * window.radius * window.radius : 1;
  }

  Strands(const Index<S>& index, Tracker& tracker)
      : index_(index), tracker_(tracker), all_(tracker) {}

  void reset(const Cone<D>& cone, std::span<const Ref> list) {
    window_ = window_of<S>(cone);
    axes_ = axes_at<S>(window_.center, main_direction(index_, list, tracker_));
    origin_ = S::spherical ? axes_[D - 1] : window_.center;
    scale_ = 1 / (cone.radius * stretch());
    error_ =
        (margin::kWindow * window_.radius + (S::spherical ? 4 * kSphereResolution : 0)) * scale_;
    all_.clear();
    last_vertex_ = kNoVertex;
    const Box<D> reach = reach_of<S>(cone);
    for (const Ref top : list) {
      index_.descend(top, tracker_, [&](Ref ref) {
        if (index_.box(ref).intersection(reach).empty()) return false;
        if (ref.is_segment()) add_segment(ref);
        return !ref.is_segment();
      });
    }
  }

  [[nodiscard]] const Buffer<Strand<F>>& all() const { return all_; }
  [[nodiscard]] double stretch() const { return stretch_in(window_); }
  // What rounding may move a strand by.
  [[nodiscard]] double error() const { return error_; }

  // Of a box round the origin that holds `centers`.
  [[nodiscard]] Point<F> half_sides_for(const Box<D>& centers) const {
    const Point<D> half = centers.farthest_offset(window_.center) * (scale_ * stretch());
    return make_point<F>([&](std::size_t k) { return reach_along(axes_[k], half) + error_; });
  }

  [[nodiscard]] Point<D> place_of(const Point<F>& center) const {
    Point<D> place = origin_;
    for (std::size_t k = 0; k < F; ++k) place = place + axes_[k] * (center[k] / scale_);
    return place;
  }

 private:
  using Flat = Space<F, S::round>;
  // From a region's centre to its farthest point, rounded up.
  static constexpr double kCorner = S::round ? 1 : kSegmentBound<S> / 2;

  // Off the globe it keeps the input's own axes, along which squares lie.
  struct Leg {
    Point<F> start;
    Point<F> end;
    Point<F> heading;
    Span span;
  };

  [[nodiscard]] std::optional<Leg> leg_of(Ref segment) const {
    Point<D> a = index_.start(segment);
    Point<D> b = index_.end(segment);
    if constexpr (S::spherical) {
      std::optional<Span> span = Span{};
      if (std::min(dot(a, origin_), dot(b, origin_)) < 0.5) {
        const double length = distance<S>(a, b);
        span = arc_span(a, b, length, window_);
        if (!span) return std::nullopt;
        const GreatCircle circle(a, b);
        a = circle.at(span->from * length);
        b = circle.at(span->to * length);
      }
      const auto flat = [&](const Point<3>& offset) {
        return Point<2>{dot(offset, axes_[0]), dot(offset, axes_[1])} *
               (scale_ / (1 + dot(offset, origin_)));
      };
      const Point<2> start = flat(a - origin_);
      const Point<2> end = flat(b - origin_);
      return Leg{start, end, norm(end - start) > 0 ? unit(end - start) : Point<2>{1, 0}, *span};
    } else {
      Piece<D> piece;
      if (!segment_piece(index_, segment, window_, 16 * window_.radius, {}, piece))
        return std::nullopt;
      return Leg{piece.start * scale_, piece.end * scale_, unit(b - a), piece.span};
    }
  }

  // A run's segments are so long, and so nearly in line, that no region meets two but neighbours.
  void add_segment(Ref segment) {
    tracker_.tick(8);
    const std::optional<Leg> leg = leg_of(segment);
    if (!leg) return;
    const auto& [start, end, heading, span] = *leg;
    const double length = norm(end - start);
    const bool is_long = length > 3 * (kCorner + error_);
    if (segment.id == last_vertex_ && span.from == 0 && is_long &&
        dot(heading, last_heading_) > 0.9 && dot(heading, first_heading_) > 0.75) {
      add_joint(start, Box<F>::spanning(heading, last_heading_), heading - last_heading_,
                segment.copies);
    } else {
      ++run_;
      first_heading_ = heading;
    }
    add((start + end) * 0.5, heading, length / 2, 0, {heading, heading},
        segment_bound<Flat>(heading, 1), segment.copies);
    last_heading_ = heading;
    last_vertex_ = span.to == 1 && is_long ? segment.id + 1 : kNoVertex;
  }

  // A region that meets both segments is abreast of the vertex. It holds at most 2 kCorner of each
  // along their mean heading, and that strays to the inside of the bend.
  void add_joint(const Point<F>& vertex, const Box<F>& headings, const Point<F>& turn,
                 std::uint32_t copies) {
    const double cosine = norm(headings.center()) - error_;
    const Point<F> inwards = turn * (kCorner / 2 / cosine);
    add(vertex + inwards, unit(headings.center()), 0, norm(inwards) + 4 * error_, headings,
        S::round ? 2 / cosine : monotone_bound<Flat>(headings), copies);
  }

  void add(const Point<F>& middle, const Point<F>& way, double half, double thickness,
           const Box<F>& headings, double top, std::uint32_t copies) {
    const auto gauge = [&](const Point<F>& gradient, double allowance) {
      Gauge<F> result{gradient, -dot(gradient, middle), allowance + error_};
      if constexpr (!S::spherical) {
        result.gradient = make_point<F>([&](std::size_t k) { return dot(gradient, axes_[k]); });
      }
      return result;
    };
    Strand<F> strand{gauge(way, half + dual_norm<Flat>(way)), {}, top * copies, run_};
    for (std::size_t i = 0; i < strand.views.size(); ++i) {
      // The corner beyond the strand reaches (depth - gap) / |way[k]| along its main axis j.
      const bool swaps = std::abs(way[i]) < std::abs(way[(i + 1) % F]);
      const std::size_t j = swaps ? (i + 1) % F : i;
      const std::size_t k = swaps ? i : (i + 1) % F;
      Point<F> across{};
      across[j] = -way[k];
      across[k] = way[j];
      const double rate = std::max({0.0, headings.low[j], -headings.high[j]});
      strand.views[i] = {gauge(across, thickness), sum_norm(across) + margin::kWindow,
                         copies / (rate * std::abs(way[k]) + margin::kTinySlope)};
    }
    all_.push_back(strand);
  }

  const Index<S>& index_;
  Tracker& tracker_;
  Buffer<Strand<F>> all_;
  Region<D> window_;
  Point<D> origin_{};
  std::array<Point<D>, D> axes_{};
  double scale_ = 0;
  double error_ = 0;
  // Of the last run.
  std::uint32_t run_ = 0;
  std::uint32_t last_vertex_ = kNoVertex;
  Point<F> first_heading_{};
  Point<F> last_heading_{};
};

}  // namespace congestion
