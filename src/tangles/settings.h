// The kinds of tangle, and what a user may choose about them.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "geometry/point.h"

namespace congestion {

// In the order in which they are repaired.
enum class TangleKind : std::uint8_t { replay, jump, stop, loop };

inline constexpr std::array<std::string_view, 4> kTangleKindNames{"replay", "jump", "stop", "loop"};

// Lengths are in the input's units, and times in seconds.
struct TangleSettings {
  double min_radius = 10;
  double max_radius = 100;
  double min_duration = 400;  // infinite where M is not time
  double max_speed = kInfinity;
  unsigned kinds = (1U << kTangleKindNames.size()) - 1;  // a bit for each

  [[nodiscard]] bool wants(TangleKind kind) const {
    return (kinds >> static_cast<unsigned>(kind) & 1U) != 0;
  }
};

}  // namespace congestion
