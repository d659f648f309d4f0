// The policy for one value. Every legal region counts, and a set that is given up leaves only its
// bound.
#pragma once

#include <cstddef>
#include <functional>
#include <tuple>
#include <utility>

#include "congestion/search/bounds/dominance.h"
#include "congestion/search/bounds/proof.h"
#include "congestion/search/state/goal.h"
#include "congestion/search/state/policy.h"

namespace congestion {

template <class S>
class OneValue : public Policy<S> {
  static constexpr std::size_t D = S::dims;

 public:
  OneValue(const Index<S>& index, const Goal<D>& goal, Tracker& tracker)
      : index_(index),
        goal_(goal),
        tracker_(tracker),
        in_float_(index, tracker),
        in_double_(index, tracker),
        next_pass_(tracker) {}

  bool allows(const Region<D>& /*region*/) override { return true; }

  void gather(const Slab<D>& /*set*/, Gatherer<S>& gatherer, const Buffer<Ref>& lists,
              std::size_t first) override {
    index_.scan(
        lists.size() - first, [&](std::size_t i) { return lists[first + i]; },
        [&](Ref ref) { gatherer.gather(ref); });
  }

  bool try_dominate(Visit<S>& visit) override {
    Cone<D>& cone = visit.cone;
    if (visit.top_is_searched &&
        repeats_larger_scale(index_, visit.list, std::identity(), cone, tracker_)) {
      return true;
    }
    const double radius = cone.radius;
    fit_to_content<S>(cone, visit.glance.content, goal_.min_radius);
    if (cone.radius < radius) visit.top_is_searched = false;
    return cone.centers.empty() || cone.radius < visit.min_radius;
  }

  std::tuple<SlabBounds<S, float>&, SlabBounds<S, double>&> bounds() override {
    return {in_float_, in_double_};
  }

  [[nodiscard]] double aim(double enough, double /*own*/, std::size_t /*splits*/) const override {
    return enough;
  }
  void give_up(const Deferred<D>& set) override { proof_.abandon(set.bound, set.open_at); }
  void defer(const Deferred<D>& set) override { next_pass_.push_back(set); }

  [[nodiscard]] bool has_deferred() const { return !next_pass_.empty(); }
  Buffer<Deferred<D>> take_deferred() {
    return std::exchange(next_pass_, Buffer<Deferred<D>>(tracker_));
  }
  [[nodiscard]] const Proof<D>& proof() const { return proof_; }

 private:
  const Index<S>& index_;
  const Goal<D>& goal_;
  Tracker& tracker_;
  SlabBounds<S, float> in_float_;
  SlabBounds<S, double> in_double_;
  Buffer<Deferred<D>> next_pass_;
  Proof<D> proof_;
};

}  // namespace congestion
