// A failed allocation, a memory limit or a cancel at any point gives an exception and no leak.
#include <gtest/gtest.h>

#include <functional>
#include <new>
#include <vector>

#include "common/front_door.h"
#include "common/heap_arena.h"
#include "support/error.h"
#include "tangles/tangles.h"
#include "tangles/verdicts.h"

namespace congestion::test {
namespace {

struct Cancelled {};

// Fails the allocation or the poll with the given number, counting from 1.
class FaultyTracker : public Tracker {
 public:
  FaultyTracker(int failing_allocation, int failing_poll)
      : failing_allocation_(failing_allocation), failing_poll_(failing_poll) {}

  int allocations = 0;
  int polls = 0;

 private:
  void poll() override {
    if (++polls == failing_poll_) throw Cancelled{};
  }
  void* system_reallocate(void* block, std::size_t bytes) override {
    return ++allocations == failing_allocation_ ? nullptr
                                                : Tracker::system_reallocate(block, bytes);
  }

  int failing_allocation_;
  int failing_poll_;
};

// Runs check(call) for each way through the front door, on a random walk.
void for_each_call(const Mode& mode, int vertices,
                   const std::function<void(const std::function<void(Tracker&)>&)>& check) {
  Dice dice(1);
  Drawing walk{{Vertex{}}};
  while (std::ssize(walk[0]) < vertices) {
    walk[0].push_back(walk[0].back() + dice.point(mode.dims, 1));
  }
  Request request(walk, mode, "tolerance=0.1", true);
  const auto measuring = [&](Tracker& tracker) {
    measure(request.lines, request.options, tracker);
  };
  const double value = request.measure().congestion();

  check(measuring);
  if (mode.dims == 2) {
    HeapArena arena;
    Tracker unlimited;
    const Group* group = request.collect(arena, unlimited);
    Options loose = request.options;
    loose.tolerance = 0.5;
    loose.sieve.batch_vertices = vertices * 3 / 4;
    loose.sieve.pixels = 32;
    check([&](Tracker& tracker) { measure(*group, kEarthRadius, loose, tracker); });
  }
  check([&](Tracker& tracker) { is_packed(request.lines, value, request.options, tracker); });
  check([&](Tracker& tracker) { find_hotspots(request.lines, 2, 0, request.options, tracker); });
  const TangleSettings small_noise{.min_radius = 0.1,
                                   .max_radius = 1,
                                   .max_speed = 1e6,
                                   .max_gap = kAutomaticGap,
                                   .smooths = true};
  check([&](Tracker& tracker) { find_tangles(request.lines, small_noise, tracker); });
  check([&](Tracker& tracker) { untangle(request.lines, small_noise, tracker); });
  check([&](Tracker& tracker) {
    std::vector<FixRow> rows;
    for (const Vertex& at : walk[0])
      rows.push_back({at, 0, 1.0 * (rows.size() % 50), false, false});
    judge_rows(rows, 0, small_noise, tracker);
  });
  request.options.tolerance = request.options.effort = 1e-6;  // falls back on the estimator
  check(measuring);
  request.options.method = Method::quadtree;
  check(measuring);
}

using Faults = InEachMode;
INSTANTIATE_IN_EACH_MODE(Faults);

TEST_P(Faults, EachAllocationMayFail) {
  for_each_call(GetParam(), 12, [](const auto& call) {
    FaultyTracker sound(0, 0);
    call(sound);
    EXPECT_GT(sound.allocations, 0);
    EXPECT_EQ(sound.memory_used(), 0U);
    for (int i = 1; i <= sound.allocations; ++i) {
      FaultyTracker faulty(i, 0);
      EXPECT_THROW(call(faulty), std::bad_alloc) << i;
      EXPECT_EQ(faulty.memory_used(), 0U) << i;
    }
  });
}

TEST_P(Faults, EachPollMayCancel) {
  int cancels = 0;
  for_each_call(GetParam(), kThinning > 1 ? 50 : 150, [&](const auto& call) {
    FaultyTracker sound(0, 0);
    call(sound);
    for (int i = 1; i <= sound.polls; ++i, ++cancels) {
      FaultyTracker faulty(0, i);
      EXPECT_THROW(call(faulty), Cancelled) << i;
      EXPECT_EQ(faulty.memory_used(), 0U) << i;
    }
  });
  EXPECT_GT(cancels, 3);
}

TEST_P(Faults, TheMemoryLimitIsKept) {
  for_each_call(GetParam(), 100, [](const auto& call) {
    Tracker unlimited;
    call(unlimited);
    Tracker enough(unlimited.memory_peak());
    EXPECT_NO_THROW(call(enough));
    Tracker too_little(4096);
    try {
      call(too_little);
      ADD_FAILURE() << "the limit was ignored";
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::limit_exceeded);
    }
    EXPECT_EQ(too_little.memory_used(), 0U);
    // Memory never changes the course of a computation, so each lower limit is an error.
    for (std::size_t eighths = 1; eighths < 8; ++eighths) {
      const std::size_t limit = unlimited.memory_peak() / 8 * eighths;
      Tracker tight(limit);
      EXPECT_THROW(call(tight), Error);
      EXPECT_LE(tight.memory_peak(), limit);
      EXPECT_EQ(tight.memory_used(), 0U);
    }
  });
}

}  // namespace
}  // namespace congestion::test
