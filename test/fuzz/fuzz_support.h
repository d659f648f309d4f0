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
  std::size_t lines = 0;
  std::size_t bytes = 0;
  store.for_each([&](const Line& line) {
    assert(line.vertex_count >= 2);
    for (std::size_t i = 0; i < line.vertex_count * store.stride(); ++i) {
      assert(i % store.stride() >= dims || std::isfinite(line.coordinates[i]));
    }
    ++lines;
    bytes += sizeof(double) * (1 + line.vertex_count * store.stride());
  });
  assert(lines == store.line_count() && bytes == store.bytes() && bytes <= kFuzzMemoryLimit);
}

}  // namespace congestion
