#include "tangles/motion.h"

#include <algorithm>
#include <array>
#include <span>

#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

constexpr double kUnmeasured = -1;

// What one fix says the vehicle can have covered. Weights that add up to 1 are believed.
struct Claim {
  double travel;
  double weight;
};

double weight_of(double seconds) { return std::min(0.5, seconds / kSustained); }

Motion::Passage pass(const Fix& before, const Fix& own, const Fix& after) {
  const double in = distance(before, own);
  const double out = distance(own, after);
  return {std::max(0.0, distance(before, after) - std::max(in, out)),
          in < out ? lapse(before, own) : lapse(own, after)};
}

double greatest_with_weight(std::span<Claim> claims, double weight) {
  std::ranges::sort(claims, std::ranges::greater(), &Claim::travel);
  for (const Claim& claim : claims) {
    weight -= claim.weight;
    if (weight <= 0) return claim.travel;
  }
  return 0;
}

}  // namespace

double sprint(double seconds) { return seconds * std::min(kAcceleration * seconds, kTopSpeed); }

Motion::Motion(Fixes fixes, Tracker& tracker)
    : fixes_(fixes), tracker_(tracker), believed_(tracker), passages_(tracker) {
  believed_.assign(fixes.size(), 0);
  for (std::size_t step = 1, last_move = 0; step < fixes.size(); ++step) {
    tracker.tick();
    const double length = distance(fixes[step - 1], fixes[step]);
    const double time = lapse(fixes[step - 1], fixes[step]);
    const double rest = length - kScatter - sprint(time);
    const double excess =
        rest > 0 ? rest - travel(step, time, lapse(fixes[last_move], fixes[step]), rest) : 0;
    believed_[step] = length - std::max(excess, 0.0);
    has_leaps_ |= excess > 0;
    if (length > 0) last_move = step;
  }
}

// What the travel round a step covers in `seconds`, or `enough` if that is less. A receiver that
// was `frozen` for longer may also catch up by one of that travel's steps.
//
// It takes two fixes to attest a speed. One that no road allows must also last kSustained, or half
// of the time nearby: a phone that glides to a wrong place makes progress too, but in no time.
double Motion::travel(std::size_t step, double seconds, double frozen, double enough) const {
  std::array<Claim, 2 * kNearby> claims{};
  std::size_t count = 0;
  double total = 0;
  double in_favour = 0;
  for (std::size_t away = 0; away < kNearby && in_favour < 1; ++away) {
    tracker_.tick(8);
    for (const std::size_t fix : {step - 1 - away, step + away}) {
      if (fix >= fixes_.size()) continue;  // or has wrapped below 0
      if (fix > 0) total += weight_of(lapse(fixes_[fix - 1], fixes_[fix]));
      const auto [progress, time] = passage(fix);
      if (progress == 0 || time == 0) continue;
      const double weight = progress <= kRoadSpeed * time ? 0.5 : weight_of(time);
      const double travel = kMargin * progress * std::max(seconds, std::min(frozen, time)) / time;
      if (travel >= enough) in_favour += weight;
      claims[count++] = {travel, weight};
    }
  }
  const double needed = std::min(1.0, total / 2);
  return in_favour >= needed ? enough : greatest_with_weight({claims.data(), count}, needed);
}

Motion::Passage Motion::passage(std::size_t fix) const {
  if (fixes_.size() < 3) return {0, 0};
  fix = std::clamp<std::size_t>(fix, 1, fixes_.size() - 2);  // an end takes its neighbour's
  if (fixes_[fix].at == fixes_[fix - 1].at) return {0, 0};
  if (passages_.empty()) passages_.assign(fixes_.size(), {kUnmeasured, 0});
  if (passages_[fix].progress == kUnmeasured) {
    const Passage direct = pass(fixes_[fix - 1], fixes_[fix], fixes_[fix + 1]);
    const Passage skipping = pass(nearest(fix, -1), fixes_[fix], nearest(fix, 1));
    passages_[fix] = direct.progress > skipping.progress ? direct : skipping;
  }
  return passages_[fix];
}

// Of the next few other positions in that direction. The fix itself if there is none.
const Fix& Motion::nearest(std::size_t fix, std::ptrdiff_t direction) const {
  const Fix& own = fixes_[fix];
  const Fix* best = &own;
  double least = kInfinity;
  std::size_t other = fix + direction;
  for (std::size_t away = 0, tried = 0;
       other < fixes_.size() && away < kNearby && tried < kInterleaved;
       ++away, other += direction) {
    tracker_.tick();
    const Point<3>& at = fixes_[other].at;
    if (at == own.at || (other > 0 && at == fixes_[other - 1].at)) continue;
    ++tried;
    const double square = dot(at - own.at, at - own.at);
    if (square < least) best = &fixes_[other];
    least = std::min(least, square);
  }
  return *best;
}

}  // namespace congestion::tangles
