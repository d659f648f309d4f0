#include "congestion/hotspots/hotspots.h"

#include <cstdint>

#include "congestion/hotspots/ranking.h"
#include "congestion/problem.h"
#include "congestion/search/index/index.h"
#include "geometry/m_range.h"
#include "support/error.h"

namespace congestion {
namespace {

template <class S, std::size_t D = S::dims>
Ranking<D> rank(const Problem<S>& problem, std::size_t max_count, double min_congestion) {
  Tracker& tracker = problem.tracker;
  if (problem.has_length()) {
    return rank_places(Index<S>(problem.input.chains, tracker), problem.goal, max_count,
                       min_congestion, problem.frame.import_length(problem.options.spacing),
                       tracker);
  }
  Ranking<D> ranking{Buffer<Outcome<D>>(tracker), 0, min_congestion};
  if (max_count > 0) ranking.ranks.push_back({});
  return ranking;
}

template <class S, std::size_t D = S::dims>
Buffer<Hotspot> hotspots_of(const Problem<S>& problem, const Ranking<D>& ranking) {
  Tracker& tracker = problem.tracker;
  const std::size_t count = ranking.place_count;
  Buffer<Region<D>> regions(tracker);
  for (std::size_t i = 0; i < count; ++i) regions.push_back(ranking.ranks[i].bracket.best.region);
  Buffer<MRange> ranges(tracker);
  ranges.assign(count, {});
  if (problem.lines.has_m) {
    add_m_ranges<S>(problem.lines, problem.frame, {regions.data(), count}, {ranges.data(), count},
                    tracker);
  }
  Buffer<Hotspot> hotspots(tracker);
  for (std::size_t i = 0; i < count; ++i) {
    hotspots.push_back(
        {problem.place_of(ranking.ranks[i].bracket.best), ranges[i].min, ranges[i].max});
  }
  return hotspots;
}

template <class S, std::size_t D = S::dims>
Point<D> nearest_of_input(const Problem<S>& problem, const Point<D>& point) {
  const Chains<D>& chains = problem.input.chains;
  Point<D> best = chains.vertices[0];
  chains.for_each_segment(problem.tracker, [&](const auto& a, const auto& b, std::uint32_t) {
    const Point<D> foot = nearest_on<S>(a, b, point);
    if (norm(foot - point) < norm(best - point)) best = foot;
  });
  return best;
}

template <class S, std::size_t D = S::dims>
Buffer<OpenRank> open_ranks_of(const Problem<S>& problem, const Ranking<D>& ranking) {
  Buffer<OpenRank> open(problem.tracker);
  for (std::size_t i = 0; i < ranking.ranks.size(); ++i) {
    const Outcome<D>& rank = ranking.ranks[i];
    const double found = rank.bracket.best.congestion();
    const double promised =
        (i < ranking.place_count ? found : ranking.least) * (1 + problem.options.tolerance);
    const double upper_bound = rank.bracket.upper_bound + problem.vanished_bound();
    if (upper_bound <= promised) continue;
    const Point<D> place = rank.bracket.upper_bound > promised
                               ? nearest_of_input(problem, rank.open_at)
                               : problem.input.vanished_at;
    open.push_back(
        {i + 1, found, upper_bound, problem.frame.export_point(place), rank.out_of_effort});
  }
  return open;
}

}  // namespace

Hotspots find_hotspots(const Lines& lines, std::size_t max_count, double min_congestion,
                       const Options& options, Tracker& tracker) {
  if (options.method == Method::quadtree) {
    throw Error(ErrorKind::invalid_input, "method=quadtree cannot rank hotspots",
                "Use the default, method=certified.");
  }
  return with_problem(lines, options, tracker, [&](const auto& problem) {
    const auto ranking = rank(problem, max_count, min_congestion);
    return Hotspots{hotspots_of(problem, ranking), open_ranks_of(problem, ranking)};
  });
}

}  // namespace congestion
