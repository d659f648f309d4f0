// A spherical cap as it looks on a flat map of longitude and latitude.
#pragma once

#include <cstdint>

#include "ewkb/writer.h"
#include "geometry/point.h"
#include "support/tracker.h"

namespace congestion {

// Writes a valid polygon or multipolygon within [-180, 180] x [-90, 90] that covers the cap.
// `center` is in degrees and `radius` in radians.
void write_cap(const Point<2>& center, double radius, std::int32_t srid, EwkbWriter& writer,
               Tracker& tracker);

}  // namespace congestion
