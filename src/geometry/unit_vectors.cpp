// Highway compiles this file once for each SIMD target, and picks one at run time.
#include "geometry/unit_vectors.h"

#include <algorithm>

#include "geometry/trigonometry.h"
#include "support/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "geometry/unit_vectors.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Tag>;

HWY_INLINE Vector all(double value) { return hn::Set(Tag(), value); }

HWY_INLINE Vector polynomial(const std::array<double, 8>& c, Vector x) {
  const Vector square = x * x;
  const Vector even = ((all(c[6]) * square + all(c[4])) * square + all(c[2])) * square + all(c[0]);
  const Vector odd = ((all(c[7]) * square + all(c[5])) * square + all(c[3])) * square + all(c[1]);
  return even + odd * x;
}

// As trig::direction_in_degrees, step for step.
HWY_INLINE void direction_in_degrees(Vector degrees, Vector& cos, Vector& sin) {
  const Vector quarters = hn::Floor(degrees / all(90) + all(8.5)) - all(8);
  const Vector x = (degrees - all(90) * quarters) * all(trig::kRadiansPerDegree);
  const Vector square = x * x;
  const Vector rough = all(1) - square * all(0.5);
  const Vector lost = (all(1) - rough) - square * all(0.5);
  const Vector near_cos = rough + (lost + square * square * polynomial(trig::kCosineTerms, square));
  const Vector near_sin = x - x * square * polynomial(trig::kSineTerms, square);

  const Vector turns = quarters - all(4) * hn::Floor(quarters * all(0.25));
  const auto is_odd = hn::Or(turns == all(1), turns == all(3));
  const Vector sign = hn::IfThenElse(turns > all(1), all(-1), all(1));
  cos = hn::IfThenElse(is_odd, hn::Neg(near_sin), near_cos) * sign;
  sin = hn::IfThenElse(is_odd, near_cos, near_sin) * sign;
}

void write(const Line& line, std::size_t stride, const std::array<Point<3>, 3>& axes,
           Point<3>* points) {
  constexpr std::size_t kChunk = 64;
  alignas(64) std::array<std::array<double, kChunk>, 3> columns;
  for (std::size_t first = 0; first < line.vertex_count; first += kChunk) {
    const std::size_t count = std::min(kChunk, line.vertex_count - first);
    const std::size_t padded = hwy::RoundUpTo(count, hn::Lanes(Tag()));
    for (std::size_t i = 0; i < padded; ++i) {
      const double* vertex = line.coordinates + (first + std::min(i, count - 1)) * stride;
      columns[0][i] = vertex[0];
      columns[1][i] = vertex[1];
    }
    for (std::size_t i = 0; i < padded; i += hn::Lanes(Tag())) {
      Vector x = all(0);
      Vector y = all(0);
      Vector z = all(0);
      Vector from_axis = all(0);
      direction_in_degrees(hn::Load(Tag(), &columns[0][i]), x, y);
      direction_in_degrees(hn::Load(Tag(), &columns[1][i]), from_axis, z);
      x = from_axis * x;
      y = from_axis * y;
      for (std::size_t k = 0; k < 3; ++k) {
        const Vector along = all(axes[k][0]) * x + all(axes[k][1]) * y + all(axes[k][2]) * z;
        hn::Store(along + all(0), Tag(), &columns[k][i]);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      points[first + i] = {columns[0][i], columns[1][i], columns[2][i]};
    }
  }
}

}  // namespace
}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace congestion {

HWY_EXPORT(write);

void write_unit_vectors(const Line& line, std::size_t stride, const std::array<Point<3>, 3>& axes,
                        Point<3>* points) {
  HWY_DYNAMIC_DISPATCH(write)(line, stride, axes, points);
}

}  // namespace congestion
#endif
