// Carries out findings on one part of a track, and says what each takes off its length.
#pragma once

#include <cstdint>
#include <limits>

#include "support/buffer.h"
#include "tangles/judge.h"

namespace congestion::tangles {

class Repair {
 public:
  static constexpr std::uint32_t kDropped = std::numeric_limits<std::uint32_t>::max();

  Repair(const Ground& ground, const Judgement& judgement, Tracker& tracker);

  // Findings must come in the judgement's order.
  void apply(const Finding& finding);
  // Also returns by how much the part gets shorter. Those amounts add up to the whole difference.
  double apply_and_measure(const Finding& finding);

  // The vertex whose place `vertex` now has, or kDropped.
  [[nodiscard]] std::uint32_t source(std::uint32_t vertex) const { return sources_[vertex]; }

 private:
  // It is kept so far, and has a place.
  [[nodiscard]] bool counts(std::uint32_t vertex) const {
    return sources_[vertex] != kDropped && ground_.is_finite(sources_[vertex]);
  }
  [[nodiscard]] double length_of(const Run& vertices) const;

  const Ground& ground_;
  const Judgement& judgement_;
  Tracker& tracker_;
  Buffer<std::uint32_t> sources_;
  // The last vertex that counts before `scanned_`, kept so that no stretch is searched twice.
  std::uint32_t scanned_ = 0;
  std::uint32_t before_ = kDropped;
};

}  // namespace congestion::tangles
