// Settles a cone whose segments are far longer than its radius.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "congestion/search/bounds/long_lines.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByLongLines final : public Way<S> {
  using Way<S>::progress_;

 public:
  using Way<S>::Way;

  [[nodiscard]] double cost(const Visit<S>& visit) const override {
    const Cone<S::dims>& cone = visit.cone;
    const auto segments = static_cast<double>(visit.glance.segments);
    const bool applies =
        visit.glance.strides >= tuning::kLongStride * cone.radius * segments &&
        visit.glance.segments <= std::max(kMostStrands, visit.list.size()) &&
        progress_.has(Device::long_lines) && LongLines<S>::apply_to(cone) &&
        Strands<S>::stretch_in(window_of<S>(cone)) <= 1 + progress_.goal.tolerance / 4;
    if (!applies) return kInfinity;
    // No other way could finish such a cone, so this one costs nothing more.
    const bool is_vast = max_norm(cone.centers.half_sides()) > 256 * cone.radius;
    return is_vast ? 0 : 2 * segments + 20;
  }

  std::optional<double> attempt(Visit<S>& visit) override {
    Incumbent<S>& incumbent = progress_.incumbent;
    double target = incumbent.threshold();
    double bound = lines_.bound(visit.cone, visit.list, target, progress_.goal.tolerance / 4);
    while (lines_.lookout() && !progress_.must_stop()) {
      incumbent.offer(*lines_.lookout());
      if (incumbent.threshold() == target) break;
      target = incumbent.threshold();
      bound = lines_.narrow(target);
    }
    progress_.budget.spend(lines_.work());
    visit.bound = std::min(visit.bound, bound);
    if (bound > target) return std::nullopt;
    progress_.policy.give_up(visit.deferred());
    return visit.min_radius;
  }

 private:
  // A limit on memory, beyond what the cone's list takes anyway.
  static constexpr std::size_t kMostStrands = 65536;

  LongLines<S> lines_{progress_.index, progress_.tracker};
};

}  // namespace congestion
