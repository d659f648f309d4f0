// What the sieve reads at a time: some consecutive segments of one line.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "geometry/clip.h"
#include "geometry/point.h"

namespace congestion {

// Where a run starts and ends depends only on its line and on the window that is read. So a sum
// over one run may be rounded, and only the sum over all runs must be exact.
template <std::size_t D>
struct Run {
  std::span<const Point<D>> vertices;  // at least two, imported
  std::uint32_t copies;

  [[nodiscard]] std::size_t segment_count() const { return vertices.size() - 1; }
  [[nodiscard]] std::span<const double> coordinates() const {
    return {vertices[0].data(), D * vertices.size()};
  }

  // Calls visit(a, b) for each segment.
  template <class F>
  void for_each_segment(F visit) const {
    for (std::size_t i = 1; i < vertices.size(); ++i) visit(vertices[i - 1], vertices[i]);
  }
};

template <std::size_t D>
struct RunBox {
  Box<D> box;      // holds the segment_box of each segment
  double sagitta;  // the most by which one of those is grown
};

template <class S, std::size_t D = S::dims>
RunBox<D> box_of(const Run<D>& run) {
  Point<D> low = run.vertices[0];
  Point<D> high = low;
  double longest_square = 0;
  for (std::size_t i = 1; i < run.vertices.size(); ++i) {
    const Point<D>& vertex = run.vertices[i];
    low = lower(low, vertex);
    high = upper(high, vertex);
    const Point<D> step = vertex - run.vertices[i - 1];
    if (S::spherical) longest_square = std::max(longest_square, dot(step, step));
  }
  const double sagitta = S::spherical ? most_sagitta(longest_square) : 0;
  return {Box<D>{low, high}.grown(sagitta), sagitta};
}

// Its high bits are the best mixed.
inline std::uint64_t hash_of(std::span<const double> numbers) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  std::uint64_t hash = 0;
  for (const double number : numbers) {
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(number)) * kGoldenRatio;
  }
  return (hash ^ hash >> 32U) * kGoldenRatio;
}

}  // namespace congestion
