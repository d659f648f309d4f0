// study MODE measures what SQL cannot reach. It reads `key<TAB>hex EWKB`, takes neighbouring rows
// with one key as a group, and prints lines that start with the key.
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
void study_memory(const std::string& key, const Lines& lines, Tracker& tracker) {
  measure(lines, {}, tracker);
  print(key, tracker.memory_peak());
}

// Prints for each setting: its rank and name, proved value, estimate, upper bound, seconds.
void study_estimator(const std::string& key, const Lines& lines, Tracker& tracker) {
  const std::vector<std::pair<const char*, EstimatorSettings>> settings{
      {"default", {}},
      {"no candidate squares", {.candidates = false}},
      {"alpha=1", {.alpha = 1}},
      {"alpha=8", {.alpha = 8}},
      {"alpha=20", {.alpha = 20}},
      {"trees=2", {.trees = 2}},
      {"trees=8", {.trees = 8}}};
  const double proved = measure(lines, {}, tracker).congestion();
  int rank = 0;
  for (const auto& [name, setting] : settings) {
    const Options options{.method = Method::quadtree, .estimator = setting};
    Detail detail;
    const double seconds = seconds_of([&] { detail = measure(lines, options, tracker); });
    print(key, ++rank, name, proved, detail.congestion(), detail.upper_bound, seconds);
  }
}

// Prints: segments, proved value, its seconds, vertex-centred value, its seconds.
void study_vertex_centred(const std::string& key, const Lines& lines, Tracker& tracker) {
  constexpr int kBruteForceSegments = 100;
  constexpr double kRounding = 1 + 1e-5;
  Detail proved;
  double value = 0;
  const double our_seconds = seconds_of([&] { proved = measure(lines, {}, tracker); });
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

std::vector<std::byte> from_hex(const std::string& hex) {
  const auto digit = [&](std::size_t i) { return hex[i] % 16 + (hex[i] > '9' ? 9 : 0); };
  std::vector<std::byte> bytes(hex.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<std::byte>(16 * digit(2 * i) + digit(2 * i + 1));
  }
  return bytes;
}

using Study = void (*)(const std::string&, const Lines&, Tracker&);

void for_each_group(Study study) {
  std::string key;
  std::string hex;
  const auto read_row = [&] { return std::getline(std::getline(std::cin, key, '\t'), hex).good(); };
  for (bool more = read_row(); more;) {
    const std::string group_key = key;
    HeapArena arena;
    Tracker tracker;
    Group* group = Group::from_row(from_hex(hex), "", {}, false, arena, tracker);
    while ((more = read_row()) && key == group_key) {
      group->add_row(from_hex(hex), "", arena, tracker);
    }
    study(group_key, GroupLines(*group, tracker).lines(kEarthRadius), tracker);
  }
}

}  // namespace
}  // namespace congestion::bench

int main(int argc, char** argv) try {
  using namespace congestion::bench;
  const std::map<std::string, Study> studies{{"memory", study_memory},
                                             {"estimator", study_estimator},
                                             {"vertex-centred", study_vertex_centred}};
  if (argc != 2 || !studies.contains(argv[1])) {
    throw std::invalid_argument("usage: study memory|estimator|vertex-centred");
  }
  std::ios::sync_with_stdio(false);
  std::cout.precision(12);
  for_each_group(studies.at(argv[1]));
} catch (const std::exception& error) {
  std::cerr << "study: " << error.what() << '\n';
  return 1;
}
