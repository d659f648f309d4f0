// What can be reached from a fix can be reached from all that lead to it. So if some chain of k
// fixes leads to a fix, one of every lesser length does, and the longest is found by bisection.
#include "tangles/speed_limit.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "geometry/sphere.h"

namespace congestion::tangles {
namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

class Chains {
 public:
  Chains(Fixes fixes, double max_speed, double sphere_radius, Tracker& tracker)
      : fixes_(fixes),
        max_speed_(max_speed * (1 + 1e-9)),  // just the limit is not too fast, however it rounds
        sphere_radius_(sphere_radius),
        tracker_(tracker),
        links_(tracker),
        latest_(tracker) {
    links_.resize(fixes.size());
  }

  void add(std::uint32_t fix) {
    // Mostly the longest chain goes on, so the search starts there, in steps that double.
    std::size_t reached = 0;
    std::size_t missed = latest_.size() + 1;
    std::uint32_t previous = kNone;
    for (std::size_t step = 1; reached + 1 < missed; step *= 2) {
      const std::size_t length = missed - std::min(step, (missed - reached) / 2);
      const std::uint32_t end = end_that_reaches(length, fix);
      (end == kNone ? missed : reached) = length;
      if (end != kNone) previous = end;
    }
    if (reached == latest_.size()) latest_.push_back(kNone);
    links_[fix] = {previous, latest_[reached]};
    latest_[reached] = fix;
  }

  // Calls visit on each fix of the longest chain that was complete first, backwards.
  template <class F>
  void trace(F visit) const {
    std::uint32_t fix = latest_.empty() ? kNone : latest_.back();
    for (; fix != kNone && links_[fix].rival != kNone; fix = links_[fix].rival) tracker_.tick();
    for (; fix != kNone; fix = links_[fix].previous) {
      tracker_.tick();
      visit(fix);
    }
  }

 private:
  struct Link {
    std::uint32_t previous;  // in the longest chain that ends here
    std::uint32_t rival;     // the last fix before this to end a chain as long
  };

  // The nearest, since a far one may be a spike that was only just slow enough.
  [[nodiscard]] std::uint32_t end_that_reaches(std::size_t length, std::uint32_t fix) const {
    std::uint32_t best = kNone;
    double best_distance = kInfinity;
    std::uint32_t end = latest_[length - 1];
    for (std::size_t i = 0; i < kMaxRivalFixes && end != kNone; ++i, end = links_[end].rival) {
      tracker_.tick();
      const double way = way_between(fixes_[end], fixes_[fix]);
      if (way > best_distance || way > max_speed_ * lapse(fixes_[end], fixes_[fix])) continue;
      best = end;
      best_distance = way;
    }
    return best;
  }

  [[nodiscard]] double way_between(const Fix& a, const Fix& b) const {
    if (sphere_radius_ == 0) return distance(a, b);
    return sphere_radius_ * angle_between(a.at * (1 / sphere_radius_), b.at * (1 / sphere_radius_));
  }

  Fixes fixes_;
  double max_speed_;
  double sphere_radius_;
  Tracker& tracker_;
  Buffer<Link> links_;
  Buffer<std::uint32_t> latest_;  // for each length from 1, the last fix to end such a chain
};

}  // namespace

Buffer<std::uint32_t> keep_within_speed(Fixes fixes, double max_speed, double sphere_radius,
                                        Tracker& tracker) {
  Chains chains(fixes, max_speed, sphere_radius, tracker);
  Buffer<bool> is_kept(tracker);
  is_kept.reserve(fixes.size());
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick();
    is_kept.push_back(std::isnan(fixes[i].time));
    if (!is_kept.back()) chains.add(i);
  }
  chains.trace([&](std::uint32_t fix) { is_kept[fix] = true; });
  Buffer<std::uint32_t> kept(tracker);
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick();
    if (is_kept[i]) kept.push_back(i);
  }
  return kept;
}

}  // namespace congestion::tangles
