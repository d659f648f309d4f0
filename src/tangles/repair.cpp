#include "tangles/repair.h"

#include <algorithm>
#include <optional>

namespace congestion::tangles {

Repair::Repair(const Ground& ground, const Judgement& judgement, Tracker& tracker)
    : ground_(ground), judgement_(judgement), tracker_(tracker), sources_(tracker) {
  sources_.reserve(ground.size());
  for (std::uint32_t vertex = 0; vertex < ground.size(); ++vertex) {
    tracker.tick();
    sources_.push_back(vertex);
  }
}

void Repair::apply(const Finding& finding) {
  if (!is_repaired(finding.kind)) return;
  std::optional<Run> ends;
  for (std::uint32_t vertex = finding.vertices.first; vertex <= finding.vertices.last; ++vertex) {
    tracker_.tick();
    if (finding.kind == TangleKind::replay && judgement_.status[vertex] != Status::copy) continue;
    if (sources_[vertex] != kDropped) ends = {ends ? ends->first : vertex, vertex};
    sources_[vertex] = kDropped;
  }
  if (finding.kind == TangleKind::stop && ends) {
    sources_[ends->first] = sources_[ends->last] = finding.place;
  }
}

double Repair::apply_and_measure(const Finding& finding) {
  if (!is_repaired(finding.kind)) return 0;
  const std::uint32_t first = finding.vertices.first;
  const std::uint32_t last = finding.vertices.last;
  if (first < scanned_) {  // another kind begins
    scanned_ = 0;
    before_ = kDropped;
  }
  for (; scanned_ < first; ++scanned_) {
    tracker_.tick();
    if (counts(scanned_)) before_ = scanned_;
  }
  scanned_ = first + 1;

  std::uint32_t inside = first;
  for (; inside <= last && !counts(inside); ++inside) tracker_.tick();
  std::uint32_t after = last + 1;
  for (; inside <= last && after < ground_.size() && !counts(after); ++after) tracker_.tick();
  const auto length = [&] {
    return inside > last ? 0 : length_of({first, std::min(after, ground_.size() - 1)});
  };
  const double old_length = length();
  apply(finding);
  const double saved = old_length - length();
  if (counts(first)) before_ = first;
  return std::max(saved, 0.0);
}

// From the last vertex that counts before them.
double Repair::length_of(const Run& vertices) const {
  std::optional<Point<3>> from;
  if (before_ != kDropped) from = ground_.position(sources_[before_]);
  double length = 0;
  for (std::uint32_t vertex = vertices.first; vertex <= vertices.last; ++vertex) {
    tracker_.tick(8);
    if (!counts(vertex)) continue;
    const Point<3> to = ground_.position(sources_[vertex]);
    if (from) length += ground_.distance(*from, to);
    from = to;
  }
  return length;
}

}  // namespace congestion::tangles
