// An arena for tests and fuzzers. Each block is its own allocation, so sanitizers see its ends.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <memory>
#include <new>
#include <vector>

#include "ewkb/line_store.h"

namespace congestion {

class HeapArena final : public Arena {
 public:
  explicit HeapArena(std::size_t allowed_blocks = std::numeric_limits<std::size_t>::max())
      : allowed_blocks_(allowed_blocks) {}

  void* allocate(std::size_t bytes) override {
    if (allowed_blocks_ == 0) throw std::bad_alloc();
    --allowed_blocks_;
    bytes_ += bytes;
    std::vector<std::byte> block(bytes);
    void* memory = block.data();
    blocks_.emplace(memory, std::move(block));
    return memory;
  }
  void release(void* memory) noexcept override {
    bytes_ -= blocks_.extract(memory).mapped().size();
  }
  TempFile& adopt(std::unique_ptr<TempFile> file) override {
    return *files_.emplace_back(std::move(file));
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  std::map<void*, std::vector<std::byte>> blocks_;
  std::vector<std::unique_ptr<TempFile>> files_;
  std::size_t allowed_blocks_;
  std::size_t bytes_ = 0;
};

}  // namespace congestion
