// One input with its options, in the coordinates that the search and the estimator work in.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "congestion/congestion.h"
#include "congestion/search/state/goal.h"
#include "geometry/frame.h"
#include "geometry/import.h"

namespace congestion {

// What is asked, in the coordinates of a frame.
template <class S>
struct Question {
  static constexpr std::size_t D = S::dims;

  Question(const Frame<S>& frame, const Options& options)
      : options(options),
        frame(frame),
        goal{.tolerance = options.tolerance,
             .effort = options.effort,
             .min_radius = frame.import_length(options.min_radius),
             .max_radius = frame.import_length(options.max_radius),
             .devices = options.devices} {}

  [[nodiscard]] Place place_of(const MeasuredRegion<D>& measured) const {
    // Converting to metres and back may have moved a radius limit in its last place.
    const double radius =
        std::clamp(frame.export_length(measured.region.radius),
                   std::max(options.min_radius, std::numeric_limits<double>::denorm_min()),
                   options.max_radius);
    return {frame.export_point(measured.region.center), radius,
            frame.export_length(measured.length), measured.congestion()};
  }

  const Options& options;
  Frame<S> frame;
  Goal<D> goal;
};

// The question with all its lines in memory.
template <class S>
struct Problem : Question<S> {
  Problem(const Lines& lines, const Options& options, Tracker& tracker)
      : Question<S>(Frame<S>(lines, options.min_radius, tracker), options),
        lines(lines),
        tracker(tracker),
        input(import_lines<S>(lines, this->frame, tracker)) {}

  [[nodiscard]] bool has_length() const { return !input.chains.chains.empty(); }
  [[nodiscard]] double vanished_bound() const { return bound_of_vanished<S>(input.vanished); }

  const Lines& lines;
  Tracker& tracker;
  Imported<S::dims> input;
};

// Calls `action` with a value of the space that the lines and options ask for.
template <class F>
auto with_space(const Lines& lines, const Options& options, F action) {
  if (lines.geography) return action(Caps());
  const bool round = options.shape == Shape::disk;
  if (lines.dims == 3) return round ? action(Balls()) : action(Cubes());
  return round ? action(Disks()) : action(Squares());
}

// Calls `action` with the Problem in that space.
template <class F>
auto with_problem(const Lines& lines, const Options& options, Tracker& tracker, F action) {
  return with_space(lines, options,
                    [&]<class S>(S) { return action(Problem<S>(lines, options, tracker)); });
}

}  // namespace congestion
