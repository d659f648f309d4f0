// Runs the passes over one part of a track, each on the fixes that the earlier ones kept.
#pragma once

#include <cstdint>

#include "support/buffer.h"
#include "tangles/fix.h"
#include "tangles/ground.h"
#include "tangles/settings.h"

namespace congestion::tangles {

enum class Status : std::uint8_t {
  sound,
  copy,        // of an earlier vertex
  stray,       // judged to be a jump
  impossible,  // not finite, at (0, 0) in degrees, or too fast
};

struct Finding {
  TangleKind kind;
  Run vertices;
  std::uint32_t place;  // for a stop, the vertex that stands for it
};

struct Judgement {
  Buffer<Status> status;     // of each vertex
  Buffer<Finding> findings;  // by kind, and then along the track
};

// settings.kinds picks among the findings, and changes none of them.
Judgement judge(const Ground& ground, const TangleSettings& settings, Tracker& tracker);

}  // namespace congestion::tangles
