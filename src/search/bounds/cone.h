// A cone holds all regions up to some radius over a cell of centres. This finds what one may
// meet, and says when the search below it may end.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "geometry/headings.h"
#include "search/bounds/zones.h"
#include "search/index/index.h"
#include "search/index/piece.h"

namespace congestion {

// The distance below which coordinates in `box` cannot tell places apart.
template <class S>
inline double resolution(const Box<S::dims>& box) {
  if constexpr (S::spherical) return kSphereResolution;
  return std::max(0x1p-80 * kMinSegment, kEpsilon * max_norm(box.farthest_offset({})));
}

template <std::size_t D>
struct Cone {
  Box<D> centers;
  double radius;
};

// A box round all regions of the cone.
template <class S>
inline Box<S::dims> reach_of(const Cone<S::dims>& cone) {
  return cone.centers.grown(cone.radius * (1 + 4 * kEpsilon) + resolution<S>(cone.centers));
}

// Shrinks a box of centres round its part of the unit sphere.
inline Box<3> fit_to_sphere(Box<3> box) {
  for (std::size_t k = 0; k < 3 && !box.empty(); ++k) {
    Point<3> nearest = box.nearest({});
    Point<3> farthest = box.farthest_offset({});
    nearest[k] = farthest[k] = 0;
    const double most = 1 + 4 * kEpsilon - dot(nearest, nearest);
    if (most < 0) return {};
    const double outer = std::sqrt(most);
    const double inner = std::sqrt(std::max(0.0, 1 - 4 * kEpsilon - dot(farthest, farthest)));
    box.low[k] = std::max(box.low[k], box.low[k] > -inner ? inner : -outer);
    box.high[k] = std::min(box.high[k], box.high[k] < inner ? -inner : outer);
  }
  return box;
}

// Some best region is the smallest round what it holds, so it lies over that and is no larger.
template <class S, std::size_t D = S::dims>
void fit_to_content(Cone<D>& cone, const Box<D>& content, double min_radius) {
  double enclosing = shape_norm<S>(content.half_sides()) * (1 + 4 * kEpsilon);
  double rise = 0;
  if constexpr (S::spherical) {
    if (enclosing >= 1) return;
    enclosing = enclosing * (1 + 0.58 * enclosing * enclosing) + kSphereResolution;  // >= asin
    rise = enclosing * enclosing / 2 + kSphereResolution;
  }
  cone.radius = std::min(cone.radius, std::max(enclosing, min_radius));
  cone.centers = cone.centers.intersection(content.grown(rise));
}

// A first look at what a cone's regions may meet.
template <std::size_t D>
struct Glance {
  Box<D> content;
  double bound = 0;  // on the congestion
};

// Appends to `list` what may meet the cone's regions, out of `ref`. A node stands for all below it
// if it is wholly within reach, or no larger than `grain` times the reach.
template <class S>
class Gatherer {
  static constexpr std::size_t D = S::dims;

 public:
  Gatherer(const Index<S>& index, const Cone<D>& cone, const Zones<S>& zones, double grain,
           Buffer<Ref>& list, Tracker& tracker)
      : index_(index),
        zones_(zones),
        list_(list),
        tracker_(tracker),
        reach_(reach_of<S>(cone)),
        window_(window_of<S>(cone.centers, cone.radius)),
        grain_(grain * window_.radius) {}

  void gather(Ref top) {
    index_.descend(top, tracker_, [&](Ref ref) { return visit(ref); });
  }

  [[nodiscard]] const Glance<D>& glance() const { return glance_; }

 private:
  // Returns whether to go on to the children.
  bool visit(Ref ref) {
    const Box<D> box = index_.box(ref);
    const Box<D> seen = box.intersection(reach_);
    if (seen.empty() || (!zones_.empty() && zones_.block(seen, 0))) return false;
    bool sticks_out = max_norm(upper(seen.low - box.low, box.high - seen.high)) > 0;
    if constexpr (S::round) {
      const Point<D> gap = box.nearest(window_.center) - window_.center;
      const Point<D> far = box.farthest_offset(window_.center);
      if (dot(gap, gap) > window_.radius * window_.radius) return false;
      sticks_out |= dot(far, far) > window_.radius * window_.radius;
    }
    const double size = sticks_out ? max_norm(box.high - box.low) : 0;
    if (!ref.is_segment()) {
      if (size > grain_) return true;
      glance_.bound += index_.node(ref).bound;
    } else {
      if (size > 2 * grain_ && misses(ref)) return false;
      glance_.bound += kSegmentBound<S> * ref.copies;
    }
    glance_.content.add(seen);
    list_.push_back(ref);
    return false;
  }

  [[nodiscard]] bool misses(Ref segment) const {
    if constexpr (D == 2) {
      // Whether the line passes the window by, with room for rounding.
      const Point<2> step = index_.end(segment) - index_.start(segment);
      const Point<2> offset = index_.start(segment) - window_.center;
      const double aside = std::abs(step[0] * offset[1] - step[1] * offset[0]);
      const double rounding = 8 * kEpsilon * max_norm(offset);
      if (rounding < window_.radius / 1024) {
        return aside > dual_norm<S>(step) * (window_.radius + rounding);
      }
    }
    if (reach_.contains(index_.start(segment)) || reach_.contains(index_.end(segment)))
      return false;
    Piece<D> piece;
    return !segment_piece(index_, segment, window_, 0, {}, piece);
  }

  const Index<S>& index_;
  const Zones<S>& zones_;
  Buffer<Ref>& list_;
  Tracker& tracker_;
  Box<D> reach_;
  Region<D> window_;
  double grain_;
  Glance<D> glance_;
};

// The segment ab counts as running through a vertex that it misses by less than this. Decimals that
// are in line seldom are in binary, and the gap is too small to place a region in. On the sphere,
// where slabs resolve less, it is 12 micrometres.
template <class S, std::size_t D = S::dims>
double unresolved_miss(const Point<D>& a, const Point<D>& b, const Point<D>& vertex, double scale) {
  const double rounding = S::spherical ? 0x1p-39
                                       : std::min(2 * resolution<S>(Box<D>::spanning(a, b)),
                                                  16 * resolution<S>({vertex, vertex}));
  return std::min(rounding, 0x1p-12 * scale);
}

// Whether each region of the cone that meets only `list` ties with a slightly larger one, or is
// beaten by it. That is so with no vertex in reach, since a region then loses nothing by growing;
// and with one vertex that all segments run through, since the picture repeats at every scale.
// `ref_of` turns an entry of `list` into a Ref.
template <class S, class List, class F, std::size_t D = S::dims>
bool repeats_larger_scale(const Index<S>& index, const List& list, F ref_of, const Cone<D>& cone,
                          const Zones<S>& zones, Tracker& tracker) {
  if (S::spherical && cone.radius > 1) return false;
  const double reach = cone.radius * (1 + 0x1p-30) + 2 * resolution<S>(cone.centers);
  if (zones.may_touch(cone.centers, reach)) return false;
  const Point<D>* hub = nullptr;
  for (const auto& entry : list) {
    tracker.tick();
    const Ref ref = ref_of(entry);
    if (!ref.is_segment()) return false;
    for (const Point<D>* end : {&index.start(ref), &index.end(ref)}) {
      if (shape_norm<S>(cone.centers.nearest(*end) - *end) > reach) continue;
      if (hub != nullptr && *hub != *end) return false;
      hub = end;
    }
  }
  return hub == nullptr || std::all_of(list.begin(), list.end(), [&](const auto& entry) {
           tracker.tick(4);
           const Point<D>& a = index.start(ref_of(entry));
           const Point<D>& b = index.end(ref_of(entry));
           if (a == *hub || b == *hub) return true;
           return length_inside<S>(a, b, {*hub, unresolved_miss<S>(a, b, *hub, cone.radius)}) > 0;
         });
}

}  // namespace congestion
