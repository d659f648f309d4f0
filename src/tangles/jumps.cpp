#include "tangles/jumps.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

namespace congestion::tangles {
namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

// The cheapest way through the fixes so far that keeps `fix` and none after it.
struct Way {
  std::uint32_t fix;
  double cost;
};

}  // namespace

Buffer<std::uint32_t> keep_cheapest(Fixes fixes, std::span<const double> prices, double surcharge,
                                    Tracker& tracker) {
  Buffer<std::uint32_t> previous(tracker);
  previous.resize(fixes.size());
  std::array<Way, kMaxOpenFixes + 1> open{};
  std::array<double, kMaxOpenFixes> steps{};
  std::size_t count = 0;
  double cost_of_none = 0;  // of dropping all so far
  for (std::uint32_t i = 0; i < fixes.size(); ++i) {
    tracker.tick(count + 1);
    const double price = prices[i] + surcharge;
    double cost = cost_of_none;
    previous[i] = kNone;
    for (std::size_t k = 0; k < count; ++k) {
      steps[k] = gap(fixes[open[k].fix], fixes[i]);
      if (open[k].cost + steps[k] > cost) continue;
      cost = open[k].cost + steps[k];
      previous[i] = open[k].fix;
    }

    // By the triangle inequality, a way that is dearer by over its distance from here is never
    // again the best. Costs are counted from this fix's, so that one huge step blurs no later ones.
    cost_of_none += price + (i == 0 ? kRunPrice : 0) - cost;
    std::size_t still_open = 0;
    for (std::size_t k = 0; k < count; ++k) {
      const double dropping = open[k].cost + price + (k + 1 == count ? kRunPrice : 0) - cost;
      if (dropping < kRunPrice + steps[k]) open[still_open++] = {open[k].fix, dropping};
    }
    count = still_open;
    if (count == kMaxOpenFixes) {
      Way* dearest = std::max_element(open.data(), open.data() + count--,
                                      [](const Way& a, const Way& b) { return a.cost < b.cost; });
      *dearest = open[count];
    }
    open[count++] = {i, 0};
  }

  Way best{kNone, kInfinity};
  for (std::size_t k = 0; k < count; ++k) best = open[k].cost <= best.cost ? open[k] : best;
  // The way back is written over the links that it has passed.
  std::size_t first = fixes.size();
  for (std::uint32_t fix = best.fix; fix != kNone;) {
    tracker.tick();
    const std::uint32_t before = previous[fix];
    previous[--first] = std::exchange(fix, before);
  }
  for (std::size_t i = first; i < fixes.size(); ++i) {
    tracker.tick();
    previous[i - first] = previous[i];
  }
  previous.resize(fixes.size() - first);
  return previous;
}

}  // namespace congestion::tangles
