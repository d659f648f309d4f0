#include "tangles/tangles.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "geometry/m_range.h"
#include "support/error.h"
#include "tangles/judge.h"
#include "tangles/repair.h"
#include "tangles/untangled_part.h"

namespace congestion {
namespace {

using tangles::Finding;
using tangles::Ground;
using tangles::Judgement;
using tangles::Repair;

void require_time(const Lines& track, const TangleSettings& settings) {
  if (settings.max_speed < kInfinity && !track.has_m && !track.lines.empty()) {
    throw Error(ErrorKind::invalid_input, R"(option "max_speed" needs a track with times as M)",
                "Build its points with ST_MakePointM(x, y, extract(epoch FROM time)).");
  }
}

// The place and the times of a stop, loop or gap leave out the jumps and replays within it.
Tangle describe(const Ground& ground, const Judgement& judgement, const Finding& finding,
                Tracker& tracker) {
  const bool only_sound = finding.kind >= TangleKind::stop;
  const auto is_own = [&](std::uint32_t vertex) {
    return !only_sound || vertex == finding.vertices.first ||
           judgement.status[vertex] == tangles::Status::sound;
  };
  const auto [first, last] = finding.vertices;
  Tangle tangle{finding.kind, 0, first, last, 0, 0, {NAN, NAN}, 0, 0, 0};
  MRange times;
  Box<3> bounds;
  std::optional<Point<3>> previous;
  std::uint32_t place = finding.place;
  for (std::uint32_t vertex = first; vertex <= last; ++vertex) {
    tracker.tick(8);
    if (is_own(vertex)) times.add(ground.m(vertex));
    if (!ground.is_finite(vertex)) continue;
    const Point<3> position = ground.position(vertex);
    if (previous) tangle.length += ground.distance(*previous, position);
    previous = position;
    if (!is_own(vertex)) continue;
    bounds.add(position);
    if (finding.kind != TangleKind::stop) place = vertex;
  }
  tangle.m_min = times.min;
  tangle.m_max = times.max;
  if (bounds.empty()) return tangle;

  Point<3> center = ground.position(place);
  tangle.center = {ground.vertex(place)[0], ground.vertex(place)[1]};
  if (finding.kind != TangleKind::stop && bounds.low != bounds.high) {
    const Point<3> middle = bounds.low * 0.5 + bounds.high * 0.5;
    if (ground.sphere_radius() == 0 || norm(middle) > kSphereResolution) {
      center = ground.sphere_radius() == 0 ? middle : unit(middle);
      tangle.center = {ground.coordinates(center)[0], ground.coordinates(center)[1]};
    }
  }
  for (std::uint32_t vertex = first; vertex <= last; ++vertex) {
    tracker.tick(8);
    if (!is_own(vertex) || !ground.is_finite(vertex)) continue;
    tangle.radius = std::max(tangle.radius, ground.distance(center, ground.position(vertex)));
  }
  return tangle;
}

}  // namespace

Buffer<Tangle> find_tangles(const Lines& track, const TangleSettings& settings, Tracker& tracker) {
  require_time(track, settings);
  Buffer<Tangle> found(tracker);
  for (std::uint32_t part = 0; part < track.lines.size(); ++part) {
    tracker.tick(100);
    const Ground ground(track, part);
    const Judgement judgement = tangles::judge(ground, settings, tracker);
    Repair repair(ground, judgement, tracker);
    for (const Finding& finding : judgement.findings) {
      found.push_back(describe(ground, judgement, finding, tracker));
      found.back().part = part;
      found.back().false_length = repair.apply_and_measure(finding);
    }
  }
  sort(found.begin(), found.end(), tracker, [](const Tangle& a, const Tangle& b) {
    return std::tie(a.part, a.first_vertex, b.last_vertex, a.kind) <
           std::tie(b.part, b.first_vertex, a.last_vertex, b.kind);
  });
  return found;
}

Untangled untangle(const Lines& track, const TangleSettings& settings, Tracker& tracker) {
  require_time(track, settings);
  const TangleSettings repairs = settings.without(TangleKind::loop);
  Untangled result{Buffer<double>(tracker), Buffer<std::size_t>(tracker)};
  for (std::size_t part = 0; part < track.lines.size(); ++part) {
    tracker.tick(100);
    const Judgement judgement = tangles::judge(Ground(track, part), repairs, tracker);
    tangles::UntangledPart own = tangles::untangle_part(track, part, judgement, repairs, tracker);
    result.changed |= own.changed;
    const bool is_line = own.vertices.size() > 1;
    result.vertex_counts.push_back(is_line ? own.vertices.size() : 0);
    if (!is_line) continue;
    if (result.coordinates.empty()) std::swap(result.coordinates, own.coordinates);
    for (const double coordinate : own.coordinates) {
      tracker.tick();
      result.coordinates.push_back(coordinate);
    }
  }
  return result;
}

}  // namespace congestion
