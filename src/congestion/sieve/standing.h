// How far the sieve has come: both ends of the bracket, and the work that is left to spend.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/proof.h"
#include "congestion/search/index/survey.h"
#include "congestion/search/state/budget.h"
#include "congestion/search/state/candidates.h"
#include "congestion/search/state/goal.h"
#include "congestion/sieve/look.h"

namespace congestion {

template <class S>
class Standing {
  static constexpr std::size_t D = S::dims;

 public:
  Standing(Pile<S>& input, const Goal<D>& goal)
      : goal(goal), budget(input.vertex_count(), 2, goal.tolerance, goal.effort), input_(input) {}

  [[nodiscard]] const MeasuredRegion<D>& best() const { return best_; }
  // A little under the best congestion, so that rounding cannot open the bracket.
  [[nodiscard]] double bar() const { return best_.congestion() * (1 - kSumNoise); }
  // A bound that is no higher needs no more proof.
  [[nodiscard]] double threshold() const { return bar() * (1 + goal.tolerance); }
  [[nodiscard]] bool is_promising(double estimate) const {
    return estimate > bar() * (1 + goal.tolerance * tuning::kPromisingShare);
  }

  // `found` is legal, and was measured on the lines that the window picks.
  void keep_if_best(const MeasuredRegion<D>& found, const Window<S>& window) {
    if (found.congestion() <= best_.congestion()) return;
    best_ = found;
    best_is_complete_ = window.holds(reach_of<S>(cone_round(found.region)));
  }

  // Measures the legal region nearest to `guess` on the lines that the window picks.
  void offer(const Region<D>& guess, Pile<S>& pile, const Window<S>& window) {
    const Region<D> region = nearest_legal<S>(guess, goal);
    if (region.radius < margin::kLeastRadius<S>) return;
    keep_if_best({region, length_inside(pile, window, region)}, window);
  }

  // The same on all lines.
  void offer(const Region<D>& guess) {
    offer(guess, input_, window_round(nearest_legal<S>(guess, goal)));
  }

  // Offers the square that also holds the axis-parallel segments within `near` of `guess`. Under a
  // radius limit, or at the end of a slab's radii, only one exact position may do so.
  void offer_snapped(const Region<D>& guess, double near) {
    Box<D> rails;
    input_.read(window_round({guess.center, guess.radius + near}), [&](const Run<D>& run) {
      run.for_each_segment([&](const Point<D>& a, const Point<D>& b) { add_rail(a, b, rails); });
    });
    offer(snapped_to(guess, rails));
  }

  // Makes the length of the best region that of all lines.
  void complete_best() {
    if (best_is_complete_) return;
    best_.length =
        std::max(best_.length, length_inside(input_, window_round(best_.region), best_.region));
  }

  const Goal<D>& goal;
  Budget budget;
  Proof<D> proof;

 private:
  static Cone<D> cone_round(const Region<D>& region) {
    return {{region.center, region.center}, region.radius};
  }
  static Window<S> window_round(const Region<D>& region) { return Window<S>(cone_round(region)); }

  Pile<S>& input_;
  MeasuredRegion<D> best_;
  bool best_is_complete_ = false;
};

}  // namespace congestion
