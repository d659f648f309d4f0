#include "tangles/replays.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>

namespace congestion::tangles {

Buffer<std::uint32_t> keep_originals(Fixes fixes, Tracker& tracker) {
  Buffer<std::uint32_t> order(tracker);
  order.reserve(fixes.size());
  bool in_order = true;
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick();
    if (std::isnan(fixes[i].time)) continue;
    in_order &= order.empty() || fixes[order.back()].time <= fixes[i].time;
    order.push_back(i);
  }

  // Sorting puts each copy right after its original, or after another copy.
  Buffer<bool> is_copy(tracker);
  is_copy.assign(fixes.size(), false);
  const auto key = [&](std::uint32_t i) { return std::tie(fixes[i].time, fixes[i].at); };
  for (std::uint32_t *first = order.begin(), *end = first; first != order.end(); first = end) {
    for (; end != order.end() && (!in_order || fixes[*end].time == fixes[*first].time); ++end) {
      tracker.tick();
    }
    if (end - first == 1) continue;
    sort(first, end, tracker, [&](std::uint32_t a, std::uint32_t b) {
      return key(a) == key(b) ? a < b : key(a) < key(b);
    });
    for (const std::uint32_t* next = first + 1; next != end; ++next) {
      tracker.tick();
      is_copy[*next] = key(*next) == key(next[-1]);
    }
  }

  order.clear();
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick();
    if (!is_copy[i]) order.push_back(i);
  }
  return order;
}

}  // namespace congestion::tangles
