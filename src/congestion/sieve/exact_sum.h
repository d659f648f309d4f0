// A sum that is the same in any order of its terms.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace congestion {

// Terms are finite and not negative, and there are under 2^43 of them.
class ExactSum {
 public:
  void add(double term) {
    constexpr std::uint64_t kLeadingBit = std::uint64_t{1} << 52U;
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const std::uint64_t digits = bits % kLeadingBit + (bits >= kLeadingBit ? kLeadingBit : 0);
    const std::uint64_t exponent = std::max<std::uint64_t>(bits / kLeadingBit, 1);
    bins_[exponent / kBinWidth] += Wide{digits} << exponent % kBinWidth;
  }

  // It is off by a few roundings.
  [[nodiscard]] double total() const {
    constexpr int kBias = 1023 + 52;
    double total = 0;
    for (int i = 0; i < static_cast<int>(bins_.size()); ++i) {
      if (bins_[i] != 0) total += std::ldexp(static_cast<double>(bins_[i]), i * kBinWidth - kBias);
    }
    return total;
  }

 private:
  using Wide = __uint128_t;
  static constexpr int kBinWidth = 32;

  std::array<Wide, 2048 / kBinWidth> bins_{};  // by exponent
};

}  // namespace congestion
