#include "congestion/congestion.h"

#include <algorithm>
#include <limits>

#include "congestion/estimator/estimator.h"
#include "congestion/hotspots/ranking.h"
#include "congestion/search/index/index.h"
#include "congestion/search/search.h"
#include "geometry/frame.h"
#include "geometry/headings.h"
#include "geometry/import.h"
#include "geometry/m_range.h"
#include "support/error.h"

namespace congestion {
namespace {

// The estimator takes about 120 bytes a segment, so on much more than this it would not fit the
// default memory limit. The limit itself must not decide, since no setting may change a result.
constexpr std::size_t kMaxSegmentsForFallback = 8'000'000;

// One input with its options, in one space.
template <class S>
class Problem {
  static constexpr std::size_t D = S::dims;

 public:
  Problem(const Lines& lines, const Options& options, Tracker& tracker)
      : lines_(lines),
        options_(options),
        tracker_(tracker),
        frame_(lines, options.min_radius, tracker),
        input_(import_lines<S>(lines, frame_, tracker)),
        goal_{.tolerance = options.tolerance,
              .effort = options.effort,
              .min_radius = frame_.import_length(options.min_radius),
              .max_radius = frame_.import_length(options.max_radius)} {}

  Detail measure() {
    const auto [bracket, open_at, out_of_effort] = solve();
    Detail detail{.place = std::nullopt,
                  .upper_bound = bracket.upper_bound,
                  .converged = is_narrow(bracket),
                  .out_of_effort = out_of_effort,
                  .segments = input_.segments};
    if (bracket.best.length > 0) detail.place = place_of(bracket.best);
    return detail;
  }

  Verdict is_packed(double limit) {
    if (limit < 0) return {false, 0, kInfinity};
    // The margins keep rounding from deciding at either end of the range where both answers do.
    const double surely_above = limit * (1 + options_.tolerance / 64);
    goal_.floor = limit * (1 - options_.tolerance * 0x1p-16 / (1 + options_.tolerance));
    goal_.stop_above = std::min(surely_above, std::numeric_limits<double>::max());
    const auto [bracket, open_at, out_of_effort] = solve();
    Verdict verdict{std::nullopt, bracket.best.congestion(), bracket.upper_bound, out_of_effort};
    if (verdict.upper_bound <= limit * (1 + options_.tolerance)) verdict.packed = true;
    if (verdict.lower_bound > surely_above) verdict.packed = false;
    return verdict;
  }

  Hotspots find_hotspots(std::size_t max_count, double min_congestion) {
    Ranking<D> ranking{Buffer<Outcome<D>>(tracker_), 0, min_congestion};
    if (!input_.chains.chains.empty()) {
      ranking = rank_places(Index<S>(input_.chains, tracker_), goal_, max_count, min_congestion,
                            frame_.import_length(options_.spacing), tracker_);
    } else if (max_count > 0) {
      ranking.ranks.push_back({});
    }
    return {hotspots_of(ranking), open_ranks_of(ranking)};
  }

 private:
  Outcome<D> solve() {
    Outcome<D> outcome;
    if (!input_.chains.chains.empty()) {
      outcome = options_.method == Method::quadtree ? Outcome<D>{estimate_bracket()} : certify();
    }
    outcome.bracket.upper_bound += vanished_bound();
    return outcome;
  }

  Outcome<D> certify() {
    Outcome<D> outcome = search(Index<S>(input_.chains, tracker_), goal_, tracker_);
    Bracket<D>& bracket = outcome.bracket;
    const bool is_decided = bracket.best.congestion() > goal_.stop_above ||
                            bracket.upper_bound <= goal_.floor * (1 + options_.tolerance);
    if (!is_decided && !is_narrow(bracket) &&
        input_.chains.segment_count() <= kMaxSegmentsForFallback) {
      narrow_by_estimator(bracket);
    }
    return outcome;
  }

  Bracket<D> estimate_bracket() { return estimate<S>(input_.chains, options_.estimator, tracker_); }

  void narrow_by_estimator(Bracket<D>& bracket) {
    const Bracket<D> other = estimate_bracket();
    const double radius = other.best.region.radius;
    if (other.best.congestion() > bracket.best.congestion() && radius >= goal_.min_radius &&
        radius <= goal_.max_radius) {
      bracket.best = other.best;
    }
    bracket.upper_bound = std::min(bracket.upper_bound, other.upper_bound);
  }

  Buffer<Hotspot> hotspots_of(const Ranking<D>& ranking) {
    const std::size_t count = ranking.place_count;
    Buffer<Region<D>> regions(tracker_);
    for (std::size_t i = 0; i < count; ++i) regions.push_back(ranking.ranks[i].bracket.best.region);
    Buffer<MRange> ranges(tracker_);
    ranges.assign(count, {});
    if (lines_.has_m) {
      add_m_ranges<S>(lines_, frame_, {regions.data(), count}, {ranges.data(), count}, tracker_);
    }
    Buffer<Hotspot> hotspots(tracker_);
    for (std::size_t i = 0; i < count; ++i) {
      hotspots.push_back({place_of(ranking.ranks[i].bracket.best), ranges[i].min, ranges[i].max});
    }
    return hotspots;
  }

  Buffer<OpenRank> open_ranks_of(const Ranking<D>& ranking) {
    Buffer<OpenRank> open(tracker_);
    for (std::size_t i = 0; i < ranking.ranks.size(); ++i) {
      const auto& [bracket, open_at, out_of_effort] = ranking.ranks[i];
      const double found = bracket.best.congestion();
      const double promised =
          (i < ranking.place_count ? found : ranking.least) * (1 + options_.tolerance);
      const double upper_bound = bracket.upper_bound + vanished_bound();
      if (upper_bound <= promised) continue;
      const Point<D> place =
          bracket.upper_bound > promised ? nearest_of_input(open_at) : input_.vanished_at;
      open.push_back({i + 1, found, upper_bound, frame_.export_point(place), out_of_effort});
    }
    return open;
  }

  Point<D> nearest_of_input(const Point<D>& point) {
    Point<D> best = input_.chains.vertices[0];
    input_.chains.for_each_segment(tracker_, [&](const auto& a, const auto& b, std::uint32_t) {
      const Point<D> foot = nearest_on<S>(a, b, point);
      if (norm(foot - point) < norm(best - point)) best = foot;
    });
    return best;
  }

  [[nodiscard]] double vanished_bound() const {
    return kSegmentBound<S> * static_cast<double>(input_.vanished);
  }

  [[nodiscard]] bool is_narrow(const Bracket<D>& bracket) const {
    return bracket.upper_bound <= bracket.best.congestion() * (1 + options_.tolerance);
  }

  [[nodiscard]] Place place_of(const MeasuredRegion<D>& measured) const {
    // Converting to metres and back may have moved a radius limit in its last place.
    const double radius =
        std::clamp(frame_.export_length(measured.region.radius),
                   std::max(options_.min_radius, std::numeric_limits<double>::denorm_min()),
                   options_.max_radius);
    return {frame_.export_point(measured.region.center), radius,
            frame_.export_length(measured.length), measured.congestion()};
  }

  const Lines& lines_;
  const Options& options_;
  Tracker& tracker_;
  Frame<S> frame_;
  Imported<D> input_;
  Goal<D> goal_;
};

// Calls `action` with the Problem in the space that the options ask for.
template <class F>
auto with_problem(const Lines& lines, const Options& options, Tracker& tracker, F action) {
  if (lines.geography) return action(Problem<Caps>(lines, options, tracker));
  const bool round = options.shape == Shape::disk;
  if (lines.dims == 3) {
    return round ? action(Problem<Balls>(lines, options, tracker))
                 : action(Problem<Cubes>(lines, options, tracker));
  }
  return round ? action(Problem<Disks>(lines, options, tracker))
               : action(Problem<Squares>(lines, options, tracker));
}

}  // namespace

Detail measure(const Lines& lines, const Options& options, Tracker& tracker) {
  return with_problem(lines, options, tracker, [](auto&& problem) { return problem.measure(); });
}

Verdict is_packed(const Lines& lines, double limit, const Options& options, Tracker& tracker) {
  return with_problem(lines, options, tracker,
                      [&](auto&& problem) { return problem.is_packed(limit); });
}

Hotspots find_hotspots(const Lines& lines, std::size_t max_count, double min_congestion,
                       const Options& options, Tracker& tracker) {
  if (options.method == Method::quadtree) {
    throw Error(ErrorKind::invalid_input, "method=quadtree cannot rank hotspots",
                "Use the default, method=certified.");
  }
  return with_problem(lines, options, tracker, [&](auto&& problem) {
    return problem.find_hotspots(max_count, min_congestion);
  });
}

}  // namespace congestion
