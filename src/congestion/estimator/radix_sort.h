// An in-place sort by whole numbers. Equal elements end in an order that depends only on the input.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "support/tracker.h"

namespace congestion::estimator {

// Sorts by key_of(element), a pair of 64-bit words.
template <class T, class F>
// NOLINTNEXTLINE(misc-no-recursion): each call takes at least 4 of the 128 bits
void radix_sort(T* first, T* last, Tracker& tracker, F key_of) {
  constexpr std::ptrdiff_t kFew = 24;
  if (last - first <= kFew) {
    tracker.tick(4 * static_cast<std::size_t>(last - first));
    for (T* next = first; next != last; ++next) {
      const T element = *next;
      T* hole = next;
      for (; hole != first && key_of(element) < key_of(hole[-1]); --hole) *hole = hole[-1];
      *hole = element;
    }
    return;
  }

  std::pair<std::uint64_t, std::uint64_t> differing{};
  for (const T* element = first; element != last; ++element) {
    tracker.tick();
    differing.first |= key_of(*element).first ^ key_of(*first).first;
    differing.second |= key_of(*element).second ^ key_of(*first).second;
  }
  const bool by_first = differing.first != 0;
  const auto width =
      static_cast<int>(std::bit_width(by_first ? differing.first : differing.second));
  if (width == 0) return;
  const int bits = last - first > 512 ? 8 : last - first > 100 ? 6 : 4;
  const int shift = width > bits ? width - bits : 0;
  const std::uint32_t count = 1U << bits;
  const auto digit = [&](const T& element) {
    return ((by_first ? key_of(element).first : key_of(element).second) >> shift) & (count - 1);
  };

  std::array<std::uint32_t, 256> ends;
  std::array<std::uint32_t, 256> next;
  std::fill_n(ends.begin(), count, 0);
  for (const T* element = first; element != last; ++element) {
    tracker.tick();
    ++ends[digit(*element)];
  }
  for (std::uint32_t d = 0, sum = 0; d < count; ++d) {
    next[d] = sum;
    ends[d] = sum += ends[d];
  }
  // Each swap puts one element in its bucket. Swaps do not wait for each other, as they would
  // along a cycle.
  for (bool any_left = true; std::exchange(any_left, false);) {
    for (std::uint32_t d = 0; d < count; ++d) {
      for (std::uint32_t i = next[d]; i < ends[d]; ++i) {
        tracker.tick();
        std::swap(first[i], first[next[digit(first[i])]++]);
      }
      any_left |= next[d] < ends[d];
    }
  }
  for (std::uint32_t d = 0, begin = 0; d < count; begin = ends[d++]) {
    if (ends[d] - begin > 1) radix_sort(first + begin, first + ends[d], tracker, key_of);
  }
}

}  // namespace congestion::estimator
