// What the search can do without. Each saves time on some input, and none changes what is proved.
// Only tests and benchmarks switch them off.
#pragma once

#include <array>
#include <cstdint>

namespace congestion {

enum class Device {
  runs,
  box_runs,
  detours,
  profiles,
  long_lines,
  rasters,
  clusters,
  steps,
  joints,
  trimming
};

inline constexpr std::array kDeviceNames{"runs",    "box_runs", "detours", "profiles", "long_lines",
                                         "rasters", "clusters", "steps",   "joints",   "trimming"};

struct Devices {
  [[nodiscard]] bool has(Device device) const { return (off >> static_cast<int>(device) & 1) == 0; }
  void switch_off(Device device) { off |= 1U << static_cast<int>(device); }

  std::uint32_t off = 0;
};

}  // namespace congestion
