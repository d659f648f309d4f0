// The kernel's sums over a list: for each part of a box, a linear bound on the length in it.
// Highway includes this once for each SIMD target.
#if defined(CONGESTION_KERNEL_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CONGESTION_KERNEL_SUMS_INL_H
#undef CONGESTION_KERNEL_SUMS_INL_H
#else
#define CONGESTION_KERNEL_SUMS_INL_H
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "congestion/search/kernel/cuts-inl.h"
#include "congestion/search/kernel/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace congestion::HWY_NAMESPACE {

// Vectors of T from and to the doubles of a PerLane.
template <class T>
HWY_INLINE hn::Vec<Tag<T>> load_as(const PerLane& values, std::size_t lane) {
  if constexpr (std::is_same_v<T, double>) {
    return at(values, lane);
  } else {
#if HWY_TARGET == HWY_SCALAR
    return of(static_cast<T>(values[lane]));
#else
    const hn::Half<Tag<T>> half;
    return hn::Combine(Tag<T>(), hn::DemoteTo(half, at(values, lane + kWideLanes)),
                       hn::DemoteTo(half, at(values, lane)));
#endif
  }
}

template <class T>
HWY_INLINE void store_from(hn::Vec<Tag<T>> sums, PerLane& totals, std::size_t lane, bool add) {
  if constexpr (std::is_same_v<T, double>) {
    put(add ? sums + at(totals, lane) : sums, totals, lane);
  } else {
#if HWY_TARGET == HWY_SCALAR
    store_from<double>(hn::PromoteTo(Wide(), sums), totals, lane, add);
#else
    const hn::Half<Tag<T>> half;
    store_from<double>(hn::PromoteTo(Wide(), hn::LowerHalf(half, sums)), totals, lane, add);
    store_from<double>(hn::PromoteTo(Wide(), hn::UpperHalf(half, sums)), totals, lane + kWideLanes,
                       add);
#endif
  }
}

// Where a track merely goes on at a vertex, what one item loses the next does not gain, yet each
// is bounded for the worst. As min(0, a) + max(0, b) <= max(a, b) for any a and b, the two can be
// bounded together, with an error that vanishes as the track straightens.
template <class T, std::size_t D>
class Joiner {
  using V = hn::Vec<Tag<T>>;
  using Mask = hn::Mask<Tag<T>>;
  using Function = Linear<T, D>;

 public:
  // An implicit constructor would not be compiled for the SIMD target.
  HWY_INLINE Joiner()
      : last_end_{Function::constant(of<T>(0)), Function::constant(of<T>(0)),
                  hn::FirstN(Tag<T>(), 0), hn::FirstN(Tag<T>(), 0)} {}

  // Returns what to add to the sum in place of `length`.
  HWY_INLINE Function join(const Parts<T, D>& parts, const Cut<T, D>& cut, const Function& length,
                           V extent, V density, Mask may_join, Mask follows) {
    const Mask always_cut = hn::Min(cut.ahead.least(), cut.ahead.least_crossing) +
                                hn::Min(cut.behind.least(), cut.behind.least_crossing) >
                            extent;
    const Mask loses = hn::And(may_join, always_cut);
    const Mask gains = hn::AndNot(always_cut, may_join);
    const End start = end_of(cut.behind, cut.ahead, length, extent, density, loses, gains);

    const Function gap = last_end_.kink - start.kink;
    Function together = (last_end_.kink + start.kink) * of<T>(0.5);
    together.value = together.value + (hn::Abs(gap.value) + parts.spread(gap)) * of<T>(0.5);
    const Function change = together - (last_end_.counted + start.counted);
    const Mask matches = hn::Or(hn::And(last_end_.loses, gains), hn::And(last_end_.gains, loses));
    const Mask joins = hn::And(hn::And(follows, matches), change.value < of<T>(0));
    last_end_ =
        end_of(cut.ahead, cut.behind, length, extent, density, loses, hn::AndNot(joins, gains));
    return Function::pick(joins, length + change, length);
  }

 private:
  // One end of an item, where the boundary may pass on either side of it. An item that every
  // region cuts loses min(0, kink) there; another has max(0, kink) in all.
  struct End {
    Function kink;
    Function counted;  // what the sum holds for that
    Mask loses;
    Mask gains;
  };

  static HWY_INLINE End end_of(const Exit<T, D>& here, const Exit<T, D>& there,
                               const Function& length, V extent, V density, Mask loses,
                               Mask gains) {
    return {Function::pick(loses, here.crossing - extent, there.crossing) * density,
            Function::pick(loses, (here.bound - extent) * density, length), loses, gains};
  }

  End last_end_;
};

// What an item picks by its main axis, and so lives in memory while the rest is in registers.
template <class T>
struct Axis {
  using V = hn::Vec<Tag<T>>;

  V middle;
  V half;
  V gradient;
  std::array<V, 2> step_slope;  // at the low and the high side
  std::array<V, 2> step_value;
};

// Sums the exits through sides that may or may not cut the item, each at a weight that takes away
// at most `least`, the item's least bound in the part. Returns the sum of the weights.
template <class T, std::size_t D, class V = hn::Vec<Tag<T>>>
HWY_INLINE V add_steps(const Parts<T, D>& parts, const Item<T, D>& item, const Cut<T, D>& cut,
                       V least, std::array<Axis<T>, D>& axes) {
  V weights = of<T>(0);
  CONGESTION_UNROLL
  for (std::size_t k = 1; k < D; ++k) {
    const SidePair<T, D> sides(parts, item, k);
    const auto is_ahead = sides.forward < sides.backward;
    const V lead = hn::Min(sides.forward, sides.backward) + sides.grown -
                   hn::IfThenElse(is_ahead, cut.ahead.least(), cut.behind.least());
    const V share = hn::Min(
        of<T>(1), hn::Max(of<T>(0), least) * rough_reciprocal<T>(sides.swing + sides.swing));
    const V weight = hn::IfThenElseZero(hn::Abs(lead) < sides.swing * of<T>(margin::kStepReach),
                                        share * of(item.density / T{D - 1}));
    const V ahead = hn::IfThenElseZero(is_ahead, weight);
    Axis<T>& axis = axes[item.axis(k)];
    const std::size_t front = item.direction[k] > 0 ? 1 : 0;
    axis.step_slope[front] += ahead * sides.pace;
    axis.step_value[front] += ahead * lead;
    axis.step_slope[1 - front] += (weight - ahead) * sides.pace;
    axis.step_value[1 - front] += (weight - ahead) * lead;
    weights += weight;
  }
  return weights;
}

// Sums the ids in [first, last) for as many parts as fit in a vector, from `lane` on.
template <class S, bool Joints, class T, std::size_t D = S::dims>
HWY_NOINLINE void sum_batch(const ConflictList<T, D> list, std::size_t first, std::size_t last,
                            std::size_t lane, const NormRadii& radii, Children<D>& children) {
  using V = hn::Vec<Tag<T>>;
  constexpr std::size_t kLookAhead = 12;
  const V zero = of<T>(0);
  std::array<Axis<T>, D> axes{};
  V diagonal = zero;
  CONGESTION_UNROLL
  for (std::size_t k = 0; k < D; ++k) {
    axes[k].middle = load_as<T>(children.middle[k], lane);
    axes[k].half = load_as<T>(children.half[k], lane);
    axes[k].gradient = axes[k].step_slope[0] = axes[k].step_slope[1] = zero;
    axes[k].step_value[0] = axes[k].step_value[1] = zero;
    diagonal += axes[k].half * axes[k].half;
  }
  Parts<T, D> parts{};
  parts.middle[D] = load_as<T>(radii.middle, lane);
  parts.half[D] = load_as<T>(radii.half, lane);
  parts.reach = parts.half[D] + hn::Sqrt(diagonal);
  V value = zero;
  V growth = zero;
  V inside = zero;
  V estimate = zero;
  Joiner<T, D> joiner;
  std::size_t last_axis = 0;

  for (std::size_t i = first; i < last; ++i) {
    hwy::Prefetch(&list.items[list.ids[std::min(i + kLookAhead, list.ids.size() - 1)]]);
    const Item<T, D>& item = list.items[list.ids[i]];
    CONGESTION_UNROLL
    for (std::size_t k = 0; k < D; ++k) {
      parts.middle[k] = axes[S::round ? k : item.axis(k)].middle;
      parts.half[k] = axes[S::round ? k : item.axis(k)].half;
    }
    const Cut<T, D> cut = S::round ? cut_by_balls(parts, item) : cut_by_cubes(parts, item);
    const V extent = of<T>(S::round ? item.extent : 1);
    const V density = of(item.density);
    const Linear<T, D> tangent = cut.ahead.bound + cut.behind.bound - extent;

    // The length is at most max(0, tangent). Where the tangent changes sign in the part, take the
    // line from zero at its lowest corner to its value at the highest.
    const V spread = parts.spread(tangent);
    const V half_peak = (tangent.value + spread) * of<T>(0.5);
    const auto meets = hn::And(cut.in_reach, half_peak > zero);
    const V share = hn::IfThenElse(half_peak < spread, half_peak / spread, of<T>(1));
    Linear<T, D> length = tangent * hn::IfThenElseZero(meets, share * density);
    length.value = hn::IfThenElseZero(meets, hn::Max(tangent.value, half_peak) * density);

    auto may_join = meets;
    auto follows = meets;  // the last item's axes are in the same order
    if constexpr (!S::round) {
      const V least = hn::IfThenElseZero(meets, tangent.value - spread);
      may_join = hn::And(meets, add_steps(parts, item, cut, least, axes) == zero);
      follows =
          hn::FirstN(Tag<T>(), std::exchange(last_axis, item.axis(0)) == item.axis(0) ? kLanes : 0);
    }
    if constexpr (Joints) {
      length = joiner.join(parts, cut, length, extent, density, may_join, follows);
    }

    value += length.value;
    growth += length.gradient[D];
    CONGESTION_UNROLL
    for (std::size_t k = 0; k < D; ++k) {
      axes[S::round ? k : item.axis(k)].gradient += length.gradient[k];
    }
    inside += hn::IfThenElseZero(cut.inside, density * extent);
    estimate += hn::Max(zero, cut.middle) * density;

    const auto slack_bits = std::bit_cast<std::uint32_t>(static_cast<float>(item.slack));
    list.marks[i] = (lane == 0 ? slack_bits & ~kLaneBits : list.marks[i]) |
                    bits_of(Tag<T>(), hn::AndNot(cut.inside, meets)) << lane;
  }

  const bool add = first > 0;
  store_from<T>(value, children.length, lane, add);
  store_from<T>(growth, children.gradient[D], lane, add);
  store_from<T>(inside, children.inside, lane, add);
  store_from<T>(estimate, children.estimate, lane, add);
  for (std::size_t k = 0; k < D; ++k) {
    store_from<T>(axes[k].gradient, children.gradient[k], lane, add);
    for (std::size_t side = 0; side < 2 && !S::round; ++side) {
      store_from<T>(axes[k].step_slope[side], children.step_slope[2 * k + side], lane, add);
      store_from<T>(axes[k].step_value[side], children.step_value[2 * k + side], lane, add);
    }
  }
}

template <class S, class T, std::size_t D = S::dims>
HWY_INLINE void sum_items(const ConflictList<T, D>& list, const NormRadii& radii,
                          Children<D>& children, Tracker& tracker) {
  // Caps are balls here, so they share that code.
  using Shape = Space<D, S::round>;
  const auto sum = list.use_joints ? sum_batch<Shape, true, T> : sum_batch<Shape, false, T>;
  std::size_t first = 0;
  do {
    const std::size_t last = std::min(first + margin::kBatch, list.ids.size());
    tracker.tick(last - first + kLanes);
    for (std::size_t lane = 0; lane < kLanes; lane += hn::Lanes(Tag<T>())) {
      sum(list, first, last, lane, radii, children);
    }
    first = last;
  } while (first < list.ids.size());
}

}  // namespace congestion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
