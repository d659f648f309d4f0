#include "congestion/hotspots/ranking.h"

#include <algorithm>
#include <cmath>

#include "congestion/search/bounds/zones.h"
#include "geometry/chains.h"

namespace congestion {
namespace {

// The place doubled in size, or grown by `spacing` if that is more.
template <class S, std::size_t D = S::dims>
Zone<D> zone_of(const Outcome<D>& outcome, double spacing) {
  const double past_all_input = std::ldexp(1.0, kMaxExponent + 4);
  const auto& [center, radius] = outcome.bracket.best.region;
  return make_zone<S>({center, radius + std::max(radius, std::min(spacing, past_all_input))});
}

// A place that has just min_congestion may be measured this share short.
constexpr double kNoise = 1e-12;
// Under min_radius, a list ends before slivers of this congestion.
constexpr double kSliver = 1e-6;

// A floor for the search after `ranks`, without which it could not end when nothing is left.
template <std::size_t D>
double least_after(const Buffer<Outcome<D>>& ranks, const Goal<D>& goal) {
  if (ranks.empty()) return 0;
  if (goal.min_radius > 0) return kSliver * std::min(ranks[0].bracket.best.congestion(), 1.0);
  // Any length that is left has congestion 2, and the search then finds over half of that within
  // its tolerance.
  return 1 / (1 + goal.tolerance);
}

// A search may fall short by its tolerance, so a later place can beat an earlier one. It then takes
// that rank and its bound. The places after it keep theirs, which one more zone leaves true, and
// stay as long as they are clear of it. Returns whether all stayed.
template <class S, std::size_t D = S::dims>
bool insert(const Outcome<D>& found, double spacing, Buffer<Outcome<D>>& ranks) {
  const MeasuredRegion<D>& place = found.bracket.best;
  ranks.push_back(found);
  Outcome<D>* rank = std::find_if(ranks.begin(), ranks.end() - 1, [&](const Outcome<D>& other) {
    return other.bracket.best.congestion() < place.congestion();
  });
  std::copy_backward(rank, ranks.end() - 1, ranks.end());
  rank->bracket = {place, std::max(rank->bracket.upper_bound, place.congestion())};
  const Zone<D> zone = zone_of<S>(found, spacing);
  const Outcome<D>* blocked = std::find_if(rank + 1, ranks.end(), [&](const Outcome<D>& other) {
    return !Zones<S>({&zone, 1}).allow(other.bracket.best.region);
  });
  const bool all_stay = blocked == ranks.end();
  ranks.resize(static_cast<std::size_t>(blocked - ranks.begin()));
  return all_stay;
}

}  // namespace

template <class S>
Ranking<S::dims> rank_places(const Index<S>& index, Goal<S::dims> goal, std::size_t max_count,
                             double min_congestion, double spacing, Tracker& tracker) {
  constexpr std::size_t D = S::dims;
  Ranking<D> ranking{Buffer<Outcome<D>>(tracker)};
  Buffer<Zone<D>> zones(tracker);
  Frontier<S> frontier{Buffer<Deferred<D>>(tracker), Buffer<Ref>(tracker)};
  while (ranking.place_count < max_count) {
    zones.clear();
    for (const Outcome<D>& rank : ranking.ranks) zones.push_back(zone_of<S>(rank, spacing));
    tracker.tick(zones.size());
    goal.zones = {zones.data(), zones.size()};

    ranking.least = std::max(min_congestion * (1 - kNoise), least_after(ranking.ranks, goal));
    goal.floor = ranking.least / (1 + goal.tolerance);

    const Outcome<D> outcome =
        zones.empty() ? search(index, goal, tracker)
                      : search_on(frontier, ranking.ranks.back().bracket.best.congestion(), index,
                                  goal, tracker);
    if (outcome.bracket.best.length == 0 || outcome.bracket.best.congestion() < ranking.least) {
      ranking.ranks.push_back(outcome);
      break;
    }
    frontier.is_started &= insert<S>(outcome, spacing, ranking.ranks);
    frontier.add_zone(zone_of<S>(outcome, spacing), tracker);
    ranking.place_count = ranking.ranks.size();
  }
  return ranking;
}

#define INSTANTIATE(S)                                                                          \
  template Ranking<S::dims> rank_places<S>(const Index<S>&, Goal<S::dims>, std::size_t, double, \
                                           double, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
