// Lines collected row by row, in memory that someone else frees.
#pragma once

#include <cstddef>
#include <cstdint>

#include "geometry/lines.h"
#include "support/tracker.h"

namespace congestion {

// Memory that is freed all at once by its owner, like a PostgreSQL memory context.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  virtual ~Arena() = default;

  // Aligned for double. Throws std::bad_alloc.
  virtual void* allocate(std::size_t bytes) = 0;
};

// A list of blocks, each holding whole lines: a vertex count, then the coordinates. Nothing is ever
// moved, and the lines keep no order.
class LineStore {
 public:
  // A parallel worker passes its lines on in one value, which must stay under 1 GB.
  static constexpr std::size_t kMaxBytes = std::size_t{1000} << 20;

  // `stride` is the number of doubles in a vertex.
  explicit LineStore(std::size_t stride) : stride_(static_cast<std::uint32_t>(stride)) {}

  // Room for the coordinates of a new line, which the caller fills. Throws Error if the store would
  // pass kMaxBytes or the tracker's limit.
  double* add_line(std::size_t vertex_count, Arena& arena, Tracker& tracker);

  template <class Visit>
  void for_each(Visit visit) const {
    for (Block* block = blocks_; block != nullptr; block = block->next) {
      for (const double* word = block->words(); word != block->words() + block->used;) {
        const Line line{word + 1, static_cast<std::size_t>(*word)};
        visit(line);
        word += 1 + line.vertex_count * stride_;
      }
    }
  }

  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t line_count() const { return line_count_; }
  // Leaves out the slack in blocks, so that limits do not depend on row order or plan.
  [[nodiscard]] std::size_t bytes() const { return words_ * sizeof(double); }

 private:
  struct Block {
    Block* next;
    std::uint32_t used;
    std::uint32_t capacity;

    double* words() { return reinterpret_cast<double*>(this + 1); }
  };

  Block* add_block(std::size_t needed_words, Arena& arena);

  Block* blocks_ = nullptr;  // new lines go into the first
  std::uint32_t words_ = 0;
  std::uint32_t line_count_ = 0;
  std::uint32_t stride_;
};

}  // namespace congestion
