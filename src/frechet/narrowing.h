// A bracket round the Fréchet distance of two curves, which each decision narrows.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

#include "frechet/curve.h"
#include "frechet/free_space.h"
#include "frechet/options.h"
#include "geometry/trigonometry.h"

namespace congestion::frechet {

// The budget at effort=1, in cells. A track against its noisy copy takes under a tenth of it, and
// it ends the work on two small tangles in about a second.
inline constexpr double kBaseCells = 5e7;
inline constexpr double kCellsPerVertex = 1000;
// Places that are nearly opposite on the globe are told apart only on very short arcs. At effort=1,
// lines are cut into this many arcs under that length, which takes about half a second.
inline constexpr double kShortArc = 1e-4;
inline constexpr double kShortArcs = 1e5;

template <class S>
class Narrowing {
  static constexpr std::size_t D = S::dims;

 public:
  // `rounding` is how far rounding can move the result of a decision.
  Narrowing(const Curve<S>& a, const Curve<S>& b, double rounding, const FrechetOptions& options,
            Tracker& tracker)
      : a_(a),
        b_(b),
        rounding_(rounding),
        short_arcs_left_(options.effort * kShortArcs),
        space_(options.effort * std::sqrt(std::sqrt(std::max(1.0, 0.01 / options.tolerance))) *
                   (kBaseCells + kCellsPerVertex * static_cast<double>(a.vertices().size() +
                                                                       b.vertices().size())),
               tracker),
        rows_(tracker),
        columns_(tracker),
        lower_(std::max(distance<S>(a.vertices()[0], b.vertices()[0]),
                        distance<S>(a.vertices().back(), b.vertices().back()))),
        upper_(std::max(lower_, greedy_walk(tracker))) {}

  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }

  // Moves one end to within `slack` and rounding of `middle`, which is between them. Returns false
  // if the budget ran out instead.
  bool try_decide(double middle, double slack) {
    const Lens lens = lens_for(middle, slack / 4);
    if (lens.longest_arc < kShortArc) {
      short_arcs_left_ -= (a_.chord_length() + b_.chord_length()) / lens.longest_arc;
      if (short_arcs_left_ < 0) return false;
    }
    const double share = slack * (S::spherical ? 3.0 / 8 : 0.5);
    const double error = a_.simplify(share, lens.longest_arc, rows_) +
                         b_.simplify(share, lens.longest_arc, columns_) + rounding_;
    const std::optional<bool> connects =
        space_.connects(rows_, columns_, lens.radius, lens.flattens);
    if (connects == true) {
      upper_ = std::min(upper_, middle + error + (S::spherical ? slack / 4 : 0));
    }
    if (connects == false) lower_ = std::max(lower_, middle - error);
    return connects.has_value();
  }

 private:
  // How to decide on chords. All pairs of places within `distance` are free, and a walk through
  // free pairs stays within `distance + slack`.
  struct Lens {
    double radius;
    bool flattens;
    double longest_arc;
  };

  static Lens lens_for(double distance, double slack) {
    if (!S::spherical) return {distance, false, kInfinity};
    // A chord of an arc of length l lies up to l^2 / 8 under it. On a flattened sight that loosens
    // the distance by a share, once on a cell's edge and once within it: under l^2 / 3 in all.
    if (distance < 0.5) return {trig::sin(distance), true, std::sqrt(3 * slack / distance)};
    // In space it counts in full: once to free all that is near, and once more for each line.
    const double chord = chord_of(distance);
    const double depth = (chord_of(std::min(distance + slack, std::numbers::pi)) - chord) / 3;
    return {chord + depth, false, std::sqrt(8 * std::max(depth, kEpsilon))};
  }

  // From vertex to vertex, always by the step that leaves the two nearest.
  double greedy_walk(Tracker& tracker) const {
    const Buffer<Point<D>>& p = a_.vertices();
    const Buffer<Point<D>>& q = b_.vertices();
    const auto square = [&](std::size_t i, std::size_t j) {
      return i < p.size() && j < q.size() ? dot(p[i] - q[j], p[i] - q[j]) : kInfinity;
    };
    double most = square(0, 0);
    for (std::size_t i = 0, j = 0; i + 1 < p.size() || j + 1 < q.size();) {
      tracker.tick();
      const double both = square(i + 1, j + 1);
      const double first = square(i + 1, j);
      const double second = square(i, j + 1);
      const double least = std::min({both, first, second});
      most = std::max(most, least);
      i += both == least || first == least ? 1 : 0;
      j += both == least || first != least ? 1 : 0;
    }
    if (!S::spherical) return std::sqrt(most);
    const double half_chord = std::min(1.0, std::sqrt(most) / 2 / trig::cos(kLongestArc / 2));
    return 2 * trig::atan2(half_chord, std::sqrt(1 - half_chord * half_chord));
  }

  const Curve<S>& a_;
  const Curve<S>& b_;
  double rounding_;
  double short_arcs_left_;
  FreeSpace<D> space_;
  Buffer<Point<D>> rows_;
  Buffer<Point<D>> columns_;
  double lower_;
  double upper_;
};

}  // namespace congestion::frechet
