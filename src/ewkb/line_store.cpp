#include "ewkb/line_store.h"

#include <algorithm>
#include <bit>
#include <new>
#include <string>

#include "support/error.h"

namespace congestion {

double* LineStore::add_line(std::size_t vertex_count, Arena& arena, Tracker& tracker) {
  const std::uint64_t needed = 1 + std::uint64_t{vertex_count} * stride_;
  if (words_ + needed > kMaxBytes / sizeof(double)) {
    throw Error(ErrorKind::limit_exceeded,
                "input has more than " + std::to_string(kMaxBytes >> 20) + " MB of coordinates",
                "Measure smaller groups, such as one track each.");
  }
  const std::size_t new_bytes = bytes() + needed * sizeof(double);
  tracker.charge(new_bytes);  // only a check: the store outlives this tracker
  tracker.refund(new_bytes);

  Block* block = blocks_;
  if (block == nullptr || block->capacity - block->used < needed) block = add_block(needed, arena);
  double* line = block->words() + block->used;
  block->used += needed;
  words_ += needed;
  ++line_count_;
  *line = static_cast<double>(vertex_count);
  return line + 1;
}

// Shared blocks are a small part of the store, and a line is a small part of a shared block, so
// little room is left unused. Any other line gets a block of its own.
LineStore::Block* LineStore::add_block(std::size_t needed_words, Arena& arena) {
  constexpr std::size_t kLargestShared = std::size_t{1} << 20;
  const std::size_t shared_bytes = std::min(std::bit_floor(bytes() / 4), kLargestShared);
  const std::size_t own_bytes = sizeof(Block) + needed_words * sizeof(double);
  const bool shared = own_bytes <= shared_bytes / 8;
  const std::size_t size = shared ? shared_bytes : own_bytes;
  const auto capacity = static_cast<std::uint32_t>((size - sizeof(Block)) / sizeof(double));

  Block*& link = shared || blocks_ == nullptr ? blocks_ : blocks_->next;
  link = new (arena.allocate(size)) Block{link, 0, capacity};
  return link;
}

}  // namespace congestion
