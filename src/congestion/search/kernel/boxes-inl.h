// The kernel's work on boxes: cutting one in sixteen, and turning sums into bounds.
// Highway includes this once for each SIMD target.
#if defined(CONGESTION_KERNEL_BOXES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONGESTION_KERNEL_BOXES_INL_H
#undef CONGESTION_KERNEL_BOXES_INL_H
#else
#define CONGESTION_KERNEL_BOXES_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "congestion/search/kernel/kernel.h"
#include "congestion/search/kernel/margins.h"
#include "geometry/clip.h"

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {

// How much sooner the radius is cut than the centre: it moves every side, and divides too.
inline constexpr double kRadiusWeight = 1.5;

namespace hn = hwy::HWY_NAMESPACE;

// Arrays and structs of vectors are always initialised with braces. Their implicit constructors are
// not compiled for the SIMD target, and on ARM a vector's own cannot be inlined into those.

using Wide = hn::CappedTag<double, kLanes>;
using WideVector = hn::Vec<Wide>;
inline constexpr std::size_t kWideLanes = hn::MaxLanes(Wide());

HWY_INLINE WideVector all(double value) { return hn::Set(Wide(), value); }
HWY_INLINE WideVector at(const PerLane& values, std::size_t lane) {
  return hn::Load(Wide(), &values[lane]);
}
HWY_INLINE void put(WideVector vector, PerLane& values, std::size_t lane) {
  hn::Store(vector, Wide(), &values[lane]);
}
template <class Tag>
HWY_INLINE std::uint32_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(tag, mask, bits.data());
  return std::uint32_t{bits[0]} | std::uint32_t{bits[1]} << 8U;
}
HWY_INLINE void fill(PerLane& values, double value) {
  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) put(all(value), values, lane);
}

// The radii of the parts' regions as balls of a norm. They differ from their own only on the
// sphere, where a cap is cut out by the ball whose radius is the cap's chord.
struct alignas(64) NormRadii {
  PerLane middle;
  PerLane half;
  PerLane slope;  // of the chord against the cap's radius
};

// A lane's four bits say on which side of each of four cuts it lies.
alignas(64) inline constexpr std::array<PerLane, 4> kSides = {{
    {-1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1},
    {-1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1},
    {-1, -1, -1, -1, 1, 1, 1, 1, -1, -1, -1, -1, 1, 1, 1, 1},
    {-1, -1, -1, -1, -1, -1, -1, -1, 1, 1, 1, 1, 1, 1, 1, 1},
}};

// Narrows each part along the normal axis to where the sphere is. A part that misses the sphere
// gets a negative half side there.
HWY_INLINE void follow_sphere(const SlabFrame<3>& frame, const RegionBox<3>& box,
                              Children<3>& children) {
  const std::size_t normal = frame.normal_axis;
  const double origin = frame.origin[normal];
  const WideVector zero = all(0);
  const WideVector unit = all(frame.unit);
  const WideVector to_local = all(std::copysign(1 / frame.unit, origin));
  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
    WideVector least = all(1 - margin::kShortFormula);
    WideVector most = all(1 + margin::kShortFormula);
    for (const std::size_t k : {(normal + 1) % 3, (normal + 2) % 3}) {
      const WideVector middle = hn::Abs(all(frame.origin[k]) + at(children.middle[k], lane) * unit);
      const WideVector half = at(children.half[k], lane) * unit;
      const WideVector near = hn::Max(zero, middle - half);
      least = least - (middle + half) * (middle + half);
      most = most - near * near;
    }
    const WideVector a = (hn::Sqrt(hn::Max(zero, least)) - all(std::abs(origin))) * to_local;
    const WideVector b = (hn::Sqrt(hn::Max(zero, most)) - all(std::abs(origin))) * to_local;
    const WideVector low = hn::Max(hn::Min(a, b), all(box.middle[normal] - box.half[normal]));
    const WideVector high = hn::Min(hn::Max(a, b), all(box.middle[normal] + box.half[normal]));
    put((low + high) * all(0.5), children.middle[normal], lane);
    put((high - low) * all(0.5), children.half[normal], lane);
  }
}

// sin(x) / x for an odd Degree and cos(x) for an even one: to 1e-14 for x up to 1 / 8 from
// degree 8, and up to pi / 2 from degree 18.
template <int Degree>
HWY_INLINE WideVector taylor(WideVector x) {
  WideVector sum = all(1);
#pragma GCC unroll 9
  for (int n = Degree; n > 1; n -= 2) sum = all(1) - sum * (x * x * all(1.0 / (n * (n - 1))));
  return sum;
}

// Halves the widest side four times.
template <class S, std::size_t D = S::dims>
HWY_INLINE void cut_in_sixteen(const SlabFrame<D>& frame, const RegionBox<D>& box,
                               Children<D>& children, NormRadii& radii) {
  std::array<double, D + 1> half = box.half;
  if constexpr (S::spherical) half[frame.normal_axis] = 0;
  for (std::size_t k = 0; k <= D; ++k) fill(children.middle[k], box.middle[k]);
  for (const PerLane& sides : kSides) {
    std::size_t widest = D;
    double width = half[D] * kRadiusWeight;
    for (std::size_t k = 0; k < D; ++k) {
      widest = half[k] > width ? k : widest;
      width = std::max(width, half[k]);
    }
    half[widest] /= 2;
    PerLane& middle = children.middle[widest];
    for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
      put(at(middle, lane) + at(sides, lane) * all(half[widest]), middle, lane);
    }
  }
  for (std::size_t k = 0; k <= D; ++k) fill(children.half[k], half[k]);
  if constexpr (S::spherical) follow_sphere(frame, box, children);

  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
    WideVector radius = at(children.middle[D], lane);
    WideVector half_radius = all(half[D]);
    if constexpr (S::spherical) {
      const WideVector half_angle = radius * all(frame.unit / 2);
      const bool is_small = frame.unit < 0.25;
      const WideVector slope = is_small ? taylor<8>(half_angle) : taylor<18>(half_angle);
      put(slope, radii.slope, lane);
      radius = radius * (is_small ? taylor<9>(half_angle) : taylor<19>(half_angle));
      half_radius = half_radius * hn::Min(all(1), slope + all(half[D] * frame.unit / 4));
    }
    put(radius, radii.middle, lane);
    put(half_radius, radii.half, lane);
  }
}

// Turns the gradient along the sphere, and returns the length that this may hide. For c + d on the
// sphere, 2 c.d = 1 - |c|^2 - |d|^2, so a multiple of c leaves the gradient at a second-order
// price.
HWY_INLINE WideVector project_gradient(const SlabFrame<3>& frame, Children<3>& children,
                                       std::size_t lane) {
  std::array<WideVector, 3> center{};
  WideVector excess = all(-1);
  WideVector diagonal = all(0);
  for (std::size_t k = 0; k < 3; ++k) {
    center[k] = all(frame.origin[k]) + at(children.middle[k], lane) * all(frame.unit);
    excess = excess + center[k] * center[k];
    diagonal = diagonal + at(children.half[k], lane) * at(children.half[k], lane);
  }
  const WideVector multiple =
      at(children.gradient[frame.normal_axis], lane) / center[frame.normal_axis];
  for (std::size_t k = 0; k < 3; ++k) {
    put(at(children.gradient[k], lane) - multiple * center[k], children.gradient[k], lane);
  }
  return hn::Max(all(0), multiple * diagonal * all(-frame.unit / 2)) +
         (hn::Abs(multiple) * all(margin::kDifference) - multiple * excess) * all(0.5 / frame.unit);
}

// Completes the sums over the list. A linear function over the radius peaks at a corner.
template <class S, std::size_t D = S::dims>
HWY_INLINE void bound_children(const SlabFrame<D>& frame, const RegionBox<D>& box,
                               const NormRadii& radii, double sum_error, Children<D>& children) {
  for (std::size_t lane = 0; lane < kLanes; lane += kWideLanes) {
    const WideVector radius = at(children.middle[D], lane);
    const WideVector half_radius = at(children.half[D], lane);
    WideVector length = (all(box.inside) + at(children.length, lane)) * all(1 + sum_error);
    if constexpr (S::spherical) {
      length = length + project_gradient(frame, children, lane);
      // The chord is concave in the cap's radius.
      put(at(children.gradient[D], lane) * at(radii.slope, lane), children.gradient[D], lane);
    }
    put(length, children.length, lane);
    for (std::size_t k = 0; k < D; ++k) {
      length = length + hn::Abs(at(children.gradient[k], lane)) * at(children.half[k], lane);
    }
    const WideVector growth = at(children.gradient[D], lane) * half_radius;
    WideVector bound = hn::Max((length + growth) / (radius + half_radius),
                               (length - growth) / (radius - half_radius));
    WideVector estimate = (all(box.inside) + at(children.estimate, lane)) / radius;
    if constexpr (S::spherical) {
      const auto misses = at(children.half[frame.normal_axis], lane) < all(0);
      bound = hn::IfThenZeroElse(misses, bound);
      estimate = hn::IfThenZeroElse(misses, estimate);
    }

    put(bound, children.bound, lane);
    put(estimate, children.estimate, lane);
    put(all(box.inside) + at(children.inside, lane), children.inside, lane);
  }
}

}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
