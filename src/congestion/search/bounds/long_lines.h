// Long segments under a small radius. Cutting a cone into slabs would take time in proportion to
// their length. Strands bound all its radii at once, over boxes of centres that are long where the
// segments run side by side.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>

#include "congestion/search/bounds/strands.h"
#include "congestion/search/kernel/kernel.h"
#include "geometry/axes.h"

namespace congestion {

template <class S>
class LongLines {
  static constexpr std::size_t D = S::dims;
  static constexpr std::size_t F = Strands<S>::F;

 public:
  // Otherwise rounding or the projection would swamp the radius.
  static bool apply_to(const Cone<D>& cone) {
    const double window = window_of<S>(cone).radius;
    return window < 0x1p28 * cone.radius &&
           (!S::spherical || (window < 0.1 && cone.radius > 0x1p10 * kSphereResolution));
  }

  LongLines(const Index<S>& index, Tracker& tracker)
      : tracker_(tracker),
        strands_(index, tracker),
        ids_(tracker),
        marks_(tracker),
        pending_(tracker) {}

  // Starts on a new cone, as narrow() goes on with it.
  double bound(const Cone<D>& cone, std::span<const Ref> list, double target, double tolerance) {
    radius_ = cone.radius;
    tolerance_ = tolerance;
    settled_ = 0;
    strands_.reset(cone, list);
    pending_.clear();
    ids_.clear();
    while (ids_.size() < strands_.all().size()) ids_.push_back(ids_.size());
    work_ = ids_.size();
    // Lines that run at an angle to the frame are cheaper in smaller cones, with frames of their
    // own.
    most_work_ = kWorkPerStrand * (ids_.size() + (F == 2 ? 20 : 200));
    push_parts(cut({}, strands_.half_sides_for(cone.centers), 0).first, 0);
    return narrow(target);
  }

  // A bound for the cone. It is above `target` only if there is a lookout, or after much work.
  double narrow(double target) {
    const double up = strands_.stretch() * (1 + 2 * margin::kSum);
    lookout_.reset();
    while (!pending_.empty() && work_ < most_work_) {
      const Part part = pending_.back();
      if (part.bound * up <= target) {
        settled_ = std::max(settled_, part.bound);
        pending_.pop_back();
        continue;
      }
      const std::size_t first = part.first + part.count;
      ids_.resize(first + part.count + kLanes);
      ids_.resize(first + kernels_.select({ids_.data() + part.first, part.count},
                                          &marks_[part.first], part.lane, 0, &ids_[first]));
      const auto [boxes, blur] = cut(part.middle, part.half, first);
      if (blur < 4 * tolerance_) {
        const auto [middle, value] = best_middle(boxes, first);
        const bool is_finest = blur < tolerance_ / 64 + strands_.error();
        const bool has_no_room = value * (1 + tolerance_ / 2) > target / up;
        if (is_finest || has_no_room) lookout_ = {strands_.place_of(middle), radius_};
      }
      if (lookout_) break;
      pending_.pop_back();
      push_parts(boxes, first);
    }
    double bound = settled_;
    for (const Part& part : pending_) bound = std::max(bound, part.bound);
    return bound * up;
  }

  // A region whose bound stays too high. Only measuring it can help.
  [[nodiscard]] const std::optional<Region<D>>& lookout() const { return lookout_; }
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  // A cone that takes more work than this is better divided.
  static constexpr std::size_t kWorkPerStrand = 150;

  // A box of centres, which is the part `lane` of the box whose list has `count` ids from `first`.
  struct Part {
    Point<F> middle;
    Point<F> half;
    double bound;
    std::size_t first;
    std::size_t count;
    std::size_t lane;
  };

  // Cuts the box that has the last list in sixteen, along the axes that blur its strands most.
  // Also returns that blur, in radii.
  std::pair<CenterBoxes<F>, double> cut(const Point<F>& middle, const Point<F>& half,
                                        std::size_t first) const {
    Point<F> blur{};
    double count = 0;
    for (std::size_t i = first; i < ids_.size(); i += (ids_.size() - first) / 16 + 1, ++count) {
      const Strand<F>& strand = strands_.all()[ids_[i]];
      const auto is_joined = [&](std::size_t j) {
        return j >= first && j < ids_.size() && strands_.all()[ids_[j]].run == strand.run;
      };
      const double spread = reach_along(strand.along.gradient, half);
      const bool ends_here =
          std::abs(strand.along.value + dot(strand.along.gradient, middle)) + spread >
              strand.along.allowance &&
          !is_joined(i - 1) && !is_joined(i + 1);
      for (std::size_t k = 0; k < F; ++k) {
        if (ends_here) blur[k] += std::abs(strand.along.gradient[k]) * half[k] / (1 + spread);
        for (const auto& view : strand.views) blur[k] += std::abs(view.gap.gradient[k]) * half[k];
      }
    }
    const double mean_blur = sum_norm(blur) / std::max(1.0, count);
    CenterBoxes<F> boxes{{}, half};
    for (std::size_t k = 0; k < F; ++k) boxes.middle[k].fill(middle[k]);
    for (std::size_t bit = 1; bit < kLanes; bit *= 2) {
      const std::size_t k = longest_axis(blur);
      blur[k] /= 2;
      boxes.half[k] /= 2;
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        boxes.middle[k][lane] += (lane & bit) != 0 ? boxes.half[k] : -boxes.half[k];
    }
    return {boxes, mean_blur};
  }

  void sum(const CenterBoxes<F>& boxes, std::size_t first, PerLane& bounds) {
    const std::size_t count = ids_.size() - first;
    marks_.resize(ids_.size() + kLanes);  // select() reads whole vectors
    tracker_.tick(count + kLanes);
    work_ += count / 4 + 6;
    std::get<StrandSummer<S::round, F>>(kernels_.strand_summers)
        .sum(strands_.all().data(), {ids_.data() + first, count}, &marks_[first], boxes, bounds);
  }

  static Point<F> middle_of(const CenterBoxes<F>& boxes, std::size_t lane) {
    return make_point<F>([&](std::size_t k) { return boxes.middle[k][lane]; });
  }

  // The highest comes last.
  void push_parts(const CenterBoxes<F>& boxes, std::size_t first) {
    alignas(64) PerLane bounds;
    sum(boxes, first, bounds);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      pending_.push_back(
          {middle_of(boxes, lane), boxes.half, bounds[lane], first, ids_.size() - first, lane});
    }
    std::sort(pending_.end() - kLanes, pending_.end(), [](const Part& a, const Part& b) {
      return std::tie(a.bound, a.lane) < std::tie(b.bound, b.lane);
    });
  }

  // The best of the boxes' middles, and the bound on the regions there.
  std::pair<Point<F>, double> best_middle(const CenterBoxes<F>& boxes, std::size_t first) {
    alignas(64) PerLane values;
    sum({boxes.middle, {}}, first, values);
    const auto* best = std::max_element(values.begin(), values.end());
    return {middle_of(boxes, best - values.begin()), *best};
  }

  Tracker& tracker_;
  const Kernels& kernels_ = kernels();
  Strands<S> strands_;
  Buffer<std::uint32_t> ids_;    // the lists of the boxes on the way down, one after the other
  Buffer<std::uint32_t> marks_;  // beside ids_
  Buffer<Part> pending_;
  double radius_ = 0;
  double tolerance_ = 0;
  double settled_ = 0;
  std::optional<Region<D>> lookout_;
  std::size_t work_ = 0;
  std::size_t most_work_ = 0;
};

}  // namespace congestion
