// Long segments under a small radius limit. A cone over them is far wider than its regions, and
// splitting it down to their size would take time in proportion to their length.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <span>

#include "geometry/headings.h"
#include "search/bounds/cone.h"
#include "search/bounds/margins.h"
#include "search/index/piece.h"
#include "search/tuning.h"

namespace congestion {

template <class S>
class LongLines {
  static constexpr std::size_t D = S::dims;

 public:
  static bool apply_to(const Cone<D>& cone, std::span<const Ref> list) {
    return max_norm(cone.centers.half_sides()) > tuning::kLongLinesHalfSide * cone.radius &&
           list.size() <= tuning::kMaxLongLines &&
           std::all_of(list.begin(), list.end(), [](Ref ref) { return ref.is_segment(); });
  }

  LongLines(const Index<S>& index, const Cone<D>& cone, std::span<const Ref> list)
      : index_(index), radius_(cone.radius), window_(window_of<S>(cone)) {
    assert(list.size() <= lines_.size());
    for (const Ref ref : list) {
      lines_[count_].ref = ref;
      if (segment_piece(index, ref, window_, 0, {}, lines_[count_].piece)) ++count_;
    }
  }

  // A region that meets one segment can meet only those that come within its diameter of it.
  [[nodiscard]] double bound() const {
    double most = 0;
    for (const Line& line : lines()) {
      double sum = 0;
      for (const Line& other : lines()) {
        if (!may_share_region(line.piece, other.piece)) continue;
        const Point<D> step = index_.end(other.ref) - index_.start(other.ref);
        sum += segment_bound<S>(step, norm(step)) * other.ref.copies;
      }
      most = std::max(most, sum);
    }
    return most * (1 + margin::kSum);
  }

  // Two lines may close in slowly, as on the way to a wild fix and back. The search would creep
  // along them, improving a little at each step, unless it measured these regions further on.
  template <class F>
  void for_each_lookout(F visit) const {
    if (count_ == 0) return;
    const auto& [ref, piece] = lines_[0];
    const double inset = std::min(0.5, 2 * radius_ * ref.copies / index_.length(ref));
    for (const double share : {inset, piece.span.at(0.5), 1 - inset}) {
      visit(Region<D>{point_along<S>(index_.start(ref), index_.end(ref), share), radius_});
    }
  }

 private:
  struct Line {
    Ref ref;
    Piece<D> piece;
  };

  [[nodiscard]] std::span<const Line> lines() const { return {lines_.data(), count_}; }

  // Seen along `a`, that is a point and `b` a segment.
  [[nodiscard]] bool may_share_region(const Piece<D>& a, const Piece<D>& b) const {
    const Point<D> along = a.start == a.end ? Point<D>{} : unit(a.end - a.start);
    const auto across = [&](const Point<D>& v) { return v - along * dot(v, along); };
    const Point<D> from = across(b.start - a.start);
    const Point<D> step = across(b.end - b.start);
    const double share =
        std::clamp(-dot(from, step) / (dot(step, step) + margin::kTinySquare), 0.0, 1.0);
    const double diameter = kSegmentBound<S> * radius_;
    return norm(from + step * share) <=
           diameter + a.slack + b.slack + margin::kWindow * window_.radius;
  }

  const Index<S>& index_;
  double radius_;
  Region<D> window_;
  std::array<Line, tuning::kMaxLongLines> lines_{};
  std::size_t count_ = 0;
};

}  // namespace congestion
