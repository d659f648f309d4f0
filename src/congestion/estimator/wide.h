// Unsigned integers of several words, least significant first. Arithmetic wraps around.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace congestion::estimator {

inline constexpr int kWordBits = 64;

// Enough for the range from kMinSegment to 2^kMaxExponent.
using WideStorage = std::array<std::uint64_t, 16>;

// Adds value * 2^position to `words`, rounding down where the position is negative.
inline void add_shifted(std::span<std::uint64_t> words, std::int64_t value, int position) {
  if (position < 0) {
    value >>= position > -kWordBits ? -position : kWordBits - 1;
    position = 0;
  }
  const int bit = position % kWordBits;
  std::uint64_t term = static_cast<std::uint64_t>(value) << bit;
  std::int64_t rest = (value >> 1) >> (kWordBits - 1 - bit);
  std::uint64_t carry = 0;
  for (std::size_t i = position / kWordBits; i < words.size(); ++i) {
    const std::uint64_t sum = words[i] + term;
    words[i] = sum + carry;
    carry = sum < term || words[i] < sum ? 1 : 0;
    term = static_cast<std::uint64_t>(rest);
    rest >>= kWordBits - 1;
  }
}

// The 64 bits from `position` up. Bits outside the words are 0.
inline std::uint64_t bits_from(std::span<const std::uint64_t> words, int position) {
  const auto word = [&](int i) {
    return static_cast<std::size_t>(i) < words.size() ? words[i] : 0;
  };
  const int index = position >> 6;
  const int bit = position & (kWordBits - 1);
  return word(index) >> bit | (word(index + 1) << 1) << (kWordBits - 1 - bit);
}

// The bits of word `index` that lie below `position`.
inline std::uint64_t mask_below(int position, std::size_t index) {
  const int bits = position - static_cast<int>(index) * kWordBits;
  if (bits <= 0) return 0;
  return bits >= kWordBits ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1;
}

}  // namespace congestion::estimator
