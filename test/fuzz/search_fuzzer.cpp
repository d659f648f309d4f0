// Structured geometry through every function of the front door, with any options, on a small stack.
// Each answer must be real, and no region that climbing finds may beat its bound.
//
// The input's bytes are the rolls of the generators' dice, so a small change to them is a small
// change to the drawing. FUZZ_SHOW=1 prints each case.
#include <gtest/gtest.h>
#include <pthread.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <limits>
#include <sstream>

#include "common/front_door.h"
#include "common/heap_arena.h"
#include "common/input_support.h"
#include "common/memory_disk.h"
#include "common/roads.h"
#include "congestion/group.h"
#include "congestion/outline.h"

namespace congestion::test {
namespace {

// A quarter of PostgreSQL's default max_stack_depth, and sanitizers make frames larger.
constexpr std::size_t kStackBytes = std::size_t{512} * 1024;

std::string random_options(const Scene& scene, Dice& dice) {
  std::ostringstream text;
  text << std::setprecision(17) << "nonfinite=skip dims=" << scene.mode.dims
       << " shape=" << (scene.mode.round ? "disk" : "square");
  const double tolerance = dice.one_in(2) ? 0.01 : dice.magnitude(1.001e-6, 9.99);
  // A fine tolerance raises the budget, and would make some cases take half a minute.
  text << " tolerance=" << tolerance
       << " effort=" << dice.magnitude(1e-6, tolerance < 1e-4 ? 2e-4 : 2e-3);
  if (dice.one_in(4)) {
    text << " seed=" << dice.between(0, 999) << " trees=" << dice.between(1, 3)
         << " alpha=" << dice.between(1, 64);
  }
  if (dice.one_in(10)) {
    text << " method=quadtree";
  } else if (dice.one_in(2)) {
    const auto [least, most] = random_radius_limits(scene, dice);
    text << " min_radius=" << least << " max_radius=" << most;
  }
  return text.str();
}

// As the aggregates do it: a row for each line, here with a vertex to skip, through two states.
Detail measure_as_rows(const Drawing& drawing, const Request& request, const std::string& text) {
  MemoryDisk disk(200);
  HeapArena arena;
  Tracker tracker(Tracker::kNoLimit, &disk);
  Options options = request.options;
  if (!request.scene.mode.is_sifted) options.sieve = {};
  Group* whole = nullptr;
  for (const auto& line : drawing) {
    input_support::Numbers numbers(3, std::numeric_limits<double>::quiet_NaN());
    for (const Vertex& vertex : line) numbers.insert(numbers.end(), vertex.begin(), vertex.end());
    const Group* row = Group::from_row(
        input_support::Ewkb().type(2 | input_support::kZ).vertices(numbers, 3).bytes, text,
        request.options, request.lines.geography, arena, tracker);
    std::vector<std::byte> state(row->serialized_size(Group::Files::by_name));
    row->serialize(Group::Files::by_name, state.data(), tracker);
    Group* received = Group::deserialize(state, arena, tracker);
    if (whole != nullptr) received->merge(*whole, arena, tracker);
    whole = received;
  }
  return measure(*whole, kEarthRadius, options, tracker);
}

void draw_outline(const Request& request, const Place& place) {
  Tracker tracker;
  EXPECT_FALSE(center_ewkb(place, request.options, 0, tracker).empty());
  EXPECT_FALSE(
      outline_ewkb(place, request.options, 0, request.lines.geography, tracker, kEarthRadius)
          .empty());
}

void check_value(const Drawing& drawing, const Request& request, const std::string& text) {
  const Detail detail = request.measure();
  request.expect_sound(detail, 1);
  if (detail.place) draw_outline(request, *detail.place);
  const Detail from_rows = measure_as_rows(drawing, request, text);
  EXPECT_EQ(from_rows.congestion(), detail.congestion());
  EXPECT_EQ(from_rows.upper_bound, detail.upper_bound);
}

void check_verdict(const Request& request, Dice& dice) {
  const Found rival = climb(request.scene, request.rules(), 1, {}, dice);
  const double limit = static_cast<double>(rival.congestion) * dice.magnitude(0.9, 1.1);
  const Verdict verdict = request.is_packed(limit);
  EXPECT_LE(verdict.lower_bound, verdict.upper_bound);
  EXPECT_LE(rival.congestion, verdict.upper_bound) << rival;
  EXPECT_TRUE(verdict.packed != true ||
              rival.congestion <= limit * (1 + request.options.tolerance));
  EXPECT_TRUE(verdict.packed != false || verdict.lower_bound > limit);
}

void check_hotspots(Request& request, Dice& dice) {
  if (dice.one_in(3)) request.options.spacing = random_radius_limits(request.scene, dice).first;
  const std::size_t most = dice.between(1, 8);
  const double least = dice.one_in(2) ? 0 : dice.uniform(0, 6);
  Tracker tracker;
  const Hotspots found = find_hotspots(request.lines, most, least, request.options, tracker);
  request.expect_ranked(found, most, least, [&](const Scene& scene, const Rules& rules) {
    return climb(scene, rules, 1, {}, dice);
  });
  for (const Hotspot& hotspot : found.ranked) draw_outline(request, hotspot.place);
}

void check(Dice& dice) {
  const bool is_sifted = dice.one_in(3);
  const Mode& mode = is_sifted ? dice.pick(kSiftedModes) : dice.pick(kModes);
  const int function = is_sifted ? 0 : dice.between(0, 3);
  const Drawing drawing = dice.pick(
      std::array{lattice, small, small, awkward, awkward, plateau, roads, roads})(mode, dice);
  const Scene scene(drawing, mode);
  if (scene.segments.empty()) return;
  const std::string text = random_options(scene, dice);
  Request request(drawing, mode, text, function == 3);
  const std::string description = (testing::Message() << mode << ' ' << text << '\n'
                                                      << to_text(drawing))
                                      .GetString();
  if (std::getenv("FUZZ_SHOW") != nullptr) std::cerr << function << ' ' << description << '\n';
  SCOPED_TRACE(description);
  if (function == 1) {
    check_verdict(request, dice);
  } else if (function > 1 && request.options.method == Method::certified) {
    check_hotspots(request, dice);
  } else {
    check_value(drawing, request, text);
  }
}

}  // namespace
}  // namespace congestion::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using congestion::test::Dice;
  GTEST_FLAG_SET(break_on_failure, true);
  Dice dice({data, size});
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, congestion::test::kStackBytes);
  const auto run = [](void* rolls) -> void* {
    congestion::test::check(*static_cast<Dice*>(rolls));
    return nullptr;
  };
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, run, &dice) != 0) std::abort();
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return 0;
}
