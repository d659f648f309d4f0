// The best region so far, and what it makes worth searching.
//
// Only regions that are legal and have been measured afresh are kept, so the lower end of the
// bracket is true whatever is offered.
#pragma once

#include <cstddef>
#include <optional>

#include "congestion/search/index/index.h"
#include "congestion/search/index/survey.h"
#include "congestion/search/state/budget.h"
#include "congestion/search/state/candidates.h"
#include "congestion/search/state/goal.h"
#include "congestion/search/state/policy.h"
#include "congestion/search/state/tuning.h"

namespace congestion {

template <class S>
class Incumbent {
  static constexpr std::size_t D = S::dims;

 public:
  Incumbent(const Index<S>& index, const Goal<D>& goal, Policy<S>& policy, Budget& budget,
            Tracker& tracker);

  // Tries the index's most promising node and segment, and the whole input.
  void seed();
  // Measures the legal region nearest to `region`, and keeps it if it is the best.
  void offer(const Region<D>& region);
  // Offers `region` moved so that it holds the axis-parallel segments within `near` of it. Under a
  // radius limit, only one exact position may do so: without this, a third of random sets of
  // rectangles on a grid do not converge.
  void offer_snapped(const Region<D>& region, double near);
  // Measures the smallest legal region round `box`, likewise.
  void offer_around(const Box<D>& box) { offer(around(box)); }
  // Replaces the goal's floor.
  void set_floor(double floor);
  // Shrinks the best region round its content, and stretches it along a retraced line.
  void polish();

  // Below this, a region is of no interest.
  [[nodiscard]] double bar() const { return bar_; }
  // A bound that is no higher needs no more proof.
  [[nodiscard]] double threshold() const { return threshold_; }
  // Regions of up to `radius` matter only above this: they could be better, or tie and be larger.
  [[nodiscard]] double cutoff(double radius) const {
    return is_larger(radius) && budget_.allows_ties() ? bar_ : threshold_;
  }
  // Whether a region with about this congestion is worth measuring.
  [[nodiscard]] bool is_promising(double estimate, double radius) const {
    return estimate > bar_ * (1 + goal_.tolerance * tuning::kPromisingShare) ||
           (estimate > bar_ * (1 - goal_.tolerance / 2) && is_larger(radius) &&
            budget_.allows_ties());
  }
  [[nodiscard]] bool has_decided() const { return peak_ > goal_.stop_above; }

  [[nodiscard]] const MeasuredRegion<D>& best() const { return best_.measured; }
  // The highest congestion measured, with which the best region ties.
  [[nodiscard]] double peak() const { return peak_; }

 private:
  [[nodiscard]] bool is_larger(double radius) const { return radius >= larger_radius_; }
  [[nodiscard]] Region<D> legal(const Region<D>& region) const {
    return nearest_legal<S>(region, goal_);
  }
  [[nodiscard]] Region<D> around(const Box<D>& box) const;
  std::optional<Survey<D>> survey(const Region<D>& region);
  [[nodiscard]] double tie() const { return peak_ * (1 - goal_.tolerance * tuning::kTieShare); }
  void keep_if_best(const Survey<D>& candidate);
  void improve(Survey<D> start);
  static double rounding(const Region<D>& region);

  const Index<S>& index_;
  const Goal<D>& goal_;
  Policy<S>& policy_;
  Budget& budget_;
  Tracker& tracker_;
  Survey<D> best_;
  bool polished_ = true;
  double floor_ = 0;
  double peak_ = 0;
  double bar_ = 0;
  double threshold_ = 0;
  double larger_radius_ = kInfinity;
};

}  // namespace congestion
