// Drops the regions that are too large for all that the cone meets to fill.
#pragma once

#include <optional>

#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByLength final : public Way<S> {
  using Way<S>::progress_;

 public:
  using Way<S>::Way;

  [[nodiscard]] double cost(const Visit<S>& /*visit*/) const override { return 0; }

  std::optional<double> attempt(Visit<S>& visit) override {
    const double bound = progress_.policy.aim(progress_.incumbent.bar(), 0, 0);
    const double radius = visit.glance.length / bound;
    const bool is_worthwhile = radius < tuning::kWorthwhileCut * visit.cone.radius;
    if (!is_worthwhile || radius <= visit.min_radius) return std::nullopt;
    progress_.policy.give_up({{visit.cone, radius}, bound});
    return radius;
  }
};

}  // namespace congestion
