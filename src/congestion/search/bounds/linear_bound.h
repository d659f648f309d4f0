// A linear function of the region that is never below the length in it, over one box of regions.
// Steps and constraints replace it by another such function, for any `congestion` that they aim at.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "congestion/search/bounds/margins.h"
#include "congestion/search/kernel/kernel.h"

namespace congestion {

template <std::size_t D>
class LinearBound {
 public:
  LinearBound(const Children<D>& children, std::size_t lane)
      : box_(children.box(lane)), value_(children.length[lane]) {
    for (std::size_t k = 0; k <= D; ++k) gradient_[k] = children.gradient[k][lane];
  }

  // `region` is a point of the box.
  [[nodiscard]] double length_at(const std::array<double, D + 1>& region) const {
    double length = value_;
    for (std::size_t k = 0; k <= D; ++k) length += gradient_[k] * (region[k] - box_.middle[k]);
    return length;
  }

  [[nodiscard]] double max_congestion() const {
    const double length = value_ + rise();
    const double growth = gradient_[D] * box_.half[D];
    return std::max((length + growth) / (box_.middle[D] + box_.half[D]),
                    (length - growth) / (box_.middle[D] - box_.half[D]));
  }

  // A segment along a side of a square counts only once the side has reached it. Any slope up to
  // that of its step may say so. The right one cancels what moving the side outwards costs, which
  // settles a whole plateau of such squares in a few boxes. This picks slopes that bring the
  // function below `congestion` if it can; any choice is sound.
  void use_steps(const Children<D>& children, std::size_t lane, double congestion) {
    std::array<Step, 2 * D> steps;
    bool any = false;
    for (std::size_t side = 0; side < 2 * D; ++side) {
      const double steepest = children.step_slope[side][lane];
      steps[side] = {side / 2, side % 2 == 0 ? -1.0 : 1.0, steepest,
                     children.step_value[side][lane] / (steepest + margin::kTinySlope)};
      any |= steepest > 0;
    }
    if (!any) return;

    // Tries changing the slopes of some steps together, each by `change(step)`.
    double least = excess(congestion);
    const auto attempt = [&](std::size_t first, std::size_t last, auto change) {
      LinearBound other = *this;
      std::array<double, 2 * D> added{};
      for (std::size_t side = first; side <= last; ++side) {
        const Step& step = steps[side];
        added[side] = std::min(std::max(change(step), -step.slope), step.steepest - step.slope);
        other.value_ += added[side] * step.lead;
        other.gradient_[step.axis] += added[side] * step.outwards;
        other.gradient_[D] += added[side];
      }
      const double reached = other.excess(congestion);
      if (reached >= least) return;
      least = reached;
      *this = other;
      for (std::size_t side = first; side <= last; ++side) steps[side].slope += added[side];
    };
    const auto to_flatten_center = [&](const Step& step) {
      return -step.outwards * gradient_[step.axis];
    };
    attempt(0, 2 * D - 1, to_flatten_center);
    for (std::size_t side = 0; side < 2 * D && least > 0; ++side) {
      if (steps[side].steepest == 0) continue;
      attempt(side, side, to_flatten_center);
      if (side % 2 == 0 && steps[side + 1].steepest > 0) {
        attempt(side, side + 1, [&](const Step&) { return (congestion - gradient_[D]) / 2; });
      }
      attempt(side, side, [&](const Step&) { return congestion - gradient_[D]; });
    }
  }

  // Adds the multiple of another linear function that does most to bring this one below
  // `congestion`. The other is positive for every region that matters.
  void use_constraint(double value, const std::array<double, D + 1>& gradient, double congestion) {
    const LinearBound plain = *this;
    for (std::size_t flattened = 0; flattened <= D; ++flattened) {
      if (std::abs(gradient[flattened]) < margin::kLeastConstraintSlope) continue;
      const double multiple = -plain.slope(flattened, congestion) / gradient[flattened];
      LinearBound other = plain;
      other.value_ += multiple * value;
      for (std::size_t k = 0; k <= D; ++k) other.gradient_[k] += multiple * gradient[k];
      if (multiple > 0 && other.excess(congestion) < excess(congestion)) *this = other;
    }
  }

 private:
  struct Step {
    std::size_t axis;
    double outwards;
    double steepest;
    double lead;  // how far the side is past the step, in the middle of the box
    double slope = 0;
  };

  // Of the function less congestion * radius.
  [[nodiscard]] double slope(std::size_t k, double congestion) const {
    return gradient_[k] - (k == D ? congestion : 0);
  }

  [[nodiscard]] double rise() const {
    double sum = 0;
    for (std::size_t k = 0; k < D; ++k) sum += std::abs(gradient_[k]) * box_.half[k];
    return sum;
  }

  // The most by which the function exceeds congestion * radius.
  [[nodiscard]] double excess(double congestion) const {
    return value_ + rise() - congestion * box_.middle[D] +
           std::abs(gradient_[D] - congestion) * box_.half[D];
  }

  RegionBox<D> box_;
  double value_;  // at the middle
  std::array<double, D + 1> gradient_{};
};

}  // namespace congestion
