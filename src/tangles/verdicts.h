// The front door for rows: fixes in any order, and a verdict on each. They are judged as the line
// that they make in order of time.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "geometry/point.h"
#include "support/buffer.h"
#include "tangles/settings.h"

namespace congestion {

// A row is invalid if its X, Y or time is not finite.
struct FixRow {
  Point<3> at;
  double m;  // only carried along, like Z
  double time;
  bool has_z;
  bool has_m;
};

enum class RowKind : std::uint8_t { move, stop, jump, replay, invalid };

inline constexpr std::array<std::string_view, 5> kRowKindNames{"move", "stop", "jump", "replay",
                                                               "invalid"};

struct RowVerdict {
  static constexpr std::uint32_t kNoRow = std::numeric_limits<std::uint32_t>::max();

  double distance = 0;              // from `previous`, as repaired; 0 if it is dropped
  double recorded_distance = 0;     // from `previous`
  std::uint32_t previous = kNoRow;  // the last kept row before it
  std::int32_t trip = 0;            // these count from 1, and 0 is none
  std::int32_t stop = 0;
  RowKind kind = RowKind::invalid;
  bool ends_gap = false;

  [[nodiscard]] bool is_kept() const { return kind <= RowKind::stop; }
};

// Moves the kept rows to their repaired positions. `sphere_radius` is 0 in the plane.
// Takes O(n log n) time to sort the rows, and O(n) if they are in order.
Buffer<RowVerdict> judge_rows(std::span<FixRow> rows, double sphere_radius,
                              const TangleSettings& settings, Tracker& tracker);

}  // namespace congestion
