// The order in which rows make a line. It depends only on what they hold.
#pragma once

#include <cstdint>
#include <span>

#include "support/buffer.h"
#include "tangles/verdicts.h"

namespace congestion::tangles {

// The positions of the valid rows, by time. Rows of one time, as from a coarse clock, are put in
// order along the way from the rows before them to those after them.
Buffer<std::uint32_t> order_rows(std::span<const FixRow> rows, bool geography, Tracker& tracker);

}  // namespace congestion::tangles
