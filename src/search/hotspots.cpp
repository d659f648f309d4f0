#include "search/hotspots.h"

#include <algorithm>

#include "search/bounds/zones.h"

namespace congestion {
namespace {

template <std::size_t D>
Region<D> doubled(const Region<D>& region) {
  return {region.center, 2 * region.radius};
}

// A search may fall short by its tolerance, so a later place can beat an earlier one. It then
// takes that rank, and the places after it stay as long as they are clear of it.
template <class S, std::size_t D = S::dims>
void insert(const MeasuredRegion<D>& place, Buffer<MeasuredRegion<D>>& places) {
  places.push_back(place);
  MeasuredRegion<D>* rank = std::find_if(places.begin(), places.end() - 1, [&](const auto& other) {
    return other.congestion() < place.congestion();
  });
  std::rotate(rank, places.end() - 1, places.end());
  const Region<D> zone = doubled(place.region);
  const MeasuredRegion<D>* blocked = std::find_if(rank + 1, places.end(), [&](const auto& other) {
    return !Zones<S>({&zone, 1}).allow(other.region);
  });
  places.resize(static_cast<std::size_t>(blocked - places.begin()));
}

}  // namespace

template <class S>
Ranking<S::dims> rank_places(const Index<S>& index, Goal<S::dims> goal, std::size_t max_count,
                             double min_congestion, Tracker& tracker) {
  constexpr std::size_t D = S::dims;
  Ranking<D> ranking{Buffer<MeasuredRegion<D>>(tracker)};
  Buffer<Region<D>> zones(tracker);
  while (ranking.places.size() < max_count) {
    zones.clear();
    for (const MeasuredRegion<D>& place : ranking.places) zones.push_back(doubled(place.region));
    tracker.tick(zones.size());
    goal.zones = {zones.data(), zones.size()};

    // Any length that is left has congestion 2, unless regions must be larger than it is.
    double least = std::max(0.0, min_congestion * (1 - 1e-12));
    if (!zones.empty()) {
      const double first = ranking.places[0].congestion();
      least = std::max(least, goal.min_radius > 0 ? 1e-6 * std::min(first, 1.0) : 1);
    }
    goal.floor = least / (1 + goal.tolerance);

    const Outcome<D> outcome = search(index, goal, tracker);
    ranking.converged &= !outcome.out_of_effort;
    const MeasuredRegion<D>& place = outcome.bracket.best;
    if (place.length == 0 || place.congestion() < least) break;
    insert<S>(place, ranking.places);
  }
  return ranking;
}

#define INSTANTIATE(S)                                                                          \
  template Ranking<S::dims> rank_places<S>(const Index<S>&, Goal<S::dims>, std::size_t, double, \
                                           Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
