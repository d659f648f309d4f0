// Regions that need no bound, because another legal region is at least as good and is either larger
// or tighter round the same content. The largest of the tightest best regions is never among them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numbers>
#include <optional>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/index.h"
#include "geometry/clip.h"
#include "geometry/cone.h"

namespace congestion {

// A cone that holds every region that is legal and not dominated, for lines that lie in `box`.
template <class S, std::size_t D = S::dims>
Cone<D> first_cone(const Box<D>& box, double min_radius, double max_radius) {
  if constexpr (S::spherical) {
    return {{{-1, -1, -1}, {1, 1, 1}}, std::min(max_radius, std::numbers::pi)};
  }
  return {box, std::clamp(2 * norm(box.half_sides()), min_radius, max_radius)};
}

// A region can shrink or move until it is the smallest legal one round what it holds. It then lies
// over `content`, and is no larger.
template <class S, std::size_t D = S::dims>
void fit_to_content(Cone<D>& cone, const Box<D>& content, double min_radius) {
  double enclosing = shape_norm<S>(content.half_sides()) * (1 + margin::kShortFormula);
  if constexpr (S::spherical) {
    enclosing = enclosing >= 1 ? kInfinity
                               : enclosing * (1 + margin::kAsinCubicTerm * enclosing * enclosing) +
                                     kSphereResolution;
  }
  cone.radius = std::min(cone.radius, std::max(enclosing, min_radius));
  const double tightest = std::min(cone.radius, enclosing);
  if (S::spherical && tightest >= std::numbers::pi / 2) return;
  // A cap's centre is 1 - cos above the plane of its edge.
  const double rise = S::spherical ? tightest * tightest / 2 + kSphereResolution : 0;
  cone.centers = cone.centers.intersection(content.grown(rise));
}

// Whether the segment ab runs through `vertex`, or misses it by rounding alone. Decimals that are
// in line seldom are in binary, and the gap is too small to place a region in. This is the one
// place where the proof is about the input as it was meant; see docs/algorithm.md.
template <class S, std::size_t D = S::dims>
bool runs_through(const Point<D>& a, const Point<D>& b, const Point<D>& vertex, double scale) {
  if (a == vertex || b == vertex) return true;
  double gap = std::min(margin::rounding_gap<S>(vertex), margin::kMaxRoundingShare * scale);
  if (!S::spherical) gap = std::min(gap, 2 * margin::resolution<S>(Box<D>::spanning(a, b)));
  return length_inside<S>(a, b, {vertex, gap}) > 0;
}

// The one vertex that a cone's regions may hold, as they grow a little.
template <class S>
class Hub {
  static constexpr std::size_t D = S::dims;

 public:
  explicit Hub(const Cone<D>& cone)
      : centers_(cone.centers),
        reach_(cone.radius * (1 + margin::kGrowth) + 2 * margin::resolution<S>(cone.centers)),
        is_possible_(!S::spherical || cone.radius <= 1) {}  // a larger cap may cut an arc twice

  void note(const Point<D>& vertex) {
    if (shape_norm<S>(centers_.nearest(vertex) - vertex) > reach_) return;
    if (vertex_ && *vertex_ != vertex) is_possible_ = false;
    vertex_ = vertex;
  }

  [[nodiscard]] double reach() const { return reach_; }
  // False once two vertices are in reach.
  [[nodiscard]] bool is_possible() const { return is_possible_; }
  [[nodiscard]] const std::optional<Point<D>>& vertex() const { return vertex_; }

 private:
  Box<D> centers_;
  double reach_;
  bool is_possible_;
  std::optional<Point<D>> vertex_;
};

// Whether each region of the cone that meets only `list` ties with a slightly larger one, or is
// beaten by it. That is so with no vertex in reach, since a region then loses nothing by growing;
// and with one vertex that all segments run through, since the picture repeats at every scale.
// The caller must know that larger regions are legal. `ref_of` turns an entry of `list` into a Ref.
template <class S, class List, class F, std::size_t D = S::dims>
bool repeats_larger_scale(const Index<S>& index, const List& list, F ref_of, const Cone<D>& cone,
                          Tracker& tracker) {
  Hub<S> hub(cone);
  if (!hub.is_possible()) return false;
  for (const auto& entry : list) {
    tracker.tick();
    const Ref ref = ref_of(entry);
    if (!ref.is_segment()) return false;
    hub.note(index.start(ref));
    hub.note(index.end(ref));
    if (!hub.is_possible()) return false;
  }
  return !hub.vertex() || std::all_of(list.begin(), list.end(), [&](const auto& entry) {
    tracker.tick(4);
    const Ref ref = ref_of(entry);
    return runs_through<S>(index.start(ref), index.end(ref), *hub.vertex(), cone.radius);
  });
}

}  // namespace congestion
