// Bounds on a cone from a profile of all that it meets, in steps of half a block of radius.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include "congestion/search/bounds/bearings.h"
#include "congestion/search/bounds/gather.h"
#include "congestion/search/bounds/profile.h"
#include "geometry/axes.h"

namespace congestion {

// What a profile looked like. Nothing is proved by it.
template <std::size_t D>
struct RoadShape {
  Point<D> way{1};
  double width = 0;  // on average
  double sway = 0;   // of its middle, across the way
  Box<D> worst;      // the ends of its densest stretch that about fills the largest regions
};

template <class S>
class RoadBounds {
  static constexpr std::size_t D = S::dims;

 public:
  RoadBounds(const Index<S>& index, double tolerance, Tracker& tracker)
      : index_(index),
        tolerance_(tolerance),
        tracker_(tracker),
        profile_(index, tracker),
        steps_(tracker) {}

  // Starts on a new cone. `list` is its list.
  RoadShape<D> draw(const Cone<D>& cone, std::span<const Ref> list, const Glance<D>& glance) {
    const int bins = static_cast<int>(std::clamp<std::size_t>(2 * glance.segments, 64, 16384));
    cone_ = cone;
    frame_.origin = glance.content.center();
    frame_.blocks = std::min(256, static_cast<int>(3 * std::sqrt(bins)));
    frame_.bins_per_block = bins / frame_.blocks;
    frame_.block =
        2 * shape_norm<S>(glance.content.farthest_offset(frame_.origin)) / (frame_.blocks - 0.5);
    steps_.assign(frame_.blocks + 1, {});
    return bound_steps(list);
  }

  // On the regions of at least `radius`.
  [[nodiscard]] double bound(double radius) const {
    int step = 0;
    while (step < frame_.blocks && radius_of(step + 1) <= radius) ++step;
    return steps_[step].bound;
  }

  // The least radius whose bound is at most `target`.
  [[nodiscard]] double radius_for(double target) const {
    for (int step = 0; step <= frame_.blocks; ++step) {
      if (steps_[step].bound <= target) return radius_of(step);
    }
    return kInfinity;
  }

  std::size_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Step {
    double bound = kInfinity;
    // Over the pairs of edges that are this many blocks apart, rounded down.
    double length = 0;
    double ratio = 0;
  };

  // The places between two edges may be two blocks nearer to each other than the edges are.
  [[nodiscard]] double radius_of(int step) const {
    return step == 0 ? 0 : (step + 2) * frame_.block / 2;
  }

  RoadShape<D> bound_steps(std::span<const Ref> list) {
    Point<D> way = main_direction(index_, list, tracker_);
    if (!S::round) {  // a square is narrowest along an axis, and no wider along a diagonal road
      const double most = max_norm(way);
      for (double& x : way) x = std::abs(x) >= most * 0.99 ? std::copysign(1.0, x) : 0;
    }
    const auto axes = axes_at<S>(cone_.centers.center(), unit(way));
    frame_.way = axes[0] * (1 / dual_norm<S>(axes[0]));
    frame_.across = axes[1] * (1 / dual_norm<S>(axes[1]));
    const bool is_drawn = profile_.draw(frame_, list, reach_of<S>(cone_), tolerance_ / 8);
    work_ += profile_.work() / 2 + 20;
    if (!is_drawn) return {};
    const RoadShape<D> shape = compare_edges();
    // A region may hold a stretch that is narrower than it is, or a wider one in part.
    for (int i = frame_.blocks; i > 1; --i)
      steps_[i - 1].ratio = std::max(steps_[i - 1].ratio, steps_[i].ratio);
    double narrower = 0;
    for (int i = 0; i <= frame_.blocks; ++i) {
      const double ratio = i == 0 ? kInfinity : std::max(steps_[i].ratio, narrower / i);
      narrower = std::max(narrower, steps_[i].length);
      steps_[i].bound = 2 * std::min(ratio, profile_.greatest_density()) * (1 + 4 * margin::kSum);
    }
    return shape;
  }

  // Length over distance is a ratio of linear functions of the two places, so it peaks at edges.
  RoadShape<D> compare_edges() {
    const std::span<const ProfileEdge> edges = profile_.edges();
    const double widest = 2 * cone_.radius / frame_.block + 2;
    const auto place_of = [&](int i) {
      const Point<D> along = frame_.way * ((i - frame_.middle()) / dot(frame_.way, frame_.way));
      const Point<D> aside =
          frame_.across * (edges[i].sides.center()[0] / dot(frame_.across, frame_.across));
      return frame_.origin + (along + aside) * frame_.block;
    };
    RoadShape<D> shape{frame_.way, 0, 0, {}};
    Box<1> middles;
    double count = 0;
    double worst = 0;
    for (int i = 0; i < frame_.blocks; ++i) {
      const ProfileEdge& a = edges[i];
      if (a.sides.empty()) continue;
      middles.add(a.sides.center());
      shape.width += (2 * a.sides.half_sides()[0] * frame_.block - shape.width) / ++count;
      shape.sway = 2 * middles.half_sides()[0] * frame_.block;
      const int last = static_cast<int>(std::min<double>(frame_.blocks, i + widest));
      tracker_.tick(last - i);
      work_ += (last - i) / 8;
      for (int j = i + 1; j <= last; ++j) {
        const ProfileEdge& b = edges[j];
        if (b.sides.empty()) continue;
        const double gap =
            std::max({0.0, a.sides.low[0] - b.sides.high[0], b.sides.low[0] - a.sides.high[0]});
        // The gap adds least where the places are farthest apart along the way.
        const double far = j - i + 2;
        const double apart =
            j - i + (j - i <= 2 ? 0 : shape_norm<Space<2, S::round>>({far, gap}) - far);
        if (apart > widest) continue;
        Step& step = steps_[static_cast<int>(std::min<double>(apart, frame_.blocks))];
        const double ratio = (b.most - a.least) / apart;
        step.length = std::max(step.length, b.most - a.least);
        step.ratio = std::max(step.ratio, ratio);
        if (ratio > worst && apart > widest / 2 && apart <= widest - 2) {
          worst = ratio;
          shape.worst = Box<D>::spanning(place_of(i), place_of(j));
        }
      }
    }
    return shape;
  }

  const Index<S>& index_;
  double tolerance_;
  Tracker& tracker_;
  Profile<S> profile_;
  Buffer<Step> steps_;
  Cone<D> cone_{};
  ProfileFrame<D> frame_{};
  std::size_t work_ = 0;
};

}  // namespace congestion
