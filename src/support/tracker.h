// Memory accounting, temporary files and cancellation for one computation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "support/disk.h"

namespace congestion {

// Every allocation that grows with the input goes through a Tracker, and every loop that does
// calls tick(). Both may throw, so all state must be owned by objects with destructors.
class Tracker {
 public:
  static constexpr std::size_t kNoLimit = std::numeric_limits<std::size_t>::max();

  // Without a disk, everything stays in memory.
  explicit Tracker(std::size_t memory_limit = kNoLimit, Disk* disk = nullptr)
      : memory_limit_(memory_limit), disk_(disk) {}
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  // Counts memory that is held elsewhere. Throws Error past the limit.
  void charge(std::size_t bytes);
  void refund(std::size_t bytes) noexcept { memory_used_ -= bytes; }
  // Throws as charge does, and counts nothing. For memory that outlives this tracker.
  void require_room(std::size_t bytes) {
    charge(bytes);
    refund(bytes);
  }

  // Like realloc. Throws Error past the limit, or std::bad_alloc; `block` then stays valid.
  void* reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes);
  void release(void* block, std::size_t bytes) noexcept;

  // Reports `steps` of work of some nanoseconds each, and polls when enough have passed.
  void tick(std::size_t steps = 1) {
    steps_to_poll_ -= static_cast<std::int64_t>(steps);
    if (steps_to_poll_ < 0) [[unlikely]] {
      steps_to_poll_ = kStepsBetweenPolls;
      poll();
    }
  }

  [[nodiscard]] Disk* disk() const { return disk_; }
  [[nodiscard]] std::size_t memory_used() const { return memory_used_; }
  [[nodiscard]] std::size_t memory_peak() const { return memory_peak_; }

 protected:
  // Throws to cancel the computation.
  virtual void poll() {}
  // realloc, which tests replace with one that fails.
  virtual void* system_reallocate(void* block, std::size_t bytes);

 private:
  static constexpr std::int64_t kStepsBetweenPolls = 1 << 13;

  std::size_t memory_limit_;
  Disk* disk_;
  std::size_t memory_used_ = 0;
  std::size_t memory_peak_ = 0;
  std::int64_t steps_to_poll_ = kStepsBetweenPolls;
};

// Counts memory that is held elsewhere, for as long as it lives.
class Charge {
 public:
  Charge(std::size_t bytes, Tracker& tracker) : bytes_(bytes), tracker_(tracker) {
    tracker.charge(bytes);
  }
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { tracker_.refund(bytes_); }

 private:
  std::size_t bytes_;
  Tracker& tracker_;
};

}  // namespace congestion
