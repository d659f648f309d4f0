// An arena for tests and fuzzers. Each block is its own allocation, so sanitizers see its ends.
#pragma once

#include <cstddef>
#include <limits>
#include <new>
#include <vector>

#include "ewkb/line_store.h"

namespace congestion {

class HeapArena final : public Arena {
 public:
  explicit HeapArena(std::size_t allowed_blocks = std::numeric_limits<std::size_t>::max())
      : allowed_blocks_(allowed_blocks) {}

  void* allocate(std::size_t bytes) override {
    if (blocks_.size() == allowed_blocks_) throw std::bad_alloc();
    bytes_ += bytes;
    return blocks_.emplace_back(bytes).data();
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  std::vector<std::vector<std::byte>> blocks_;
  std::size_t allowed_blocks_;
  std::size_t bytes_ = 0;
};

}  // namespace congestion
