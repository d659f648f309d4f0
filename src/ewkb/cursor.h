// Bounds-checked reading of binary data.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <span>
#include <string>

#include "support/error.h"

namespace congestion {

using Bytes = std::span<const std::byte>;

// The value at an address of any alignment, in this machine's byte order or the other.
template <class T>
T load(const std::byte* address, bool swapped = false) {
  if (swapped) [[unlikely]] {
    std::array<std::byte, sizeof(T)> bytes{};
    std::reverse_copy(address, address + sizeof(T), bytes.begin());
    return std::bit_cast<T>(bytes);
  }
  T value;
  std::memcpy(&value, address, sizeof(T));
  return value;
}

class Cursor {
 public:
  // `subject` names the data in errors.
  Cursor(Bytes bytes, const char* subject) : rest_(bytes), subject_(subject) {}

  // The next `count` items of `item_bytes` each.
  Bytes take(std::size_t count, std::size_t item_bytes = 1) {
    std::size_t size = 0;
    require(!__builtin_mul_overflow(count, item_bytes, &size) && size <= rest_.size(),
            "it ends too early");
    const Bytes taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  template <class T>
  T read(bool swapped = false) {
    return load<T>(take(sizeof(T)).data(), swapped);
  }

  void require(bool condition, const char* otherwise) const {
    if (!condition) [[unlikely]] {
      refuse(otherwise);
    }
  }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }

 private:
  [[noreturn]] void refuse(const char* reason) const {
    throw Error(ErrorKind::invalid_input, std::string("invalid ") + subject_ + ": " + reason,
                "The value is damaged, or comes from an unsupported version.");
  }

  Bytes rest_;
  const char* subject_;
};

}  // namespace congestion
