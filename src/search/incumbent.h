// The best region so far, and what it makes worth searching.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "search/bounds/zones.h"
#include "search/index/index.h"
#include "search/index/survey.h"
#include "search/search.h"

namespace congestion {

// Work is counted in tests of one item against sixteen boxes.
class Budget {
 public:
  // `freedom` is the number of directions in which a centre can move.
  Budget(std::size_t segments, std::size_t freedom, double tolerance, double effort);

  void spend(std::size_t work) { spent_ += static_cast<double>(work); }
  void spend_on_tie(std::size_t work) { spent_on_ties_ += static_cast<double>(work); }
  [[nodiscard]] double share_spent() const { return spent_ / limit_; }
  [[nodiscard]] bool exhausted() const { return spent_ > limit_; }
  // Looking for a larger region that ties proves nothing, so it gets only a share.
  [[nodiscard]] bool allows_ties() const { return spent_on_ties_ < 4000 + spent_ / 8; }

 private:
  double limit_;
  double spent_ = 0;
  double spent_on_ties_ = 0;
};

template <class S>
class Incumbent {
  static constexpr std::size_t D = S::dims;

 public:
  Incumbent(const Index<S>& index, const Goal<D>& goal, Budget& budget, Tracker& tracker);

  // Tries the index's most promising node and segment, and the whole input.
  void seed();
  // Measures the legal region nearest to `region`, and keeps it if it is the best.
  void offer(const Region<D>& region);
  // Offers `region` moved so that it holds the axis-parallel segments that lie within `margin` of
  // it. Under a radius limit, only one exact position may do so.
  void offer_snapped(const Region<D>& region, double margin);
  // Shrinks the best region round its content, and stretches it along a retraced line.
  void polish();

  // Below this, a region is of no interest.
  [[nodiscard]] double level() const { return level_; }
  // A bound that is no higher needs no more proof.
  [[nodiscard]] double threshold() const { return threshold_; }
  // Regions of up to `radius` matter only above this: they could be better, or tie and be larger.
  [[nodiscard]] double cutoff(double radius) const {
    return is_larger(radius) && budget_.allows_ties() ? level_ : threshold_;
  }
  // Settles regions of up to `radius` with this bound, unless they matter.
  bool settles(double bound, double radius) {
    if (bound > cutoff(radius)) return false;
    settle(bound);
    return true;
  }
  // Whether a region with about this congestion is worth measuring.
  [[nodiscard]] bool is_promising(double estimate, double radius) const {
    return estimate > level_ * (1 + goal_.tolerance / 4) ||
           (estimate > level_ * (1 - goal_.tolerance / 2) && is_larger(radius) &&
            budget_.allows_ties());
  }
  [[nodiscard]] bool must_stop() const { return peak_ > goal_.stop_above || budget_.exhausted(); }

  // Takes in the bound of regions that will not be searched further.
  void settle(double bound) { settled_ = std::max(settled_, bound); }
  [[nodiscard]] Bracket<D> bracket() const { return {best_.measured, std::max(settled_, peak_)}; }

 private:
  static constexpr double kLarger = 1.25;

  [[nodiscard]] bool is_larger(double radius) const { return radius >= larger_radius_; }
  [[nodiscard]] Region<D> legal(Region<D> region) const;
  [[nodiscard]] Region<D> around(const Box<D>& box) const;
  std::optional<Survey<D>> survey(const Region<D>& region);
  void keep_if_best(const Survey<D>& candidate);
  void improve(Survey<D> start);
  static double rounding(const Region<D>& region);

  const Index<S>& index_;
  const Goal<D>& goal_;
  Zones<S> zones_;
  Budget& budget_;
  Tracker& tracker_;
  Survey<D> best_;
  bool polished_ = true;
  double peak_ = 0;  // the highest congestion measured, with which best_ ties
  double level_ = 0;
  double threshold_ = 0;
  double larger_radius_ = kInfinity;
  double settled_ = 0;
};

}  // namespace congestion
