#include "tangles/verdicts.h"

#include <cstddef>

#include "tangles/judge.h"
#include "tangles/row_order.h"
#include "tangles/untangled_part.h"

namespace congestion {
namespace {

using tangles::Finding;
using tangles::Ground;
using tangles::Judgement;

// The rows as a line: vertex i is the row at order[i].
struct Sheet {
  std::span<FixRow> rows;
  std::span<const std::uint32_t> order;
  std::span<RowVerdict> verdicts;

  [[nodiscard]] FixRow& row(std::uint32_t vertex) const { return rows[order[vertex]]; }
  [[nodiscard]] RowVerdict& verdict(std::uint32_t vertex) const { return verdicts[order[vertex]]; }
};

// As in Repair, each finding takes the vertices that those before it left.
void mark_kinds(const Ground& ground, const Judgement& judgement, const TangleSettings& settings,
                const Sheet& sheet, Tracker& tracker) {
  for (std::uint32_t vertex = 0; vertex < ground.size(); ++vertex) {
    tracker.tick();
    // Equal rows are next to each other. A line would keep two if it had no others.
    const bool is_copy = settings.wants(TangleKind::replay) && ground.repeats_previous(vertex);
    sheet.verdict(vertex).kind = is_copy ? RowKind::replay : RowKind::move;
  }
  std::int32_t stops = 0;
  for (const Finding& finding : judgement.findings) {
    tracker.tick();
    if (finding.kind == TangleKind::gap) sheet.verdict(finding.vertices.last).ends_gap = true;
    if (finding.kind != TangleKind::jump && finding.kind != TangleKind::stop) continue;
    if (finding.kind == TangleKind::stop) ++stops;
    for (std::uint32_t vertex = finding.vertices.first; vertex <= finding.vertices.last; ++vertex) {
      tracker.tick();
      RowVerdict& verdict = sheet.verdict(vertex);
      if (verdict.kind != RowKind::move) continue;
      verdict.kind = finding.kind == TangleKind::jump ? RowKind::jump : RowKind::stop;
      if (verdict.kind == RowKind::jump) continue;
      verdict.stop = stops;
      sheet.row(vertex).at[2] = sheet.row(finding.place).at[2];
    }
  }
}

// `repaired` has the vertices `kept`. The other rows of a stop share the place of its first.
void follow_steps(const Ground& recorded, const Ground& repaired,
                  std::span<const std::uint32_t> kept, const Sheet& sheet, Tracker& tracker) {
  std::uint32_t previous = RowVerdict::kNoRow;
  Point<3> recorded_from{};
  Point<3> repaired_from{};
  std::int32_t trips = 0;
  std::int32_t last_stop = 0;  // of the previous kept row
  for (std::uint32_t vertex = 0, own = 0; vertex < recorded.size(); ++vertex) {
    tracker.tick(16);
    RowVerdict& verdict = sheet.verdict(vertex);
    const Point<3> recorded_to = recorded.position(vertex);
    const bool is_first = previous == RowVerdict::kNoRow;
    verdict.previous = previous;
    if (!is_first) verdict.recorded_distance = recorded.distance(recorded_from, recorded_to);
    if (!verdict.is_kept()) continue;

    if (own + 1 < kept.size() && kept[own + 1] <= vertex) ++own;
    Point<3>& at = sheet.row(vertex).at;
    const Point<3> place{repaired.vertex(own)[0], repaired.vertex(own)[1], at[2]};
    const bool has_moved = place[0] != at[0] || place[1] != at[1];
    const Point<3> repaired_to = has_moved ? repaired.position(own) : recorded_to;
    at = place;
    if (!is_first) verdict.distance = repaired.distance(repaired_from, repaired_to);
    if (verdict.stop == 0 || verdict.stop != last_stop) {
      if (is_first || last_stop != 0 || verdict.ends_gap) ++trips;
      verdict.trip = trips;
    }
    previous = sheet.order[vertex];
    recorded_from = recorded_to;
    repaired_from = repaired_to;
    last_stop = verdict.stop;
  }
}

}  // namespace

Buffer<RowVerdict> judge_rows(std::span<FixRow> rows, double sphere_radius,
                              const TangleSettings& settings, Tracker& tracker) {
  const bool geography = sphere_radius > 0;
  const Buffer<std::uint32_t> order = tangles::order_rows(rows, geography, tracker);
  Buffer<double> coordinates(tracker);
  coordinates.reserve(3 * order.size());
  for (const std::uint32_t row : order) {
    tracker.tick();
    for (const double number : {rows[row].at[0], rows[row].at[1], rows[row].time}) {
      coordinates.push_back(number);
    }
  }
  const Line line{coordinates.data(), order.size()};
  const Lines track{{&line, 1}, 2, true, geography, sphere_radius};
  const Ground ground(track, 0);
  const Judgement judgement = tangles::judge(ground, settings.without(TangleKind::loop), tracker);
  const tangles::UntangledPart part =
      tangles::untangle_part(track, 0, judgement, settings, tracker);
  const Line repaired_line{part.coordinates.data(), part.vertices.size()};
  const Lines repaired{{&repaired_line, 1}, 2, true, geography, sphere_radius};

  Buffer<RowVerdict> verdicts(tracker);
  verdicts.assign(rows.size(), {});
  const Sheet sheet{rows, order, verdicts};
  mark_kinds(ground, judgement, settings, sheet, tracker);
  follow_steps(ground, Ground(repaired, 0), part.vertices, sheet, tracker);
  return verdicts;
}

}  // namespace congestion
