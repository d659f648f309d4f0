// Generated input. The same arguments give the same lines.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

#include "geometry/point.h"

namespace congestion::bench {

using Track = std::vector<Point<3>>;
using TrackSink = std::function<void(const Track&)>;

// Passes on about `segments` segments of a shape. These are one track: walk, line, circle, spiral,
// and with time as the third coordinate shift, creep, still. These are many: chords, gps, flights,
// pen. Only flights has Z. Throws for any other name.
void draw(std::string_view shape, std::size_t segments, const TrackSink& sink);

}  // namespace congestion::bench
