#include "congestion/sieve/framing.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <utility>

#include "congestion/sieve/run.h"

namespace congestion {
namespace {

// The start of a section that is picked at random, and so lies where most lines are as a rule.
Point<2> typical_vertex(const StoredLines& lines, Tracker& tracker) {
  std::pair<std::uint64_t, Point<2>> first{std::numeric_limits<std::uint64_t>::max(), {}};
  for (SectionReader reader(lines, tracker); !reader.at_end();) {
    const double* start = reader.next().coordinates;
    const Point<2> vertex{start[0] + 0.0, start[1] + 0.0};
    first = std::min(first, {hash_of(vertex), vertex});
  }
  return first.second;
}

}  // namespace

template <class S>
Frame<S> frame_for(const StoredLines& lines, double sphere_radius, double min_radius,
                   Tracker& tracker) {
  // A frame looks only at the range of the coordinates, or on the sphere at a line's start.
  const Box<2> box =
      S::spherical ? Box<2>{typical_vertex(lines, tracker), {}} : bounds_of(lines, tracker);
  const std::array coordinates{box.low[0], box.low[1], box.high[0], box.high[1]};
  const Line stand_in{coordinates.data(), 2};
  return Frame<S>({.lines = {&stand_in, 1}, .sphere_radius = sphere_radius}, min_radius, tracker);
}

template Frame<Squares> frame_for<Squares>(const StoredLines&, double, double, Tracker&);
template Frame<Disks> frame_for<Disks>(const StoredLines&, double, double, Tracker&);
template Frame<Caps> frame_for<Caps>(const StoredLines&, double, double, Tracker&);

}  // namespace congestion
