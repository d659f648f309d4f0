#include "tangles/stops.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>

#include "tangles/loops.h"

namespace congestion::tangles {
namespace {

// A step's travel is its advance along the mean of the directions round it: all its length on a
// road, and nothing on average in jitter. So walking counts against a stop as jitter counts for it.
// With length alone, the mean MCC in docs/tangles.md is 0.01 lower.
constexpr double kWastePerLength = 1.75;
constexpr double kWastePerTravel = -5;
constexpr std::size_t kTravelWindow = 12;  // steps on either side

Point<3> direction_to(Fixes fixes, std::size_t to) {
  const Point<3> step = fixes[to].at - fixes[to - 1].at;
  const double length = norm(step);
  return length > 0 ? step * (1 / length) : Point<3>{};
}

// Laps come back to where they were, so the mean direction misses their travel.
void count_laps_as_travel(Fixes fixes, double max_radius, Buffer<double>& waste, Tracker& tracker) {
  const double max_spacing = 2 * std::numbers::pi * max_radius / kLeastLap;
  for (const Run& loop : find_loops(fixes, max_spacing, tracker)) {
    for (std::size_t i = loop.first + 1, mark = loop.first; i <= loop.last; ++i) {
      tracker.tick();
      const double travel = gap(fixes[mark], fixes[i]);
      if (travel < kFinestSpacing) continue;
      waste[i] += kWastePerTravel * travel;
      mark = i;
    }
  }
}

// The dynamic programme, over one stretch at a time.
class StopFinder {
 public:
  StopFinder(double max_radius, Tracker& tracker)
      : tracker_(tracker),
        max_radius_(max_radius),
        sizes_(tracker),
        entries_(tracker),
        starts_(tracker) {}

  // Appends the stops among `fixes`, which start at `offset` and waste at most `most`.
  void run(Fixes fixes, std::span<const double> waste, double most, std::uint32_t offset,
           Buffer<Run>& stops) {
    prepare(fixes.size(), most);
    double wasted = 0;  // from the first fix
    double best = 0;    // the worth of the best stops so far
    for (std::uint32_t i = 0; i < fixes.size(); ++i) {
      tracker_.tick(4 * sizes_.size());
      if (i > 0) wasted += waste[i];
      entries_[i] = {best - wasted, kNoStop};
      add(fixes[i], i);
      for (std::size_t k = 0; k < sizes_.size(); ++k) {
        const std::uint32_t start = best_start(k);
        const double worth = entries_[start].credit + wasted - kPricePerRadius * sizes_[k].radius;
        if (worth <= best) continue;
        best = worth;
        entries_[i].start = start;
      }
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
  static constexpr std::uint32_t kNoStop = std::numeric_limits<std::uint32_t>::max();
  static constexpr std::size_t kDirections = 8;

  struct Entry {
    double credit;        // the worth of the stops before it, less what was wasted up to it
    std::uint32_t start;  // of the stop that ends here, if the best ones so far have one
  };
  // A fix that is further along some direction than all later ones.
  struct Extreme {
    double reach;
    std::uint32_t fix;
  };
  // The runs that end at the latest fix and fit in one radius.
  struct Size {
    double radius;
    std::uint32_t earliest;                         // fix that they can start at
    std::array<std::size_t, kDirections> extremes;  // the first of each that lies in them
    std::size_t start;                              // likewise of starts_
  };

  void prepare(std::size_t count, double most) {
    entries_.resize(count);
    starts_.clear();
    for (Buffer<Extreme>& side : hull_) side.clear();
    sizes_.clear();
    for (int k = 0; sizes_.empty() || sizes_.back().radius < max_radius_; ++k) {
      const double radius =
          std::min(max_radius_, std::ldexp(k % 2 == 0 ? 1 : std::numbers::sqrt2, k / 2));
      if (kPricePerRadius * radius > most) break;
      sizes_.push_back({radius, 0, {}, 0});
    }
  }

  void add(const Fix& fix, std::uint32_t i) {
    const double x = fix.at[0];
    const double y = fix.at[1];
    const double sum = (x + y) / std::numbers::sqrt2;
    const double difference = (x - y) / std::numbers::sqrt2;
    const std::array<double, kDirections> reach{x, y, sum, difference, -x, -y, -sum, -difference};
    for (std::size_t d = 0; d < kDirections; ++d) {
      Buffer<Extreme>& side = hull_[d];
      for (; !side.empty() && side.back().reach <= reach[d]; side.pop_back()) tracker_.tick();
      const std::size_t latest = side.size();
      side.push_back({reach[d], i});
      for (Size& size : sizes_) {
        std::size_t extreme = std::min(size.extremes[d], latest);
        for (; side[extreme].reach - reach[d] > 2 * size.radius; ++extreme) {
          tracker_.tick();
          size.earliest = std::max(size.earliest, side[extreme].fix + 1);
        }
        size.extremes[d] = extreme;
      }
    }
    while (!starts_.empty() && entries_[starts_.back()].credit < entries_[i].credit) {
      tracker_.tick();
      starts_.pop_back();
    }
    starts_.push_back(i);
  }

  std::uint32_t best_start(std::size_t k) {
    Size& size = sizes_[k];
    size.start = std::min(size.start, starts_.size() - 1);
    for (; starts_[size.start] < size.earliest; ++size.start) tracker_.tick();
    return starts_[size.start];
  }

  Tracker& tracker_;
  double max_radius_;
  Buffer<Size> sizes_;
  Buffer<Entry> entries_;
  Buffer<std::uint32_t> starts_;  // the fixes with at least the credit of all later ones
  std::array<Buffer<Extreme>, kDirections> hull_{
      Buffer<Extreme>(tracker_), Buffer<Extreme>(tracker_), Buffer<Extreme>(tracker_),
      Buffer<Extreme>(tracker_), Buffer<Extreme>(tracker_), Buffer<Extreme>(tracker_),
      Buffer<Extreme>(tracker_), Buffer<Extreme>(tracker_)};
};

}  // namespace

Buffer<double> waste_of_steps(Fixes fixes, double min_duration, double max_radius,
                              Tracker& tracker) {
  // A little more, so that just min_duration is a stop however its parts round.
  const double waste_per_second = kPricePerRadius * (1 + 1e-9) / min_duration;
  Buffer<double> waste(tracker);
  waste.reserve(fixes.size());
  if (!fixes.empty()) waste.push_back(0);
  std::array<Point<3>, 4 * kTravelWindow> steps{};  // their directions, in a ring
  Point<3> sum{};                                   // of those from `first` to before `end`
  for (std::size_t i = 1, first = 1, end = 1; i < fixes.size(); ++i) {
    tracker.tick(4);
    for (; end < std::min(fixes.size(), i + kTravelWindow + 1); ++end) {
      sum = sum + (steps[end % steps.size()] = direction_to(fixes, end));
    }
    if (first + kTravelWindow < i) sum = sum - steps[first++ % steps.size()];
    const double length = gap(fixes[i - 1], fixes[i]);
    const double travel =
        dot(fixes[i].at - fixes[i - 1].at, sum) / static_cast<double>(end - first);
    // No stop can cost more, and far more would blur the sums of all later steps.
    const double waiting = std::min(waste_per_second * seconds(fixes[i - 1], fixes[i]), 1e12);
    waste.push_back(waiting + kWastePerLength * length + kWastePerTravel * travel);
  }
  count_laps_as_travel(fixes, max_radius, waste, tracker);
  return waste;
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
    if (most <= kPricePerRadius) continue;
    finder.run(fixes.subspan(first, end - first), waste.subspan(first), most, first, stops);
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
  const Point<3> mean = stop[0].at + sum * (1 / weights);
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
