// A place as EWKB, ready for a map.
#pragma once

#include <cstddef>
#include <cstdint>

#include "congestion/congestion.h"
#include "congestion/options.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

// A point, with Z if dims=3.
Buffer<std::byte> center_ewkb(const Place& place, const Options& options, std::int32_t srid,
                              Tracker& tracker);

// A flat polygon that covers the place: exactly for a square, and with at most 0.1% of the radius
// to spare for a disk. A cap that the antimeridian cuts in two is a multipolygon.
Buffer<std::byte> outline_ewkb(const Place& place, const Options& options, std::int32_t srid,
                               bool geography, Tracker& tracker, double sphere_radius);

Buffer<std::byte> box_ewkb(const Box<2>& box, std::int32_t srid, Tracker& tracker);

}  // namespace congestion
