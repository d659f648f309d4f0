#include "congestion/raster/raster.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>
#include <utility>

#include "congestion/raster/margins.h"

namespace congestion {

Raster::Raster(bool round, Tracker& tracker)
    : round_(round),
      tracker_(tracker),
      lengths_(tracker),
      loads_(tracker),
      sums_(tracker),
      levels_(tracker),
      stairs_(tracker),
      first_stairs_(tracker) {}

void Raster::reset(int width, int height, int aspect, double total_length, bool with_loads) {
  if (aspect != aspect_) {
    aspect_ = aspect;
    stairs_.clear();
    first_stairs_.clear();
  }
  width_ = width;
  height_ = height;
  units_per_length_ = 0x1p56 / total_length;
  const auto count = static_cast<std::size_t>(width) * height;
  tracker_.tick(count / 16);
  lengths_.renew(count);
  std::fill(lengths_.begin(), lengths_.end(), 0);
  loads_.renew(with_loads ? count : 0);
  std::fill(loads_.begin(), loads_.end(), 0);
}

void Raster::spread(Point<2> start, Point<2> end, double units, std::uint64_t load) {
  // The walk goes up the axis `a`, along which the piece advances most.
  const std::size_t a = std::abs(end[0] - start[0]) >= std::abs(end[1] - start[1]) ? 0 : 1;
  const std::size_t b = 1 - a;
  if (end[a] < start[a]) std::swap(start, end);
  end[a] = std::max(end[a], start[a] + margin::kLeastPixelStep);
  const double pace = 1 / (end[a] - start[a]);
  const double density = units * pace;
  const double slope =
      std::abs(end[b] - start[b]) < margin::kTinySlope ? 0 : (end[b] - start[b]) * pace;
  const std::array<int, 2> sizes{width_, height_};
  const std::array<int, 2> strides{1, width_};
  const double run = slope == 0 ? 0 : 1 / slope;

  double from = std::max(start[a], 0.0);
  double to = std::min<double>(end[a], sizes[a]);
  if (std::min(start[b], end[b]) < 0 || std::max(start[b], end[b]) > sizes[b]) {
    if (slope == 0) return;
    const double low = start[a] - start[b] * run;
    const double high = start[a] + (sizes[b] - start[b]) * run;
    from = std::max(from, std::min(low, high));
    to = std::min(to, std::max(low, high));
  }
  if (!(from < to)) return;
  tracker_.tick(static_cast<std::size_t>(to - from) / 2 + 2);

  const auto row_at = [&](double along) {
    return std::clamp(static_cast<int>(start[b] + (along - start[a]) * slope), 0, sizes[b] - 1);
  };
  const int rise = slope < 0 ? -1 : 1;
  std::int64_t* const lengths = lengths_.data();
  std::uint64_t* const loads = loads_.empty() ? nullptr : loads_.data();
  const auto advance_in = [&](int column, int row, double advance) {
    const int pixel = column * strides[a] + row * strides[b];
    lengths[pixel] += rounded_up(advance * density);
    if (loads != nullptr) loads[pixel] += load;
  };
  int column = static_cast<int>(from);
  for (int row = row_at(from), last = row_at(to);; row += rise) {
    const double edge = row + (rise > 0 ? 1 : 0);
    const double leave =
        row == last ? to : std::clamp(start[a] + (edge - start[b]) * run, from, to);
    for (; column + 1 < leave; from = ++column) advance_in(column, row, column + 1 - from);
    advance_in(column, row, leave - from);
    from = leave;
    if (row == last) return;
  }
}

void Raster::add_level(int width, int height) {
  levels_.push_back({sums_.size(), width, height});
  sums_.resize(sums_.size() + static_cast<std::size_t>(width + 1 + 2 * kRow) * (height + 1));
  tracker_.tick(static_cast<std::size_t>(width) * height / 4);
}

void Raster::seal(int levels) {
  const auto total =
      static_cast<double>(std::accumulate(lengths_.begin(), lengths_.end(), std::int64_t{0}));
  // Rounding up adds at most one for each pixel, for which this leaves room.
  const double scale = total > 0 ? 0x1p31 / total : 0;
  quantum_ = total / units_per_length_ * 0x1p-31 * (1 + margin::kPixelSum);

  levels_.clear();
  sums_.renew(static_cast<std::size_t>(width_ + 8 * kRow) * (height_ + 4) * 4 / 3);
  sums_.clear();
  add_level(width_, height_);
  const std::size_t stride = width_ + 1 + 2 * kRow;
  std::fill_n(sums_.data(), stride, 0);
  for (int y = 0; y < height_; ++y) {
    std::uint32_t* row = sums_.data() + (y + 1) * stride;
    const std::uint32_t* below = row - stride;
    const std::int64_t* lengths = lengths_.data() + static_cast<std::size_t>(y) * width_;
    std::fill_n(row, kRow + 1, 0);
    std::uint32_t sum = 0;
    for (int x = 0; x < width_; ++x) {
      sum += static_cast<std::uint32_t>(lengths[x] * scale) + (lengths[x] > 0 ? 1 : 0);
      row[kRow + 1 + x] = below[kRow + 1 + x] + sum;
    }
    std::fill_n(row + kRow + 1 + width_, kRow, row[kRow + width_]);
  }

  for (int k = 1; k < levels; ++k) {
    add_level(((width_ - 1) >> k) + 1, ((height_ - 1) >> k) + 1);
    const Level& level = levels_.back();
    std::uint32_t* out = sums_.data() + level.first;
    for (int y = 0; y <= level.height; ++y) {
      const std::uint32_t* row = sums_.data() + std::min(y << k, height_) * stride + kRow;
      for (int x = -kRow; x <= level.width + kRow; ++x) {
        *out++ = row[std::clamp(x * (1 << k), 0, width_)];
      }
    }
  }
}

// Pixels that are i apart along an axis have a gap of i - 1 between them.
auto Raster::staircase(int radius) -> const Stair* {
  while (first_stairs_.size() <= static_cast<std::size_t>(radius)) first_stairs_.push_back(0);
  if (first_stairs_[radius] == 0) {
    if (stairs_.empty()) stairs_.push_back({});
    first_stairs_[radius] = static_cast<std::uint32_t>(stairs_.size());
    tracker_.tick(radius);
    const auto in_reach = [&](std::int64_t across, std::int64_t up) {
      const std::int64_t x = (across - 1) * notches();
      const std::int64_t y = (up - 1) * notches() * aspect_;
      return round_ ? x * x + y * y < std::int64_t{radius} * radius : std::max(x, y) < radius;
    };
    for (int across = radius / notches() + 1, up = 1; across > 0; --across) {
      if (!in_reach(across, up)) continue;
      while (in_reach(across, up + 1)) ++up;
      stairs_.push_back({across, up++});
    }
    stairs_.push_back({});
  }
  return &stairs_[first_stairs_[radius]];
}

RowOfSums Raster::lengths(int coarseness, int x, int y, int radius, std::size_t& work) {
  assert(radius > 0);
  const Level level = levels_[coarseness];
  const SummedArea area{sums_.data() + level.first + kRow, level.width, level.height};
  RowOfSums sums;
  const std::size_t stairs = sum_stairs_(area, staircase(radius), x, y, sums);
  work += stairs + 4;
  tracker_.tick(stairs);
  return sums;
}

double Raster::load_in(const Box<2>& box) const {
  if (loads_.empty()) return kInfinity;
  const auto [low, high] = box.intersection({{0, 0}, {width_ - 1.0, height_ - 1.0}});
  double load = 0;
  for (auto y = static_cast<int>(low[1]); y <= high[1]; ++y) {
    tracker_.tick(static_cast<std::size_t>(std::max(0.0, high[0] - low[0])) / 4);
    const std::uint64_t* row = &loads_[static_cast<std::size_t>(y) * width_];
    for (auto x = static_cast<int>(low[0]); x <= high[0]; ++x) load += static_cast<double>(row[x]);
  }
  return load;
}

}  // namespace congestion
