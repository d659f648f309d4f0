#include "ewkb/line_store.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

namespace congestion {
namespace {

constexpr std::size_t kLargestSharedBlock = std::size_t{1} << 20;
// A store that has a file of its own keeps only this much, since many may be open at once.
constexpr std::size_t kBytesBetweenSpills = 4 * kLargestSharedBlock;

}  // namespace

double* LineStore::add_line(const LineHeader& header, Arena& arena, Tracker& tracker) {
  spill_if_full(arena, tracker);
  const std::uint64_t needed = 1 + std::uint64_t{header.vertex_count} * stride_;
  std::size_t held = bytes_in_memory() + needed * sizeof(double);
  if (may_spill_ && tracker.disk() != nullptr) {
    held = std::min(held, tracker.disk()->memory_allowance());
  }
  tracker.require_room(held);

  Block* block = blocks_;
  if (block == nullptr || block->capacity - block->used < needed) block = add_block(needed, arena);
  double* line = block->words() + block->used;
  block->used += needed;
  words_in_memory_ += needed;
  header.write_to(line);
  return line + 1;
}

// Shared blocks are a small part of the store, and a line is a small part of a shared block, so
// little room is left unused. Any other line gets a block of its own.
LineStore::Block* LineStore::add_block(std::size_t needed_words, Arena& arena) {
  const std::size_t shared_bytes = std::min(std::bit_floor(bytes() / 4), kLargestSharedBlock);
  const std::size_t own_bytes = sizeof(Block) + needed_words * sizeof(double);
  const bool shared = own_bytes <= shared_bytes / 8;
  const std::size_t size = shared ? shared_bytes : own_bytes;
  const auto capacity = static_cast<std::uint32_t>((size - sizeof(Block)) / sizeof(double));

  Block*& link = shared || blocks_ == nullptr ? blocks_ : blocks_->next;
  link = new (arena.allocate(size)) Block{link, 0, capacity};
  return link;
}

void LineStore::add_file(const NamedFile& file, Arena& arena) {
  File*& link = files_ == nullptr ? files_ : files_->next;
  link = new (arena.allocate(sizeof(File))) File{link, nullptr, file.name, file.words};
}

bool LineStore::is_full(const Disk& disk) const {
  const bool has_spilled = files_ != nullptr && files_->own != nullptr;
  return bytes_in_memory() > disk.memory_allowance() ||
         (has_spilled && bytes_in_memory() > kBytesBetweenSpills);
}

void LineStore::spill(Arena& arena, Tracker& tracker) {
  if (files_ == nullptr || files_->own == nullptr) {
    TempFile& file = arena.adopt(tracker.disk()->create());
    files_ = new (arena.allocate(sizeof(File))) File{files_, &file, {}, 0};
  }
  while (blocks_ != nullptr) {
    files_->own->append({blocks_->words(), blocks_->used});
    files_->words += blocks_->used;
    words_in_memory_ -= blocks_->used;
    arena.release(std::exchange(blocks_, blocks_->next));
  }
}

std::size_t LineStore::file_count() const {
  std::size_t count = 0;
  for (const File* file = files_; file != nullptr; file = file->next) ++count;
  return count;
}

std::size_t LineStore::bytes() const {
  std::uint64_t words = words_in_memory_;
  for (const File* file = files_; file != nullptr; file = file->next) words += file->words;
  return words * sizeof(double);
}

OpenStore::OpenStore(const LineStore& store, Tracker& tracker)
    : stride_(store.stride()), extents_(tracker) {
  for (const LineStore::File* file = store.files_; file != nullptr; file = file->next) {
    if (file->own == nullptr) opened_.push_back(tracker.disk()->open(file->name));
    TempFile* source = file->own != nullptr ? file->own : opened_.back().get();
    extents_.push_back({nullptr, source, file->words});
  }
  store.for_each_block([&](const Extent& block) {
    tracker.tick();
    extents_.push_back(block);
  });
}

}  // namespace congestion
