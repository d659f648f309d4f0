// Tangles, repaired tracks and the lines of tiles as EWKB, with the input's SRID, Z and M.
#pragma once

#include <cstddef>
#include <span>

#include "ewkb/track_reader.h"
#include "support/buffer.h"
#include "tangles/tangles.h"

namespace congestion {

// A multi-line of any number of lines, whose vertices follow each other in `coordinates`.
Buffer<std::byte> multi_line_ewkb(const EwkbHeader& input, std::span<const double> coordinates,
                                  std::span<const std::size_t> vertex_counts, Tracker& tracker);

// Of the input's type.
Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker);

// The run as recorded: a line, or a point if it is one vertex.
Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

// A flat point.
Buffer<std::byte> center_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

}  // namespace congestion
