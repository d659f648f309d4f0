#include "congestion/hotspots/ranking.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

#include "congestion/hotspots/frontier.h"
#include "congestion/hotspots/later_rank.h"
#include "congestion/hotspots/zone_index.h"
#include "congestion/search/cone_search.h"
#include "congestion/search/search.h"
#include "geometry/chains.h"

namespace congestion {
namespace {

// A place that has just min_congestion may be measured this share short.
constexpr double kNoise = 1e-12;
// Under min_radius, a list ends before slivers of this congestion. No one could want those, and a
// disk that grazes a line by a zone's hair has about as much.
constexpr double kSliver = 1e-3;
// Each round of a search lowers its floor by this factor more than the last did.
constexpr double kFloorStep = 0.77;

// A floor for the searches after the first, without which they could not end when nothing is left.
template <std::size_t D>
double least_after(double first, const Goal<D>& goal) {
  if (goal.min_radius > 0) return kSliver * std::min(first, 1.0);
  // Any length that is left has congestion 2, and the search then finds over half of that within
  // its tolerance.
  return 1 / (1 + goal.tolerance);
}

// A cone that holds every legal region above the goal's floor that is not dominated, whatever the
// zones.
template <class S, std::size_t D = S::dims>
Cone<D> cone_among_zones(const Index<S>& index, const Goal<D>& goal) {
  const Box<D> box = index.box(index.root());
  if (S::spherical) return first_cone<S>(box, goal.min_radius, goal.max_radius);

  // A zone may push the centre off the input. It stays in a line or plane that holds all of that,
  // and so the zones' centres: a cube can slide there, and a ball can shrink round its section.
  // Under min_radius a ball cannot, and may reach in from outside through a gap between zones.
  const bool stays_flat = !S::round || goal.min_radius == 0;
  Cone<D> cone{
      box, std::clamp(index.length(index.root()) / goal.floor, goal.min_radius, goal.max_radius)};
  for (std::size_t k = 0; k < D; ++k) {
    if (stays_flat && box.low[k] == box.high[k]) continue;
    cone.centers.low[k] -= cone.radius;
    cone.centers.high[k] += cone.radius;
  }
  return cone;
}

// The places so far, and the search for the next one.
template <class S>
class Ranker {
  static constexpr std::size_t D = S::dims;

 public:
  Ranker(const Index<S>& index, const Goal<D>& goal, double spacing, Tracker& tracker)
      : index_(index),
        goal_(goal),
        spacing_(spacing),
        tracker_(tracker),
        places_(tracker),
        order_(tracker) {}

  // Worst first.
  [[nodiscard]] Buffer<Outcome<D>> ranks() const {
    Buffer<Outcome<D>> ranks(tracker_);
    for (const std::uint32_t id : order_) ranks.push_back(places_[id]);
    return ranks;
  }
  [[nodiscard]] std::size_t size() const { return order_.size(); }
  [[nodiscard]] double congestion_at(std::size_t rank) const { return congestion_of(order_[rank]); }

  // Rounds with ever lower floors take up only the sets that could hold the next place.
  Outcome<D> find_next(double least) {
    goal_.floor = least / (1 + goal_.tolerance);
    if (order_.empty()) return search(index_, goal_, tracker_);
    const bool is_new = !frontier_;
    if (is_new) start_afresh();
    frontier_->set_least(goal_.floor * (1 + goal_.tolerance));
    Goal<D> goal = goal_;
    goal.devices.switch_off(Device::rasters);  // they cannot see zones
    Budget budget(index_, goal);
    LaterRank<S> policy(index_, goal, *zones_, *frontier_, budget, tracker_);
    Progress<S> progress{index_, goal, policy, budget, tracker_};
    Incumbent<S>& incumbent = progress.incumbent;
    if (is_new) incumbent.seed();
    ConeSearch<S> cones(progress, 0);
    double floor = congestion_at(size() - 1);
    double step = 1;
    do {
      step *= kFloorStep;
      floor = std::max(goal_.floor, std::min(floor, frontier_->end_round().upper_bound()) * step);
      incumbent.set_floor(floor);
      while (!progress.must_stop()) {
        const std::optional<Deferred<D>> set = frontier_->take_above(incumbent.cutoff(kInfinity));
        if (!set) break;
        if (set->bound <= incumbent.threshold()) progress.budget.spend_on_tie(2);
        cones.run(*set, goal_.tolerance);
      }
    } while (floor > goal_.floor && incumbent.bar() == floor && !progress.must_stop());
    return progress.outcome(frontier_->end_round());
  }

  // A search may fall short by its tolerance, so a later place can beat an earlier one. It then
  // takes that rank and its bound. The places after it keep theirs, which one more zone leaves
  // true, and stay as long as they are clear of it.
  void insert(Outcome<D> found) {
    const MeasuredRegion<D> place = found.bracket.best;
    const std::size_t rank =
        std::ranges::partition_point(
            order_, [&](std::uint32_t id) { return congestion_of(id) >= place.congestion(); }) -
        order_.begin();
    if (rank < size()) found = places_[order_[rank]];
    found.bracket = {place, std::max(found.bracket.upper_bound, place.congestion())};
    places_.push_back(found);
    order_.push_back(places_.size() - 1);
    std::rotate(&order_[rank], &order_.back(), order_.end());
    tracker_.tick((size() - rank) / 16);
    if (!frontier_) return;

    const Zone<D> zone = zone_of(place.region);
    zones_->add(zone);
    frontier_->add_zone(zone);
    const auto is_in_the_way = [&](std::uint32_t id) {
      return congestion_of(id) < place.congestion() &&
             !Zones<S>({&zone, 1}).allow(places_[id].bracket.best.region);
    };
    if (std::ranges::any_of(zones_->around({{zone.center, zone.center}, zone.radius}),
                            is_in_the_way)) {
      remove_if(is_in_the_way);
    }
  }

 private:
  [[nodiscard]] double congestion_of(std::uint32_t id) const {
    return places_[id].bracket.best.congestion();
  }

  // The place doubled in size, or grown by `spacing` if that is more.
  [[nodiscard]] Zone<D> zone_of(const Region<D>& place) const {
    const double past_all_input = std::ldexp(1.0, kMaxExponent + 4);
    return make_zone<S>(
        {place.center, place.radius + std::max(place.radius, std::min(spacing_, past_all_input))});
  }

  // Without a place's zone, the ranks after it have only its bound. Those that this leaves unproved
  // go too, and those that tie with it stay.
  template <class F>
  void remove_if(F is_in_the_way) {
    double bound = 0;
    std::size_t kept = 0;
    for (const std::uint32_t id : order_) {
      tracker_.tick();
      Bracket<D>& bracket = places_[id].bracket;
      bracket.upper_bound = std::max(bracket.upper_bound, bound);
      if (is_in_the_way(id) || bound > congestion_of(id) * (1 + goal_.tolerance)) {
        bound = bracket.upper_bound;
        reopen(id);
      } else {
        order_[kept++] = id;
      }
    }
    order_.resize(kept);
  }

  // Gives the regions that a place's zone kept out back to the frontier. Once those sets add up to
  // as much as all regions, a fresh frontier is cheaper.
  void reopen(std::uint32_t id) {
    if (!frontier_) return;
    const Zone<D> zone = zone_of(places_[id].bracket.best.region);
    const Cone<D> all = cone_among_zones(index_, goal_);
    const double reach = (zone.radius + all.radius) * (1 + 2 * margin::kZoneHair);
    reopened_reach_ += reach;
    const double whole_reach = max_norm(index_.box(index_.root()).half_sides());
    if (reopened_reach_ > whole_reach) return frontier_.reset();
    const Box<D> centers =
        reach_of<S>({{zone.center, zone.center}, reach}).intersection(all.centers);
    zones_->remove(id);
    frontier_->add({{{centers, all.radius}, goal_.min_radius}, places_[id].bracket.upper_bound});
  }

  // Places and zones have the same numbers.
  void start_afresh() {
    places_ = ranks();
    zones_.emplace(tracker_);
    for (std::uint32_t id = 0; id < places_.size(); ++id) {
      order_[id] = id;
      zones_->add(zone_of(places_[id].bracket.best.region));
    }
    reopened_reach_ = 0;
    frontier_.emplace(tracker_);
    frontier_->add({{cone_among_zones(index_, goal_), goal_.min_radius}, bound_of_all(index_)});
  }

  const Index<S>& index_;
  Goal<D> goal_;
  double spacing_;
  Tracker& tracker_;
  Buffer<Outcome<D>> places_;
  Buffer<std::uint32_t> order_;
  std::optional<ZoneIndex<S>> zones_;
  std::optional<Frontier<S>> frontier_;
  double reopened_reach_ = 0;  // summed since the frontier was fresh
};

}  // namespace

template <class S>
Ranking<S::dims> rank_places(const Index<S>& index, Goal<S::dims> goal, std::size_t max_count,
                             double min_congestion, double spacing, Tracker& tracker) {
  Ranker<S> ranker(index, goal, spacing, tracker);
  double least = min_congestion * (1 - kNoise);
  while (ranker.size() < max_count) {
    if (ranker.size() > 0) least = std::max(least, least_after(ranker.congestion_at(0), goal));
    const Outcome<S::dims> outcome = ranker.find_next(least);
    if (outcome.bracket.best.length == 0 || outcome.bracket.best.congestion() < least) {
      Ranking<S::dims> ranking{ranker.ranks(), ranker.size(), least};
      ranking.ranks.push_back(outcome);
      return ranking;
    }
    ranker.insert(outcome);
  }
  return {ranker.ranks(), ranker.size(), least};
}

#define INSTANTIATE(S)                                                                          \
  template Ranking<S::dims> rank_places<S>(const Index<S>&, Goal<S::dims>, std::size_t, double, \
                                           double, Tracker&);
CONGESTION_FOR_EACH_SPACE(INSTANTIATE)

}  // namespace congestion
