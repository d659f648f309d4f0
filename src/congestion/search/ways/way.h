// A way to settle a set of regions, and when each in a list of them is tried.
//
// One rule decides: a way is tried once the search has spent what it would cost. On a slab that is
// the work of its own boxes. A cone has none yet, so there a Credit counts the work before it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "congestion/search/state/budget.h"
#include "congestion/search/state/progress.h"
#include "congestion/search/state/visit.h"

namespace congestion {

template <class S>
class Way {
 public:
  explicit Way(Progress<S>& progress) : progress_(progress) {}
  virtual ~Way() = default;

  // About the work of an attempt. It is infinite where this way is of no use.
  [[nodiscard]] virtual double cost(const Visit<S>& visit) const = 0;
  // If it succeeds, the set's regions from the radius that it returns up are with the policy.
  virtual std::optional<double> attempt(Visit<S>& visit) = 0;

 protected:
  Progress<S>& progress_;
};

template <class S, std::size_t N>
class ConeWays {
 public:
  // `head_start` is work that was spent before the search.
  ConeWays(const std::array<Way<S>*, N>& ways, const Budget& budget, double head_start)
      : ways_(ways), budget_(budget) {
    credits_.fill(Credit(head_start));
  }

  // Tries those that are due, each on the radii that the others left. Says whether that was all.
  bool try_settle(Visit<S>& visit) {
    for (std::size_t i = 0; i < N; ++i) {
      if (!credits_[i].covers(ways_[i]->cost(visit), budget_)) continue;
      const double before = budget_.spent();
      const std::optional<double> radius = ways_[i]->attempt(visit);
      credits_[i].record(radius.has_value(), budget_.spent() - before);
      if (!radius) continue;
      if (*radius <= visit.min_radius) return true;
      visit.cone.radius = *radius;
      visit.top_is_searched = true;
    }
    return false;
  }

 private:
  std::array<Way<S>*, N> ways_;
  std::array<Credit, N> credits_;
  const Budget& budget_;
};

// The rivals of one slab's boxes. Each is tried at most once.
template <class S>
class SlabWays {
 public:
  using List = std::array<Way<S>*, 2>;

  SlabWays(const List& ways, Visit<S>& visit, const Budget& budget)
      : untried_(ways), visit_(visit), budget_(budget), start_(budget.spent()) {}

  // Tries those that are due. The best that the boxes have seen has about `estimate`.
  void attempt(double estimate) {
    const double spent = budget_.spent() - start_;
    if (cut_ || spent < next_look_) return;
    // Costs change with the estimate, but are not worth asking for after each box.
    next_look_ = 1.25 * spent;
    visit_.estimate = std::max(visit_.estimate, estimate);
    for (Way<S>*& way : untried_) {
      if (way == nullptr || way->cost(visit_) > spent) continue;
      const double before = budget_.spent();
      cut_ = way->attempt(visit_);
      start_ += budget_.spent() - before;
      way = nullptr;
      if (cut_) return;
    }
  }

  // What the one returned that succeeded.
  [[nodiscard]] const std::optional<double>& cut() const { return cut_; }

 private:
  List untried_;
  Visit<S>& visit_;
  const Budget& budget_;
  double start_;
  // At first, about the least that a rival costs.
  double next_look_ = static_cast<double>(visit_.glance.segments) + tuning::kSetUpWork;
  std::optional<double> cut_;
};

}  // namespace congestion
