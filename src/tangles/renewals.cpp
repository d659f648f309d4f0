#include "tangles/renewals.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "tangles/motion.h"
#include "tangles/tuning.h"

namespace congestion::tangles {
namespace {

// The first fix of each run of one position, and then the end of the last. Without time,
// nothing ages.
Buffer<std::uint32_t> starts_of_positions(Fixes fixes, Tracker& tracker) {
  Buffer<std::uint32_t> starts(tracker);
  for (std::uint32_t i = 0; i <= fixes.size(); ++i) {
    tracker.tick();
    const bool repeats = i > 0 && i < fixes.size() && fixes[i].at == fixes[i - 1].at;
    if (!repeats || std::isnan(fixes[i].time)) starts.push_back(i);
  }
  return starts;
}

// Those within `reach` of the one at `own`.
template <class T>
std::span<T> round_about(std::span<T> all, std::size_t own, std::size_t reach) {
  const std::size_t first = own - std::min(own, reach);
  return all.subspan(first, std::min(all.size(), own + reach) - first);
}

bool is_flip(const Motion& motion, std::size_t own) {
  const Fixes positions = motion.fixes();
  return distance(positions[own - 1], positions[own]) > kScatter &&
         motion.passage(own).progress == 0 &&
         std::ranges::count(round_about(positions, own, kNearby), positions[own].at, &Fix::at) > 1;
}

bool are_mostly_repeats(std::span<const std::uint32_t> starts, std::size_t own) {
  const std::size_t first = starts[own] - std::min<std::size_t>(starts[own], kHorizonFixes);
  const std::size_t end = std::min<std::size_t>(starts.back(), starts[own + 1] + kHorizonFixes);
  const std::size_t positions =
      std::ranges::lower_bound(starts, end) - std::ranges::lower_bound(starts, first);
  return 2 * positions <= end - first;
}

// For each position.
Buffer<bool> near_a_fault(Fixes all, std::span<const std::uint32_t> starts, Tracker& tracker) {
  Buffer<Fix> positions(tracker);
  positions.reserve(starts.size());
  for (const std::uint32_t start : starts.first(starts.size() - 1)) {
    tracker.tick();
    positions.push_back(all[start]);
  }
  const Motion motion(positions, tracker);
  Buffer<bool> is_near(tracker);
  is_near.assign(positions.size(), false);
  for (std::size_t own = 1; own < positions.size(); ++own) {
    tracker.tick(8);
    if (is_flip(motion, own)) {
      std::ranges::fill(round_about<bool>(is_near, own, kNearby), true);
    } else if (motion.excess(own) > 0 && !are_mostly_repeats(starts, own)) {
      std::ranges::fill(round_about<bool>(is_near, own, kInterleaved), true);
    }
  }
  return is_near;
}

}  // namespace

Renewals::Renewals(Fixes all, Tracker& tracker) : all_(all), tracker_(tracker), fresh_(tracker) {
  const Buffer<std::uint32_t> starts = starts_of_positions(all, tracker);
  if (starts.size() > all.size()) return;
  const Buffer<bool> keeps_repeats = near_a_fault(all, starts, tracker);
  for (std::size_t own = 0; own < keeps_repeats.size(); ++own) {
    const std::size_t end = keeps_repeats[own] ? starts[own + 1] : starts[own] + 1;
    for (std::size_t i = starts[own]; i < end; ++i) {
      tracker.tick();
      fresh_.push_back(all[i]);
    }
  }
}

Buffer<std::uint32_t> Renewals::with_repeats(std::span<const std::uint32_t> kept) const {
  Buffer<std::uint32_t> all_kept(tracker_);
  std::uint32_t i = 0;
  for (const std::uint32_t own : kept) {
    const auto is_before = [&](std::size_t fix) {
      tracker_.tick();
      return i < all_.size() && (fix == fixes().size() || all_[i].vertex < fixes()[fix].vertex);
    };
    while (is_before(own)) ++i;
    while (is_before(own + 1)) all_kept.push_back(i++);
  }
  return all_kept;
}

}  // namespace congestion::tangles
