// How large the sieve's parts are. Only tests choose other sizes, so that small input takes every
// path. No setting may, since these decide the bits of a result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "geometry/stored_lines.h"

namespace congestion {

struct SieveSizes {
  // A group of up to this size, about a million vertices, is searched whole.
  std::size_t most_unsifted_bytes = std::size_t{17} << 20U;
  // The most distinct vertices that are indexed at once.
  std::size_t batch_vertices = std::size_t{1} << 18U;
  // Along the longer side of a raster.
  int pixels = 1024;

  // Searching so few takes no longer than drawing a raster.
  [[nodiscard]] std::size_t few_vertices() const {
    return std::max(batch_vertices / 8, std::min<std::size_t>(batch_vertices, 64));
  }
  [[nodiscard]] std::size_t block_vertices() const { return batch_vertices / 32 + 1; }
  [[nodiscard]] std::uint32_t run_vertices() const {
    return std::clamp<std::size_t>(batch_vertices / 4, 2, SectionReader::kMostVertices);
  }
};

}  // namespace congestion
