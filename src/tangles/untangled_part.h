// One part of a track, repaired and if wanted smoothed.
#pragma once

#include <cstdint>

#include "geometry/lines.h"
#include "support/buffer.h"
#include "tangles/judge.h"

namespace congestion::tangles {

struct UntangledPart {
  Buffer<std::uint32_t> vertices;  // that are kept: of a stop, the first and the last
  Buffer<double> coordinates;      // of those, laid out as in the track
  bool changed;
};

// `judgement` is of this part.
UntangledPart untangle_part(const Lines& track, std::size_t part, const Judgement& judgement,
                            const TangleSettings& settings, Tracker& tracker);

}  // namespace congestion::tangles
