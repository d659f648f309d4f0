#include "congestion/group.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "common/heap_arena.h"
#include "common/input_support.h"
#include "common/memory_disk.h"

namespace congestion::input_support {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

Numbers counting(std::size_t vertices, double first = 0) {
  Numbers values(2 * vertices);
  std::iota(values.begin(), values.end(), first);
  return values;
}

// Sorted, like contents().
std::vector<Numbers> random_lines(std::size_t count, std::size_t longest) {
  std::mt19937 random(1);
  std::vector<Numbers> lines;
  for (std::size_t i = 0; i < count; ++i) {
    lines.push_back(counting(2 + random() % (longest - 1), static_cast<double>(i)));
  }
  return lines;
}

Group* start(const Ewkb& row, const std::string& options, Arena& arena, Tracker& tracker,
             bool geography = false) {
  return Group::from_row(row.bytes, options, parse_options(options, geography), geography, arena,
                         tracker);
}

Group* collect(std::span<const Numbers> lines, Arena& arena, Tracker& tracker,
               const std::string& options = "") {
  Group* group = Group::without_rows(0, options, parse_options(options, false), false,
                                     Group::Use::aggregate, arena);
  for (const Numbers& line : lines) group->add_row(linestring(line).bytes, options, arena, tracker);
  return group;
}

std::vector<std::byte> serialized(const Group& group, Tracker& tracker,
                                  Group::Files files = Group::Files::by_name) {
  std::vector<std::byte> bytes(group.serialized_size(files));
  group.serialize(files, bytes.data(), tracker);
  return bytes;
}

// Does what a parallel plan does, with the first `split` lines going to one worker.
Group* collect_in_parallel(std::span<const Numbers> lines, std::size_t split, Arena& arena,
                           Tracker& tracker) {
  const auto partial = [&](std::span<const Numbers> share) {
    return Group::deserialize(serialized(*collect(share, arena, tracker), tracker), arena, tracker);
  };
  Group* group = partial(lines.subspan(split))->copy(arena, tracker);
  group->merge(*partial(lines.first(split)), arena, tracker);
  return group;
}

class Groups : public testing::Test {
 protected:
  HeapArena arena;
  Tracker tracker;
};

TEST_F(Groups, EveryPlanKeepsEveryLineWhole) {
  const std::vector<Numbers> lines = random_lines(600, 60);
  const Group* serial = collect(lines, arena, tracker);
  EXPECT_EQ(contents(serial->store()), lines);
  for (const std::size_t split : {0, 1, 250, 600}) {
    const Group* parallel = collect_in_parallel(lines, split, arena, tracker);
    EXPECT_EQ(contents(parallel->store()), lines);
    EXPECT_EQ(parallel->census().line_vertices, serial->census().line_vertices);
  }
}

TEST(GroupFiles, EveryPlanKeepsEveryLineWhole) {
  const std::vector<Numbers> lines = random_lines(600, 60);
  for (const std::size_t split : {0, 1, 250, 600}) {
    MemoryDisk disk(20'000);
    {
      HeapArena arena;
      Tracker tracker(Tracker::kNoLimit, &disk);
      const Group* group = collect_in_parallel(lines, split, arena, tracker);
      EXPECT_EQ(contents(group->store(), &disk), lines);
      EXPECT_LE(group->store().bytes_in_memory(), 20'000);
      EXPECT_EQ(GroupLines(*group, tracker).lines(kEarthRadius).lines.size(), lines.size());
      EXPECT_EQ(group->extent(tracker),
                std::ranges::max(lines, {}, [](auto& line) { return line.back(); }).back() - 1);
    }
    EXPECT_EQ(disk.files_open, 0);
  }
}

TEST(GroupFiles, AStateForAnotherMachineNamesNoFile) {
  const std::vector<Numbers> lines = random_lines(600, 60);
  MemoryDisk disk(20'000);
  HeapArena arena;
  Tracker tracker(Tracker::kNoLimit, &disk);
  const auto bytes = serialized(*collect(lines, arena, tracker), tracker, Group::Files::copied);
  Tracker elsewhere;
  EXPECT_EQ(contents(Group::deserialize(bytes, arena, elsewhere)->store()), lines);
}

TEST(GroupFiles, OnlyWhatMustFitCountsAgainstTheLimit) {
  const std::vector<Numbers> lines(1000, counting(10));
  MemoryDisk disk(10'000);
  HeapArena arena;
  Tracker tracker(20'000, &disk);
  EXPECT_EQ(collect(lines, arena, tracker)->store().bytes(), 1000 * 168);
  EXPECT_LE(arena.bytes(), 1000 * 168 / 4);
  for (const char* options : {"dims=3", "method=quadtree"}) {
    EXPECT_THAT(error_of([&] { collect(lines, arena, tracker, options); }),
                AllOf(StartsWith("54000: "), HasSubstr(options), HasSubstr("must fit in memory")));
  }
}

TEST(GroupFiles, ASmallGroupOrOneValueMakesNone) {
  MemoryDisk disk(10'000);
  HeapArena arena;
  Tracker tracker(Tracker::kNoLimit, &disk);
  collect(random_lines(50, 10), arena, tracker);
  start(linestring(counting(5000)), "", arena, tracker);
  EXPECT_EQ(disk.calls, 0);
}

TEST(GroupFiles, EachWriteAndReadMayFail) {
  const std::vector<Numbers> lines = random_lines(60, 6);
  for (int call = 1;; ++call) {
    MemoryDisk disk(500, call);
    try {
      HeapArena arena;
      Tracker tracker(Tracker::kNoLimit, &disk);
      EXPECT_EQ(contents(collect_in_parallel(lines, 20, arena, tracker)->store(), &disk), lines);
      EXPECT_GT(call, 20);
      break;
    } catch (const DiskFailure&) {
      EXPECT_EQ(disk.files_open, 0);
    }
  }
}

TEST_F(Groups, SerializationKeepsSridOptionsTypeAndPoints) {
  const Ewkb point = Ewkb().type(1 | kSrid).put(4269).numbers({1, 2});
  const Group* group = Group::deserialize(
      serialized(*start(point, "effort=2", arena, tracker, true), tracker), arena, tracker);
  EXPECT_EQ(group->kind().srid, 4269);
  EXPECT_TRUE(group->kind().geography);
  EXPECT_EQ(group->options_text(), "effort=2");
  EXPECT_EQ(group->census().points, 1);
}

TEST_F(Groups, DamagedStateIsRefused) {
  const auto refusal = [&](const std::vector<std::byte>& bytes) {
    return error_of([&] { Group::deserialize(bytes, arena, tracker); });
  };
  auto bytes = serialized(*start(linestring({0, 0, 1, 1}), "", arena, tracker), tracker);
  std::fill(bytes.end() - 8, bytes.end(), std::byte{0xff});
  EXPECT_THAT(refusal(bytes), HasSubstr("not finite"));
  bytes.pop_back();
  EXPECT_THAT(refusal(bytes), HasSubstr("ends too early"));
  EXPECT_THAT(refusal({}), StartsWith("22023: invalid aggregate state"));
}

TEST_F(Groups, RowsAndStatesMustAgreeInSridAndOptions) {
  const Ewkb plain = linestring({0, 0, 1, 1});
  const Ewkb utm = Ewkb().type(2 | kSrid).put(32616).vertices({0, 0, 1, 1});
  Group* group = start(plain, "effort=2", arena, tracker);
  const auto expect = [&](const Ewkb& row, const std::string& options, auto matcher) {
    EXPECT_THAT(error_of([&] { group->add_row(row.bytes, options, arena, tracker); }), matcher);
    EXPECT_THAT(
        error_of([&] { group->merge(*start(row, options, arena, tracker), arena, tracker); }),
        matcher);
  };
  expect(plain, "EFFORT = 2.0; dims=2", "no error");
  expect(utm, "effort=2", AllOf(StartsWith("22023: "), HasSubstr("0 and 32616")));
  expect(plain, "dims=3", AllOf(StartsWith("22023: "), HasSubstr(R"("effort=2" and "dims=3")")));
}

TEST(GroupMemory, SlackIsSmallForLinesOfAnyLength) {
  for (const std::size_t longest : {2, 30, 1000, 20000}) {
    HeapArena arena;
    Tracker tracker;
    LineStore store(2);
    std::mt19937 random(1);
    std::size_t data = 0;
    while (data < 20'000'000) {
      const std::size_t vertices = 2 + random() % (longest - 1);
      store.add_line({static_cast<std::uint32_t>(vertices), 1}, arena, tracker);
      data += 8 + 16 * vertices;
      ASSERT_LE(arena.bytes(), data * 7 / 4);
    }
    EXPECT_EQ(store.bytes(), data);
    EXPECT_LE(arena.bytes(), data * 9 / 8);
  }
}

TEST_F(Groups, ASmallGroupIsSmall) {
  start(linestring({0, 0, 1, 1}), "", arena, tracker);
  EXPECT_LE(arena.bytes(), 128);
  EXPECT_LE(sizeof(Group), 64);  // PostgreSQL rounds up to a power of two
}

TEST(GroupMemory, EveryPlanMeetsTheLimitAtTheSameByte) {
  const std::vector<Numbers> lines(100, counting(10));
  constexpr std::size_t kNeeded = 100 * (8 + 10 * 16);
  for (const std::size_t limit : {kNeeded - 1, kNeeded}) {
    HeapArena arena;
    Tracker tracker(limit);
    const auto outcome = StartsWith(limit == kNeeded ? "no error" : "54000: ");
    EXPECT_THAT(error_of([&] { collect(lines, arena, tracker); }), outcome);
    EXPECT_THAT(error_of([&] { collect_in_parallel(lines, 40, arena, tracker); }), outcome);
  }
}

TEST_F(Groups, SizeIsLimitedBeforeAnythingIsAllocated) {
  LineStore store(2);
  Tracker limited(std::size_t{1000} << 20U);
  EXPECT_THAT(error_of([&] {
                store.add_line({1000 * 65536, 1}, arena, limited);
              }),
              StartsWith("54000: "));
  EXPECT_EQ(arena.bytes(), 0);
}

TEST_F(Groups, CountAgainstTheLimitWhileTheyAreMeasured) {
  const Group* group = start(linestring(counting(1000)), "dims=3", arena, tracker);
  {
    const GroupLines input(*group, tracker);
    EXPECT_GE(tracker.memory_used(), 1000 * 24);
    EXPECT_EQ(input.lines(kEarthRadius).stride(), 3);
    ASSERT_EQ(input.lines(kEarthRadius).lines.size(), 1);
    EXPECT_EQ(input.lines(kEarthRadius).lines[0].vertex_count, 1000);
  }
  EXPECT_EQ(tracker.memory_used(), 0);
  Tracker tight(1000 * 24);
  EXPECT_THAT(error_of([&] { GroupLines(*group, tight); }), StartsWith("54000: "));
  EXPECT_EQ(tight.memory_used(), 0);
}

TEST(GroupFaults, EachAllocationMayFail) {
  const std::vector<Numbers> lines = random_lines(60, 6);
  for (std::size_t allowed = 0;; ++allowed) {
    HeapArena arena(allowed);
    Tracker tracker;
    try {
      EXPECT_EQ(contents(collect_in_parallel(lines, 20, arena, tracker)->store()), lines);
      EXPECT_GT(allowed, 20);
      break;
    } catch (const std::bad_alloc&) {
      EXPECT_EQ(tracker.memory_used(), 0);
    }
  }
}

TEST_F(Groups, OneLongLineCanBeCancelledInEveryStep) {
  struct Cancelling : Tracker {
    void poll() override { throw std::logic_error("cancelled"); }
  } cancelling;
  const Ewkb row = linestring(counting(50'000));
  const Group* group = start(row, "", arena, tracker);
  EXPECT_THROW(start(row, "", arena, cancelling), std::logic_error);
  EXPECT_THROW(group->copy(arena, cancelling), std::logic_error);
  EXPECT_THROW(serialized(*group, cancelling), std::logic_error);
  EXPECT_THROW(Group::deserialize(serialized(*group, tracker), arena, cancelling),
               std::logic_error);
}

}  // namespace
}  // namespace congestion::input_support
