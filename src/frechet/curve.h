// A line, and simpler ones within a given Fréchet distance of it.
//
// No two vertices of a simplified curve are much nearer than that distance. On a c-packed curve,
// that leaves few near any place, which is what makes the decision cheap (Driemel, Har-Peled and
// Wenk, 2012).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "frechet/sight.h"
#include "geometry/clip.h"
#include "support/buffer.h"

namespace congestion::frechet {

// A curve's arcs are no longer than this, nor is a stretch that one arc stands for.
inline constexpr double kLongestArc = 0.05;
// Two arcs whose ends are within x of each other stay within x over the cosine of half the longer.
// This covers that, and the gap between chord and angle, for arcs of up to 3 kLongestArc.
template <class S>
inline constexpr double kBow = S::spherical ? 1.01 : 1;

// Appends `end`. On the sphere, the arc to it is cut into parts of at most `longest`.
template <class S, std::size_t D = S::dims>
void extend(Buffer<Point<D>>& line, const Point<D>& end, double longest, Tracker& tracker) {
  if constexpr (S::spherical) {
    if (!line.empty() && 2 * norm(end - line.back()) > longest) {
      const GreatCircle circle(line.back(), end);
      const double length = angle_between(line.back(), end);
      const auto parts = static_cast<std::size_t>(length / longest) + 1;
      for (std::size_t i = 1; i < parts; ++i) {
        tracker.tick(4);
        line.push_back(circle.at(length * static_cast<double>(i) / static_cast<double>(parts)));
      }
    }
  }
  line.push_back(end);
}

template <class S>
class Curve {
  static constexpr std::size_t D = S::dims;

 public:
  // There is at least one vertex.
  Curve(Buffer<Point<D>> vertices, Tracker& tracker)
      : vertices_(std::move(vertices)), errors_(tracker), tracker_(tracker) {
    errors_.reserve(vertices_.size());
    errors_.resize(vertices_.size());
    find_errors(0, vertices_.size() - 1);
  }

  [[nodiscard]] const Buffer<Point<D>>& vertices() const { return vertices_; }

  [[nodiscard]] double chord_length() const {
    double length = 0;
    tracker_.tick(vertices_.size());
    for (std::size_t i = 1; i < vertices_.size(); ++i)
      length += norm(vertices_[i] - vertices_[i - 1]);
    return length;
  }

  // Fills `line` with at least two vertices and the same ends, and arcs of at most `longest`.
  // Returns its distance from this curve, which is at most `slack`.
  double simplify(double slack, double longest, Buffer<Point<D>>& line) const {
    if (S::spherical) slack = std::min(slack, kLongestArc);
    line.clear();
    line.reserve(vertices_.size() + 1);
    line.push_back(vertices_[0]);
    double by_chords = 0;
    double by_nearness = 0;
    const std::size_t last = vertices_.size() - 1;
    cut(0, last, slack * 3 / 4, [&](std::size_t end, double error) {
      by_chords = std::max(by_chords, error);
      if (end == last) return;
      const double apart = norm(vertices_[end] - line.back()) * kBow<S>;
      if (apart <= slack / 4) {
        by_nearness = std::max(by_nearness, apart);
      } else {
        extend<S>(line, vertices_[end], longest, tracker_);
      }
    });
    extend<S>(line, vertices_[last], longest, tracker_);
    return by_chords + by_nearness;
  }

 private:
  // The curve is halved by index into a tree, and a stretch's error is kept at its middle vertex.
  // It is the worse of its halves', plus the distance from their two chords to its one.
  // NOLINTNEXTLINE(misc-no-recursion): under 64 halvings
  double find_errors(std::size_t first, std::size_t last) {
    if (last - first < 2) return 0;
    tracker_.tick(2);
    const std::size_t middle = (first + last) / 2;
    const double halves = std::max(find_errors(first, middle), find_errors(middle, last));
    Sight<D> chord = Sight<D>::of(vertices_[middle], vertices_[first], vertices_[last]);
    if constexpr (S::spherical) {
      if (std::max(norm(chord.start), norm(chord.step)) > kLongestArc) {
        return errors_[middle] = kInfinity;
      }
      chord = chord.flattened_at(vertices_[middle]);
    }
    return errors_[middle] = halves + chord.distance() * kBow<S>;
  }

  // Calls visit(its last vertex, its error) for the longest stretches that are within `slack`.
  template <class F>
  // NOLINTNEXTLINE(misc-no-recursion): under 64 halvings
  void cut(std::size_t first, std::size_t last, double slack, const F& visit) const {
    tracker_.tick();
    const std::size_t middle = (first + last) / 2;
    const double error = last - first < 2 ? 0 : errors_[middle];
    if (error <= slack) return visit(last, error);
    cut(first, middle, slack, visit);
    cut(middle, last, slack, visit);
  }

  Buffer<Point<D>> vertices_;
  Buffer<double> errors_;
  Tracker& tracker_;
};

}  // namespace congestion::frechet
