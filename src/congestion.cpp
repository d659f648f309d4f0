#include "congestion.h"

#include <algorithm>
#include <limits>

#include "estimator/estimator.h"
#include "geometry/frame.h"
#include "geometry/headings.h"
#include "geometry/import.h"
#include "geometry/m_range.h"
#include "search/hotspots.h"
#include "search/index/index.h"
#include "search/search.h"
#include "support/error.h"

namespace congestion {
namespace {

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
    const Bracket<D> bracket = solve();
    Detail detail{.place = std::nullopt,
                  .upper_bound = bracket.upper_bound,
                  .converged = is_narrow(bracket),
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
    const Bracket<D> bracket = solve();
    Verdict verdict{std::nullopt, bracket.best.congestion(), bracket.upper_bound};
    if (verdict.upper_bound <= limit * (1 + options_.tolerance)) verdict.packed = true;
    if (verdict.lower_bound > surely_above) verdict.packed = false;
    return verdict;
  }

  Hotspots find_hotspots(std::size_t max_count, double min_congestion) {
    Hotspots hotspots{Buffer<Hotspot>(tracker_), input_.vanished == 0};
    if (input_.chains.chains.empty()) return hotspots;
    const Ranking<D> ranking =
        rank_places(Index<S>(input_.chains, tracker_), goal_, max_count, min_congestion, tracker_);
    const std::size_t count = ranking.places.size();
    Buffer<MRange> ranges(tracker_);
    ranges.assign(count, {});
    if (lines_.has_m) {
      add_m_ranges<S>(lines_, frame_, {ranking.places.data(), count}, {ranges.data(), count},
                      tracker_);
    }
    for (std::size_t i = 0; i < count; ++i) {
      hotspots.ranked.push_back({place_of(ranking.places[i]), ranges[i].min, ranges[i].max});
    }
    hotspots.converged &= ranking.converged;
    return hotspots;
  }

 private:
  Bracket<D> solve() {
    Bracket<D> bracket;
    if (!input_.chains.chains.empty()) {
      bracket = options_.method == Method::quadtree
                    ? estimate<S>(input_.chains, options_.estimator, tracker_)
                    : certify();
    }
    bracket.upper_bound += kSegmentBound<S> * static_cast<double>(input_.vanished);
    return bracket;
  }

  Bracket<D> certify() {
    Bracket<D> bracket = search(Index<S>(input_.chains, tracker_), goal_, tracker_).bracket;
    const bool is_decided = bracket.best.congestion() > goal_.stop_above ||
                            bracket.upper_bound <= goal_.floor * (1 + options_.tolerance);
    if (!is_decided && !is_narrow(bracket)) narrow_by_estimator(bracket);
    return bracket;
  }

  void narrow_by_estimator(Bracket<D>& bracket) {
    try {
      const Bracket<D> other = estimate<S>(input_.chains, options_.estimator, tracker_);
      const double radius = other.best.region.radius;
      if (other.best.congestion() > bracket.best.congestion() && radius >= goal_.min_radius &&
          radius <= goal_.max_radius) {
        bracket.best = other.best;
      }
      bracket.upper_bound = std::min(bracket.upper_bound, other.upper_bound);
    } catch (const Error& error) {
      // The estimator needs more memory than the search, whose own bracket is still true.
      if (error.kind() != ErrorKind::limit_exceeded) throw;
    }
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
