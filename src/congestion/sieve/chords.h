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

// Travelled at constant speed, a run of length L stays within sqrt(L^2 - c^2) / 2 of its chord of
// length c. On the sphere that chord is within its bulge of the arc.
template <class S, std::size_t D = S::dims>
std::optional<Chords<D>> try_load_chords(Pile<S>& pile, const Window<S>& window, double excess,
                                         std::size_t most_vertices, Tracker& tracker) {
  constexpr double kRunRounding = SectionReader::kMostVertices * kEpsilon;
  Batch<S> batch(pile, most_vertices, tracker);
  double slack = 0;
  const auto add = [&](const Run<D>& run) {
    const std::array<Point<D>, 2> ends{run.vertices.front(), run.vertices.back()};
    const double chord = norm(ends[1] - ends[0]);
    double length = 0;
    run.for_each_segment(
        [&](const Point<D>& a, const Point<D>& b) { length += distance<S>(a, b); });
    length *= 1 + kRunRounding;
    if (run.segment_count() == 1 || length > chord * (1 + excess)) return batch.add(run);
    const double gap = std::sqrt((length - chord) * (length + chord)) / 2 + bulge<S>(length);
    slack = std::max(slack, S::spherical ? gap * margin::kAnglePerChord : gap);
    batch.add({ends, run.copies});
  };
  pile.read_while([&] { return batch.fits(); }, window, add);
  if (!batch.fits()) return std::nullopt;
  return Chords<D>{batch.chains(), slack};
}

}  // namespace congestion
