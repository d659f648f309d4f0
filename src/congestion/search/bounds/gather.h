// A cone's list: nodes and segments that hold all the length in any of its regions, each piece of
// it once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/index.h"
#include "congestion/search/index/piece.h"
#include "geometry/cone.h"
#include "geometry/headings.h"

namespace congestion {

// A first look at what a cone's regions may meet.
template <std::size_t D>
struct Glance {
  Box<D> content;     // round all of it
  double bound = 0;   // on the congestion of each region
  double length = 0;  // on the length in the window
  std::size_t segments = 0;
  double strides = 0;      // about the sum of their whole lengths, without copies
  double length_once = 0;  // about the length in the window without copies, as a drawing costs
};

template <class S>
class Gatherer {
  static constexpr std::size_t D = S::dims;

 public:
  // A node stands for all below it if it is wholly within reach, or no larger than `grain` times
  // the radius of the cone's window.
  Gatherer(const Index<S>& index, const Cone<D>& cone, double grain, Buffer<Ref>& list,
           Tracker& tracker)
      : index_(index),
        list_(list),
        tracker_(tracker),
        reach_(reach_of<S>(cone)),
        window_(window_of<S>(cone)),
        grain_(grain * window_.radius) {}

  // Appends to the list what the cone may meet of `top`.
  void gather(Ref top) {
    gather(top, [](const Box<D>& /*box*/, const Box<D>& /*seen*/) { return Verdict::keep; });
  }

  // The same, with a say for judge(a node's or segment's box, the part of it within reach).
  enum class Verdict { keep, open, drop };
  template <class Judge>
  void gather(Ref top, Judge judge) {
    index_.descend(top, tracker_, [&](Ref ref) { return visit(ref, judge); });
  }

  bool joins_runs = true;

  [[nodiscard]] Glance<D> glance() const {
    return {content_,
            (bound_ + run_bound_) * (1 + margin::kSum),
            length_ * (1 + margin::kSum),
            segments_,
            strides_,
            std::min(length_ / index_.mean_copies(), strides_)};
  }

 private:
  // Returns whether to go on to the children.
  template <class Judge>
  bool visit(Ref ref, Judge judge) {
    const Box<D> box = index_.box(ref);
    const Box<D> seen = box.intersection(reach_);
    if (seen.empty()) return false;
    bool sticks_out = max_norm(upper(seen.low - box.low, box.high - seen.high)) > 0;
    if constexpr (S::round) {
      const Point<D> gap = box.nearest(window_.center) - window_.center;
      const Point<D> far = box.farthest_offset(window_.center);
      if (dot(gap, gap) > window_.radius * window_.radius) return false;
      sticks_out |= dot(far, far) > window_.radius * window_.radius;
    }
    const Verdict verdict = judge(box, seen);
    if (verdict == Verdict::drop) return false;
    const double size = sticks_out ? max_norm(box.high - box.low) : 0;
    if (!ref.is_segment()) {
      if (size > grain_ || verdict == Verdict::open) return true;
      const Node<D>& node = index_.node(ref);
      add_to_run(node.stretch, node.headings, node.bound);
      segments_ += node.segments;
      length_ += node.length;
      strides_ += node.length / std::max(1U, node.stretch.copies);
    } else {
      if (size > 2 * grain_ && misses(ref)) return false;
      const Point<D> step = index_.end(ref) - index_.start(ref);
      const double length = distance<S>(index_.start(ref), index_.end(ref));
      add_to_run(index_.stretch(ref), headings_of<S>(step, length),
                 segment_bound<S>(step, length) * ref.copies);
      ++segments_;
      length_ += std::min(length, kSegmentBound<S> * window_.radius) * ref.copies;
      strides_ += length;
    }
    content_.add(seen);
    list_.push_back(ref);
    return false;
  }

  // Stretches that follow each other and advance steadily count as one. That ends the search along
  // a nearly straight track, where every place and size is almost the best.
  void add_to_run(const Chain& stretch, const Box<D>& headings, double bound) {
    headings_.add(headings);
    const bool follows = joins_runs && stretch.copies != 0 && stretch.first == last_vertex_;
    const double together = follows ? monotone_bound<S>(headings_) * stretch.copies : kInfinity;
    if (together < run_bound_ + bound) {
      run_bound_ = together;
    } else {
      headings_ = headings;
      bound_ += std::exchange(run_bound_, bound);
    }
    last_vertex_ = stretch.copies != 0 ? stretch.last : kNoVertex;
  }

  [[nodiscard]] bool misses(Ref segment) const {
    if constexpr (D == 2) {
      // Whether the line passes the window by. That is quicker than clipping, but tells little
      // where the segment starts so far off that rounding is as large as the window.
      const Point<2> step = index_.end(segment) - index_.start(segment);
      const Point<2> offset = index_.start(segment) - window_.center;
      const double aside = std::abs(step[0] * offset[1] - step[1] * offset[0]);
      const double rounding = margin::kDifference * max_norm(offset);
      if (rounding < window_.radius / 1024) {
        return aside > dual_norm<S>(step) * (window_.radius + rounding);
      }
    }
    if (reach_.contains(index_.start(segment)) || reach_.contains(index_.end(segment))) {
      return false;
    }
    Piece<D> piece;
    return !segment_piece(index_, segment, window_, 0, {}, piece);
  }

  const Index<S>& index_;
  Buffer<Ref>& list_;
  Tracker& tracker_;
  Box<D> reach_;
  Region<D> window_;
  double grain_;
  Box<D> content_;
  double bound_ = 0;
  double length_ = 0;
  std::size_t segments_ = 0;
  double strides_ = 0;
  // Of the last run, which `bound_` leaves out.
  double run_bound_ = 0;
  Box<D> headings_;
  std::uint32_t last_vertex_ = kNoVertex;
};

}  // namespace congestion
