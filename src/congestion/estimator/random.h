// Random bits that are the same on every platform.
#pragma once

#include <cstdint>

namespace congestion::estimator {

// Steele, Lea and Flood's SplitMix64.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  // What next() would return after `skipped` other calls.
  [[nodiscard]] std::uint64_t peek(std::uint64_t skipped) const {
    std::uint64_t bits = state_ + (skipped + 1) * kStep;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t next() {
    const std::uint64_t bits = peek(0);
    state_ += kStep;
    return bits;
  }

 private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15;

  std::uint64_t state_;
};

}  // namespace congestion::estimator
