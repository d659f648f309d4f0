// All ways to settle a cone, and all rivals of a slab's boxes, in the order that they are tried.
#pragma once

#include "congestion/search/ways/by_boxes.h"
#include "congestion/search/ways/by_detours.h"
#include "congestion/search/ways/by_length.h"
#include "congestion/search/ways/by_long_lines.h"
#include "congestion/search/ways/by_profile.h"
#include "congestion/search/ways/by_raster.h"
#include "congestion/search/ways/way.h"

namespace congestion {

template <class S>
struct Ways {
  Progress<S>& progress;
  double head_start;  // work that was spent before the search
  Raster pixels{S::round, progress.tracker};

  BySlabProfile<S> slab_profile{progress};
  BySlabRaster<S> slab_raster{progress, pixels};
  ByBoxes<S> boxes{progress, {&slab_profile, &slab_raster}};

  ByLongLines<S> long_lines{progress};
  ByDetours<S> detours{progress};
  ByLength<S> length{progress};
  ByProfile<S> profile{progress};
  ByConeRaster<S> raster{progress, pixels};
  ConeWays<S, 6> for_cones{
      {&long_lines, &detours, &length, &profile, &raster, &boxes}, progress.budget, head_start};
};

}  // namespace congestion
