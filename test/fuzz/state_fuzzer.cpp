// Whatever deserializes is a sound group, which survives another round trip and a merge.
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "common/heap_arena.h"
#include "congestion/group.h"
#include "fuzz_support.h"
#include "support/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace congestion;
  HeapArena arena;
  Tracker tracker(kFuzzMemoryLimit / 2);
  const Group* group = nullptr;
  try {
    group = Group::deserialize(std::as_bytes(std::span(data, size)), arena, tracker);
  } catch (const Error&) {
    return 0;
  }
  assert(group->serialized_size(Group::Files::by_name) == size);
  Tracker unlimited;
  std::vector<std::byte> bytes(size);
  group->serialize(Group::Files::by_name, bytes.data(), unlimited);
  Group* twice = Group::deserialize(bytes, arena, unlimited);
  twice->merge(*group, arena, unlimited);
  check_store(twice->store(), twice->store().stride());
  assert(twice->store().bytes() == 2 * group->store().bytes());
  return 0;
}
