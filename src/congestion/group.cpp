#include "congestion/group.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <new>
#include <string>
#include <type_traits>

#include "support/error.h"

namespace congestion {
namespace {

static_assert(std::is_trivially_destructible_v<Group>);

// A serialized group is this, the options text, and for each line its vertex count and coordinates.
struct SerialHeader {
  std::uint64_t points;
  std::uint64_t line_vertices;
  std::int32_t srid;
  std::uint16_t geography;
  std::uint16_t options_size;
};
static_assert(std::has_unique_object_representations_v<SerialHeader>);

VertexFormat format_for(const Options& options, bool keep_m) {
  return {.keep_z = options.dims == 3, .keep_m = keep_m, .skip_nonfinite = options.skip_nonfinite};
}

// memcpy that can be cancelled. Returns the end of what it wrote.
std::byte* copy_bytes(void* target, const void* source, std::size_t size, Tracker& tracker) {
  constexpr std::size_t kPiece = std::size_t{1} << 16;
  auto* out = static_cast<std::byte*>(target);
  for (std::size_t done = 0; done < size; done += kPiece) {
    const std::size_t piece = std::min(kPiece, size - done);
    std::memcpy(out + done, static_cast<const std::byte*>(source) + done, piece);
    tracker.tick(piece / sizeof(double));
  }
  return out + size;
}

}  // namespace

Group::Group(const Kind& kind, std::size_t options_size)
    : store_(kind.format.stride()),
      kind_(kind),
      options_size_(static_cast<std::uint32_t>(options_size)) {}

Group* Group::create(const Kind& kind, std::string_view options_text, Arena& arena) {
  void* memory = arena.allocate(sizeof(Group) + options_text.size());
  std::ranges::copy(options_text, static_cast<char*>(memory) + sizeof(Group));
  return new (memory) Group(kind, options_text.size());
}

Group* Group::without_rows(std::int32_t srid, std::string_view options_text, const Options& options,
                           bool geography, bool keep_m, Arena& arena) {
  return create({srid, geography, format_for(options, keep_m)}, options_text, arena);
}

Group* Group::from_row(Bytes ewkb, std::string_view options_text, const Options& options,
                       bool geography, Arena& arena, Tracker& tracker) {
  Group* group =
      without_rows(read_ewkb_header(ewkb).srid, options_text, options, geography, false, arena);
  group->add_row(ewkb, options_text, arena, tracker);
  return group;
}

Group* Group::copy_of_row(Bytes ewkb, bool geography, Arena& arena, Tracker& tracker) {
  const EwkbHeader header = read_ewkb_header(ewkb);
  const VertexFormat format{.keep_z = header.has_z, .keep_m = header.has_m, .is_copy = true};
  Group* group = create({header.srid, geography, format}, "", arena);
  group->add_row(ewkb, "", arena, tracker);
  return group;
}

void Group::require_same(std::int32_t srid, std::string_view other_options) const {
  if (srid != kind_.srid) {
    throw Error(
        ErrorKind::invalid_input,
        "mixed SRIDs in one group: " + std::to_string(kind_.srid) + " and " + std::to_string(srid),
        "Bring the rows to one SRID with ST_Transform or ST_SetSRID.");
  }
  if (other_options != options_text() && parse_options(other_options, kind_.geography) !=
                                             parse_options(options_text(), kind_.geography)) {
    throw Error(ErrorKind::invalid_input,
                "options change within one group: \"" + std::string(options_text()) + "\" and \"" +
                    std::string(other_options) + "\"",
                "Pass the same options for every row of a group, or add them to GROUP BY.");
  }
}

void Group::add_row(Bytes ewkb, std::string_view options_text, Arena& arena, Tracker& tracker) {
  require_same(read_ewkb_header(ewkb).srid, options_text);
  census_.add(read_ewkb(ewkb, kind_.format, store_, arena, tracker));
}

void Group::merge(const Group& other, Arena& arena, Tracker& tracker) {
  require_same(other.kind_.srid, other.options_text());
  if (other.kind_.geography != kind_.geography || other.store_.stride() != store_.stride()) {
    throw Error(ErrorKind::invalid_input, "cannot combine groups of different types",
                "Use the aggregates that the extension defines.");
  }
  other.store_.for_each([&](const Line& line) {
    copy_bytes(store_.add_line(line.vertex_count, arena, tracker), line.coordinates,
               line.vertex_count * store_.stride() * sizeof(double), tracker);
  });
  census_.add(other.census_);
}

Group* Group::copy(Arena& arena, Tracker& tracker) const {
  Group* group = create(kind_, options_text(), arena);
  group->merge(*this, arena, tracker);
  return group;
}

std::size_t Group::serialized_size() const {
  return sizeof(SerialHeader) + options_size_ + store_.bytes();
}

void Group::serialize(std::byte* out, Tracker& tracker) const {
  const SerialHeader header{census_.points, census_.line_vertices, kind_.srid,
                            static_cast<std::uint16_t>(kind_.geography),
                            static_cast<std::uint16_t>(options_size_)};
  out = copy_bytes(out, &header, sizeof(header), tracker);
  out = copy_bytes(out, options_text().data(), options_size_, tracker);
  store_.for_each([&](const Line& line) {
    const std::uint64_t count = line.vertex_count;
    out = copy_bytes(out, &count, sizeof(count), tracker);
    out = copy_bytes(out, line.coordinates, count * store_.stride() * sizeof(double), tracker);
  });
}

Group* Group::deserialize(Bytes bytes, Arena& arena, Tracker& tracker) {
  Cursor cursor(bytes, "aggregate state");
  const auto header = cursor.read<SerialHeader>();
  cursor.require(header.geography <= 1, "unknown type");
  const bool geography = header.geography == 1;
  const std::string_view options_text(
      reinterpret_cast<const char*>(cursor.take(header.options_size).data()), header.options_size);
  const VertexFormat format = format_for(parse_options(options_text, geography), false);
  Group* group = create({header.srid, geography, format}, options_text, arena);
  group->census_ = {header.points, header.line_vertices};

  while (!cursor.at_end()) {
    const auto count = cursor.read<std::uint64_t>();
    cursor.require(count >= 2 && count <= LineStore::kMaxBytes, "impossible vertex count");
    const Bytes coordinates = cursor.take(count, format.stride() * sizeof(double));
    double* out = group->store_.add_line(count, arena, tracker);
    for (std::size_t offset = 0; offset < coordinates.size(); offset += sizeof(double), ++out) {
      tracker.tick();
      *out = load<double>(&coordinates[offset]);
      cursor.require(std::isfinite(*out), "a coordinate is not finite");
    }
  }
  return group;
}

double Group::extent(Tracker& tracker) const {
  Box<2> bounds;
  store_.for_each([&](const Line& line) {
    for (std::size_t i = 0; i < line.vertex_count; ++i) {
      tracker.tick();
      const double* vertex = line.coordinates + i * store_.stride();
      bounds.add(Point<2>{vertex[0], vertex[1]});
    }
  });
  return bounds.empty() ? 0 : max_norm(bounds.high - bounds.low);
}

GroupLines::GroupLines(const Group& group, Tracker& tracker)
    : group_(group), tracker_(tracker), index_(tracker) {
  index_.reserve(group.store().line_count());
  group.store().for_each([&](const Line& line) {
    tracker.tick();
    index_.push_back(line);
  });
  tracker.charge(group.store().bytes());
}

Lines GroupLines::lines(double sphere_radius) const {
  const Group::Kind& kind = group_.kind();
  return {.lines = {index_.data(), index_.size()},
          .dims = kind.format.keep_z ? 3U : 2U,
          .has_m = kind.format.keep_m,
          .geography = kind.geography,
          .sphere_radius = sphere_radius};
}

}  // namespace congestion
