#include "tangles/clock.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

// Thirty years. A longer step would blur the clock of all later ones.
constexpr double kLongestLapse = 1e9;

void hide_wild_times(std::span<Fix> fixes, Tracker& tracker) {
  double before = fixes.empty() ? 0 : fixes[0].time;
  for (std::size_t i = 1; i + 1 < fixes.size(); ++i) {
    tracker.tick();
    const double own = fixes[i].time;
    const double after = fixes[i + 1].time;
    if (!std::isnan(before + after)) {
      fixes[i].time = std::clamp(own, std::min(before, after), std::max(before, after));
    }
    before = own;
  }
}

}  // namespace

void set_clock(std::span<Fix> fixes, Tracker& tracker) {
  hide_wild_times(fixes, tracker);
  double clock = 0;
  double before = NAN;  // the change of time that led to `first`
  for (std::size_t first = 0, end = 0; first < fixes.size(); first = end) {
    const double time = fixes[first].time;
    for (end = first + 1; end < fixes.size() && fixes[end].time == time; ++end) tracker.tick();
    const double after = end < fixes.size() ? std::abs(fixes[end].time - time) : NAN;
    const double tick = std::isnan(before) || after < before ? after : before;
    for (std::size_t i = first; i < end; ++i) {
      tracker.tick();
      fixes[i].clock = clock;
      if (std::isnan(tick)) fixes[i].time = NAN;
      const double step = i + 1 < end ? tick : after;
      clock += std::isnan(step) ? kUntimedSeconds : std::min(step, kLongestLapse);
    }
    before = after;
  }
}

}  // namespace congestion::tangles
