#include "common/front_door.h"

#include <algorithm>
#include <cmath>

#include "common/heap_arena.h"
#include "common/memory_disk.h"

namespace congestion::test {

Request::Request(const Drawing& drawing, const Mode& mode, const std::string& text, bool with_m)
    : scene(drawing, mode), options(parse_options(text, mode.geography)) {
  options.shape = mode.round ? Shape::disk : Shape::square;
  options.dims = static_cast<int>(mode.dims);
  double m = 0;
  for (const auto& line : drawing) {
    std::vector<double>& numbers = coordinates_.emplace_back();
    for (const Vertex& vertex : line) {
      numbers.insert(numbers.end(), vertex.begin(), vertex.begin() + mode.dims);
      if (with_m) numbers.push_back(m++);
    }
    views_.push_back({numbers.data(), line.size()});
  }
  lines = {views_, mode.dims, with_m, mode.geography};
  const std::size_t size = scene.segments.size();
  options.sieve = {.most_unsifted_bytes = 0,
                   .batch_vertices = std::max<std::size_t>(size / (2 + size % 7), 6),
                   .pixels = 32 << size % (size < 100 ? 3 : 5)};
}

void Request::set_passes(const std::vector<std::uint32_t>& passes) {
  for (std::size_t i = 0; i < views_.size(); ++i) views_[i].copies = passes.at(i);
}

input_support::Ewkb Request::row_of(const Line& line) const {
  input_support::Ewkb row;
  row.type(lines.dims == 3 ? 2 | input_support::kZ : 2).count(line.vertex_count);
  for (std::size_t i = 0; i < line.vertex_count; ++i) {
    const double* vertex = line.coordinates + i * lines.stride();
    row.numbers({vertex, vertex + lines.dims});
  }
  return row;
}

const Group* Request::collect(Arena& arena, Tracker& tracker) const {
  const std::string text = "dims=" + std::to_string(lines.dims);
  Group* group =
      Group::without_rows(0, text, options, lines.geography, Group::Use::aggregate, arena);
  for (const Line& line : lines.lines) {
    group->add_row(row_of(line).bytes, text, arena, tracker, line.copies);
  }
  return group;
}

Detail Request::sift(Disk* disk) const {
  HeapArena arena;
  Tracker tracker(Tracker::kNoLimit, disk);
  return congestion::measure(*collect(arena, tracker), kEarthRadius, options, tracker);
}

Detail Request::measure() const {
  if (scene.mode.is_sifted) {
    MemoryDisk disk(1000);
    return sift(&disk);
  }
  Tracker tracker;
  return congestion::measure(lines, options, tracker);
}

Verdict Request::is_packed(double limit) const {
  Tracker tracker;
  return congestion::is_packed(lines, limit, options, tracker);
}

std::vector<Hotspot> Request::hotspots(std::size_t max_count, double min_congestion) const {
  Tracker tracker;
  const Hotspots found = find_hotspots(lines, max_count, min_congestion, options, tracker);
  for (const OpenRank& open : found.open_ranks) {
    ADD_FAILURE() << "rank " << open.rank << " is open: " << open.lower_bound << " to "
                  << open.upper_bound;
  }
  return {found.ranked.begin(), found.ranked.end()};
}

Rules Request::rules() const {
  return {options.min_radius / scene.unit(), options.max_radius / scene.unit(), {}};
}

void Request::expect_real(const Place& place) const {
  const Found found{place.congestion, scene.ball(place.center, place.radius)};
  const Range length = scene.plausible_length(found.ball);
  EXPECT_GE(place.length / scene.unit(), length.low) << found;
  EXPECT_LE(place.length / scene.unit(), length.high) << found;
  EXPECT_DOUBLE_EQ(place.congestion, place.length / place.radius);
  EXPECT_GE(place.radius, options.min_radius);
  EXPECT_LE(place.radius, options.max_radius);
  if (scene.mode.geography) {
    EXPECT_LE(std::abs(place.center[0]), 180);
    EXPECT_LE(std::abs(place.center[1]), 90);
  }
}

void Request::expect_sound(const Detail& detail, int starts) const {
  if (scene.segments.empty()) return;  // several names for one point of the globe
  ASSERT_TRUE(detail.place.has_value());
  expect_real(*detail.place);
  EXPECT_LE(detail.congestion(), detail.upper_bound);
  EXPECT_EQ(detail.converged, detail.upper_bound <= detail.congestion() * (1 + options.tolerance));
  Dice dice(scene.segments.size());
  const Ball reported = scene.ball(detail.place->center, detail.place->radius);
  const Found rival = climb(scene, rules(), starts, {reported}, dice);
  EXPECT_LE(rival.congestion, detail.upper_bound) << rival;
}

void Request::expect_proved(const Detail& detail, int starts) const {
  expect_sound(detail, starts);
  EXPECT_TRUE(detail.converged) << detail.congestion() << " to " << detail.upper_bound;
}

void Request::expect_ranked(const Hotspots& found, std::size_t max_count, double min_congestion,
                            const std::function<Found(const Scene&, const Rules&)>& rival) const {
  ASSERT_LE(found.ranked.size(), max_count);
  Rules later = rules();
  const auto expect_unbeaten = [&](double congestion) {
    double bound = congestion * (1 + options.tolerance);
    for (const OpenRank& open : found.open_ranks) {
      if (open.rank == later.keep_clear.size() + 1) bound = open.upper_bound;
    }
    const Found other = rival(scene, later);
    EXPECT_LE(other.congestion, bound * (1 + 1e-9))
        << other << " at rank " << later.keep_clear.size() + 1;
  };
  const auto zone_radius = [&](const Place& place) {
    return place.radius + std::max(place.radius, options.spacing);
  };
  double previous = kInfinity;
  for (const Hotspot& hotspot : found.ranked) {
    const Place& place = hotspot.place;
    expect_real(place);
    EXPECT_TRUE(lines.has_m ? hotspot.m_min <= hotspot.m_max
                            : std::isnan(hotspot.m_min) && std::isnan(hotspot.m_max));
    EXPECT_GE(place.congestion, min_congestion);
    EXPECT_LE(place.congestion, std::exchange(previous, place.congestion));
    const Ball ball = scene.ball(place.center, place.radius);
    for (const Hotspot* earlier = found.ranked.begin(); earlier != &hotspot; ++earlier) {
      const Ball zone = scene.ball(earlier->place.center, zone_radius(earlier->place));
      EXPECT_GE(scene.distance(ball.center, zone.center) * (1 + 1e-5), ball.radius + zone.radius);
    }
    expect_unbeaten(place.congestion);
    // On the globe, the promise leaves out the 0.2 mm next to a zone.
    const Real reach = scene.ball(place.center, zone_radius(place)).radius;
    const Real unresolved = scene.mode.geography ? std::min(3e-11L, reach / 4096) : 0;
    later.keep_clear.push_back({ball.center, reach * (1 + 1e-6) + unresolved});
  }
  if (found.ranked.size() == max_count) return;
  // A list does not go on to places of under a thousandth.
  expect_unbeaten(std::max(min_congestion, found.ranked.empty() ? 0 : 1e-3));
}

std::pair<double, double> random_radius_limits(const Scene& scene, Dice& dice) {
  const auto size = static_cast<double>(scene.length(dice.pick(scene.segments)) * scene.unit());
  // Simple ratios put sides exactly on the vertices of a lattice.
  double radius = size * (dice.one_in(2) ? dice.between(1, 8) / 4.0 : dice.magnitude(1e-3, 30));
  if (scene.mode.geography) radius = std::min(radius, 2e7);
  const int kind = dice.between(0, 3);
  if (kind == 1) return {radius, kInfinity};
  return {kind == 0 ? 0 : radius, kind == 2 ? radius * dice.uniform(1, 4) : radius};
}

void expect_holds(const Detail& detail, double exact, double error) {
  EXPECT_LE(detail.congestion(), exact * (1 + error));
  EXPECT_GE(detail.upper_bound, exact * (1 - error));
}

void expect_at_most(const Detail& smaller, double factor, const Detail& larger, double error) {
  EXPECT_LE(smaller.congestion(), factor * larger.upper_bound * (1 + error));
}

void expect_agree(const Detail& a, const Detail& b, double error) {
  expect_at_most(a, 1, b, error);
  expect_at_most(b, 1, a, error);
}

}  // namespace congestion::test
