#include "tangles/jumps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

// Comes before the first fix, as unsigned numbers wrap.
constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

// The cheapest way through the fixes so far that keeps `fix` and drops the run after it.
struct Way {
  std::uint32_t fix;
  double cost;
  double edge;        // the step into the run
  double stray = 0;   // how far the run has been from where the way left the track
  double leap = 0;    // the greatest excess of its steps
  double pace = 0;    // the greatest round them
  Point<3> moved{};   // by its other steps
  double travel = 0;  // the furthest that those have led

  // Whether the run may end at `last`, with the edge `out`, and give way to one step of `bridge`.
  [[nodiscard]] bool may_end(double bridge, double out, const Fix& last) const {
    const double least = kLeastLeap * stray;
    // Without time, long legs round a corner look like leaps, so a run must also come back.
    return leap > least && out > least && (!std::isnan(last.time) || bridge < least) &&
           travel <= kMargin * (kScatter + bridge);
  }
};

// A run begins and ends with a leap, or with a step that is long enough to stand for one.
double edge_of(const Evidence& step) { return step.excess > 0 ? kInfinity : step.believed; }

// It counts fixes that were dropped earlier too. Without time, a fix counts as a second.
bool is_within_horizon(const Fix& first, const Fix& last) {
  const double time = std::abs(last.time - first.time);
  const std::uint32_t steps = last.vertex - first.vertex;
  return steps < kHorizonFixes || (std::isnan(time) ? steps : time) <= kHorizonSeconds;
}

// Nothing beyond an end of the track speaks against a run there. The receiver may have frozen while
// the vehicle went on at `pace`, and without time it may be a distant terminus.
double doubt_at_end(const Fix& first, const Fix& last, double pace) {
  const double time = std::abs(last.time - first.time);
  return std::isnan(time) ? sprint(kHorizonSeconds) : pace * time;
}

// Writes the fixes that lead to `last` over the links that it has passed.
Buffer<std::uint32_t> trace(Buffer<std::uint32_t> previous, std::uint32_t last, Tracker& tracker) {
  std::size_t first = previous.size();
  for (std::uint32_t fix = last; fix != kNone;) {
    tracker.tick();
    const std::uint32_t before = previous[fix];
    previous[--first] = std::exchange(fix, before);
  }
  for (std::size_t i = first; i < previous.size(); ++i) {
    tracker.tick();
    previous[i - first] = previous[i];
  }
  previous.resize(previous.size() - first);
  return previous;
}

}  // namespace

Buffer<Evidence> weigh_fixes(Fixes fixes, const Motion& motion, Tracker& tracker) {
  Buffer<Evidence> evidence(tracker);
  evidence.reserve(fixes.size());
  const Fixes fresh = motion.fixes();
  for (std::size_t i = 0, next = 0; i < fixes.size(); ++i) {
    tracker.tick();
    if (next == fresh.size() || fresh[next].vertex != fixes[i].vertex) {
      evidence.push_back({kFixPrice, 0, 0, 0});  // a stale repeat
      continue;
    }
    const std::size_t own = next++;
    // Progress counts as far as a road allows in its time, or as both steps are believed.
    const auto [progress, seconds] = motion.passage(own);
    const double onward = next < fresh.size() ? motion.believed(next) : 0;
    const double credible = std::max(kRoadSpeed * seconds, std::min(motion.believed(own), onward));
    const double excess = motion.excess(own);
    const bool may_cut_an_end = excess > 0 && (is_within_horizon(fixes[0], fixes[i - 1]) ||
                                               is_within_horizon(fixes[i], fixes.back()));
    evidence.push_back({kFixPrice + std::min(progress, credible), motion.believed(own), excess,
                        may_cut_an_end ? motion.pace(own) : 0});
  }
  return evidence;
}

Buffer<std::uint32_t> keep_cheapest(Fixes fixes, std::span<const Evidence> evidence,
                                    Tracker& tracker) {
  Buffer<std::uint32_t> previous(tracker);
  previous.resize(fixes.size());
  std::array<Way, kMaxOpenWays> open{{{kNone, 0, kInfinity}}};
  std::array<double, kMaxOpenWays> bridges{};
  std::size_t count = 1;
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick(2 * count);
    const Evidence& here = evidence[i];
    double best = kInfinity;
    for (std::size_t k = 0; k < count; ++k) {
      Way& way = open[k];
      const bool is_start = way.fix == kNone;
      const double away = distance(fixes[is_start ? 0 : way.fix], fixes[i]);
      way.leap = std::max(way.leap, here.excess);
      way.pace = std::max(way.pace, here.pace);
      if (is_start) way.stray = std::max(way.stray, away);
      bridges[k] = is_start ? 0 : away;
      double cost = way.cost + bridges[k];
      if (way.fix + 1 != i) {
        if (!way.may_end(bridges[k], edge_of(here), fixes[i - 1])) continue;
        cost += here.believed - std::min(bridges[k], kScatter) +
                (is_start ? doubt_at_end(fixes[0], fixes[i - 1], way.pace) : 0);
      }
      if (cost <= best) previous[i] = way.fix;
      best = std::min(best, cost);
    }

    // By the triangle inequality, a way that is dearer by over its distance from here, and
    // the scatter, is never again the best. Costs are counted from this fix's, so that one huge
    // step blurs no later ones.
    std::size_t still_open = 0;
    for (std::size_t k = 0; k < count; ++k) {
      Way way = open[k];
      way.cost += here.believed + here.price - best;
      if (way.fix != kNone && way.cost >= bridges[k] + kScatter) continue;
      if (!is_within_horizon(fixes[way.fix + 1], fixes[i])) continue;
      way.stray = std::max(way.stray, bridges[k]);
      if (way.edge <= kLeastLeap * way.stray) continue;
      if (way.fix + 1 != i && here.excess == 0) {
        way.moved = way.moved + (fixes[i].at - fixes[i - 1].at);
        way.travel = std::max(way.travel, norm(way.moved));
      }
      open[still_open++] = way;
    }
    count = still_open;
    if (count == kMaxOpenWays) {
      *std::ranges::max_element(open, {}, &Way::cost) = open[kMaxOpenWays - 1];
      --count;
    }
    open[count++] = {i, 0, i + 1 < fixes.size() ? edge_of(evidence[i + 1]) : 0};
  }

  Way best = open[count - 1];  // which drops nothing at the end
  for (Way way : std::span(open).first(count - 1)) {
    if (way.fix == kNone || !way.may_end(0, kInfinity, fixes.back())) continue;
    way.cost += doubt_at_end(fixes[way.fix + 1], fixes.back(), way.pace);
    if (way.cost < best.cost) best = way;
  }
  return trace(std::move(previous), best.fix, tracker);
}

}  // namespace congestion::tangles
