// A bound from the greatest detour of each run: the length between two of its points, over their
// distance. A region holds no more of a run than lies between its first entry and its last exit,
// and those are at most two radii apart. On a gently bending track this is exact.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/index/index.h"
#include "geometry/cone.h"
#include "geometry/headings.h"

namespace congestion {

template <class S>
class Detours {
  static constexpr std::size_t D = S::dims;

 public:
  // `slab` may have any depth.
  Detours(const Index<S>& index, const Slab<D>& slab, double tolerance)
      : index_(index), slab_(slab), tolerance_(tolerance) {}

  // Infinite if it would pass `limit`, or take too long. It is not narrowed below `target`.
  double bound(std::span<const Ref> list, double target, double limit) {
    std::array<Chain, kMostRuns> runs;
    std::size_t count = 0;
    double copies = 0;
    for (const Ref ref : list) {
      const Chain next = index_.stretch(ref);
      if (next.copies == 0) return kInfinity;
      if (count > 0 && runs[count - 1].last == next.first) {
        runs[count - 1].last = next.last;
      } else {
        if (count == runs.size()) return kInfinity;
        runs[count++] = next;
        copies += next.copies;
      }
      if (runs[count - 1].last - runs[count - 1].first > kMostSegments) {
        return kInfinity;
      }
    }
    double sum = 0;
    for (const Chain& run : std::span(runs.data(), count)) {
      copies -= run.copies;
      // The later runs are expected to be about straight.
      const double room = (limit - sum - 2 * copies) / run.copies / 2;
      ratio_ = count == 1 ? target / run.copies / 2 / (1 + margin::kSum) : 0;
      if (!try_run(run, std::min(room, kMostDetour))) return kInfinity;
      sum += 2 * ratio_ * run.copies * (1 + margin::kSum);
    }
    return sum;
  }

  // The two points with the greatest detour that was seen, or an empty box.
  [[nodiscard]] const Box<D>& worst() const { return worst_; }
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  // It takes this many runs of this many segments, which bounds its stack, and gives up on a run
  // after this much work.
  static constexpr std::size_t kMostRuns = 6;
  static constexpr std::size_t kMostSegments = 96;
  static constexpr std::size_t kWorkPerSegment = 32;
  // A run with a greater one seldom settles anything.
  static constexpr double kMostDetour = 2;

  // A part of a segment.
  struct Leg {
    Point<D> start;
    Point<D> end;
    double before;  // the run's length up to its start
    double length;
  };

  // Raises ratio_ until no two points need more, and says whether it stayed under `most`.
  bool try_run(const Chain& run, double most) {
    most_ = most;
    const std::uint32_t count = run.last - run.first;
    std::array<Leg, kMostSegments> legs;
    std::array<Box<D>, kMostSegments> headings;
    double before = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      const Point<D>& start = index_.vertex(run.first + i);
      const Point<D>& end = index_.vertex(run.first + i + 1);
      const double length = distance<S>(start, end);
      if (S::spherical && length > 0.5) return false;
      legs[i] = {start, end, before, length};
      headings[i] = headings_of<S>(end - start, length);
      before += length;
    }
    const Box<D> around = Box<D>{legs[0].start, legs[0].start}.grown(before);
    rounding_ =
        margin::kChordGap * count * before + margin::kMaxHalvings * margin::resolution<S>(around);
    work_ += count;
    most_work_ = work_ + kWorkPerSegment * (count + 2);
    // Far pairs first, since they tell soonest that there is no hope.
    for (std::uint32_t apart = count; apart > 1; apart /= 2) {
      for (std::uint32_t i = 0; i + apart <= count; i += apart / 2) {
        note(legs[i].start, legs[i + apart - 1].end,
             legs[i + apart - 1].before + legs[i + apart - 1].length - legs[i].before);
      }
    }
    for (std::uint32_t i = 0; i < count && ratio_ <= most; ++i) {
      cover_by_headings(legs[i], legs[std::min(i + 1, count - 1)], headings[i],
                        headings[std::min(i + 1, count - 1)]);
    }
    for (std::uint32_t i = 0; i + 2 < count && ratio_ <= most; ++i) {
      for (std::uint32_t j = i + 2; j < count;) {
        const std::optional<double> spare = clear(legs[i], legs[j], 0);
        if (!spare) return false;
        const double reached = legs[j].before + legs[j].length + *spare;
        for (++j; j < count && legs[j].before + legs[j].length <= reached;) ++j;
      }
    }
    return ratio_ <= most;
  }

  // Two legs that meet, or one alone.
  void cover_by_headings(const Leg& a, const Leg& b, Box<D> both, const Box<D>& other) {
    both.add(other);
    double ratio = monotone_bound<S>(both) / 2;
    if (slab_.min_radius > 0) {
      ratio = std::min(ratio, (a.length + b.length) / (2 * slab_.min_radius));
    }
    if (ratio <= ratio_) return;
    ratio_ = ratio;
    const double reach = std::min({a.length, b.length, slab_.cone.radius});
    worst_ = &a == &b ? Box<D>::spanning(a.start, a.end)
                      : Box<D>::spanning(a.end + (a.start - a.end) * (reach / a.length),
                                         b.start + (b.end - b.start) * (reach / b.length));
  }

  // On the sphere, points whose chord is at least `chord` are this many times as far apart.
  static double stretch(double chord) { return S::spherical ? 1 + chord * chord / 24 : 1; }

  void note(const Point<D>& from, const Point<D>& to, double length) {
    const double chord = shape_norm<S>(to - from);
    const double apart = chord * stretch(chord);
    const double needed = length * (1 + tolerance_);
    if (apart > 2 * slab_.cone.radius || needed <= ratio_ * std::max(apart, 2 * slab_.min_radius)) {
      return;
    }
    ratio_ = needed / std::max(apart, 2 * slab_.min_radius);
    worst_ = Box<D>::spanning(from, to);
  }

  // Shows that no point of `a` and point of `b` need more than ratio_, which it may raise. Returns
  // for how much of the run after `b` that holds too, unless it gives up.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxHalvings
  std::optional<double> clear(const Leg& a, const Leg& b, int depth) {
    ++work_;
    if (work_ > most_work_ || depth > margin::kMaxHalvings || ratio_ > most_) return std::nullopt;
    // Along any direction, both the advance and the length are linear in the two places.
    const Point<D> step_a = a.end - a.start;
    const Point<D> step_b = b.end - b.start;
    const Point<D> offset = (b.start - a.start) + (step_b - step_a) * 0.5;
    const double apart = shape_norm<S>(offset);
    double along_a = 0;
    double along_b = 0;
    if constexpr (S::round) {
      const double scale = 1 / (apart + margin::kLeastDistance);
      along_a = dot(offset, step_a) * scale;
      along_b = dot(offset, step_b) * scale;
    } else {
      const std::size_t k = longest_axis(offset);
      along_a = std::copysign(1.0, offset[k]) * step_a[k];
      along_b = std::copysign(1.0, offset[k]) * step_b[k];
    }
    const double sure = apart - rounding_ - bulge<S>(a.length) - bulge<S>(b.length);
    const double length = b.before - a.before + (b.length - a.length) / 2;
    const double most_length = length + rounding_ + (a.length + b.length) / 2;
    const double least = sure - (std::abs(along_a) + std::abs(along_b)) / 2;
    const double ratio = ratio_ * stretch(std::max(0.0, least));
    const double excess =
        length + rounding_ - ratio * sure +
        (std::abs(ratio * along_a - a.length) + std::abs(ratio * along_b - b.length)) / 2;
    const double spare =
        std::max({-excess / (1 + ratio_), 2 * slab_.min_radius * ratio_ - most_length,
                  least - 2 * slab_.cone.radius});
    if (spare >= 0) return spare;

    note(a.start + step_a * 0.5, b.start + step_b * 0.5, length);
    const bool cuts_a = a.length > b.length;
    const Leg& whole = cuts_a ? a : b;
    Point<D> middle = whole.start + (whole.end - whole.start) * 0.5;
    if constexpr (S::spherical) middle = unit(middle);
    const double half = whole.length / 2;
    for (const Leg& part : {Leg{whole.start, middle, whole.before, half},
                            Leg{middle, whole.end, whole.before + half, half}}) {
      if (!clear(cuts_a ? part : a, cuts_a ? b : part, depth + 1)) return std::nullopt;
    }
    return 0;
  }

  const Index<S>& index_;
  Slab<D> slab_;
  double tolerance_;
  Box<D> worst_;
  std::size_t work_ = 0;

  // Of this run.
  double ratio_ = 0;
  double most_ = 0;
  double rounding_ = 0;
  std::size_t most_work_ = 0;
};

}  // namespace congestion
