// A quick count of the tiles that some lines are sure to give, so that too many are refused early.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "geometry/point.h"
#include "support/buffer.h"

namespace congestion::tiles {

// Each tile sets one bit, chosen by a hash. So the count is never too high, and at ten million it
// is about 2% too low.
class Census {
 public:
  Census(std::size_t limit, Tracker& tracker) : limit_(limit), tracker_(tracker), words_(tracker) {
    words_.assign(std::size_t{1} << kWordBits, 0);
  }

  [[nodiscard]] bool is_over() const { return count_ > limit_; }

  // Counts the tiles that the segment ab comes within `reach` of, along each axis. Y is in rows,
  // and a row has columns_of(row) tiles for each unit of X. With `wraps`, X is in turns of the
  // globe.
  template <class F>
  void add(Point<2> a, Point<2> b, const Point<2>& reach, bool wraps, F columns_of) {
    if (a[1] > b[1]) std::swap(a, b);
    const double rise = b[1] - a[1];
    const auto x_at = [&](double y, double if_level) {
      return a[0] + (b[0] - a[0]) * (rise > 0 ? std::clamp((y - a[1]) / rise, 0.0, 1.0) : if_level);
    };
    const auto last = static_cast<std::int64_t>(std::ceil(b[1] + reach[1])) - 1;
    for (auto j = static_cast<std::int64_t>(std::floor(a[1] - reach[1])); j <= last && !is_over();
         ++j) {
      const auto row = static_cast<double>(j);
      const auto [west, east] = std::minmax({x_at(row - reach[1], 0), x_at(row + 1 + reach[1], 1)});
      const double columns = columns_of(row);
      const double begin = std::floor((west - reach[0]) * columns);
      const double end = std::ceil((east + reach[0]) * columns);
      if (!wraps) add_row(row, begin, end);
      for (int turn = -1; wraps && turn <= 1; ++turn) {
        add_row(row, std::max(0.0, begin + turn * columns),
                std::min(columns, end + turn * columns));
      }
    }
  }

 private:
  static constexpr int kWordBits = 22;

  void add_row(double row, double first, double past_last) {
    const auto end = static_cast<std::int64_t>(past_last);
    // Eight rows share a line of the cache.
    const auto j = static_cast<std::uint64_t>(static_cast<std::int64_t>(row));
    const std::uint64_t salt = j / 8 << 32U;
    tracker_.tick();
    for (auto i = static_cast<std::int64_t>(first); i < end;) {
      tracker_.tick(4);
      const std::int64_t next = std::min(end, (i | 63) + 1);
      std::uint64_t hash = salt + static_cast<std::uint64_t>(i >> 6);
      for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 31U) * 0x9e3779b97f4a7c15U;
      const std::uint64_t bits = std::rotl(~std::uint64_t{0} >> (64 - (next - i)),
                                           static_cast<int>((i + (hash >> 32U)) & 63U));
      std::uint64_t& word = words_[hash >> (64 - kWordBits) ^ j % 8];
      count_ += std::popcount(bits & ~word);
      word |= bits;
      i = next;
    }
  }

  std::size_t limit_;
  Tracker& tracker_;
  Buffer<std::uint64_t> words_;
  std::size_t count_ = 0;
};

}  // namespace congestion::tiles
