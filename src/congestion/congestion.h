// The front door: lines and options in, results out.
//
// Every function gives the same bits for the same lines in any order, on every SIMD target, and
// under any memory limit that lets it finish. Each may throw Error, std::bad_alloc, or whatever the
// tracker's poll throws, and then leaks nothing.
// `lines.dims` equals `options.dims`.
#pragma once

#include <cstdint>
#include <optional>

#include "congestion/group.h"
#include "congestion/options.h"
#include "geometry/lines.h"
#include "geometry/point.h"
#include "support/tracker.h"

namespace congestion {

// A region in the input's units. For geography: longitude and latitude in degrees, and metres.
struct Place {
  Point<3> center{};  // Z is 0 unless dims=3
  double radius = 0;
  double length = 0;
  double congestion = 0;
};

struct Detail {
  std::optional<Place> place;  // none where the input has no length
  double upper_bound = 0;
  bool converged = true;
  bool out_of_effort = false;  // otherwise a bracket is wide because of rounding, or the method
  std::int64_t segments = 0;

  [[nodiscard]] double congestion() const { return place ? place->congestion : 0; }
};

// Searches all lines at once.
Detail measure(const Lines& lines, const Options& options, Tracker& tracker);
// The same for a small group. A large one goes through the sieve, if the options allow that.
Detail measure(const Group& group, double sphere_radius, const Options& options, Tracker& tracker);

// The length of one value inside a region, whose centre and radius are as a Place gives them:
// finite, and the radius not negative. `sphere_radius` is 0 in the plane.
double length_within(Bytes ewkb, double sphere_radius, const Region<3>& region,
                     const Options& options, Tracker& tracker);

struct Verdict {
  std::optional<bool> packed;  // none where the bracket reached does not decide it
  double lower_bound = 0;
  double upper_bound = 0;
  bool out_of_effort = false;
};

// True whenever the congestion is at most `limit`, false whenever it is above
// limit * (1 + tolerance). `limit` is not NaN.
Verdict is_packed(const Lines& lines, double limit, const Options& options, Tracker& tracker);

}  // namespace congestion
