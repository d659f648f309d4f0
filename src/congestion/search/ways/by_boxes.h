// The way that always works: cuts the slab of a cone's largest regions into boxes. They run in
// floats unless those are too coarse, and give way to a rival that succeeds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "congestion/search/ways/box_search.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
class ByBoxes final : public Way<S> {
  static constexpr std::size_t D = S::dims;
  using Way<S>::progress_;

 public:
  ByBoxes(Progress<S>& progress, const typename SlabWays<S>::List& rivals)
      : Way<S>(progress), rivals_(rivals) {}

  [[nodiscard]] double cost(const Visit<S>& visit) const override {
    return max_norm(visit.cone.centers.half_sides()) <= visit.max_half_side() ? 0 : kInfinity;
  }

  std::optional<double> attempt(Visit<S>& visit) override {
    Visit<S> slab = visit;
    slab.min_radius = visit.top().min_radius;
    search(slab);
    return slab.min_radius;
  }

  // Hands all of a slab to the policy.
  void search(Visit<S>& slab) {
    Policy<S>& policy = progress_.policy;
    slab.bound = std::min(slab.bound, slab.glance.length / slab.min_radius);
    if (slab.bound <= progress_.incumbent.cutoff(slab.cone.radius)) {
      return policy.give_up(as_slab(slab));
    }
    // Rivals aim at the threshold, which a loose pass has no need to reach.
    const bool is_last = slab.looseness == progress_.goal.tolerance;
    SlabWays<S> rivals(is_last ? rivals_ : typename SlabWays<S>::List{}, slab, progress_.budget);
    SlabResult<D> result = run_boxes(slab, rivals, is_last);
    if (rivals.cut()) return defer_below(slab, *rivals.cut());

    slab.estimate = std::max(slab.estimate, result.estimate);
    const Proof<D>& deferred = result.deferred;
    if (is_last) result.closed.abandon(deferred.upper_bound(), deferred.open_at());
    policy.give_up(under(result.closed, slab));
    if (!is_last && deferred.upper_bound() > 0) policy.defer(under(deferred, slab));
  }

 private:
  SlabResult<D> run_boxes(Visit<S>& slab, SlabWays<S>& rivals, bool is_last) {
    const auto [in_float, in_double] = progress_.policy.bounds();
    // In a loose pass, one hard slab must not use up what the others need to be looked at.
    const double allowance = is_last ? kInfinity : progress_.budget.limit() / 64;
    if (slab.looseness >= tuning::kMinFloatLooseness) {
      const SlabResult<D> result = BoxSearch(progress_, in_float, slab, rivals).run(allowance);
      const bool is_too_coarse =
          is_last && result.deferred.upper_bound() > 0 && !rivals.cut() && !progress_.must_stop();
      if (!is_too_coarse) return result;
      slab.estimate = std::max(slab.estimate, result.estimate);
    }
    return BoxSearch(progress_, in_double, slab, rivals).run(allowance);
  }

  static Deferred<D> as_slab(const Visit<S>& slab) {
    Deferred<D> set = slab.deferred();
    set.is_slab = true;
    return set;
  }

  static Deferred<D> under(const Proof<D>& proof, const Visit<S>& slab) {
    Deferred<D> set = as_slab(slab);
    set.bound = std::min(set.bound, proof.upper_bound());
    set.open_at = proof.open_at();
    set.dominated_bound = proof.dominated_bound();
    return set;
  }

  void defer_below(const Visit<S>& slab, double radius) {
    if (radius <= slab.min_radius) return;
    progress_.policy.defer(
        {{{slab.cone.centers, radius}, slab.min_radius}, slab.bound, slab.estimate, slab.pixel});
  }

  typename SlabWays<S>::List rivals_;
};

}  // namespace congestion
