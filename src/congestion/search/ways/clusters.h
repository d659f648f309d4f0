// Covers many small slabs of a raster by a few larger ones. Only their centres are in pixels.
#pragma once

#include <algorithm>
#include <cstddef>

#include "geometry/cone.h"
#include "support/buffer.h"

namespace congestion {

class Clusters {
 public:
  // Without `tells_apart`, all go into one.
  Clusters(double pixel, bool tells_apart, Tracker& tracker)
      : pixel_(pixel),
        small_(4 * pixel),
        tells_apart_(tells_apart),
        tracker_(tracker),
        slabs_(tracker) {}

  // Small radii are open wherever lines are thick, and would spread a peak's cluster over all that.
  void add(const Slab<2>& slab) {
    const auto& [centers, most] = slab.cone;
    const double cut = std::clamp(small_, slab.min_radius, most);
    if (cut < most) join({{centers, most}, cut});
    if (cut > slab.min_radius || cut == most) join({{centers, cut}, slab.min_radius});
  }

  [[nodiscard]] const Buffer<Slab<2>>& all() const { return slabs_; }

 private:
  static constexpr std::size_t kMostSlabs = 16;

  // In radii; infinite for slabs of unlike radii.
  [[nodiscard]] double gap(const Slab<2>& a, const Slab<2>& b) const {
    if (!tells_apart_) return 0;
    const double lesser = std::min(a.cone.radius, b.cone.radius);
    if (std::max(a.min_radius, b.min_radius) > 2 * lesser ||
        (a.cone.radius <= small_) != (b.cone.radius <= small_)) {
      return kInfinity;
    }
    const Box<2>& p = a.cone.centers;
    const Box<2>& q = b.cone.centers;
    return max_norm(upper(upper(p.low - q.high, q.low - p.high), {})) /
           std::max(4 * small_, lesser) * pixel_;
  }

  void join(const Slab<2>& slab) {
    tracker_.tick(slabs_.size());
    Slab<2>* nearest = std::min_element(slabs_.begin(), slabs_.end(), [&](auto& a, auto& b) {
      return gap(slab, a) < gap(slab, b);
    });
    const double apart = slabs_.empty() ? kInfinity : gap(slab, *nearest);
    if (apart == kInfinity || (apart > 1 && slabs_.size() < kMostSlabs)) {
      return slabs_.push_back(slab);
    }
    nearest->cone.centers.add(slab.cone.centers);
    nearest->cone.radius = std::max(nearest->cone.radius, slab.cone.radius);
    nearest->min_radius = std::min(nearest->min_radius, slab.min_radius);
  }

  double pixel_;
  double small_;
  bool tells_apart_;
  Tracker& tracker_;
  Buffer<Slab<2>> slabs_;
};

}  // namespace congestion
