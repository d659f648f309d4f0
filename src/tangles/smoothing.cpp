#include "tangles/smoothing.h"

#include <algorithm>
#include <cstddef>

#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

// From the step that would pass the fix by.
Point<3> sideways_offset(Fixes fixes, std::size_t fix) {
  const Point<3> chord = fixes[fix + 1].at - fixes[fix - 1].at;
  const Point<3> offset = fixes[fix].at - fixes[fix - 1].at;
  const double square = dot(chord, chord);
  return square > 0 ? offset - chord * std::clamp(dot(offset, chord) / square, 0.0, 1.0) : offset;
}

// The part of the last fix's sideways offset that each fix takes back, summed over those before it.
// More than the receiver's noise is no noise.
Buffer<double> summed_zigzag(Fixes fixes, Tracker& tracker) {
  Buffer<double> sums(tracker);
  sums.assign(fixes.size() + 1, 0);
  Point<3> before{};
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    tracker.tick(4);
    const Point<3> offset = i + 1 < fixes.size() ? sideways_offset(fixes, i) : Point<3>{};
    const double against = -dot(before, offset);
    const double zigzag = against > 0 ? against / std::max(norm(before), norm(offset)) : 0;
    sums[i + 1] = sums[i] + std::min(zigzag, 1.0);
    before = offset;
  }
  return sums;
}

// The direction from one fix to another: of length 1 if the way there is straight, or less.
Point<3> course(Fixes fixes, std::size_t first, std::size_t last) {
  double length = 0;
  for (std::size_t i = first; i < last; ++i) length += distance(fixes[i], fixes[i + 1]);
  return length > 0 ? (fixes[last].at - fixes[first].at) * (1 / length) : Point<3>{};
}

// How far the step to `fix` runs against a course that the track holds before it and after it.
double way_back(Fixes fixes, std::size_t fix) {
  constexpr std::size_t kSteps = 4;  // an even number, over which a ferry has no course
  const Point<3> step = fixes[fix].at - fixes[fix - 1].at;
  const std::size_t first = fix - 1 - std::min(fix - 1, kSteps);
  if (dot(step, fixes[fix - 1].at - fixes[first].at) >= 0) return 0;
  const Point<3> before = course(fixes, first, fix - 1);
  const Point<3> after = course(fixes, fix, std::min(fix + kSteps, fixes.size() - 1));
  return std::max(0.0, -std::max(dot(step, before), dot(step, after))) *
         std::max(0.0, dot(before, after));
}

}  // namespace

Buffer<double> slack_of_fixes(Fixes fixes, Tracker& tracker) {
  const Buffer<double> zigzag = summed_zigzag(fixes, tracker);
  Buffer<double> slack(tracker);
  slack.assign(fixes.size(), 0);
  double back = way_back(fixes, 1);
  for (std::size_t i = 1; i + 1 < fixes.size(); ++i) {
    tracker.tick(8);
    const std::size_t first = i - std::min(i, kNearby);
    const std::size_t end = std::min(fixes.size(), i + kNearby + 1);
    const double noise = (zigzag[end] - zigzag[first]) / static_cast<double>(end - first);
    const double time = std::max(lapse(fixes[i - 1], fixes[i + 1]) / 2, 1e-3);
    const double next_back = way_back(fixes, i + 1);
    slack[i] = (kSlack * noise / time + kBack * std::max(back, next_back)) *
               std::min(1.0, kDenseSeconds / time);
    back = next_back;
  }
  return slack;
}

// Each round puts in the place of every step's length the parabola that touches it from above, and
// finds the least of their sum by a tridiagonal solve. So the objective only falls.
Buffer<Point<3>> pull_taut(Fixes fixes, std::span<const double> slack, Tracker& tracker) {
  constexpr int kRounds = 8;          // thirty change no score
  constexpr double kShortest = 0.01;  // below which a step gets no stiffer
  Buffer<Point<3>> moves(tracker);
  moves.assign(fixes.size(), {});
  Buffer<double> follows(tracker);  // the share of the next fix's move that each one makes too
  follows.assign(fixes.size(), 0);
  for (int round = 0; round < kRounds; ++round) {
    Point<3> step_in = fixes[1].at - fixes[0].at;
    double in = 1 / std::max(norm(step_in + moves[1]), kShortest);
    for (std::size_t i = 1; i + 1 < fixes.size(); ++i) {
      tracker.tick(4);
      const Point<3> step_out = fixes[i + 1].at - fixes[i].at;
      const double out = 1 / std::max(norm(step_out + moves[i + 1] - moves[i]), kShortest);
      const double give = slack[i] / (1 + slack[i] * (in * (1 - follows[i - 1]) + out));
      moves[i] = (step_out * out + (moves[i - 1] - step_in) * in) * give;
      follows[i] = out * give;
      step_in = step_out;
      in = out;
    }
    for (std::size_t i = fixes.size() - 2; i > 0; --i) {
      tracker.tick();
      moves[i] = moves[i] + moves[i + 1] * follows[i];
    }
  }
  return moves;
}

}  // namespace congestion::tangles
