#include "geometry/stored_lines.h"

#include <stdexcept>

namespace congestion {
namespace {

// A read of this size stays in the processor's cache.
constexpr std::uint64_t kWordsPerRead = 16384;

}  // namespace

void SectionReader::fill_buffer(std::size_t count) {
  const Extent& extent = lines_.extents[at_.position.extent];
  const std::uint64_t left = extent.size - at_.position.word;
  if (count > left) throw std::runtime_error("a temporary file of lines is damaged");
  buffer_.renew(std::min(left, kWordsPerRead));
  buffered_ = at_.position;
  extent.file->read(buffered_.word, {buffer_.data(), buffer_.size()});
}

Box<2> bounds_of(const StoredLines& lines, Tracker& tracker) {
  Box<2> bounds;
  for (SectionReader reader(lines, tracker); !reader.at_end();) {
    const Line section = reader.next();
    for (std::size_t i = 0; i < section.vertex_count; ++i) {
      const double* vertex = section.coordinates + i * lines.stride;
      bounds.add(Point<2>{vertex[0], vertex[1]});
    }
  }
  return bounds;
}

void copy_words(const Extent& extent, void* out, Tracker& tracker) {
  Buffer<double> buffer(tracker);
  for (std::uint64_t first = 0; first < extent.size; first += kWordsPerRead) {
    const std::size_t count = std::min(kWordsPerRead, extent.size - first);
    tracker.tick(count);
    if (extent.words == nullptr) {
      buffer.renew(count);
      extent.file->read(first, {buffer.data(), count});
    }
    std::memcpy(static_cast<std::byte*>(out) + first * sizeof(double),
                extent.words == nullptr ? buffer.data() : extent.words + first,
                count * sizeof(double));
  }
}

}  // namespace congestion
