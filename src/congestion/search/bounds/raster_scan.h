// Bounds regions on a raster at one coarseness. Each is settled, or in a strip that is left open.
#pragma once

#include <algorithm>
#include <cstddef>

#include "congestion/search/bounds/chart.h"
#include "congestion/search/bounds/proof.h"
#include "congestion/search/bounds/raster.h"

namespace congestion {

// The regions with a centre in `count` pixels from (x, y) rightwards, in a range of radii.
struct Strip {
  int x;
  int y;
  int count;
  double least;
  double most;
};

template <class S>
class RasterScan {
 public:
  // `pixel` is the finest.
  RasterScan(Raster& raster, double pixel, int coarseness, Proof<S::dims>& proof,
             Buffer<Strip>& open)
      : raster_(raster), pixel_(pixel), coarseness_(coarseness), proof_(proof), open_(open) {}

  // Goes down the radii. One length settles all of them down to where it would pass the threshold.
  // Where that is no step at all, a pixel's worth of radii is left open.
  // Calls note(x, y, notches, radius, length) on the way.
  template <class F>
  void scan(const Strip& strip, double threshold, F note) {
    const double pixel = pixel_ * (1 << coarseness_);
    const double blur = Chart<S>::kBlur * pixel_;
    const std::size_t first_open = open_.size();
    const auto notches_for = [&](double radius) {
      return Chart<S>::notches_for(radius, pixel_, coarseness_, raster_);
    };
    for (double most = strip.most;;) {
      const int notches = notches_for(most);
      const Raster::Row row = raster_.lengths(coarseness_, strip.x, strip.y, notches, work_);
      const auto* longest = std::max_element(row.begin(), row.begin() + strip.count);
      const double length = *longest * raster_.quantum();
      if (length == 0) return;
      note(strip.x + static_cast<int>(longest - row.begin()), strip.y, notches, most, length);

      const double settled_from = length / threshold * (1 + margin::kShortFormula);
      if (settled_from <= strip.least) return proof_.settle(length / strip.least);
      if (settled_from < most && notches_for(settled_from) < notches) {
        proof_.settle(threshold);
        most = settled_from;
        continue;
      }
      const bool is_last = notches <= raster_.notches();
      const double least =
          is_last ? strip.least : std::max({strip.least, most - pixel, pixel - 2 * blur});
      leave_open({strip.x, strip.y, strip.count, least, most}, first_open, threshold, [&](int i) {
        const double by_length = row[i] == 0 ? 0 : row[i] * raster_.quantum() / least;
        if (by_length <= threshold || !is_last || coarseness_ > 0) return by_length;
        return std::min(by_length, kSegmentBound<S> * raster_.load_near(strip.x + i, strip.y));
      });
      if (least == strip.least) return;
      most = least;
    }
  }

  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  // Keeps the pixels whose bound is too high, with the radii just above if those are open too.
  template <class F>
  void leave_open(Strip strip, std::size_t first_open, double threshold, F bound_at) {
    int first = strip.count;
    int last = -1;
    for (int i = 0; i < strip.count; ++i) {
      if (const double bound = bound_at(i); bound <= threshold) {
        proof_.settle(bound);
      } else {
        first = std::min(first, i);
        last = i;
      }
    }
    if (last < 0) return;
    int end = strip.x + last + 1;
    strip.x += first;
    if (open_.size() > first_open && open_.back().least <= strip.most) {
      const Strip& above = open_.back();
      end = std::max(end, above.x + above.count);
      strip.x = std::min(strip.x, above.x);
      strip.most = above.most;
      open_.pop_back();
    }
    strip.count = end - strip.x;
    open_.push_back(strip);
  }

  Raster& raster_;
  double pixel_;
  int coarseness_;
  Proof<S::dims>& proof_;
  Buffer<Strip>& open_;
  std::size_t work_ = 0;
};

}  // namespace congestion
