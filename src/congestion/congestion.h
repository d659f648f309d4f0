// The front door: lines and options in, results out.
//
// Every function gives the same bits for the same lines in any order, on every SIMD target, and
// under any memory limit that lets it finish. Each may throw Error, std::bad_alloc, or whatever the
// tracker's poll throws, and then leaks nothing.
// `lines.dims` equals `options.dims`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "congestion/options.h"
#include "geometry/lines.h"
#include "geometry/point.h"
#include "support/buffer.h"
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

Detail measure(const Lines& lines, const Options& options, Tracker& tracker);

struct Verdict {
  std::optional<bool> packed;  // none where the bracket reached does not decide it
  double lower_bound = 0;
  double upper_bound = 0;
  bool out_of_effort = false;
};

// True whenever the congestion is at most `limit`, false whenever it is above
// limit * (1 + tolerance). `limit` is not NaN.
Verdict is_packed(const Lines& lines, double limit, const Options& options, Tracker& tracker);

struct Hotspot {
  Place place;
  double m_min = 0;  // both NaN where no M lies inside
  double m_max = 0;
};

// A rank whose bracket is wider than the tolerance. It may be the one after the last hotspot.
struct OpenRank {
  std::size_t rank = 0;  // from 1
  double lower_bound = 0;
  double upper_bound = 0;
  Point<3> open_at{};  // a point of the input near where a worse place may be
  bool out_of_effort = false;
};

struct Hotspots {
  Buffer<Hotspot> ranked;  // worst first
  Buffer<OpenRank> open_ranks;
};

// Places of at least `min_congestion`, each the best that stays clear of the earlier ones doubled
// in size, and `spacing` away from them. Throws Error for method=quadtree, which cannot keep clear
// of a place.
Hotspots find_hotspots(const Lines& lines, std::size_t max_count, double min_congestion,
                       const Options& options, Tracker& tracker);

}  // namespace congestion
