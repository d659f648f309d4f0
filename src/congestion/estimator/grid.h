// Random scale and shift: the nested grids whose cells a quadtree is made of.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "congestion/estimator/cell.h"
#include "congestion/estimator/random.h"
#include "congestion/estimator/sheet.h"
#include "congestion/estimator/wide.h"
#include "geometry/point.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion::estimator {

// One draw gives this many grids, each a further 1/kShifts of a cell along the diagonal. The number
// is odd, so that they are as far apart at every level. A square narrower than that gap is cut by
// at most one of them along each axis, so one of them holds it whole.
template <std::size_t D>
inline constexpr int kShifts = D == 2 ? 3 : 5;

// So every square fits in a cell of some grid that is at most this many times as wide.
template <std::size_t D>
inline constexpr double kFit = 2 * kShifts<D>;

// A cell of level l is 2^l units wide. No segment is registered below this level.
inline constexpr int kFinestLevel = 24;

// The levels of the Z-order that fit in a word.
template <std::size_t D>
inline constexpr int kLevelsInKey = kWordBits / D;

// The cell of `level` that is `step` cells away from the one that holds `vertex`.
template <std::size_t D>
struct Address {
  std::uint32_t vertex;
  std::int16_t level;
  std::array<std::int8_t, D> step;
};

// Holds each vertex's position in fixed point, with as many words as the input's range needs, so
// there is no scale below which the grids lose detail.
template <std::size_t D>
class Grid {
 public:
  // Grids with the same `draw` differ only by `shift`, which is in [0, kShifts).
  Grid(const Sheet<D>& sheet, int alpha, Random draw, int shift, Tracker& tracker)
      : sheet_(sheet), positions_(tracker) {
    const std::int64_t scale = (1 << kScaleBits) + (draw.next() >> (kWordBits - kScaleBits));
    const double finest = sheet.long_up_to(sheet.shortest, alpha) / 2;
    const int exponent = std::ilogb(finest) + kScaleBits - kFinestLevel;
    unit_ = std::ldexp(1 / static_cast<double>(scale), exponent);
    // The largest region that matters has a side of sqrt(D) times the extent, and needs a cell.
    const double extent = std::max(max_norm(sheet.bounds.high - sheet.bounds.low), finest);
    const int period = level_within(64 * extent);
    top_ = period + 2;
    width_ = (top_ + kWordBits - 1) / kWordBits;

    const auto add_coordinate = [&](std::span<std::uint64_t> words, double coordinate) {
      int power = 0;
      const auto digits = static_cast<std::int64_t>(std::frexp(coordinate, &power) * 0x1p53);
      add_shifted(words, digits * scale, power - 53 - exponent);
    };
    positions_.resize(sheet.vertices.size() * D * width_);
    for (std::size_t k = 0; k < D; ++k) {
      WideStorage origin = random_shift(draw, shift, period);
      add_coordinate({origin.data(), width_}, -sheet.bounds.low[k]);
      for (std::size_t i = 0; i < sheet.vertices.size(); ++i) {
        tracker.tick(width_);
        const std::span<std::uint64_t> words(&positions_[(i * D + k) * width_], width_);
        std::copy_n(origin.begin(), width_, words.begin());
        add_coordinate(words, sheet.vertices[i][k]);
      }
    }
  }

  [[nodiscard]] const Sheet<D>& sheet() const { return sheet_; }
  // The level of a cell that holds everything.
  [[nodiscard]] int top() const { return top_; }
  [[nodiscard]] double side(int level) const {
    return unit_ * std::bit_cast<double>(static_cast<std::uint64_t>(level + 1023) << 52);
  }
  // The highest level whose side is at most `length`.
  [[nodiscard]] int level_within(double length) const {
    return static_cast<int>(std::bit_cast<std::uint64_t>(length / unit_) >> 52) - 1023;
  }

  // Where `vertex` lies in its cell of `level`, in [0, 1) along each axis.
  [[nodiscard]] Point<D> fraction(std::uint32_t vertex, int level) const {
    return make_point<D>([&](std::size_t k) {
      return static_cast<double>(bits_from(position(vertex, k), level - kWordBits) >> 11) * 0x1p-53;
    });
  }

  // The place of a cell's low corner in the Z-order, by kLevelsInKey levels from `from` up.
  [[nodiscard]] std::uint64_t z_order(const Address<D>& address, int from) const {
    std::uint64_t key = 0;
    for (std::size_t k = 0; k < D; ++k) key |= spread(corner_bits(address, k, from)) << k;
    return key;
  }

  // The same, by the highest levels.
  [[nodiscard]] std::uint64_t z_order(const Address<D>& address) const {
    return z_order(address, top_ - kLevelsInKey<D>);
  }

  // The cell of `level` that holds the cell at `address`.
  [[nodiscard]] Address<D> ancestor(const Address<D>& address, int level) const {
    Address<D> above{address.vertex, static_cast<std::int16_t>(level), {}};
    for (std::size_t k = 0; k < D; ++k) {
      above.step[k] = static_cast<std::int8_t>(corner_bits(address, k, level) -
                                               bits_from(position(address.vertex, k), level));
    }
    return above;
  }

  // Likewise, as a place.
  [[nodiscard]] Cell<D> cell(const Address<D>& address, int level) const {
    const Point<D> inside = fraction(address.vertex, level);
    const Address<D> above = ancestor(address, level);
    const Point<D> offset =
        make_point<D>([&](std::size_t k) { return above.step[k] + 0.5 - inside[k]; });
    return {sheet_.vertices[address.vertex], offset * side(level), side(level) / 2};
  }

 private:
  // The scale has 10 bits, so that its product with a double's 53 is exact.
  static constexpr int kScaleBits = 9;

  // The low side of a cell along `axis`: at least kLevelsInKey bits of it, from `from` up.
  [[nodiscard]] std::uint64_t corner_bits(const Address<D>& address, std::size_t axis,
                                          int from) const {
    if (from - address.level > kWordBits - kLevelsInKey<D>) {
      return far_corner_bits(address, axis, from);
    }
    const std::uint64_t cells =
        bits_from(position(address.vertex, axis), address.level) + address.step[axis];
    if (from >= address.level) return cells >> (from - address.level);
    return address.level - from < kWordBits ? cells << (address.level - from) : 0;
  }

  // Likewise, where the carry may run through more than a word.
  [[nodiscard, gnu::noinline]] std::uint64_t far_corner_bits(const Address<D>& address,
                                                             std::size_t axis, int from) const {
    const auto source = position(address.vertex, axis);
    WideStorage storage;
    const std::span<std::uint64_t> words(storage.data(), width_);
    for (std::size_t i = 0; i < width_; ++i) words[i] = source[i] & ~mask_below(address.level, i);
    add_shifted(words, address.step[axis], address.level);
    return bits_from(words, from);
  }

  // Moves bit i of the low kLevelsInKey to bit i * D.
  static std::uint64_t spread(std::uint64_t bits) {
    if constexpr (D == 2) {
      bits &= 0xffffffff;
      bits = (bits | bits << 16) & 0x0000ffff0000ffff;
      bits = (bits | bits << 8) & 0x00ff00ff00ff00ff;
      bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0f;
      bits = (bits | bits << 2) & 0x3333333333333333;
      return (bits | bits << 1) & 0x5555555555555555;
    } else {
      bits &= 0x1fffff;
      bits = (bits | bits << 32) & 0x001f00000000ffff;
      bits = (bits | bits << 16) & 0x001f0000ff0000ff;
      bits = (bits | bits << 8) & 0x100f00f00f00f00f;
      bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
      return (bits | bits << 2) & 0x1249249249249249;
    }
  }

  // A random number in [1, 3) times 2^period: room for cells that stick out of the bounds.
  WideStorage random_shift(Random& draw, int shift, int period) const {
    const std::uint64_t repeating_fraction = ~std::uint64_t{0} / kShifts<D> * shift;
    WideStorage storage{};
    const std::span<std::uint64_t> words(storage.data(), width_);
    for (std::size_t i = 0; i < width_; ++i) words[i] = repeating_fraction & mask_below(period, i);
    for (int bit = 0; bit < period; bit += 32) {
      const std::uint64_t digits = (draw.next() >> 32) & mask_below(period - bit, 0);
      add_shifted(words, static_cast<std::int64_t>(digits), bit);
    }
    add_shifted(words, 1, period);
    return storage;
  }

  [[nodiscard]] std::span<const std::uint64_t> position(std::size_t vertex,
                                                        std::size_t axis) const {
    return {&positions_[(vertex * D + axis) * width_], width_};
  }

  const Sheet<D>& sheet_;
  Buffer<std::uint64_t> positions_;
  double unit_ = 0;
  int top_ = 0;
  std::size_t width_ = 0;
};

}  // namespace congestion::estimator
