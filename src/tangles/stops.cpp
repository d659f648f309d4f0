#include "tangles/stops.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "tangles/tuning.h"
#include "tangles/window.h"

namespace congestion::tangles {
namespace {

constexpr std::uint32_t kNoStop = std::numeric_limits<std::uint32_t>::max();

// A repaired stop looks like this. No footprint reaches across one, and the steps beside it are all
// advance, so that a second pass finds nothing to add to it.
bool is_standstill(const Fix& a, const Fix& b) {
  return a.at == b.at && std::abs(lapse(a, b)) >= kSustained;
}

// Lowers the advance of each step to how far it leaves the footprint of the fixes on one side of
// it: those within kFootprint or two such steps, but at least two and at most kFootprintFixes.
// Where positions repeat, it may go back kNearby of those.
void limit_advance(Fixes fixes, bool backwards, std::span<double> advance, Tracker& tracker) {
  const auto position = [&](std::size_t k) { return backwards ? fixes.size() - 1 - k : k; };
  Window footprint(tracker);
  Buffer<std::uint32_t> pushed(tracker);  // a repeated position only once
  for (std::size_t k = 0; k + 1 < fixes.size(); ++k) {
    tracker.tick(4);
    const Fix& from = fixes[position(k)];
    if (k > 0 && is_standstill(fixes[position(k - 1)], from)) footprint.clear();
    const bool repeats = footprint.size() > 0 && from.at == fixes[position(k - 1)].at;
    if (repeats) {
      pushed.back() = k;
    } else {
      footprint.push(from.at);
      pushed.push_back(k);
    }
    const Point<3>& to = fixes[position(k + 1)].at;
    const double square = std::max(kFootprint * kFootprint, 4 * dot(to - from.at, to - from.at));
    while (footprint.size() > (repeats ? 1 : 2)) {
      const std::size_t oldest = pushed[pushed.size() - footprint.size()];
      const Point<3> offset = fixes[position(oldest)].at - from.at;
      const bool is_recent = k - oldest < kFootprintFixes || footprint.size() <= kNearby;
      if (is_recent && dot(offset, offset) <= square) break;
      footprint.pop();
    }
    double& own = advance[std::max(position(k), position(k + 1))];
    if (own == 0) continue;
    own = std::min(own, footprint.extent().overhang(Extent::of(to)));
  }
}

// The dynamic programme, over one stretch at a time.
class StopFinder {
 public:
  StopFinder(double max_radius, Tracker& tracker)
      : tracker_(tracker),
        max_width_(2 * max_radius),
        window_(tracker),
        entries_(tracker),
        starts_(tracker) {}

  // Appends the stops among `fixes`, which start at `offset`.
  void run(Fixes fixes, std::span<const double> waste, std::uint32_t offset, Buffer<Run>& stops) {
    window_.clear();
    starts_.clear();
    entries_.resize(fixes.size());
    double wasted = 0;  // from the first fix
    double best = 0;    // the worth of the best stops so far
    std::size_t first_start = 0;
    for (std::uint32_t i = 0; i < fixes.size(); ++i) {
      tracker_.tick(4);
      if (i > 0) wasted += waste[i];
      entries_[i] = {best - wasted, kNoStop};
      while (starts_.size() > first_start && entries_[starts_.back()].credit < entries_[i].credit) {
        tracker_.tick();
        starts_.pop_back();
      }
      starts_.push_back(i);
      for (window_.push(fixes[i].at); window_.extent().width() > max_width_; window_.pop()) {
        tracker_.tick();
        if (starts_[first_start] + window_.size() == i + 1) ++first_start;
      }
      const double worth = entries_[starts_[first_start]].credit + wasted - kStopPrice;
      if (worth > best) entries_[i].start = starts_[first_start];
      best = std::max(best, worth);
    }
    const std::size_t known = stops.size();
    for (auto end = static_cast<std::uint32_t>(fixes.size()); end > 0;) {
      tracker_.tick();
      const std::uint32_t start = entries_[--end].start;
      if (start == kNoStop) continue;
      stops.push_back({offset + start, offset + end});
      end = start;
    }
    std::reverse(stops.begin() + known, stops.end());
  }

 private:
  struct Entry {
    double credit;        // the worth of the stops before it, less what was wasted up to it
    std::uint32_t start;  // of the stop that ends here, if the best ones so far have one
  };

  Tracker& tracker_;
  double max_width_;
  Window window_;  // the longest run that fits and ends at the latest fix
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> starts_;  // the fixes with at least the credit of all later ones
};

}  // namespace

Buffer<double> waste_of_steps(Fixes fixes, double min_duration, Tracker& tracker) {
  Buffer<double> steps(tracker);  // first their advance, and then their waste
  steps.assign(fixes.size(), kInfinity);
  limit_advance(fixes, false, steps, tracker);
  limit_advance(fixes, true, steps, tracker);
  // A little more, so that just min_duration is a stop however its parts round.
  const double waste_per_second = kStopPrice * (1 + 1e-9) / min_duration;
  if (!fixes.empty()) steps[0] = 0;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    tracker.tick(2);
    const double length = distance(fixes[i - 1], fixes[i]);
    const bool is_beside_standstill =
        (i > 1 && is_standstill(fixes[i - 2], fixes[i - 1])) ||
        (i + 1 < fixes.size() && is_standstill(fixes[i], fixes[i + 1]));
    // Any wait that is longer makes a stop too, and would blur the sums of all later steps.
    const double waiting = std::min(waste_per_second * seconds(fixes[i - 1], fixes[i]), 1e12);
    steps[i] = waiting + std::min(kMostWaste, kWastePerLength * length +
                                                  kWastePerAdvance *
                                                      (is_beside_standstill ? length : steps[i]));
  }
  return steps;
}

Buffer<Run> find_stops(Fixes fixes, std::span<const double> waste, double max_radius,
                       Tracker& tracker) {
  Buffer<Run> stops(tracker);
  StopFinder finder(max_radius, tracker);
  // No best stop starts with steps that waste nothing in all, or holds a step wider than itself.
  // That cuts the track into stretches, and on the move few of them could pay for a stop.
  for (std::uint32_t first = 0, end = 0; first < fixes.size(); first = end) {
    double wasted = 0;
    double most = 0;
    for (end = first + 1; end < fixes.size(); ++end) {
      tracker.tick();
      wasted += waste[end];
      if (wasted < 0 || max_norm(fixes[end].at - fixes[end - 1].at) > 2 * max_radius) break;
      most = std::max(most, wasted);
    }
    if (most <= kStopPrice) continue;
    finder.run(fixes.subspan(first, end - first), waste.subspan(first), first, stops);
  }
  return stops;
}

std::size_t place_of_stop(Fixes stop, Tracker& tracker) {
  Point<3> sum{};
  double weights = 0;
  for (std::size_t i = 1; i < stop.size(); ++i) {
    tracker.tick();
    // Without time, each step counts alike.
    const double weight = std::clamp(seconds(stop[i - 1], stop[i]), 1e-6, 1e9);
    sum = sum + ((stop[i - 1].at - stop[0].at) + (stop[i].at - stop[0].at)) * weight;
    weights += 2 * weight;
  }
  // Two fixes are equally near their mean, and rounding should not choose between them.
  const Point<3> mean = stop[0].at + sum * (1 / weights) + Point<3>{1e-5, 3e-6, 0};
  std::size_t nearest = 0;
  double least = kInfinity;
  for (std::size_t i = 0; i < stop.size(); ++i) {
    tracker.tick();
    const double square = dot(stop[i].at - mean, stop[i].at - mean);
    if (square < least) nearest = i;
    least = std::min(least, square);
  }
  return nearest;
}

}  // namespace congestion::tangles
