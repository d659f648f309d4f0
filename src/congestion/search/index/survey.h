// What lies inside one region.
#pragma once

#include <cstddef>

#include "congestion/search/index/index.h"
#include "geometry/clip.h"

namespace congestion {

template <std::size_t D>
struct Survey {
  MeasuredRegion<D> measured;
  Box<D> content;
  Box<D> rails;   // along each axis, the span of the cut segments that are at right angles to it
  Ref longest{};  // the segment or node that adds most
  std::size_t work = 0;
};

// Widens `rails` to the segment ab, if that is one.
template <std::size_t D>
void add_rail(const Point<D>& a, const Point<D>& b, Box<D>& rails) {
  for (std::size_t k = 0; k < D; ++k) {
    if (a[k] != b[k]) continue;
    rails.low[k] = std::min(rails.low[k], a[k]);
    rails.high[k] = std::max(rails.high[k], a[k]);
  }
}

template <class S>
class Surveyor {
  static constexpr std::size_t D = S::dims;

 public:
  // With `each_segment`, all segments count as cut, also those of nodes wholly inside.
  static Survey<D> survey(const Index<S>& index, const Region<D>& region, bool each_segment,
                          Tracker& tracker) {
    Surveyor surveyor(index, region, each_segment);
    index.descend(index.root(), tracker, [&](Ref ref) { return surveyor.visit(ref); });
    return surveyor.result_;
  }

 private:
  Surveyor(const Index<S>& index, const Region<D>& region, bool each_segment)
      : index_(index),
        region_(region),
        each_segment_(each_segment),
        reach_(S::spherical ? chord_of(region.radius) : region.radius) {
    result_.measured.region = region;
  }

  bool visit(Ref ref) {
    ++result_.work;
    const Box<D> box = index_.box(ref);
    if (shape_norm<S>(box.nearest(region_.center) - region_.center) > reach_) return false;
    // Strictly, so that rounding in the offset never decides.
    if (!each_segment_ && shape_norm<S>(box.farthest_offset(region_.center)) < reach_) {
      add(ref, index_.length(ref), box);
      return false;
    }
    if (ref.is_segment()) cut(ref, box);
    return !ref.is_segment();
  }

  void cut(Ref segment, const Box<D>& box) {
    const Point<D>& a = index_.start(segment);
    const Point<D>& b = index_.end(segment);
    const double to_a = shape_norm<S>(a - region_.center);
    const double to_b = shape_norm<S>(b - region_.center);
    // A shortcut for convex caps, where clipping is dear.
    if (S::spherical && !each_segment_ && region_.radius < 1 && std::max(to_a, to_b) < reach_) {
      return add(segment, index_.length(segment), Box<D>::spanning(a, b));
    }

    clip<S>(a, b, distance<S>(a, b), region_, [&](const Part<D>& part) {
      const Box<D> ends = Box<D>::spanning(to_a <= reach_ ? a : region_.center + part.start,
                                           to_b <= reach_ ? b : region_.center + part.end);
      add(segment, part.length * segment.copies, {box.nearest(ends.low), box.nearest(ends.high)});
      add_rail(a, b, result_.rails);
    });
  }

  void add(Ref ref, double length, const Box<D>& box) {
    result_.measured.length += length;
    result_.content.add(box);
    if (length > longest_length_) {
      longest_length_ = length;
      result_.longest = ref;
    }
  }

  const Index<S>& index_;
  Region<D> region_;
  bool each_segment_;
  double reach_;
  double longest_length_ = 0;
  Survey<D> result_;
};

}  // namespace congestion
