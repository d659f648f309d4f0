// The front door for hotspots. It makes the promises of congestion.h.
#pragma once

#include <cstddef>

#include "congestion/congestion.h"
#include "support/buffer.h"

namespace congestion {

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
