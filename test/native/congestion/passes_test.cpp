// A line with a count is that many copies of itself.
#include <gtest/gtest.h>

#include <cstdint>
#include <string>
#include <vector>

#include "common/front_door.h"
#include "common/heap_arena.h"
#include "common/property.h"

namespace congestion::test {
namespace {

class Passes : public InEachMode {};
INSTANTIATE_IN_EACH_MODE(Passes);
INSTANTIATE_IN_SIFTED_MODES(Passes);

Detail measure_with(const Drawing& drawing, const Mode& mode,
                    const std::vector<std::uint32_t>& passes, const std::string& text = "") {
  Request request(drawing, mode, text);
  request.set_passes(passes);
  return request.measure();
}

TEST_P(Passes, GiveWhatRepeatedRowsGive) {
  for_all(30, small, GetParam(), [](const Drawing& drawing, Dice& dice) {
    std::vector<std::uint32_t> passes;
    Drawing repeated;
    for (const auto& line : drawing) {
      passes.push_back(dice.between(1, 5));
      repeated.insert(repeated.end(), passes.back(), line);
    }
    const Request rows(repeated, GetParam());
    const Detail counted = measure_with(drawing, GetParam(), passes);
    rows.expect_proved(counted);
    EXPECT_EQ(counted.segments, rows.measure().segments);
  });
}

TEST_P(Passes, TheGreatestCountMultipliesTheValueAndTheSegments) {
  const auto property = [](const Drawing& drawing, Dice&) {
    const Detail once = Request(drawing, GetParam()).measure();
    const Detail counted =
        measure_with(drawing, GetParam(), std::vector(drawing.size(), kMaxCopies));
    EXPECT_EQ(counted.converged, once.converged);
    expect_at_most(counted, kMaxCopies, once);
    expect_at_most(once, 1.0 / kMaxCopies, counted);
    EXPECT_EQ(counted.segments, once.segments * kMaxCopies);
  };
  for_all(15, small, GetParam(), property);
  for_all(5, plateau, GetParam(), property);
  for_all(2, track, GetParam(), property);
}

// Each pass is a little longer than the last, so that no two are the same line.
TEST_P(Passes, ThousandsOfTheGreatestCountsOnOneRoadAddUp) {
  constexpr int kRows = 6000;
  Drawing road;
  for (int i = 0; i < kRows; ++i) road.push_back({{-1e-6 * i, 0, 0}, {1 + 1e-6 * i, 0, 0}});
  for (const char* text : {"", "method=quadtree"}) {
    const Detail detail = measure_with(road, GetParam(), std::vector(kRows, kMaxCopies), text);
    expect_holds(detail, 2.0 * kRows * kMaxCopies, 1e-9);
    EXPECT_TRUE(detail.converged || *text != 0);
    EXPECT_EQ(detail.segments, std::int64_t{kRows} * kMaxCopies);
  }
}

TEST(PassesInAState, SurviveSerializingAndCopying) {
  Request request({{{0, 0, 0}, {2, 0, 0}}, {{1, 0, 0}, {3, 0, 0}}}, kSquares);
  request.set_passes({kMaxCopies, 7});
  HeapArena arena;
  Tracker tracker;
  const Group& group = *request.collect(arena, tracker);
  std::vector<std::byte> bytes(group.serialized_size(Group::Files::copied));
  group.serialize(Group::Files::copied, bytes.data(), tracker);
  const Group& received = *Group::deserialize(bytes, arena, tracker)->copy(arena, tracker);
  const Detail detail = measure(received, kEarthRadius, request.options, tracker);
  expect_holds(detail, 2.0 * (kMaxCopies + 7.0));
  EXPECT_EQ(detail.segments, std::int64_t{kMaxCopies} + 7);
}

}  // namespace
}  // namespace congestion::test
