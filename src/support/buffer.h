// A growable array whose memory is counted by a Tracker.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "support/tracker.h"

namespace congestion {

// Unlike std::vector it grows by realloc and leaves new elements uninitialised: copying or zeroing
// a gigabyte in one call would hold up a cancel, and would briefly need the memory twice.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Buffer(Tracker& tracker) : tracker_(&tracker) {}
  Buffer(Buffer&& other) noexcept : tracker_(other.tracker_) { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { tracker_->release(data_, capacity_ * sizeof(T)); }

  void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    data_ =
        static_cast<T*>(tracker_->reallocate(data_, capacity_ * sizeof(T), capacity * sizeof(T)));
    capacity_ = capacity;
  }
  void resize(std::size_t size) {
    if (size > capacity_) grow(size);
    size_ = size;
  }
  // Like resize, but what it held may be lost, and so is never copied.
  void renew(std::size_t size) {
    if (size > capacity_) {
      *this = Buffer(*tracker_);
      reserve(size);
    }
    size_ = size;
  }
  // Makes room for `count` more elements, as for a read of a whole vector past the end.
  void reserve_more(std::size_t count) {
    if (size_ + count > capacity_) grow(size_ + count);
  }
  void assign(std::size_t size, T value) {
    reserve(size);
    size_ = size;
    for (T& element : *this) {
      tracker_->tick();
      element = value;
    }
  }
  void push_back(T value) {
    if (size_ == capacity_) [[unlikely]] {
      grow(size_ + 1);
    }
    data_[size_++] = value;
  }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  T& back() { return data_[size_ - 1]; }
  [[nodiscard]] const T& back() const { return data_[size_ - 1]; }
  T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(tracker_, other.tracker_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  // Large blocks grow in small steps, since what they reserve counts against the memory limit.
  void grow(std::size_t needed) {
    constexpr std::size_t kFirstBytes = 1024;
    constexpr std::size_t kLargeBytes = std::size_t{32} * 1024;
    const std::size_t step = capacity_ * sizeof(T) < kLargeBytes ? capacity_ : capacity_ / 8;
    reserve(std::max({needed, capacity_ + step, kFirstBytes / sizeof(T)}));
  }

  Tracker* tracker_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

// std::sort that can be cancelled.
template <class T, class Less>
void sort(T* first, T* last, Tracker& tracker, Less less) {
  std::sort(first, last, [&](const T& a, const T& b) {
    tracker.tick();
    return less(a, b);
  });
}

}  // namespace congestion
