// Picks out the segments that the regions of a cone may meet.
#pragma once

#include <cmath>
#include <cstddef>

#include "congestion/search/bounds/margins.h"
#include "congestion/sieve/run.h"
#include "geometry/axes.h"
#include "geometry/cone.h"

namespace congestion {

// Each segment is judged alone, so a window picks the same runs from any pile that holds them.
template <class S>
class Window {
  static constexpr std::size_t D = S::dims;

 public:
  // It also holds the slightly larger regions that may dominate those of the cone.
  explicit Window(const Cone<D>& cone) : Window(cone, 1) {}

  // One that picks all that the window of any part of the cone does, however either is rounded.
  static Window for_all_parts_of(const Cone<D>& cone) { return Window(cone, 4); }

  [[nodiscard]] const Box<D>& box() const { return box_; }
  [[nodiscard]] bool may_meet(const Box<D>& box) const { return !box.intersection(box_).empty(); }

  [[nodiscard]] bool holds(const Box<D>& box) const {
    return box_.contains(box.low) && box_.contains(box.high);
  }

  // Calls visit(Run) for each longest part of `run` whose segments are all picked.
  template <class F>
  void pick(const Run<D>& run, const RunBox<D>& bounds, F visit) const {
    if (!may_meet(bounds.box)) return;
    if (holds(bounds.box)) return visit(run);
    const std::span<const Point<D>> vertices = run.vertices;
    std::size_t first = 0;
    const auto end_part_at = [&](std::size_t end) {
      if (end - first >= 2) visit(Run<D>{vertices.subspan(first, end - first), run.copies});
      first = end;
    };
    // No segment meets the window that has both ends beyond one side of this.
    const Box<D> far = box_.grown(2 * bounds.sagitta);
    unsigned sides_of_a = sides_beyond(far, vertices[0]);
    for (std::size_t i = 1; i < vertices.size(); ++i) {
      const unsigned sides_of_b = sides_beyond(far, vertices[i]);
      if ((sides_of_a & sides_of_b) != 0 || !may_meet(vertices[i - 1], vertices[i])) end_part_at(i);
      sides_of_a = sides_of_b;
    }
    end_part_at(vertices.size());
  }

 private:
  Window(const Cone<D>& cone, double caution)
      : box_(reach_of<S>(cone).grown(caution * room_for_rounding(cone))),
        center_(box_.center()),
        half_sides_(box_.farthest_offset(center_)),
        rounding_(caution * margin::kDifference) {}

  static double room_for_rounding(const Cone<D>& cone) {
    const double size = cone.radius + max_norm(cone.centers.half_sides());
    return 2 * margin::kGrowth * size + 4 * margin::resolution<S>(cone.centers);
  }

  // A bit for each side of `box` that the point is beyond.
  [[gnu::always_inline]] static unsigned sides_beyond(const Box<D>& box, const Point<D>& point) {
    const auto along = [&](std::size_t k) {
      return (unsigned{point[k] < box.low[k]} + 2 * unsigned{point[k] > box.high[k]}) << 2 * k;
    };
    return along(0) | along(1) | along(D - 1);
  }

  // Whether the segment's box meets this one, and so does its line. An arc's box reaches past its
  // ends, so there the planes through those are tried as well as that of its circle.
  [[nodiscard]] bool may_meet(const Point<D>& a, const Point<D>& b) const {
    if (sides_beyond(box_, a) == 0 || sides_beyond(box_, b) == 0) return true;
    if (!may_meet(segment_box<S>(a, b))) return false;
    const Point<D> step = b - a;
    const auto reaches = [&](const Point<D>& on_plane, const Point<D>& normal) {
      const Point<D> offset = center_ - on_plane;
      const double rounding = rounding_ * sum_norm(step) * sum_norm(offset);
      return dot(normal, offset) + reach_along(normal, half_sides_) + rounding >= 0;
    };
    if constexpr (S::spherical) {
      const Point<3> pole = cross(a, step);
      return reaches(a, pole) && reaches(a, pole * -1) && reaches(a, cross(pole, a)) &&
             reaches(b, cross(b, pole));
    } else {
      return reaches(a, {-step[1], step[0]}) && reaches(a, {step[1], -step[0]});
    }
  }

  Box<D> box_;
  Point<D> center_;
  Point<D> half_sides_;
  double rounding_;
};

}  // namespace congestion
