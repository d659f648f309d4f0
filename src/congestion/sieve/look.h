// What one reading tells of the lines that a cone may meet, where they are too many to index.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "congestion/search/bounds/dominance.h"
#include "congestion/sieve/exact_sum.h"
#include "congestion/sieve/pile.h"
#include "geometry/headings.h"
#include "geometry/region_ruler.h"

namespace congestion {

template <std::size_t D>
struct Look {
  Box<D> content;     // round all of it
  double bound = 0;   // on the congestion of each region, by the segments' directions alone
  double length = 0;  // on the length in the window
  std::uint64_t segments = 0;  // not counting copies
  std::uint64_t segments_with_copies = 0;
  // Each region ties with a slightly larger one, or is beaten by it.
  bool repeats_larger_scale = false;
};

template <class S, std::size_t D = S::dims>
bool all_run_through(Pile<S>& pile, const Cone<D>& cone, const Point<D>& vertex) {
  bool all_do = true;
  const auto check = [&](const Point<D>& a, const Point<D>& b) {
    all_do = all_do && runs_through<S>(a, b, vertex, cone.radius);
  };
  pile.read_while([&] { return all_do; }, Window<S>(cone),
                  [&](const Run<D>& run) { run.for_each_segment(check); });
  return all_do;
}

template <class S, std::size_t D = S::dims>
Look<D> look_at(Pile<S>& pile, const Cone<D>& cone) {
  const Window<S> window(cone);
  const double longest_inside = kSegmentBound<S> * window_of<S>(cone).radius;
  Look<D> look;
  ExactSum bounds;
  ExactSum lengths;
  Hub<S> hub(cone);
  pile.read(window, [&](const Run<D>& run) {
    double run_bound = 0;
    double run_length = 0;
    run.for_each_segment([&](const Point<D>& a, const Point<D>& b) {
      const double length = distance<S>(a, b);
      run_bound += segment_bound<S>(b - a, length);
      run_length += std::min(length, longest_inside);
    });
    bounds.add(run_bound * run.copies);
    lengths.add(run_length * run.copies);
    look.content.add(box_of<S>(run).box);
    look.segments += run.segment_count();
    look.segments_with_copies += run.segment_count() * run.copies;
    for (std::size_t i = 0; i < run.vertices.size() && hub.is_possible(); ++i) {
      hub.note(run.vertices[i]);
    }
  });
  look.content = look.content.intersection(window.box());
  look.bound = bounds.total() * (1 + margin::kSum);
  look.length = lengths.total() * (1 + margin::kSum);
  look.repeats_larger_scale =
      hub.is_possible() && (!hub.vertex() || all_run_through(pile, cone, *hub.vertex()));
  return look;
}

// The length inside `region` of what the window picks.
template <class S, std::size_t D = S::dims>
double length_inside(Pile<S>& pile, const Window<S>& window, const Region<D>& region) {
  const RegionRuler<S> ruler(region);
  ExactSum lengths;
  pile.read(window,
            [&](const Run<D>& run) { lengths.add(ruler.length_of(run.vertices) * run.copies); });
  return lengths.total();
}

}  // namespace congestion
