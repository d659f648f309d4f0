// Bounds on a cone from how steadily the chains in it advance. They end the search along a nearly
// straight track, where every place and size is almost the best.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "congestion/search/bounds/cone.h"
#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/index.h"
#include "congestion/search/index/piece.h"
#include "geometry/headings.h"

namespace congestion {

struct ConeBounds {
  double length = 0;  // on the length in any region
  double cone = 0;    // on the congestion at any radius
  double slab = 0;    // on the congestion from the slab's least radius up
};

// Bounds each connected run of the list on its own.
template <class S>
class RunBounds {
  static constexpr std::size_t D = S::dims;

 public:
  static ConeBounds of(const Index<S>& index, std::span<const Ref> list, const Slab<D>& slab,
                       Tracker& tracker) {
    const Region<D> window = window_of<S>(slab.cone);
    RunBounds runs(slab.min_radius);
    index.scan(list, [&](Ref ref) {
      tracker.tick(2);
      if (ref.is_segment()) {
        runs.add_segment(index, ref, window);
      } else {
        runs.add_node(index, index.node(ref), window.center);
      }
    });
    runs.end_run();
    const ConeBounds& sum = runs.total_;
    constexpr double kUp = 1 + margin::kSum;
    return {sum.length * kUp, sum.cone * kUp, sum.slab * kUp};
  }

 private:
  // One entry of the list. Unlike a piece's, its ends are those of what it stands for.
  struct Leg {
    Chain stretch;   // `copies` is 0 for a cell, which joins no run
    Point<D> start;  // relative to the window's centre
    Point<D> end;
    double end_error;
    double length;
    Span span;
  };

  explicit RunBounds(double slab_radius) : per_radius_(1 / slab_radius) {}

  void add_node(const Index<S>& index, const Node<D>& node, const Point<D>& origin) {
    add({node.stretch,
         index.vertex(node.stretch.first) - origin,
         index.vertex(node.stretch.last) - origin,
         0,
         node.length,
         {}},
        node.headings, node.bound);
  }

  void add_segment(const Index<S>& index, Ref segment, const Region<D>& window) {
    Piece<D> piece;
    if (!segment_piece(index, segment, window, window.radius, {}, piece)) return;
    const Point<D> step =
        S::spherical ? piece.end - piece.start : index.end(segment) - index.start(segment);
    const double length = S::spherical ? piece.length / segment.copies : norm(step);
    Box<D> headings = headings_of<S>(step, length);
    if constexpr (S::spherical) {
      // A piece of a chord points as the whole chord does, whose arc may turn further.
      headings = max_norm(step) > 0 ? headings.grown(std::sqrt(2 * piece.slack) - length / 2)
                                    : Box<D>{{-1, -1, -1}, {1, 1, 1}};
    }
    const Chain stretch{segment.id, segment.id + 1, segment.copies};
    add({stretch, piece.start, piece.end, piece.slack, piece.length, piece.span}, headings,
        segment_bound<S>(step, length) * segment.copies);
  }

  void add(const Leg& leg, const Box<D>& headings, double bound) {
    const Chain& stretch = leg.stretch;
    // A clipped segment that goes on outside the window leaves a gap in the run.
    const bool continues = copies_ != 0 && stretch.first == last_vertex_ && stretch.copies != 0 &&
                           !ended_early_ && leg.span.from == 0;
    if (!continues) {
      end_run();
      start_ = leg.start;
      copies_ = stretch.copies;
    }
    Box<D> joined = headings_;
    joined.add(headings);
    const double together = continues ? monotone_bound<S>(joined) * copies_ : kInfinity;
    if (together < open_bound_ + bound) {
      headings_ = joined;
      open_bound_ = together;
    } else {
      headings_ = headings;
      closed_bound_ += open_bound_;
      open_bound_ = bound;
    }
    end_ = leg.end;
    end_error_ += 4 * leg.end_error;  // at two ends, each projected on u with room to spare
    length_ += leg.length;
    last_vertex_ = stretch.last;
    ended_early_ = leg.span.to < 1;
  }

  // Between its first entry into a region and its last exit, a run advances along a unit vector u
  // by at most the region's width. The rest of its length there is part of its detour: its whole
  // length less its whole advance along u.
  void end_run() {
    if (length_ == 0) return;
    const double cone = closed_bound_ + open_bound_;
    double slab = std::min(cone, length_ * per_radius_);
    const Point<D> advance = end_ - start_;
    if (const double straight = norm(advance); copies_ != 0 && straight > 0) {
      const auto along = [&](double width, double progress) {
        const double detour = std::max(0.0, length_ - (progress - end_error_) * copies_);
        return width * copies_ + detour * per_radius_;
      };
      slab = std::min(slab, along(2 * dual_norm<S>(advance) / straight, straight));
      if (!S::round) slab = std::min(slab, along(2, max_norm(advance)));
    }
    total_ = {total_.length + length_, total_.cone + cone, total_.slab + slab};
    length_ = closed_bound_ = open_bound_ = end_error_ = 0;
    copies_ = 0;
  }

  double per_radius_;
  ConeBounds total_;
  // The open run. Its cone bound is a sum over monotone parts, of which the last may still grow.
  Point<D> start_{};
  Point<D> end_{};
  double end_error_ = 0;
  double length_ = 0;
  double closed_bound_ = 0;
  double open_bound_ = 0;
  Box<D> headings_;
  std::uint32_t copies_ = 0;
  std::uint32_t last_vertex_ = 0;
  bool ended_early_ = false;
};

}  // namespace congestion
