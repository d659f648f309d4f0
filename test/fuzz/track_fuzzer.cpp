// Any bytes as a track, and any doubles as its fixes: the repair is a track again, with no more
// vertices, and tangles of one kind do not overlap.
#include <array>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "common/heap_arena.h"
#include "common/input_support.h"
#include "ewkb/track_reader.h"
#include "support/error.h"
#include "tangles/options.h"
#include "tangles/tangles.h"
#include "tangles/writer.h"

namespace congestion {
namespace {

constexpr std::array kOptions{"",
                              "max_speed=1",
                              "min_radius=5e-324 max_radius=none",
                              "min_radius=1e308",
                              "min_duration=5e-324 kinds=stop",
                              "min_duration=none",
                              "min_radius=1 max_radius=1",
                              "kinds=jump+loop",
                              "smooth=on",
                              "smooth=on kinds=stop min_radius=1e-300",
                              "max_gap=auto",
                              "max_gap=1 jumps=impossible"};

void check_as_rows(const Lines& track, const TangleOptions& options, Tracker& tracker) {
  std::vector<FixRow> rows;
  for (std::size_t i = 0; i < track.lines[0].vertex_count; ++i) {
    const double* vertex = track.lines[0].coordinates + i * track.stride();
    rows.push_back({{vertex[0], vertex[1], 0}, 0, vertex[track.stride() - 1], false, false});
  }
  const Buffer<RowVerdict> verdicts =
      judge_rows(rows, track.geography ? kEarthRadius : 0, options, tracker);
  for (const RowVerdict& verdict : verdicts) {
    assert(verdict.previous == RowVerdict::kNoRow || verdicts[verdict.previous].is_kept());
    assert((verdict.kind == RowKind::stop) == (verdict.stop > 0));
    assert(verdict.is_kept() || (verdict.trip == 0 && !verdict.ends_gap));
  }
}

void check(Bytes ewkb, const TangleOptions& options, bool geography) {
  HeapArena arena;
  Tracker tracker;
  Track track = read_track(ewkb, true, arena, tracker);
  track.parts.geography = geography;
  if (track.parts.lines.empty()) return;
  check_as_rows(track.parts, options, tracker);

  std::array<const Tangle*, kTangleKindNames.size()> last_of_kind{};
  const Buffer<Tangle> tangles = find_tangles(track.parts, options, tracker);
  for (const Tangle& tangle : tangles) {
    const Tangle* last = std::exchange(last_of_kind[static_cast<int>(tangle.kind)], &tangle);
    const std::uint32_t shared = tangle.kind == TangleKind::gap ? 1 : 0;
    assert(last == nullptr || last->part < tangle.part ||
           last->last_vertex < tangle.first_vertex + shared);
    assert(tangle.first_vertex <= tangle.last_vertex);
    assert(tangle.last_vertex < track.parts.lines[tangle.part].vertex_count);
    assert(!run_ewkb(track, tangle, tracker).empty());
  }

  const Untangled untangled = untangle(track.parts, options, tracker);
  assert(!untangled.changed || !tangles.empty() || options.smooths);
  const Track again = read_track(untangled_ewkb(track, untangled, tracker), true, arena, tracker);
  assert(again.parts.lines.size() == track.parts.lines.size());
  for (std::size_t i = 0; i < track.parts.lines.size(); ++i) {
    assert(again.parts.lines[i].vertex_count <= track.parts.lines[i].vertex_count);
  }
}

// A line with M, from whole doubles or from small numbers, which often repeat and lie close.
input_support::Ewkb line_from(Bytes bytes, bool small) {
  input_support::Numbers numbers;
  for (std::size_t i = 0; i + sizeof(double) <= bytes.size(); i += small ? 1 : sizeof(double)) {
    numbers.push_back(small ? 8.0 * static_cast<std::int8_t>(bytes[i]) : load<double>(&bytes[i]));
  }
  numbers.resize(numbers.size() / 3 * 3);
  return input_support::Ewkb().type(2 | input_support::kM).vertices(numbers, 3);
}

}  // namespace
}  // namespace congestion

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace congestion;
  if (size == 0) return 0;
  const TangleOptions options = parse_tangle_options(kOptions[data[0] % kOptions.size()]);
  const Bytes rest = std::as_bytes(std::span(data + 1, size - 1));
  const int form = data[0] / 16 % 4;
  check(form == 0 ? rest : Bytes(line_from(rest, form > 1).bytes), options, (data[0] & 8) != 0);
  return 0;
} catch (const congestion::Error&) {
  return 0;
}
