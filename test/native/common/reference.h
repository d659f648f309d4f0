// Lengths inside regions, in long double and by other formulas than those in src/.
#pragma once

#include <array>
#include <vector>

#include "common/drawing.h"

namespace congestion::test {

using Real = long double;
using Vector = std::array<Real, 3>;

// In a Scene's units: on the sphere, a unit vector and an angle.
struct Ball {
  Vector center;
  Real radius;
};

// Bounds on a length that allow for the rounding of the code under test.
struct Range {
  Real low;
  Real high;
};

Vector along(const Vector& from, const Vector& to, Real t);
Vector normalized(const Vector& v);

class Scene {
 public:
  using Segment = std::array<Vector, 2>;

  Scene(const Drawing& drawing, const Mode& how);

  // From the input's units.
  [[nodiscard]] Vector position(const Vertex& vertex) const;
  [[nodiscard]] Ball ball(const Vertex& center, double radius) const;
  // A length of 1 here, in the input's units.
  [[nodiscard]] Real unit() const;

  // In the norm whose balls are the regions.
  [[nodiscard]] Real distance(const Vector& a, const Vector& b) const;
  [[nodiscard]] Real length(const Segment& segment) const;

  // Where along the segment, as shares of its length, it is inside `ball`: at most two ranges.
  [[nodiscard]] std::array<Range, 2> parts(const Segment& segment, const Ball& ball) const;
  [[nodiscard]] Real length_inside(const Segment& segment, const Ball& ball) const;
  [[nodiscard]] Real length_inside(const Ball& ball) const;
  [[nodiscard]] Range plausible_length(const Ball& ball) const;

  Mode mode;
  std::vector<Segment> segments;
};

}  // namespace congestion::test
