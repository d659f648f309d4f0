// An order of the input's lines that does not depend on the order of its rows.
#pragma once

#include <cstdint>

#include "geometry/lines.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

struct OrderedLine {
  std::uint32_t line;  // position in the input
  std::uint32_t copies;
  bool continues;  // starts where the one before ends, with as many copies
  bool reversed;   // is to be read from its last vertex
};

// Equal lines are listed once, up to kMaxCopies. Lines that share an end follow each other, so that
// a track stored as one segment a row, in any direction, is searched as fast as a single line. This
// adds no length anywhere.
Buffer<OrderedLine> order_lines(const Lines& lines, Tracker& tracker);

}  // namespace congestion
