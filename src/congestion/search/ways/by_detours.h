// Settles a cone that meets only a few gently bending runs.
#pragma once

#include <optional>

#include "congestion/search/bounds/detours.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByDetours final : public Way<S> {
  using Way<S>::progress_;

 public:
  using Way<S>::Way;

  [[nodiscard]] double cost(const Visit<S>& visit) const override {
    return progress_.has(Device::detours) ? static_cast<double>(visit.glance.segments) : kInfinity;
  }

  std::optional<double> attempt(Visit<S>& visit) override {
    Incumbent<S>& incumbent = progress_.incumbent;
    const double target = progress_.policy.aim(incumbent.cutoff(visit.cone.radius), 0, 0);
    // A bound that is too high still leads to a good region, if it is only a little too high or
    // this is the first cone.
    const bool holds_all = visit.list.size() == 1 && visit.list[0] == progress_.index.root();
    const double limit = holds_all ? kInfinity : incumbent.threshold() * 1.1;
    Detours<S> detours(progress_.index, visit.whole(), progress_.goal.tolerance / 2);
    const double bound = detours.bound(visit.list, target * (1 - margin::kSum), limit);
    progress_.budget.spend(detours.work() / 4);
    progress_.tracker.tick(detours.work());
    if (bound > incumbent.threshold() && bound < kInfinity && !detours.worst().empty()) {
      incumbent.offer_around(detours.worst());
    }
    if (!progress_.try_settle(visit, bound)) return std::nullopt;
    return visit.min_radius;
  }
};

}  // namespace congestion
