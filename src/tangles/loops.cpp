#include "tangles/loops.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

namespace congestion::tangles {
namespace {

// As shares of a lap: how near the last lap a mark must be, and how far from where it was a half or
// a quarter of a lap ago. The second tells laps from jitter, which is near everything.
constexpr double kNear = 1.0 / 8;
constexpr double kFar = 1.0 / 6;
// A step of more marks than this says too little about the way taken.
constexpr int kMostMarksInStep = 5;

class LapFinder {
 public:
  LapFinder(double spacing, Buffer<Run>& loops) : spacing_(spacing), loops_(loops) {}

  void restart(const Fix& fix, std::uint32_t position) {
    count_ = 0;
    add_mark({fix.at[0], fix.at[1]}, position, position);
  }

  // `to` is the fix at `position`.
  void walk(const Fix& from, const Fix& to, std::uint32_t position) {
    const Point<2> start{from.at[0], from.at[1]};
    const Point<2> end{to.at[0], to.at[1]};
    if (is_within(end, mark(0).at, 1)) return;
    if (!is_within(start, end, kMostMarksInStep)) return restart(to, position);
    const Point<2> step = end - start;
    for (int i = 0; i <= kMostMarksInStep && !is_within(end, mark(0).at, 1); ++i) {
      // Where the step leaves the circle round the last mark.
      const Point<2> offset = start - mark(0).at;
      const double ahead = dot(offset, step);
      const double room = spacing_ * spacing_ - dot(offset, offset);
      const double root = std::sqrt(std::max(0.0, ahead * ahead + dot(step, step) * room));
      const double share = step == Point<2>{} ? 1 : std::min(1.0, (root - ahead) / dot(step, step));
      add_mark(start + step * share, share < 1 ? position - 1 : position, position);
    }
  }

 private:
  struct Mark {
    Point<2> at;
    std::uint32_t next_fix;
  };
  // The marks in a row that follow the last lap, for one length of lap.
  struct Streak {
    std::size_t last_mark;
    std::size_t count;
    std::uint32_t first_fix;
  };

  [[nodiscard]] const Mark& mark(std::size_t ago) const {
    return marks_[(count_ - 1 - ago) % marks_.size()];
  }

  // Strictly within `marks` spacings.
  [[nodiscard]] bool is_within(const Point<2>& a, const Point<2>& b, double marks) const {
    return dot(b - a, b - a) < marks * spacing_ * marks * spacing_;
  }

  void add_mark(const Point<2>& at, std::uint32_t last_fix, std::uint32_t next_fix) {
    marks_[count_++ % marks_.size()] = {at, next_fix};
    ++total_;
    // Marks are one spacing apart, so one that is far off rules out its neighbours too.
    constexpr std::size_t kMiddle = kLeastLap * 3 / 2;
    if (count_ > kMiddle && !is_within(at, mark(kMiddle).at, kLeastLap * (0.5 + 2 * kNear))) return;
    for (std::size_t lap = kLeastLap; lap < std::min(count_, 2 * kLeastLap); ++lap) {
      const auto marks = static_cast<double>(lap);
      if (!is_within(at, mark(lap).at, marks * kNear) ||
          (is_within(at, mark(lap / 2).at, marks * kFar) &&
           is_within(at, mark(lap / 4).at, marks * kFar))) {
        continue;
      }
      Streak& streak = streaks_[lap - kLeastLap];
      if (streak.last_mark + 1 != total_) streak = {0, 0, mark(lap).next_fix};
      streak.last_mark = total_;
      if (2 * ++streak.count > 3 * lap) add_loop({streak.first_fix, last_fix});
    }
  }

  void add_loop(const Run& loop) {
    if (!loops_.empty() && loop.first <= loops_.back().last && loops_.back().first <= loop.last) {
      loops_.back() = {std::min(loop.first, loops_.back().first),
                       std::max(loop.last, loops_.back().last)};
    } else {
      loops_.push_back(loop);
    }
  }

  double spacing_;
  Buffer<Run>& loops_;
  std::array<Mark, 32> marks_{};  // the latest, in a ring
  std::size_t count_ = 0;         // since the restart
  std::size_t total_ = 0;
  std::array<Streak, kLeastLap> streaks_{};
};

void merge_overlaps(Buffer<Run>& runs, Tracker& tracker) {
  sort(runs.begin(), runs.end(), tracker,
       [](const Run& a, const Run& b) { return a.first < b.first; });
  std::size_t kept = 0;
  for (const Run run : runs) {
    tracker.tick();
    if (kept > 0 && run.first <= runs[kept - 1].last) {
      runs[kept - 1].last = std::max(runs[kept - 1].last, run.last);
    } else {
      runs[kept++] = run;
    }
  }
  runs.resize(kept);
}

}  // namespace

Buffer<Run> find_loops(Fixes fixes, Tracker& tracker) {
  Buffer<Run> loops(tracker);
  Box<3> bounds;
  double length = 0;
  double shortest = kInfinity;
  for (std::size_t i = 1; i < fixes.size(); ++i) {
    tracker.tick();
    bounds.add(fixes[i].at);
    const double step = distance(fixes[i - 1], fixes[i]);
    length += step;
    if (step > 0) shortest = std::min(shortest, step);
  }
  // Both sizes can overflow, and no doubling passes infinity.
  const double max_spacing =
      std::min({std::numeric_limits<double>::max(), length / (2.5 * kLeastLap),
                norm(bounds.high - bounds.low) / (kLeastLap * kFar)});
  for (int doublings = 0; std::ldexp(kFinestSpacing, doublings) <= max_spacing; ++doublings) {
    const double spacing = std::ldexp(kFinestSpacing, doublings);
    if (shortest >= kMostMarksInStep * spacing) continue;
    LapFinder finder(spacing, loops);
    finder.restart(fixes[0], 0);
    for (std::uint32_t i = 1; i < fixes.size(); ++i) {
      tracker.tick(4);
      finder.walk(fixes[i - 1], fixes[i], i);
    }
  }
  merge_overlaps(loops, tracker);
  return loops;
}

}  // namespace congestion::tangles
