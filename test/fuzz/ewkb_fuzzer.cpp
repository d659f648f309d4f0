// The first byte picks the vertex format, and the rest is EWKB.
#include <cstdint>
#include <span>

#include "common/heap_arena.h"
#include "ewkb/reader.h"
#include "fuzz_support.h"
#include "support/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace congestion;
  if (size == 0) return 0;
  const VertexFormat format{(data[0] & 1) != 0, (data[0] & 2) != 0, (data[0] & 4) != 0};
  HeapArena arena;
  Tracker tracker(kFuzzMemoryLimit);
  LineStore store(format.stride());
  try {
    read_ewkb(std::as_bytes(std::span(data + 1, size - 1)), format, store, arena, tracker);
  } catch (const Error&) {
    return 0;
  }
  check_store(store, format.keep_z ? 3 : 2);
  return 0;
}
