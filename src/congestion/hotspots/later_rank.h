// The policy for a rank after the first. Only regions that are clear of the zones count. No set is
// dropped without a trace, since the bar will fall and further zones will come.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <tuple>

#include "congestion/hotspots/clear_bounds.h"
#include "congestion/hotspots/frontier.h"
#include "congestion/hotspots/zone_index.h"
#include "congestion/search/state/goal.h"
#include "congestion/search/state/policy.h"

namespace congestion {

template <class S>
class LaterRank final : public Policy<S> {
  static constexpr std::size_t D = S::dims;

 public:
  LaterRank(const Index<S>& index, const Goal<D>& goal, ZoneIndex<S>& zones, Frontier<S>& frontier,
            Budget& budget, Tracker& tracker)
      : index_(index),
        goal_(goal),
        zones_(zones),
        frontier_(frontier),
        tracker_(tracker),
        near_storage_(tracker),
        in_float_(index, near_, goal.devices, budget, tracker),
        in_double_(index, near_, goal.devices, budget, tracker) {}

  bool allows(const Region<D>& region) override { return zones_.allow(region); }

  void gather(const Slab<D>& set, Gatherer<S>& gatherer, const Buffer<Ref>& lists,
              std::size_t first) override {
    const auto& [centers, radius] = set.cone;
    // Also the zones that matter to the slightly larger regions that dominate the set's own.
    const double growth = margin::kGrowth * radius + margin::resolution<S>(centers);
    near_ = zones_.near({centers, radius + 2 * growth}, near_storage_);
    if (near_.block(centers, set.min_radius)) return;
    index_.scan(
        lists.size() - first, [&](std::size_t i) { return lists[first + i]; },
        [&](Ref ref) { gather_clear(gatherer, ref, near_); });
  }

  // A zone may keep a region from being the tightest round its content, so only growth dominates. A
  // later zone may undo even that.
  bool try_dominate(Visit<S>& visit) override {
    const bool is_dominated =
        visit.top_is_searched && near_.let_grow(visit.cone) &&
        repeats_larger_scale(index_, visit.list, std::identity(), visit.cone, tracker_);
    if (is_dominated) give_up({.slab = visit.whole(), .bound = 0, .dominated_bound = visit.bound});
    return is_dominated;
  }

  std::tuple<SlabBounds<S, float>&, SlabBounds<S, double>&> bounds() override {
    return {in_float_, in_double_};
  }

  // Closer than this rank needs, or the set would be searched each time that the bar falls a
  // little.
  [[nodiscard]] double aim(double enough, double own, std::size_t splits) const override {
    if (splits > kMostSplitsForLaterRanks) return enough;
    const double lowest = std::max(own * (1 + 0.9 * goal_.tolerance), frontier_.least());
    return std::min(enough, (lowest + enough) / 2);
  }

  void give_up(const Deferred<D>& set) override { frontier_.add_resting(set); }
  void defer(const Deferred<D>& set) override { frontier_.add(set); }

 private:
  static constexpr std::size_t kMostSplitsForLaterRanks = 200;

  const Index<S>& index_;
  const Goal<D>& goal_;
  ZoneIndex<S>& zones_;
  Frontier<S>& frontier_;
  Tracker& tracker_;
  Buffer<Zone<D>> near_storage_;
  Zones<S> near_;  // of the set that was gathered last
  ClearBounds<S, float> in_float_;
  ClearBounds<S, double> in_double_;
};

}  // namespace congestion
