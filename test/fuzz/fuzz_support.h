// What the fuzzers check beyond what sanitizers do.
#pragma once

#include <cassert>
#include <cmath>
#include <cstddef>

#include "ewkb/line_store.h"

namespace congestion {

// Small enough for a fuzzer to reach.
inline constexpr std::size_t kFuzzMemoryLimit = std::size_t{64} * 1024;

// The promises of Lines, and the store's own totals.
inline void check_store(const LineStore& store, std::size_t dims) {
  std::size_t bytes = 0;
  const auto check_line = [&](const Line& line) {
    assert(line.vertex_count >= 2);
    for (std::size_t i = 0; i < line.vertex_count * store.stride(); ++i) {
      assert(i % store.stride() >= dims || std::isfinite(line.coordinates[i]));
    }
    bytes += sizeof(double) * (1 + line.vertex_count * store.stride());
  };
  store.for_each_block(
      [&](const Extent& block) { for_each_line(block, store.stride(), check_line); });
  assert(bytes == store.bytes_in_memory() && bytes <= kFuzzMemoryLimit);
}

}  // namespace congestion
