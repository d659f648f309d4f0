#include "tangles/gaps.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

// What max_gap=auto means.
constexpr double kLeastSilence = 600;
constexpr double kMissedFixes = 10;

double usual_lapse(Fixes fixes, std::size_t step) {
  std::array<double, 2 * kNearby + 1> lapses{};
  std::size_t count = 0;
  const std::size_t end = std::min(fixes.size(), step + kNearby + 1);
  for (std::size_t i = step - std::min(step - 1, kNearby); i < end; ++i) {
    lapses[count++] = lapse(fixes[i - 1], fixes[i]);
  }
  double* median = &lapses[(count - 1) / 2];
  std::nth_element(lapses.data(), median, lapses.data() + count);
  return *median;
}

}  // namespace

bool is_silence(Fixes fixes, std::size_t step, double max_gap) {
  const double time = seconds(fixes[step - 1], fixes[step]);
  if (max_gap != kAutomaticGap) return time > max_gap;
  return time > kLeastSilence && time > kMissedFixes * usual_lapse(fixes, step);
}

bool is_far_too_fast(const Motion& motion, std::size_t step) {
  const Fix& from = motion.fixes()[step - 1];
  const Fix& to = motion.fixes()[step];
  return motion.excess(step) > 0 && !std::isnan(to.time - from.time) &&
         distance(from, to) > kRoadSpeed * lapse(from, to);
}

}  // namespace congestion::tangles
