// What the search can do without. Each saves time on some input, and none changes what is proved.
// The last two serve only later ranks of hotspots, which do without rasters.
#pragma once

#include <array>
#include <cstdint>

namespace congestion {

enum class Device {
  runs,
  detours,
  profiles,
  long_lines,
  rasters,
  clusters,
  steps,
  joints,
  box_runs
};

inline constexpr std::array kDeviceNames{"runs",     "detours", "profiles", "long_lines", "rasters",
                                         "clusters", "steps",   "joints",   "box_runs"};

struct Devices {
  [[nodiscard]] bool has(Device device) const { return (off >> static_cast<int>(device) & 1) == 0; }
  void switch_off(Device device) { off |= 1U << static_cast<int>(device); }

  std::uint32_t off = 0;
};

}  // namespace congestion
