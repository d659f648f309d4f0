// Finds the whole of a retraced stretch, along which regions of every size tie.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <type_traits>
#include <utility>

#include "congestion/search/index/index.h"
#include "geometry/clip.h"

namespace congestion {

// The straight line through a segment, as GreatCircle is on the sphere.
template <std::size_t D>
class StraightLine {
 public:
  StraightLine(const Point<D>& a, const Point<D>& b) : start_(a), direction_(unit(b - a)) {}

  [[nodiscard]] double position(const Point<D>& point) const {
    return dot(point - start_, direction_);
  }

  [[nodiscard]] double height(const Point<D>& point) const {
    return norm(point - start_ - direction_ * position(point));
  }

 private:
  Point<D> start_;
  Point<D> direction_;
};

template <class S>
using Ruler = std::conditional_t<S::spherical, GreatCircle, StraightLine<S::dims>>;

// The ends of the longest stretch that is travelled most often, of the line through `segment`.
// Segments within `near` of that line count as on it, and only stretches that `accept` takes.
template <class S, class F, std::size_t D = S::dims>
std::optional<Box<D>> longest_overlap(const Index<S>& index, Ref segment, double near, F accept,
                                      Tracker& tracker) {
  struct End {
    double position;
    std::uint32_t vertex;
    std::int32_t change;
  };
  const Ruler<S> ruler(index.start(segment), index.end(segment));
  Buffer<End> ends(tracker);
  index.descend(index.root(), tracker, [&](Ref ref) {
    if (!ref.is_segment()) {
      const Box<D>& box = index.node(ref).box;
      return ruler.height(box.center()) <= norm(box.half_sides()) + near;
    }
    if (ruler.height(index.start(ref)) > near || ruler.height(index.end(ref)) > near) return false;
    const double from = ruler.position(index.start(ref));
    const double to = ruler.position(index.end(ref));
    if (S::spherical && std::abs(to - from) > std::numbers::pi) return false;
    const std::int32_t change = static_cast<std::int32_t>(ref.copies) * (from < to ? 1 : -1);
    ends.push_back({from, ref.id, change});
    ends.push_back({to, ref.id + 1, -change});
    return false;
  });
  sort(ends.begin(), ends.end(), tracker, [](const End& a, const End& b) {
    return a.position != b.position ? a.position < b.position : a.vertex < b.vertex;
  });

  std::optional<Box<D>> overlap;
  std::pair<std::int64_t, double> best_passes_and_length{0, 0};
  std::int64_t passes = 0;
  for (std::size_t i = 0, since = 0; i < ends.size();) {
    const End& here = ends[i];
    const std::int64_t before = passes;
    for (; i < ends.size() && ends[i].position == here.position; ++i) {
      tracker.tick();
      passes += ends[i].change;
    }
    if (passes == before) continue;
    const std::pair<std::int64_t, double> stretch{before, here.position - ends[since].position};
    const Box<D> box =
        Box<D>::spanning(index.vertex(ends[since].vertex), index.vertex(here.vertex));
    if (before > 0 && stretch > best_passes_and_length && accept(box)) {
      best_passes_and_length = stretch;
      overlap = box;
    }
    since = i - 1;
  }
  return overlap;
}

}  // namespace congestion
