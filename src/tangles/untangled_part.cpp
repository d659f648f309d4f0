#include "tangles/untangled_part.h"

#include <algorithm>

#include "tangles/clock.h"
#include "tangles/repair.h"
#include "tangles/smoothing.h"

namespace congestion::tangles {
namespace {

UntangledPart repaired(const Lines& track, const Ground& ground, const Judgement& judgement,
                       Tracker& tracker) {
  Repair repair(ground, judgement, tracker);
  for (const Finding& finding : judgement.findings) repair.apply(finding);
  UntangledPart part{Buffer<std::uint32_t>(tracker), Buffer<double>(tracker), false};
  part.vertices.reserve(ground.size());
  part.coordinates.reserve(ground.size() * track.stride());
  for (std::uint32_t vertex = 0; vertex < ground.size(); ++vertex) {
    tracker.tick();
    const std::uint32_t source = repair.source(vertex);
    if (source == Repair::kDropped) continue;
    const double* place = ground.vertex(source);
    part.changed |=
        source != vertex && !std::equal(place, place + track.dims, ground.vertex(vertex));
    for (std::size_t k = 0; k < track.stride(); ++k) {
      part.coordinates.push_back((k < track.dims ? place : ground.vertex(vertex))[k]);
    }
    part.vertices.push_back(vertex);
  }
  part.changed |= part.vertices.size() != ground.size();
  return part;
}

// Stops stay where ST_Tangles says that they are.
void hold_stops(const UntangledPart& part, const Judgement& judgement, Fixes fixes,
                std::span<double> slack, Tracker& tracker) {
  std::size_t i = 0;
  for (const Finding& finding : judgement.findings) {
    if (finding.kind != TangleKind::stop) continue;
    for (; i < fixes.size() && part.vertices[fixes[i].vertex] <= finding.vertices.last; ++i) {
      tracker.tick();
      if (part.vertices[fixes[i].vertex] >= finding.vertices.first) slack[i] = 0;
    }
  }
}

void smooth(const Lines& track, const Judgement& judgement, const TangleSettings& settings,
            UntangledPart& part, Tracker& tracker) {
  const Line line{part.coordinates.data(), part.vertices.size()};
  Lines lines = track;
  lines.lines = {&line, 1};
  const Ground ground(lines, 0);
  const Scale scale(ground, settings);
  Buffer<Fix> fixes(tracker);
  fixes.reserve(ground.size());
  for (std::uint32_t i = 0; i < ground.size(); ++i) {
    tracker.tick(8);
    if (ground.is_finite(i)) fixes.push_back(scale.fix(i));
  }
  if (fixes.size() < 3) return;
  set_clock(fixes, tracker);
  Buffer<double> slack = slack_of_fixes(fixes, tracker);
  hold_stops(part, judgement, fixes, slack, tracker);
  const Buffer<Point<3>> moves = pull_taut(fixes, slack, tracker);

  // The objective only promises a shorter track in flat space and before rounding.
  double saved = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    tracker.tick(8);
    const Point<3>& from = fixes[i - 1].at;
    const Point<3>& to = fixes[i].at;
    saved += ground.distance(scale.position(from), scale.position(to)) -
             ground.distance(scale.position(from + moves[i - 1]), scale.position(to + moves[i]));
  }
  if (!(scale.length(saved) > 1e-6 * static_cast<double>(fixes.size()))) return;
  for (std::size_t i = 0; i < fixes.size(); ++i) {
    tracker.tick(8);
    if (moves[i] == Point<3>{}) continue;
    const Point<3> moved = ground.coordinates(scale.position(fixes[i].at + moves[i]));
    std::copy_n(moved.begin(), 2, &part.coordinates[fixes[i].vertex * track.stride()]);
  }
  part.changed = true;
}

}  // namespace

UntangledPart untangle_part(const Lines& track, std::size_t part, const Judgement& judgement,
                            const TangleSettings& settings, Tracker& tracker) {
  UntangledPart result = repaired(track, Ground(track, part), judgement, tracker);
  if (settings.smooths) smooth(track, judgement, settings, result, tracker);
  return result;
}

}  // namespace congestion::tangles
