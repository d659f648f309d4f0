// The kinds of tangle, and what a user may choose about them.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "geometry/point.h"

namespace congestion {

// In the order in which they are repaired.
enum class TangleKind : std::uint8_t { replay, jump, stop, loop, gap };

inline constexpr std::array<std::string_view, 5> kTangleKindNames{"replay", "jump", "stop", "loop",
                                                                  "gap"};

// Loops and gaps are only reported.
inline bool is_repaired(TangleKind kind) { return kind < TangleKind::loop; }

// As max_gap: it follows the usual time between fixes.
inline constexpr double kAutomaticGap = 0;

// Lengths are in the input's units, and times in seconds.
struct TangleSettings {
  double min_radius = 10;
  double max_radius = 100;
  double min_duration = 400;  // infinite where M is not time
  double max_speed = kInfinity;
  double max_gap = kInfinity;  // infinite where no gap of any kind is sought
  bool drops_likely_jumps = true;
  bool smooths = false;
  bool in_degrees = false;  // X and Y are longitude and latitude, even if the lines are planar
  unsigned kinds = (1U << kTangleKindNames.size()) - 1;  // a bit for each

  [[nodiscard]] bool wants(TangleKind kind) const {
    return (kinds >> static_cast<unsigned>(kind) & 1U) != 0;
  }
  [[nodiscard]] TangleSettings without(TangleKind kind) const {
    TangleSettings fewer = *this;
    fewer.kinds &= ~(1U << static_cast<unsigned>(kind));
    return fewer;
  }
};

}  // namespace congestion
