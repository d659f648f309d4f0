// Tangles and repaired tracks as EWKB, in the SRID and with the Z and M of the input.
#pragma once

#include <cstddef>

#include "input/track_reader.h"
#include "support/buffer.h"
#include "untangle.h"

namespace congestion {

// Of the input's type.
Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker);

// The run as recorded: a line, or a point if it is one vertex.
Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

// A flat point.
Buffer<std::byte> center_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

}  // namespace congestion
