#include "congestion/group.h"

#include <algorithm>
#include <cmath>
#include <new>
#include <string>
#include <type_traits>

#include "support/error.h"

namespace congestion {
namespace {

static_assert(std::is_trivially_destructible_v<Group>);

// A serialized group is this, the options text, each NamedFile, and the words of the other lines.
struct SerialHeader {
  std::uint64_t file_count;
  std::uint64_t points;
  std::uint64_t line_vertices;
  std::int32_t srid;
  std::uint16_t geography;
  std::uint16_t options_size;
};
static_assert(std::has_unique_object_representations_v<SerialHeader>);
static_assert(std::has_unique_object_representations_v<LineStore::NamedFile>);

constexpr std::uint64_t kMaxFileWords = std::uint64_t{1} << 48U;

// Returns the end of what it wrote.
std::byte* write(std::byte* out, const void* source, std::size_t size) {
  return std::copy_n(static_cast<const std::byte*>(source), size, out);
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
                           bool geography, Use use, Arena& arena) {
  const VertexFormat format{.keep_z = options.dims == 3,
                            .keep_m = use == Use::value_with_m,
                            .skip_nonfinite = options.skip_nonfinite};
  Group* group = create({srid, geography, format, !options.can_sieve()}, options_text, arena);
  if (use == Use::aggregate) group->store_.allow_spilling();
  return group;
}

Group* Group::from_row(Bytes ewkb, std::string_view options_text, const Options& options,
                       bool geography, Arena& arena, Tracker& tracker) {
  Group* group = without_rows(read_ewkb_header(ewkb).srid, options_text, options, geography,
                              Use::value, arena);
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

void Group::add_row(Bytes ewkb, std::string_view options_text, Arena& arena, Tracker& tracker,
                    std::uint32_t copies) {
  require_same(read_ewkb_header(ewkb).srid, options_text);
  census_.add(read_ewkb(ewkb, kind_.format, store_, arena, tracker, copies));
  finish_adding(arena, tracker);
}

void Group::finish_adding(Arena& arena, Tracker& tracker) {
  if (kind_.must_fit) tracker.require_room(store_.bytes());  // rather now than after the last row
  store_.spill_if_full(arena, tracker);
}

void Group::merge(const Group& other, Arena& arena, Tracker& tracker) {
  require_same(other.kind_.srid, other.options_text());
  if (other.kind_.geography != kind_.geography || other.store_.stride() != store_.stride()) {
    throw Error(ErrorKind::invalid_input, "cannot combine groups of different types",
                "Use the aggregates that the extension defines.");
  }
  other.store_.for_each_file(
      [&](const LineStore::NamedFile& file) { store_.add_file(file, arena); });
  other.store_.for_each_block([&](const Extent& block) {
    for_each_line(block, store_.stride(), [&](const Line& line) {
      copy_words({line.coordinates, nullptr, line.vertex_count * store_.stride()},
                 store_.add_line({line.vertex_count, line.copies}, arena, tracker), tracker);
    });
  });
  census_.add(other.census_);
  finish_adding(arena, tracker);
}

Group* Group::copy(Arena& arena, Tracker& tracker) const {
  Group* group = create(kind_, options_text(), arena);
  group->store_.allow_spilling();
  group->merge(*this, arena, tracker);
  return group;
}

std::size_t Group::serialized_size(Files files) const {
  const std::size_t start = sizeof(SerialHeader) + options_size_;
  if (files == Files::copied) return start + store_.bytes();
  return start + store_.file_count() * sizeof(LineStore::NamedFile) + store_.bytes_in_memory();
}

void Group::serialize(Files files, std::byte* out, Tracker& tracker) const {
  const SerialHeader header{files == Files::by_name ? store_.file_count() : 0,
                            census_.points,
                            census_.line_vertices,
                            kind_.srid,
                            static_cast<std::uint16_t>(kind_.geography),
                            static_cast<std::uint16_t>(options_size_)};
  out = write(out, &header, sizeof(header));
  out = write(out, options_text().data(), options_size_);
  const auto write_words = [&](const Extent& extent) {
    copy_words(extent, out, tracker);
    out += extent.size * sizeof(double);
  };
  if (header.file_count == store_.file_count()) {
    store_.for_each_file([&](const auto& file) { out = write(out, &file, sizeof(file)); });
    store_.for_each_block(write_words);
  } else {
    const OpenStore all(store_, tracker);
    std::ranges::for_each(all.lines().extents, write_words);
  }
}

Group* Group::deserialize(Bytes bytes, Arena& arena, Tracker& tracker) {
  Cursor cursor(bytes, "aggregate state");
  const auto header = cursor.read<SerialHeader>();
  cursor.require(header.geography <= 1, "unknown type");
  const bool geography = header.geography == 1;
  const std::string_view options_text(
      reinterpret_cast<const char*>(cursor.take(header.options_size).data()), header.options_size);
  Group* group = without_rows(header.srid, options_text, parse_options(options_text, geography),
                              geography, Use::aggregate, arena);
  group->census_ = {header.points, header.line_vertices};

  for (std::uint64_t i = 0; i < header.file_count; ++i) {
    tracker.tick();
    const auto file = cursor.read<LineStore::NamedFile>();
    cursor.require(file.words > 0 && file.words < kMaxFileWords, "impossible size of a file");
    group->store_.add_file(file, arena);
  }
  while (!cursor.at_end()) {
    const auto line = cursor.read<LineHeader>();
    cursor.require(line.vertex_count >= 2 && line.copies >= 1 && line.copies <= kMaxCopies,
                   "impossible line");
    const Bytes coordinates =
        cursor.take(line.vertex_count, group->store_.stride() * sizeof(double));
    double* out = group->store_.add_line(line, arena, tracker);
    for (std::size_t offset = 0; offset < coordinates.size(); offset += sizeof(double), ++out) {
      tracker.tick();
      *out = load<double>(&coordinates[offset]);
      cursor.require(std::isfinite(*out), "a coordinate is not finite");
    }
  }
  return group;
}

double Group::extent(Tracker& tracker) const {
  const Box<2> bounds = bounds_of(OpenStore(store_, tracker).lines(), tracker);
  return bounds.empty() ? 0 : max_norm(bounds.high - bounds.low);
}

GroupLines::GroupLines(const Group& group, Tracker& tracker)
    : group_(group),
      blocks_(group.store().bytes_in_memory(), tracker),
      from_files_(tracker),
      index_(tracker) {
  const LineStore& store = group.store();
  const auto add_to_index = [&](const Extent& extent) {
    for_each_line(extent, store.stride(), [&](const Line& line) {
      tracker.tick();
      index_.push_back(line);
    });
  };
  if (store.file_count() > 0) {
    from_files_.renew((store.bytes() - store.bytes_in_memory()) / sizeof(double));
    double* out = from_files_.data();
    const OpenStore all(store, tracker);
    for (const Extent& extent : all.lines().extents) {
      if (extent.words != nullptr) continue;
      copy_words(extent, out, tracker);
      out += extent.size;
    }
    add_to_index({from_files_.data(), nullptr, from_files_.size()});
  }
  store.for_each_block(add_to_index);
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
