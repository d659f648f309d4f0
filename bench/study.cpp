// study MODE measures what SQL cannot reach. It reads rows of a key, whether it is geography (t or
// f), options and hex EWKB. Neighbouring rows with one key are a group, and it prints lines that
// start with the key.
#include <algorithm>
#include <chrono>
#include <cstddef>
#include <exception>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "common/heap_arena.h"
#include "congestion/congestion.h"
#include "congestion/group.h"
#include "congestion/hotspots/hotspots.h"
#include "hex.h"
#include "vertex_centred.h"

namespace congestion::bench {
namespace {

template <class... Fields>
void print(const std::string& key, const Fields&... fields) {
  std::cout << key;
  ((std::cout << '\t' << fields), ...);
  std::cout << '\n';
}

// Runs that are short enough for cold caches to matter are repeated.
template <class F>
double seconds_of(F run) {
  double best = kInfinity;
  for (int i = 0; i < 3 && (i == 0 || best < 1e-3); ++i) {
    const auto start = std::chrono::steady_clock::now();
    run();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count());
  }
  return best;
}

// Prints the peak in bytes of what congestion.max_memory counts.
void study_memory(const std::string& key, const Lines& lines, const Options& options,
                  Tracker& tracker) {
  measure(lines, options, tracker);
  print(key, tracker.memory_peak());
}

// Prints for each setting: its rank and name, proved value, estimate, upper bound, seconds.
void study_estimator(const std::string& key, const Lines& lines, const Options& usual,
                     Tracker& tracker) {
  const std::vector<std::pair<const char*, EstimatorSettings>> settings{
      {"default", {}},
      {"no candidate squares", {.candidates = false}},
      {"alpha=1", {.alpha = 1}},
      {"alpha=8", {.alpha = 8}},
      {"alpha=20", {.alpha = 20}},
      {"trees=2", {.trees = 2}},
      {"trees=8", {.trees = 8}}};
  const double proved = measure(lines, usual, tracker).congestion();
  int rank = 0;
  for (const auto& [name, setting] : settings) {
    const Options options{.method = Method::quadtree, .estimator = setting};
    Detail detail;
    const double seconds = seconds_of([&] { detail = measure(lines, options, tracker); });
    print(key, ++rank, name, proved, detail.congestion(), detail.upper_bound, seconds);
  }
}

// Prints: segments, proved value, its seconds, vertex-centred value, its seconds.
void study_vertex_centred(const std::string& key, const Lines& lines, const Options& options,
                          Tracker& tracker) {
  constexpr int kBruteForceSegments = 100;
  constexpr double kRounding = 1 + 1e-5;
  Detail proved;
  double value = 0;
  const double our_seconds = seconds_of([&] { proved = measure(lines, options, tracker); });
  const double seconds = seconds_of([&] { value = vertex_centred(lines); });
  const auto require = [&](double low, double high, const std::string& source) {
    if (low <= value * kRounding && value <= high * kRounding) return;
    throw std::runtime_error(key + ": the vertex-centred value " + std::to_string(value) +
                             " disagrees with " + source + ", " + std::to_string(high));
  };
  require(proved.congestion() / 2, proved.upper_bound, "the proved bound");
  if (proved.segments <= kBruteForceSegments) {
    const double expected = vertex_centred_by_brute_force(lines);
    require(expected, expected, "brute force");
  }
  print(key, proved.segments, proved.congestion(), our_seconds, value, seconds);
}

// Prints for each device: its rank and name, and the seconds with and without it.
template <bool kHotspots>
void study_devices(const std::string& key, const Lines& lines, const Options& options,
                   Tracker& tracker) {
  const auto seconds_with = [&](const Options& chosen) {
    return seconds_of([&] {
      if (kHotspots) {
        find_hotspots(lines, 10, 0, chosen, tracker);
      } else {
        measure(lines, chosen, tracker);
      }
    });
  };
  seconds_with(options);  // the first run meets fresh memory
  const double seconds = seconds_with(options);
  for (std::size_t i = 0; i < kDeviceNames.size(); ++i) {
    Options without = options;
    without.devices.switch_off(static_cast<Device>(i));
    print(key, i, kDeviceNames[i], seconds, seconds_with(without));
  }
}

struct Row {
  std::string key;
  std::string geography;
  std::string options;
  std::string hex;

  bool read() {
    for (std::string* field : {&key, &geography, &options}) std::getline(std::cin, *field, '\t');
    return std::getline(std::cin, hex).good();
  }
};

using Study = void (*)(const std::string&, const Lines&, const Options&, Tracker&);

void for_each_group(Study study) {
  Row row;
  for (bool more = row.read(); more;) {
    const Row first = row;
    const bool geography = first.geography == "t";
    const Options options = parse_options(first.options, geography);
    HeapArena arena;
    Tracker tracker;
    Group* group =
        Group::from_row(from_hex(first.hex), first.options, options, geography, arena, tracker);
    while ((more = row.read()) && row.key == first.key) {
      group->add_row(from_hex(row.hex), row.options, arena, tracker);
    }
    study(first.key, GroupLines(*group, tracker).lines(kEarthRadius), options, tracker);
  }
}

}  // namespace
}  // namespace congestion::bench

int main(int argc, char** argv) try {
  using namespace congestion::bench;
  const std::map<std::string, Study> studies{{"memory", study_memory},
                                             {"estimator", study_estimator},
                                             {"vertex-centred", study_vertex_centred},
                                             {"devices", study_devices<false>},
                                             {"hotspot-devices", study_devices<true>}};
  if (argc != 2 || !studies.contains(argv[1])) {
    throw std::invalid_argument(
        "usage: study memory|estimator|vertex-centred|devices|hotspot-devices");
  }
  std::ios::sync_with_stdio(false);
  std::cout.precision(12);
  for_each_group(studies.at(argv[1]));
} catch (const std::exception& error) {
  std::cerr << "study: " << error.what() << '\n';
  return 1;
}
