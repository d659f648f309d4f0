#include "congestion/congestion.h"

#include <algorithm>
#include <cstddef>
#include <limits>

#include "congestion/estimator/estimator.h"
#include "congestion/problem.h"
#include "congestion/search/index/index.h"
#include "congestion/search/search.h"
#include "congestion/sieve/framing.h"
#include "congestion/sieve/sieve.h"

namespace congestion {
namespace {

// The estimator takes about 120 bytes a segment, so on much more than this it would not fit the
// default memory limit. The limit itself must not decide, since no setting may change a result.
constexpr std::size_t kMaxSegmentsForFallback = 8'000'000;

template <std::size_t D>
bool is_narrow(const Bracket<D>& bracket, double tolerance) {
  return bracket.upper_bound <= bracket.best.congestion() * (1 + tolerance);
}

template <class S>
Bracket<S::dims> estimate_bracket(const Problem<S>& problem) {
  return estimate<S>(problem.input.chains, problem.options.estimator, problem.tracker);
}

// The search, and then the estimator if the bracket is still open.
template <class S, std::size_t D = S::dims>
Outcome<D> certify(const Problem<S>& problem, const Goal<D>& goal) {
  const Chains<D>& chains = problem.input.chains;
  Outcome<D> outcome = search(Index<S>(chains, problem.tracker), goal, problem.tracker);
  Bracket<D>& bracket = outcome.bracket;
  const bool is_decided = bracket.best.congestion() > goal.stop_above ||
                          bracket.upper_bound <= goal.floor * (1 + goal.tolerance);
  if (is_decided || is_narrow(bracket, goal.tolerance) ||
      chains.segment_count() > kMaxSegmentsForFallback) {
    return outcome;
  }
  const Bracket<D> other = estimate_bracket(problem);
  const double radius = other.best.region.radius;
  if (other.best.congestion() > bracket.best.congestion() && radius >= goal.min_radius &&
      radius <= goal.max_radius) {
    bracket.best = other.best;
  }
  bracket.upper_bound = std::min(bracket.upper_bound, other.upper_bound);
  return outcome;
}

template <class S, std::size_t D = S::dims>
Outcome<D> solve(const Problem<S>& problem, const Goal<D>& goal) {
  Outcome<D> outcome;
  if (problem.has_length()) {
    outcome = problem.options.method == Method::quadtree ? Outcome<D>{estimate_bracket(problem)}
                                                         : certify(problem, goal);
  }
  outcome.bracket.upper_bound += problem.vanished_bound();
  return outcome;
}

template <class S, std::size_t D = S::dims>
Detail detail_of(const Question<S>& question, const Outcome<D>& outcome, std::int64_t segments) {
  const Bracket<D>& bracket = outcome.bracket;
  Detail detail{.place = std::nullopt,
                .upper_bound = bracket.upper_bound,
                .converged = is_narrow(bracket, question.options.tolerance),
                .out_of_effort = outcome.out_of_effort,
                .segments = segments};
  if (bracket.best.length > 0) detail.place = question.place_of(bracket.best);
  return detail;
}

template <class S>
Detail measure_in_blocks(const StoredLines& lines, double sphere_radius, const Options& options,
                         Tracker& tracker) {
  const Question<S> question(frame_for<S>(lines, sphere_radius, options.min_radius, tracker),
                             options);
  const Sifted<S::dims> sifted =
      sift<S>(lines, question.frame, question.goal, options.sieve, tracker);
  return detail_of(question, sifted.outcome, sifted.segments);
}

}  // namespace

Detail measure(const Lines& lines, const Options& options, Tracker& tracker) {
  return with_problem(lines, options, tracker, [&](const auto& problem) {
    return detail_of(problem, solve(problem, problem.goal), problem.input.segments);
  });
}

Detail measure(const Group& group, double sphere_radius, const Options& options, Tracker& tracker) {
  if (!options.can_sieve() || group.store().bytes() <= options.sieve.most_unsifted_bytes) {
    return measure(GroupLines(group, tracker).lines(sphere_radius), options, tracker);
  }
  const Charge blocks(group.store().bytes_in_memory(), tracker);
  const OpenStore store(group.store(), tracker);
  if (group.kind().geography) {
    return measure_in_blocks<Caps>(store.lines(), sphere_radius, options, tracker);
  }
  return options.shape == Shape::disk
             ? measure_in_blocks<Disks>(store.lines(), sphere_radius, options, tracker)
             : measure_in_blocks<Squares>(store.lines(), sphere_radius, options, tracker);
}

Verdict is_packed(const Lines& lines, double limit, const Options& options, Tracker& tracker) {
  const double tolerance = options.tolerance;
  return with_problem(lines, options, tracker, [&](const auto& problem) -> Verdict {
    if (limit < 0) return {false, 0, kInfinity};
    // The margins keep rounding from deciding at either end of the range where both answers do.
    const double surely_above = limit * (1 + tolerance / 64);
    auto goal = problem.goal;
    goal.floor = limit * (1 - tolerance * 0x1p-16 / (1 + tolerance));
    goal.stop_above = std::min(surely_above, std::numeric_limits<double>::max());
    const auto outcome = solve(problem, goal);
    Verdict verdict{std::nullopt, outcome.bracket.best.congestion(), outcome.bracket.upper_bound,
                    outcome.out_of_effort};
    if (verdict.upper_bound <= limit * (1 + tolerance)) verdict.packed = true;
    if (verdict.lower_bound > surely_above) verdict.packed = false;
    return verdict;
  });
}

}  // namespace congestion
