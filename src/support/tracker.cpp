#include "support/tracker.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <string>

#include "support/error.h"
#include "support/pages.h"

namespace congestion {

void Tracker::charge(std::size_t bytes) {
  if (bytes > memory_limit_ - memory_used_) {
    throw Error(
        ErrorKind::limit_exceeded,
        "input needs more memory than congestion.max_memory (" +
            std::to_string(memory_limit_ / 1024) + " kB)",
        "Raise congestion.max_memory. With 256MB, ST_Congestion takes a group of any size. With "
        "dims=3 or method=quadtree, and in other functions, the whole input must fit in memory.");
  }
  memory_used_ += bytes;
  memory_peak_ = std::max(memory_peak_, memory_used_);
}

void* Tracker::reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  const std::size_t growth = new_bytes - std::min(old_bytes, new_bytes);
  charge(growth);
  void* moved = system_reallocate(block, new_bytes);
  if (moved == nullptr) {
    refund(growth);
    throw std::bad_alloc();
  }
  refund(old_bytes + growth - new_bytes);
  return moved;
}

void Tracker::release(void* block, std::size_t bytes) noexcept {
  std::free(block);
  refund(bytes);
}

void* Tracker::system_reallocate(void* block, std::size_t bytes) {
  // glibc copies a growing block of up to 32 MB, which would hold up a cancel; a larger one it
  // remaps. The pages that are never touched cost nothing. Without this, half a million chords go
  // 42 ms without a poll in place of 11, and the estimator holds 28% more memory.
  constexpr std::size_t kMegabyte = std::size_t{1} << 20U;
  if (bytes > 4 * kMegabyte) bytes = std::max(bytes, 33 * kMegabyte);
  const bool is_new = block == nullptr;
  void* moved = std::realloc(block, bytes);
  if (is_new) prefer_huge_pages(moved, bytes);  // a block that keeps moving gains nothing
  return moved;
}

}  // namespace congestion
