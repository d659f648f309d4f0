// Circular arcs as lines.
#pragma once

#include <array>
#include <cstddef>

namespace congestion {

using Vertex = std::array<double, 4>;  // x y z m

// The line that ST_CurveToLine draws for the arc through three vertices, 32 segments to the quarter
// circle. Unlike there, whether an arc counts as straight does not depend on its size.
class LinearArc {
 public:
  // X and Y are finite. Those of the result are too, unless the arc leaves the range of double.
  LinearArc(const Vertex& start, const Vertex& middle, const Vertex& end);

  [[nodiscard]] std::size_t size() const { return size_; }
  const Vertex& operator[](std::size_t i) const { return vertices_[i]; }

 private:
  static constexpr std::size_t kSegmentsInCircle = 128;

  std::array<Vertex, kSegmentsInCircle + 1> vertices_{};
  std::size_t size_ = 0;
};

}  // namespace congestion
