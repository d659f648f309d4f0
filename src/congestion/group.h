// The rows that are measured together: the state of the aggregates, or the one value of a scalar.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "congestion/options.h"
#include "ewkb/cursor.h"
#include "ewkb/line_store.h"
#include "ewkb/reader.h"
#include "geometry/lines.h"
#include "support/buffer.h"
#include "support/tracker.h"

namespace congestion {

// A group lives in an arena and needs no destructor. There may be millions, so it keeps its options
// as text, which is mostly short. A group whose add or merge threw must not be used again.
class Group {
 public:
  struct Kind {
    std::int32_t srid = 0;
    bool geography = false;
    VertexFormat format;
    bool must_fit = true;  // it is measured whole, in memory
  };

  // What the lines are for. Only those of an aggregate may go to a file.
  enum class Use { value, value_with_m, aggregate };

  // How a serialized group carries the lines that are in files. A name is good only in one query.
  enum class Files { by_name, copied };

  // `options` is what `options_text` parses to.
  static Group* without_rows(std::int32_t srid, std::string_view options_text,
                             const Options& options, bool geography, Use use, Arena& arena);
  // A value without M.
  static Group* from_row(Bytes ewkb, std::string_view options_text, const Options& options,
                         bool geography, Arena& arena, Tracker& tracker);
  // With the Z and M that `ewkb` has, whatever their values, and with no options.
  static Group* copy_of_row(Bytes ewkb, bool geography, Arena& arena, Tracker& tracker);

  // These throw Error for another SRID or other options than the group has.
  void add_row(Bytes ewkb, std::string_view options_text, Arena& arena, Tracker& tracker,
               std::uint32_t copies = 1);
  void merge(const Group& other, Arena& arena, Tracker& tracker);

  // As the state of an aggregate.
  Group* copy(Arena& arena, Tracker& tracker) const;

  // M is not carried. Any bytes are safe to deserialize.
  [[nodiscard]] std::size_t serialized_size(Files files) const;
  void serialize(Files files, std::byte* out, Tracker& tracker) const;
  static Group* deserialize(Bytes bytes, Arena& arena, Tracker& tracker);

  // The longer side of the box round its lines, in X and Y.
  [[nodiscard]] double extent(Tracker& tracker) const;

  [[nodiscard]] const Kind& kind() const { return kind_; }
  [[nodiscard]] const Census& census() const { return census_; }
  [[nodiscard]] const LineStore& store() const { return store_; }
  [[nodiscard]] std::string_view options_text() const {
    return {reinterpret_cast<const char*>(this + 1), options_size_};
  }

 private:
  Group(const Kind& kind, std::size_t options_size);

  static Group* create(const Kind& kind, std::string_view options_text, Arena& arena);
  void require_same(std::int32_t srid, std::string_view other_options) const;
  void finish_adding(Arena& arena, Tracker& tracker);

  LineStore store_;
  Census census_;
  Kind kind_;
  std::uint32_t options_size_;  // the text follows the object
};

// A whole group in memory. It counts against the tracker's limit while this lives.
class GroupLines {
 public:
  GroupLines(const Group& group, Tracker& tracker);

  [[nodiscard]] Lines lines(double sphere_radius) const;

 private:
  const Group& group_;
  Charge blocks_;
  Buffer<double> from_files_;
  Buffer<Line> index_;
};

}  // namespace congestion
