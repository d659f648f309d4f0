// Replaces nearly straight runs by their chords. A finely drawn line then fits in one batch, so the
// search can take its large regions, which all but tie and which rasters tell apart only slowly.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "congestion/sieve/batch.h"
#include "congestion/sieve/pile.h"

namespace congestion {

// A region holds at most 1 + `excess` times what the region grown by `slack` holds of the chains.
template <std::size_t D>
struct Chords {
  Chains<D> chains;
  double slack;
};

// What rounding may take from the length of a run, as a share.
inline constexpr double kRunRounding = SectionReader::kMostVertices * kEpsilon;

// How far a run strays from its chord, when both are travelled at constant speed. That peaks at a
// vertex, or on the sphere within the bulges of two arcs of that.
template <class S, std::size_t D = S::dims>
double slack_of(const Run<D>& run, double length) {
  const Point<D>& start = run.vertices.front();
  const Point<D>& end = run.vertices.back();
  double travelled = 0;
  double widest_gap = 0;
  double longest = 0;
  run.for_each_segment([&](const Point<D>& a, const Point<D>& b) {
    const double step = distance<S>(a, b);
    travelled += step;
    longest = std::max(longest, step);
    widest_gap = std::max(widest_gap, norm(b - point_along<S>(start, end, travelled / length)));
  });
  const double rounding =
      kRunRounding * length + 4 * margin::resolution<S>(Box<D>::spanning(start, end));
  return (widest_gap + 2 * bulge<S>(longest) + rounding) * margin::kAnglePerChord;
}

template <class S, std::size_t D = S::dims>
std::optional<Chords<D>> try_load_chords(Pile<S>& pile, const Window<S>& window, double excess,
                                         std::size_t most_vertices, Tracker& tracker) {
  Batch<S> batch(pile, most_vertices, tracker);
  double slack = 0;
  const auto add = [&](const Run<D>& run) {
    const std::array<Point<D>, 2> ends{run.vertices.front(), run.vertices.back()};
    double length = 0;
    run.for_each_segment(
        [&](const Point<D>& a, const Point<D>& b) { length += distance<S>(a, b); });
    const bool is_straight =
        length * (1 + kRunRounding) <= distance<S>(ends[0], ends[1]) * (1 + excess);
    if (run.segment_count() == 1 || !is_straight || (S::spherical && length > 1))
      return batch.add(run);
    slack = std::max(slack, slack_of<S>(run, length));
    batch.add({ends, run.copies});
  };
  pile.read_while([&] { return batch.fits(); }, window, add);
  if (!batch.fits()) return std::nullopt;
  return Chords<D>{batch.chains(), slack};
}

}  // namespace congestion
