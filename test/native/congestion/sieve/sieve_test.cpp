// The sieve, with its parts shrunk to suit small input. The properties in measure_test.cpp and
// invariance_test.cpp run through it too.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "common/front_door.h"
#include "common/heap_arena.h"
#include "common/memory_disk.h"
#include "common/property.h"
#include "common/roads.h"
#include "congestion/sieve/exact_sum.h"
#include "congestion/sieve/framing.h"
#include "congestion/sieve/sieve.h"

namespace congestion::test {
namespace {

using Sieve = InEachMode;
INSTANTIATE_IN_SIFTED_MODES(Sieve);

Mode unsifted(Mode mode) {
  mode.is_sifted = false;
  return mode;
}

// Points on a small patch of the globe, or in the plane, in units of about a metre.
Vertex place_at(const Mode& mode, const Vertex& origin, double x, double y) {
  if (!mode.geography) return {origin[0] + x, origin[1] + y, 0};
  constexpr double kDegree = std::numbers::pi / 180;
  const double lon = origin[0] * kDegree;
  const double lat = origin[1] * kDegree;
  const Vertex up{std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
  const Vertex east{-std::sin(lon), std::cos(lon), 0};
  const Vertex at = up + (east * x + cross(up, east) * y) * (1 / kEarthRadius);
  return {std::atan2(at[1], at[0]) / kDegree, std::atan2(at[2], std::hypot(at[0], at[1])) / kDegree,
          0};
}

// A level line of length 1, travelled `passes` times, scores twice that.
std::vector<Vertex> retraced(const Mode& mode, const Vertex& origin, double x, double y,
                             int passes) {
  std::vector<Vertex> line;
  for (int i = 0; i <= passes; ++i) line.push_back(place_at(mode, origin, x - 0.5 + i % 2, y));
  return line;
}

TEST(SieveOnSquares, ProvesTheExactAnswers) {
  for (const ExactCase& row : exact_cases()) {
    for (const char* tolerance : {"tolerance=0.01", "tolerance=0.0001"}) {
      SCOPED_TRACE(testing::Message() << "case " << row.id << ", " << tolerance);
      Request request(row.drawing, kSiftedSquares, tolerance);
      // On a plateau of a few segments, such a tolerance needs the search's bounds on runs.
      if (request.options.tolerance < 0.01) request.options.sieve.batch_vertices = 12;
      const Detail detail = request.measure();
      request.expect_proved(detail, 0);
      expect_holds(detail, row.congestion);
    }
  }
}

TEST(SieveOnSquares, HoldsTheBestSquareUnderRadiusLimits) {
  for_all(100, lattice, kSiftedSquares, [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, kSiftedSquares);
    std::tie(request.options.min_radius, request.options.max_radius) =
        random_radius_limits(request.scene, dice);
    const Detail detail = request.measure();
    request.expect_sound(detail, 0);
    const Found exact = best_square(request.scene, request.rules());
    EXPECT_GE(detail.upper_bound * (1 + 1e-11), exact.congestion) << exact;
    request.scene.mode.is_sifted = false;
    EXPECT_TRUE(detail.converged || !request.measure().converged)
        << request.options.min_radius << ' ' << request.options.max_radius << ": "
        << detail.congestion() << " to " << detail.upper_bound;
  });
}

TEST_P(Sieve, AgreesWithTheSearchAndConvergesAsItDoes) {
  const auto property = [](const Drawing& drawing, Dice& dice) {
    Request request(drawing, GetParam());
    if (request.scene.segments.empty()) return;
    request.options.tolerance = dice.pick(std::array{0.002, 0.01, 0.01, 0.1});
    if (dice.one_in(2)) {
      std::tie(request.options.min_radius, request.options.max_radius) =
          random_radius_limits(request.scene, dice);
    }
    Request whole(drawing, unsifted(GetParam()));
    whole.options = request.options;
    const Detail sifted = request.measure();
    const Detail searched = whole.measure();
    request.expect_sound(sifted, 1);
    expect_agree(sifted, searched, 1e-6);
    EXPECT_EQ(sifted.segments, searched.segments);
    EXPECT_TRUE(sifted.converged || !searched.converged)
        << sifted.congestion() << " to " << sifted.upper_bound;
  };
  for_all(20, awkward, GetParam(), property);
  for_all(10, roads, GetParam(), property);
  for_all(3, track, GetParam(), property);
}

// Each of 289 places scores 100, and one scores 102. It stands in turn where tiles of any size
// meet.
TEST_P(Sieve, FindsAPeakJustAboveAPlateau) {
  constexpr double kApart = 1000;
  const std::vector<Vertex> origins =
      GetParam().geography ? std::vector<Vertex>{{0, 90}, {180, 0}, {77, -90}, {-180, 60}, {10, 50}}
                           : std::vector<Vertex>{{0, 0}, {5e5, 4.6e6}};
  for (const Vertex& origin : origins) {
    for (const auto& [peak_i, peak_j] : {std::pair(0, 0), {4, -4}, {8, 8}, {-8, 3}}) {
      Drawing drawing;
      for (int i = -8; i <= 8; ++i) {
        for (int j = -8; j <= 8; ++j) {
          const int passes = i == peak_i && j == peak_j ? 51 : 50;
          drawing.push_back(retraced(GetParam(), origin, kApart * i, kApart * j, passes));
        }
      }
      // With this, no one chart covers the lines.
      if (GetParam().geography && peak_i >= 0)
        drawing.push_back({{-60, -20}, {60, -21}, {100, 30}});
      const Request request(drawing, GetParam(), peak_j == 0 ? "" : "max_radius=25");
      const Detail detail = request.measure();
      SCOPED_TRACE(testing::Message() << origin[0] << ' ' << origin[1] << ' ' << peak_i);
      EXPECT_TRUE(detail.converged);
      expect_holds(detail, 102, 1e-6);
      const Vector peak =
          request.scene.position(place_at(GetParam(), origin, kApart * peak_i, kApart * peak_j));
      const Vector found = request.scene.position(detail.place.value().center);
      EXPECT_LT(request.scene.distance(peak, found) * request.scene.unit(), 1);
    }
  }
}

// No window round the hub has few enough lines to index.
TEST_P(Sieve, ProvesLinesThatAllEndInOnePoint) {
  const Vertex origin{20, 30, 0};
  Drawing drawing;
  for (int i = 0; i < 200; ++i) {
    drawing.push_back({origin, place_at(GetParam(), origin, 1e4 + i, i * 0.01)});
  }
  for (const char* options : {"", "max_radius=25", "min_radius=25 max_radius=25"}) {
    const Detail detail = Request(drawing, GetParam(), options).measure();
    EXPECT_TRUE(detail.converged) << options;
    expect_holds(detail, 400, 1e-4);
  }
}

TEST_P(Sieve, ProvesAFinelyDrawnLine) {
  Drawing drawing(1);
  for (int i = 0; i <= 20'000; ++i) drawing[0].push_back({i / 2048.0, 0, 0});
  const Detail detail =
      Request(drawing, GetParam(), GetParam().geography ? "" : "tolerance=1e-6").measure();
  EXPECT_TRUE(detail.converged);
  expect_holds(detail, 2, 1e-8);
}

// The best cap is the half of the globe that the ring bounds, and too large for any chart.
TEST(SieveOnTheGlobe, FindsACapOfAnySize) {
  for (const double latitude : {0.0, 20.0, 60.0}) {
    Drawing ring(1);
    for (int i = 0; i <= 720; ++i) ring[0].push_back({i / 2.0 - 180, latitude, 0});
    const Detail detail = Request(ring, kSiftedCaps).measure();
    const double angle = (90 - latitude) * std::numbers::pi / 180;
    EXPECT_TRUE(detail.converged);
    expect_holds(detail, 2 * std::numbers::pi * std::sin(angle) / angle, 1e-4);
  }
}

TEST_P(Sieve, GivesTheSameBitsWhereverItsLinesAreKept) {
  for_all(4, track, GetParam(), [](const Drawing& drawing, Dice& dice) {
    Drawing rows;
    for_each_edge(drawing, [&](const Vertex& a, const Vertex& b) {
      if (rows.empty() || rows.back().back() != a || dice.one_in(40)) rows.push_back({a});
      rows.back().push_back(b);
    });
    const char* options = dice.one_in(2) ? "" : "tolerance=0.003 effort=0.01";
    const Detail in_memory = Request(rows, GetParam(), options).sift(nullptr);
    for (const std::size_t allowance : {0, 3000}) {
      std::reverse(rows.begin(), rows.end());
      std::rotate(rows.begin(), rows.begin() + dice.between(0, rows.size() - 1), rows.end());
      MemoryDisk disk(allowance);
      EXPECT_EQ(fields_of(Request(rows, GetParam(), options).sift(&disk)), fields_of(in_memory));
      EXPECT_GT(disk.files_made, 0);
      EXPECT_EQ(disk.files_open, 0);
    }
  });
}

TEST_P(Sieve, EachWriteAndReadMayFail) {
  Dice dice(1);
  Drawing walk{{Vertex{}}};
  while (walk[0].size() < 24) walk[0].push_back(walk[0].back() + dice.point(2, 1));
  Request request(walk, GetParam(), "tolerance=0.2");
  request.options.sieve = {.most_unsifted_bytes = 0, .batch_vertices = 12, .pixels = 32};
  MemoryDisk sound(0);
  const Group* group = nullptr;
  const auto measure_on = [&](MemoryDisk& disk, Tracker& tracker) {
    HeapArena arena;
    group = request.collect(arena, tracker);
    EXPECT_TRUE(measure(*group, kEarthRadius, request.options, tracker).converged);
    EXPECT_EQ(disk.files_open, 1);
  };
  Tracker sound_tracker(Tracker::kNoLimit, &sound);
  measure_on(sound, sound_tracker);
  EXPECT_GT(sound.files_made, 2);
  for (int call = 1; call <= sound.calls; call += kThinning) {
    MemoryDisk disk(0, call);
    Tracker tracker(Tracker::kNoLimit, &disk);
    EXPECT_THROW(measure_on(disk, tracker), DiskFailure) << call;
    EXPECT_EQ(disk.files_open, 0) << call;
    EXPECT_EQ(tracker.memory_used(), 0) << call;
  }
}

// Six lines share a stretch and six lie far apart. Each is travelled kMaxCopies times.
TEST(SieveOnSquares, CountsPastTenBillionSegments) {
  std::vector<double> words;
  for (int i = 0; i < 12; ++i) {
    words.resize(words.size() + 1);
    LineHeader{2, kMaxCopies}.write_to(&words.back());
    const double y = i < 6 ? 0 : 100.0 * i;
    words.insert(words.end(), {i < 3 ? 0 : -1.0 * i, y, 1, y});
  }
  const Extent extent{words.data(), nullptr, words.size()};
  const StoredLines lines{{&extent, 1}, 2};
  for (const std::size_t batch_vertices : {4, 12, 100}) {
    Tracker tracker;
    const Sifted<2> sifted = sift<Squares>(lines, frame_for<Squares>(lines, 1, 0, tracker), {},
                                           {.batch_vertices = batch_vertices}, tracker);
    const double exact = 2 * 6.0 * kMaxCopies;
    EXPECT_EQ(sifted.segments, std::int64_t{12} * kMaxCopies);
    EXPECT_GE(sifted.outcome.bracket.best.congestion(), exact / 1.01);
    EXPECT_LE(sifted.outcome.bracket.best.congestion(), exact * (1 + 1e-12));
    EXPECT_GE(sifted.outcome.bracket.upper_bound, exact);
    EXPECT_LE(sifted.outcome.bracket.upper_bound, exact * 1.01);
  }
}

TEST(ExactSum, LosesNoSmallTermInAnyOrder) {
  for (const bool starts_large : {true, false}) {
    ExactSum sum;
    if (starts_large) sum.add(1);
    for (int i = 0; i < 1024; ++i) sum.add(0x1p-60);
    if (!starts_large) sum.add(1);
    EXPECT_EQ(sum.total(), 1 + 0x1p-50);
  }
  for (const double term : {0.0, 0x1p-1074, 0x1.8p-1022, 0.1, 1e300}) {
    ExactSum sum;
    sum.add(term);
    sum.add(term);
    EXPECT_EQ(sum.total(), 2 * term);
  }
}

}  // namespace
}  // namespace congestion::test
