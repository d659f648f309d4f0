// Prints the exact bits of many results. Two builds, or two processors, must print the same.
// The input is made without the C library's mathematics, which is not the same everywhere.
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "common/generators.h"
#include "common/heap_arena.h"
#include "common/input_support.h"
#include "congestion/congestion.h"
#include "congestion/group.h"
#include "congestion/hotspots/hotspots.h"
#include "congestion/outline.h"
#include "tangles/tangles.h"

namespace congestion::test {
namespace {

void print(const Place& place, const Options& options, bool geography, Tracker& tracker) {
  std::uint64_t hash = 0;
  for (const std::byte byte : outline_ewkb(place, options, 0, geography, tracker, kEarthRadius)) {
    hash = hash * 1'000'003 + static_cast<std::uint64_t>(byte);
  }
  std::printf(" %a %a %a %a %a %s", place.center[0], place.center[1], place.center[2], place.radius,
              place.length, std::to_string(hash).c_str());
}

// A walk with Z, as a line or as arcs, of any size up to a continent's.
input_support::Ewkb random_line(Dice& dice) {
  const double step = std::ldexp(1, dice.between(-16, 2));
  Vertex at = dice.point(3, 50);
  input_support::Numbers numbers;
  for (int i = 2 * dice.between(1, 10) + 1; i > 0; --i) {
    at = at + dice.point(3, step);
    numbers.insert(numbers.end(), at.begin(), at.end());
  }
  const std::uint32_t type = numbers.size() < 10 ? 8 : 2;
  return input_support::Ewkb().type(type | input_support::kZ).vertices(numbers, 3);
}

void print_case(const Mode& mode, const char* more_options, Dice& dice) {
  const std::string text = "effort=0.01 dims=" + std::to_string(mode.dims) +
                           (mode.round ? " shape=disk " : " shape=square ") + more_options;
  const Options options = parse_options(text, mode.geography);
  HeapArena arena;
  Tracker tracker;
  const Group& group =
      *Group::from_row(random_line(dice).bytes, text, options, mode.geography, arena, tracker);
  const GroupLines input(group, tracker);
  const Detail detail = measure(input.lines(kEarthRadius), options, tracker);
  std::printf("%s %s: %a", mode.name, more_options, detail.upper_bound);
  print(detail.place.value(), options, mode.geography, tracker);
  if (options.method == Method::certified) {
    Options sifted = options;
    sifted.sieve = {.most_unsifted_bytes = 0, .batch_vertices = 24, .pixels = 64};
    const Detail through_sieve = measure(group, kEarthRadius, sifted, tracker);
    std::printf(" %a %a", through_sieve.congestion(), through_sieve.upper_bound);
    for (const Hotspot& hotspot :
         find_hotspots(input.lines(kEarthRadius), 3, 0, options, tracker).ranked) {
      print(hotspot.place, options, mode.geography, tracker);
    }
  }
  const double noise = detail.place.value().radius / 8;
  for (const Tangle& tangle :
       find_tangles(input.lines(kEarthRadius), {noise, 10 * noise}, tracker)) {
    std::printf(" %u %a %a %a", tangle.first_vertex, tangle.center[0], tangle.radius,
                tangle.false_length);
  }
  std::printf("\n");
}

}  // namespace
}  // namespace congestion::test

int main() try {
  using namespace congestion::test;
  Dice dice(1);
  for (const Mode& mode : kModes) {
    for (int i = mode.geography ? 100 : 10; i > 0; --i) {
      for (const char* options : {"", "tolerance=0.001", "max_radius=25", "method=quadtree"}) {
        print_case(mode, options, dice);
      }
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
