// How the regions in each part of a box cut one item: linear bounds on where it leaves them.
// Highway includes this once for each SIMD target.
#if defined(CONGESTION_KERNEL_CUTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONGESTION_KERNEL_CUTS_INL_H
#undef CONGESTION_KERNEL_CUTS_INL_H
#else
#define CONGESTION_KERNEL_CUTS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>

#include "congestion/search/kernel/boxes-inl.h"
#include "congestion/search/kernel/kernel.h"

// Arrays of vectors stay in registers only if the loops over them vanish.
#define CONGESTION_UNROLL _Pragma("GCC unroll 6")

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {

// These two choose among tangents, all of which are sound. A grazing line has a steep one, so it is
// touched where its squared half chord is at least this times the radius and the part's reach.
inline constexpr double kGrazingDepth = 24;
// Many items of a curve can graze a ball at once. Each may overshoot by its squared half chord
// times 16, in units of the part's reach, up to this.
inline constexpr double kMostOvershoot = 2;

template <class T>
using Tag = hn::CappedTag<T, kLanes>;

template <class T>
HWY_INLINE hn::Vec<Tag<T>> of(T value) {
  return hn::Set(Tag<T>(), value);
}

// 1 / x, up to a tenth too low, in one integer step that is the same on every processor.
template <class T>
HWY_INLINE hn::Vec<Tag<T>> rough_reciprocal(hn::Vec<Tag<T>> x) {
  const hn::RebindToUnsigned<Tag<T>> bits;
  constexpr auto kMagic = sizeof(T) == 4 ? 0x7EE80000U : 0x7FDD000000000000U;
  const auto magic = hn::Set(bits, static_cast<hwy::MakeUnsigned<T>>(kMagic));
  return hn::BitCast(Tag<T>(), magic - hn::BitCast(bits, x));
}

// A linear function of the region: its value in the middle of the part, and its gradient.
template <class T, std::size_t D>
struct Linear {
  using V = hn::Vec<Tag<T>>;

  static HWY_INLINE Linear constant(V value) {
    Linear result{value, {}};
    CONGESTION_UNROLL
    for (V& slope : result.gradient) slope = of<T>(0);
    return result;
  }

  static HWY_INLINE Linear pick(hn::Mask<Tag<T>> mask, Linear yes, const Linear& no) {
    yes.value = hn::IfThenElse(mask, yes.value, no.value);
    CONGESTION_UNROLL
    for (std::size_t k = 0; k <= D; ++k) {
      yes.gradient[k] = hn::IfThenElse(mask, yes.gradient[k], no.gradient[k]);
    }
    return yes;
  }

  HWY_INLINE Linear operator+(Linear other) const {
    other.value = value + other.value;
    CONGESTION_UNROLL
    for (std::size_t k = 0; k <= D; ++k) other.gradient[k] = gradient[k] + other.gradient[k];
    return other;
  }

  HWY_INLINE Linear operator-(Linear other) const {
    other.value = value - other.value;
    CONGESTION_UNROLL
    for (std::size_t k = 0; k <= D; ++k) other.gradient[k] = gradient[k] - other.gradient[k];
    return other;
  }

  HWY_INLINE Linear operator-(V amount) const { return {value - amount, gradient}; }

  HWY_INLINE Linear operator*(V factor) const {
    Linear result{value * factor, gradient};
    CONGESTION_UNROLL
    for (V& slope : result.gradient) slope = slope * factor;
    return result;
  }

  V value;
  std::array<V, D + 1> gradient;
};

// Where an item leaves a region, counted from its other end: the lesser of its extent and the place
// where its line crosses the boundary. That is concave in the region, so it lies below every
// tangent plane, and below every weighted mean of them.
template <class T, std::size_t D>
struct Exit {
  using V = hn::Vec<Tag<T>>;

  // `swing` is how far `line` varies to either side within the part. Any weight from 0 to 1 on it
  // is sound. This one follows the mean slope across the part, and overshoots by at most `most`.
  static HWY_INLINE Exit of_line(const Linear<T, D>& line, V swing, V extent, V most) {
    const V lead = extent - line.value;
    const V gain = hn::Max(of<T>(0), hn::Min(lead + swing, most));
    const V weight =
        hn::IfThenElse(lead >= swing, of<T>(1), gain * rough_reciprocal<T>(swing + swing));
    Linear<T, D> bound = line * weight;
    bound.value = extent - weight * lead;
    return {bound, weight * swing, line, line.value - swing};
  }

  [[nodiscard]] HWY_INLINE V least() const { return bound.value - swing; }

  Linear<T, D> bound;
  V swing;                // of `bound`
  Linear<T, D> crossing;  // a bound for the line, which ignores the item's end
  V least_crossing;
};

// The item's length in a region is max(0, ahead + behind - extent).
template <class T, std::size_t D>
struct Cut {
  Exit<T, D> ahead;
  Exit<T, D> behind;
  hn::Vec<Tag<T>> middle;     // that length in the middle region, without slack
  hn::Mask<Tag<T>> in_reach;  // of a region that holds all the part's
  hn::Mask<Tag<T>> inside;    // all regions hold the whole item
};

// As many parts of a box as fit in a vector, with the axes in the order of one item.
template <class T, std::size_t D>
struct Parts {
  using V = hn::Vec<Tag<T>>;

  // How far `function` varies to either side of its middle value.
  [[nodiscard]] HWY_INLINE V spread(const Linear<T, D>& function) const {
    V sum = hn::Abs(function.gradient[D]) * half[D];
    CONGESTION_UNROLL
    for (std::size_t k = 0; k < D; ++k) sum = sum + hn::Abs(function.gradient[k]) * half[k];
    return sum;
  }

  std::array<V, D + 1> middle;
  std::array<V, D + 1> half;
  V reach;  // how far the boundary of a ball can move within a part
};

// Where an item's line meets the two sides of a cube across one axis.
template <class T, std::size_t D>
struct SidePair {
  using V = hn::Vec<Tag<T>>;

  HWY_INLINE SidePair(const Parts<T, D>& parts, const Item<T, D>& item, std::size_t k)
      : pace(hn::Abs(of(item.direction[k]))),
        forward((parts.middle[k] - of(item.start[k])) * of(item.direction[k])),
        backward(of<T>(1) - forward),
        grown((parts.middle[D] + of(item.slack)) * pace),
        swing((parts.half[k] + parts.half[D]) * pace) {}

  [[nodiscard]] HWY_INLINE Linear<T, D> crossing(V abreast, T direction, std::size_t k) const {
    Linear<T, D> line = Linear<T, D>::constant(abreast + grown);
    line.gradient[k] = of(direction);
    line.gradient[D] = pace;
    return line;
  }

  V pace;      // extents along the item for each unit along the axis
  V forward;   // from the item's start to where it is abreast of the centre
  V backward;  // from its end
  V grown;     // from there to a side
  V swing;     // of that side
};

// A side other than the main one takes over an exit only if it overshoots by at most `most`.
// Otherwise the item counts as if that side did not cut it, and is left to the steps.
template <class T, std::size_t D, class V = hn::Vec<Tag<T>>>
HWY_INLINE void yield_to_side(Exit<T, D>& exit, const Linear<T, D>& line, V swing, V most) {
  const auto yields =
      exit.bound.value - line.value >= hn::Max(of<T>(0), (exit.swing + swing) - most);
  exit.bound = Linear<T, D>::pick(yields, line, exit.bound);
  exit.swing = hn::IfThenElse(yields, swing, exit.swing);
}

template <class T, std::size_t D>
HWY_INLINE Cut<T, D> cut_by_cubes(const Parts<T, D>& parts, const Item<T, D>& item) {
  using V = hn::Vec<Tag<T>>;
  const V one = of<T>(1);
  Cut<T, D> cut{};
  V most = one;
  V outer_ahead = one;
  V outer_behind = one;
  V middle_ahead = one;
  V middle_behind = one;
  V inner = one;
  CONGESTION_UNROLL
  for (std::size_t k = 0; k < D; ++k) {
    const SidePair<T, D> sides(parts, item, k);
    const Linear<T, D> ahead = sides.crossing(sides.forward, item.direction[k], k);
    const Linear<T, D> behind = sides.crossing(sides.backward, -item.direction[k], k);
    if (k == 0) {
      cut.ahead = Exit<T, D>::of_line(ahead, sides.swing, one, one);
      cut.behind = Exit<T, D>::of_line(behind, sides.swing, one, one);
      most = hn::Min(one, sides.swing);
    } else {
      yield_to_side(cut.ahead, ahead, sides.swing, most);
      yield_to_side(cut.behind, behind, sides.swing, most);
    }
    const V bare = parts.middle[D] * sides.pace;
    const V shrunk = (parts.middle[D] - of(item.slack)) * sides.pace - sides.swing;
    outer_ahead = hn::Min(outer_ahead, ahead.value + sides.swing);
    outer_behind = hn::Min(outer_behind, behind.value + sides.swing);
    middle_ahead = hn::Min(middle_ahead, sides.forward + bare);
    middle_behind = hn::Min(middle_behind, sides.backward + bare);
    inner = hn::Min(inner, hn::Min(sides.forward, sides.backward) + shrunk);
  }
  cut.middle = (middle_ahead + middle_behind) - one;
  cut.in_reach = outer_ahead + outer_behind > one;
  cut.inside = inner >= one;
  return cut;
}

template <class T, std::size_t D>
HWY_INLINE Cut<T, D> cut_by_balls(const Parts<T, D>& parts, const Item<T, D>& item) {
  using V = hn::Vec<Tag<T>>;
  const V zero = of<T>(0);
  std::array<V, D> aside{};  // from the nearest point of the line to the centre
  V forward = zero;
  CONGESTION_UNROLL
  for (std::size_t k = 0; k < D; ++k) {
    aside[k] = parts.middle[k] - of(item.start[k]);
    forward = forward + aside[k] * of(item.direction[k]);
  }
  const V backward = of(item.extent) - forward;
  V miss2 = zero;
  CONGESTION_UNROLL
  for (std::size_t k = 0; k < D; ++k) {
    aside[k] = aside[k] - forward * of(item.direction[k]);
    miss2 = miss2 + aside[k] * aside[k];
  }

  // Every tangent is a bound. For a grazing line, one at a larger radius is less steep.
  const V bare = parts.middle[D];
  const V radius = bare + of(item.slack);
  const V outer_half2 = (radius + parts.reach) * (radius + parts.reach) - miss2;
  const V touch_half2 =
      hn::Max(hn::Max(radius * radius - miss2, of<T>(margin::Precision<T>::min_step)),
              hn::Min(outer_half2, bare * parts.reach * of<T>(kGrazingDepth)));
  const V touch_radius = hn::Sqrt(touch_half2 + miss2);
  const V steepness = of<T>(1) / hn::Sqrt(touch_half2);
  const V half = (radius * touch_radius - miss2) * steepness;
  Linear<T, D> ahead{forward + half, {}};
  Linear<T, D> behind{backward + half, {}};
  CONGESTION_UNROLL
  for (std::size_t k = 0; k < D; ++k) {
    ahead.gradient[k] = of(item.direction[k]) - steepness * aside[k];
    behind.gradient[k] = of(-item.direction[k]) - steepness * aside[k];
  }
  ahead.gradient[D] = behind.gradient[D] = touch_radius * steepness;

  const V swing = parts.reach * ahead.gradient[D];
  const V depth =
      hn::Min(of<T>(kMostOvershoot), hn::Max(zero, radius * radius - miss2) * of<T>(16));
  const V most = hn::Min(of(item.extent), parts.reach * depth);
  const V middle_half = hn::Sqrt(hn::Max(zero, bare * bare - miss2));
  const V inner = hn::Max(zero, (bare - parts.reach) - of(item.slack));
  const V far_end = hn::Max(forward, backward);
  const V near_end = hn::Min(zero, hn::Min(forward, backward));
  return {Exit<T, D>::of_line(ahead, swing, of(item.extent), most),
          Exit<T, D>::of_line(behind, swing, of(item.extent), most),
          hn::Min(of(item.extent), forward + middle_half) - hn::Max(zero, forward - middle_half),
          near_end * near_end < outer_half2, far_end * far_end + miss2 < inner * inner};
}

}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
