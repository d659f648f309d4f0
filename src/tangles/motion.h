// How things move: the one model behind jumps and gaps.
//
// In a given time, a position can move by the receiver's scatter, plus what the travel round it
// covers in that time, plus a sprint from rest to rest. That is a step's *reach*, and a longer step
// is a *leap*.
#pragma once

#include <cstddef>

#include "support/buffer.h"
#include "tangles/fix.h"

namespace congestion::tangles {

double sprint(double seconds);

// It takes the fixes that renewals.h leaves. A step has the position of the fix that it leads to.
class Motion {
 public:
  // How a track passes through a fix. Its neighbours are the fixes next to it or, if that gives
  // more progress, the nearest of a few other positions. That passes over repeats and a second
  // receiver.
  struct Passage {
    // How much further apart the neighbours are than either is from the fix. That is a whole step
    // on a straight road, and nothing at a spike or where the position flips.
    double progress;
    double seconds;  // that the shorter of those steps took
  };

  Motion(Fixes fixes, Tracker& tracker);

  [[nodiscard]] Fixes fixes() const { return fixes_; }
  [[nodiscard]] bool has_leaps() const { return has_leaps_; }
  // The step's length, but no more than its reach.
  [[nodiscard]] double believed(std::size_t step) const { return believed_[step]; }
  // The rest of its length, which only a leap has.
  [[nodiscard]] double excess(std::size_t step) const {
    return step == 0 ? 0 : distance(fixes_[step - 1], fixes_[step]) - believed_[step];
  }
  [[nodiscard]] Passage passage(std::size_t fix) const;
  // The speed of the travel round the step, with a margin.
  [[nodiscard]] double pace(std::size_t step) const { return travel(step, 1, 0, kInfinity); }

 private:
  [[nodiscard]] double travel(std::size_t step, double seconds, double frozen, double enough) const;
  [[nodiscard]] const Fix& nearest(std::size_t fix, std::ptrdiff_t direction) const;

  Fixes fixes_;
  Tracker& tracker_;
  Buffer<double> believed_;
  mutable Buffer<Passage> passages_;  // measured when first asked for
  bool has_leaps_ = false;
};

}  // namespace congestion::tangles
