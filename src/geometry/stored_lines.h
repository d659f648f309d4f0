// Lines that lie in memory or in files, as words of eight bytes: for each line a LineHeader, and
// then its coordinates.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <tuple>

#include "geometry/lines.h"
#include "support/buffer.h"
#include "support/disk.h"

namespace congestion {

struct LineHeader {
  std::uint32_t vertex_count;
  std::uint32_t copies;

  static LineHeader at(const double* word) {
    LineHeader header{};
    std::memcpy(&header, word, sizeof(header));
    return header;
  }
  void write_to(double* word) const { std::memcpy(word, this, sizeof(*this)); }
};
static_assert(sizeof(LineHeader) == sizeof(double));

// Whole lines, of at least two vertices each.
struct Extent {
  const double* words;  // null if they are in the file
  TempFile* file;
  std::uint64_t size;
};

struct StoredLines {
  std::span<const Extent> extents;
  std::size_t stride;  // the numbers in a vertex
};

// Calls visit(Line) for each line of an extent that is in memory.
template <class Visit>
void for_each_line(const Extent& extent, std::size_t stride, Visit visit) {
  for (const double* word = extent.words; word != extent.words + extent.size;) {
    const LineHeader header = LineHeader::at(word);
    visit(Line{word + 1, header.vertex_count, header.copies});
    word += 1 + header.vertex_count * stride;
  }
}

// Reads stored lines in sections. A long line is cut at fixed counts from its start, so the
// sections do not depend on where it is stored. Each starts at the vertex where the last one ended.
class SectionReader {
 public:
  static constexpr std::uint32_t kMostVertices = 512;

  struct Position {
    std::size_t extent = 0;
    std::uint64_t word = 0;

    [[nodiscard]] bool is_before(const Position& other) const {
      return std::tie(extent, word) < std::tie(other.extent, other.word);
    }
  };
  struct Bookmark {
    Position position;
    LineHeader rest{};  // of the line that is under way
  };

  SectionReader(const StoredLines& lines, Tracker& tracker,
                std::uint32_t most_vertices = kMostVertices)
      : lines_(lines), most_vertices_(most_vertices), tracker_(tracker), buffer_(tracker) {}

  [[nodiscard]] const Bookmark& bookmark() const { return at_; }
  void seek(const Bookmark& bookmark) { at_ = bookmark; }
  [[nodiscard]] bool at_end() const { return at_.position.extent == lines_.extents.size(); }

  // It is valid until the next call.
  Line next() {
    Position& position = at_.position;
    if (at_.rest.vertex_count == 0) {
      at_.rest = LineHeader::at(peek(1));
      ++position.word;
    }
    const std::uint32_t count = std::min(at_.rest.vertex_count, most_vertices_);
    const Line section{peek(count * lines_.stride), count, at_.rest.copies};
    const std::uint32_t passed = count == at_.rest.vertex_count ? count : count - 1;
    at_.rest.vertex_count -= passed;
    position.word += passed * lines_.stride;
    if (position.word == lines_.extents[position.extent].size) position = {position.extent + 1, 0};
    tracker_.tick(count);
    return section;
  }

 private:
  const double* peek(std::size_t count) {
    const auto [extent, word] = at_.position;
    if (const double* words = lines_.extents[extent].words) return words + word;
    const bool is_buffered = extent == buffered_.extent && word >= buffered_.word &&
                             word + count <= buffered_.word + buffer_.size();
    if (!is_buffered) fill_buffer(count);
    return buffer_.data() + (word - buffered_.word);
  }

  void fill_buffer(std::size_t count);

  StoredLines lines_;
  std::uint32_t most_vertices_;
  Tracker& tracker_;
  Bookmark at_;
  Buffer<double> buffer_;
  Position buffered_;
};

// Round the X and Y of all vertices.
Box<2> bounds_of(const StoredLines& lines, Tracker& tracker);

// Copies all words of an extent to `out`, which need not be aligned.
void copy_words(const Extent& extent, void* out, Tracker& tracker);

}  // namespace congestion
