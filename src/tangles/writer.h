// Tangles, repaired tracks and repaired rows as EWKB, with the input's SRID, Z and M.
#pragma once

#include <cstddef>

#include "ewkb/track_reader.h"
#include "support/buffer.h"
#include "tangles/tangles.h"
#include "tangles/verdicts.h"

namespace congestion {

// Of the input's type.
Buffer<std::byte> untangled_ewkb(const Track& input, const Untangled& untangled, Tracker& tracker);

// The run as recorded: a line, or a point if it is one vertex.
Buffer<std::byte> run_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

// A flat point.
Buffer<std::byte> center_ewkb(const Track& input, const Tangle& tangle, Tracker& tracker);

// A point for one row and a line for two, with the Z and M that they all have.
Buffer<std::byte> rows_ewkb(std::span<const FixRow> rows, std::int32_t srid, Tracker& tracker);

}  // namespace congestion
